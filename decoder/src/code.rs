//! Finds, in constant time, the level of a hierarchy at which two nodes part.
//!
//! Each part of the hierarchy owns an aligned block of 2^h codes, and a part's h is larger than its
//! children's. Two nodes are in the same part exactly if their codes agree above its h. A node keeps
//! a mask with bit h set for each part that holds it.

/// How many of the parts in `mask` hold both codes.
#[inline(always)]
pub(crate) fn shared_parts(own: u64, other: u64, mask: u64) -> u32 {
    let differing = u64::BITS - (own ^ other).leading_zeros();
    mask.checked_shr(differing).unwrap_or(0).count_ones()
}
