//! Conversions between a label's numbers, which have 32 bits, and `usize`, which may have 16.
//!
//! The crate denies `as` and plain arithmetic on `usize`, so lengths are worked out in `u32` and
//! come through here.

/// A length or an index. One that does not fit becomes `usize::MAX`, which is past the end of every
/// slice, so the bounds check that follows refuses it as it would on a larger chip.
#[inline(always)]
pub(crate) fn to_usize(number: u32) -> usize {
    usize::try_from(number).unwrap_or(usize::MAX)
}

/// An offset that was reached by a label's own numbers, and so fits.
#[inline(always)]
#[expect(clippy::as_conversions, reason = "it widens on small chips, and a check would cost time")]
pub(crate) fn to_u32(offset: usize) -> u32 {
    offset as u32
}

/// A field of at most 8 bits.
#[inline(always)]
pub(crate) const fn to_u8(field: u32) -> u8 {
    let [lowest, ..] = field.to_le_bytes();
    lowest
}
