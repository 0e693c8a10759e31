//! Networks that embed, with distances kept, in a product of paths, rings or trees.
//!
//! An address is a position in each factor, and a distance is the sum over the factors. The first
//! byte of the local part says which of two layouts follows:
//!
//! ```text
//! kind: 3 | the number of axes, or among trees the bits of a port: 5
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

    /// Widths of an axis's fields: its coordinate's bits, whether it is a ring, and two ports. No
    /// node of a product within the limit on nodes has more than 30 links.
    pub const AXIS: [u32; 4] = [5, 1, 5, 5];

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
    let (&first, rest) = source.local()?.split_first().ok_or(Error::Truncated)?;
    let number = u32::from(first >> KIND_BITS);
    match first % (1 << KIND_BITS) {
        AXES => axes::step(source, to, rest, number),
        kind @ (TREES | TRIANGLES) => trees::step(source, to, kind == TRIANGLES, number),
        _ => Err(Error::Malformed),
    }
}
