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
pub mod layout;
mod trees;

use crate::Error;
use crate::bits::Bits;
use crate::step::{Source, Step};
use layout::*;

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
