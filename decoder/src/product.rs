//! The `product` scheme, whose labels this decoder does not read yet.

use crate::Error;
use crate::bits::Bits;
use crate::scheme::{Source, Step};

/// What the encoder shares.
pub mod layout {}

pub(crate) fn step(_source: Source<'_>, _to: Bits<'_>) -> Result<Step, Error> {
    Err(Error::UnsupportedScheme)
}
