//! A table of the shortest codes of order 0, which are by far the most common.

use crate::convert::to_usize;

const SHORT_BITS: u32 = 7;

#[derive(Clone, Copy)]
pub(super) struct ShortCode {
    pub length: u8,
    pub signed: i8,
}

/// Stands for any longer code. No word holds that many bits, so its group is read again.
const LONG: ShortCode = ShortCode { length: u8::MAX, signed: 0 };

#[expect(clippy::indexing_slicing, clippy::as_conversions, reason = "it runs in the compiler")]
static CODES: [ShortCode; 1 << SHORT_BITS] = {
    let mut codes = [LONG; 1 << SHORT_BITS];
    let mut bits: u32 = 1 << (SHORT_BITS / 2);
    while bits < 1 << SHORT_BITS {
        let length = 2 * (SHORT_BITS - bits.ilog2()) - 1;
        let signed = to_signed((bits >> (SHORT_BITS - length)) - 1);
        codes[bits as usize] = ShortCode { length: length as u8, signed: signed as i8 };
        bits += 1;
    }
    codes
};

/// The code at the top of `word`.
#[inline(always)]
pub(super) fn look_up(word: u32) -> ShortCode {
    CODES.get(to_usize(word >> (u32::BITS - SHORT_BITS))).copied().unwrap_or(LONG)
}

/// The zeros at the top of `word`.
#[inline(always)]
pub(super) fn zeros(word: u32) -> u32 {
    // Cores without atomics, such as the Cortex-M0, have no instruction for this either.
    if cfg!(target_has_atomic = "32") {
        return word.leading_zeros();
    }
    let length = look_up(word).length;
    if length == LONG.length { many_zeros(word) } else { u32::from(length / 2) }
}

#[cold]
#[inline(never)]
fn many_zeros(word: u32) -> u32 {
    word.leading_zeros()
}

/// The numbers 0, 1, 2, 3, … stand for 0, −1, 1, −2, …
#[inline(always)]
pub(super) const fn to_signed(number: u32) -> i32 {
    (number >> 1).cast_signed() ^ -(number & 1).cast_signed()
}
