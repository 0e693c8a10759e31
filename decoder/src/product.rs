//! Networks that embed, with distances kept, in a product of paths, rings or trees.
//!
//! An address is a position in each factor, and a distance is the sum over the factors. The first
//! byte of the local part says which of two layouts follows:
//!
//! ```text
//! kind: 3 | port bits: 5
//! ```
//!
//! `docs/schemes/product.md` explains each field.

mod axes;
mod trees;

use crate::Error;
use crate::bits::Bits;
use crate::scheme::{Source, Step};
use layout::*;

/// What the encoder shares.
pub mod layout {
    /// Width of the kind, at the start of the local part.
    pub const KIND_BITS: u32 = 3;
    /// The kind of a whole product of paths and rings.
    pub const AXES: u8 = 0;
    /// The kind of a network in which each link crosses one edge of one tree.
    pub const TREES: u8 = 1;
    /// The kind of a network in which each link crosses an edge in two of three trees.
    pub const TRIANGLES: u8 = 2;

    /// Set in an axis's byte if it is a ring.
    pub const IS_RING: u8 = 1 << 5;
    /// Set in an axis's byte if another axis follows.
    pub const HAS_NEXT: u8 = 1 << 7;

    /// Width of the number of trees.
    pub const TREE_COUNT_BITS: u32 = 8;
    /// Width of a link's direction in a tree.
    pub const DIRECTION_BITS: u32 = 2;
    /// No direction: the end of a tree's links.
    pub const END: u32 = 0;
    /// Toward the root.
    pub const UP: u32 = 1;
    /// Down the heavy path.
    pub const ONWARD: u32 = 2;
    /// Down a light edge, whose codeword follows.
    pub const ASIDE: u32 = 3;
}

#[inline(always)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let (&first, rest) = source.local().split_first().ok_or(Error::Truncated)?;
    let port_bits = u32::from(first >> KIND_BITS);
    match first % (1 << KIND_BITS) {
        AXES => axes::step(source.bits, to, rest, port_bits),
        kind @ (TREES | TRIANGLES) => trees::step(source, to, kind == TRIANGLES, port_bits),
        _ => Err(Error::Malformed),
    }
}
