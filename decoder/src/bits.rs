//! Random access to bit fields, lowest bit first.
//!
//! Labels and addresses are never shorter than a word, so each field is one 32-bit load. Near the
//! end, the load moves back instead of running over, which costs no branch.

use crate::Error;
use crate::convert::{to_u32, to_usize};
use layout::WORD_BYTES;

/// What the encoder shares.
pub mod layout {
    /// Bytes in one load, and so the least length of an address.
    pub const WORD_BYTES: usize = 4;
    /// The widest field that one load holds wherever in a byte it starts.
    pub const WINDOW_BITS: u32 = 25;
}

/// A view of at least [`WORD_BYTES`] bytes as a string of bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bits<'a>(&'a [u8]);

impl<'a> Bits<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        if bytes.len() < WORD_BYTES { Err(Error::Truncated) } else { Ok(Self(bytes)) }
    }

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        self.0
    }

    /// The field of `width` bits at bit `at`. Widths up to [`layout::WINDOW_BITS`] always fit; a wider
    /// field may be reported as truncated.
    #[cfg_attr(feature = "compact", inline(never))]
    #[cfg_attr(not(feature = "compact"), inline(always))]
    pub fn field(self, at: u32, width: u32) -> Result<u32, Error> {
        let (word, shift) = self.load(at);
        if shift.wrapping_add(width) > u32::BITS {
            return Err(Error::Truncated);
        }
        Ok(low_bits(word.wrapping_shr(shift), width))
    }

    /// A field of up to 32 bits, unchecked like a [`window`](Self::window).
    #[cold]
    #[inline(never)]
    pub fn wide_field(self, at: u32, width: u32) -> u32 {
        let Ok(bits) = Self::new(self.0) else { return 0 };
        let mut word = bits.window(at);
        if width > layout::WINDOW_BITS {
            word = low_bits(word, 16) | bits.window(at.wrapping_add(16)) << 16;
        }
        if width < u32::BITS { low_bits(word, width) } else { word }
    }

    /// The [`layout::WINDOW_BITS`] or more bits from `at` on, and 32 from the start of a byte, unchecked:
    /// those past the end are arbitrary.
    /// Call [`require`](Self::require) once for all that an answer rests on.
    #[cfg_attr(feature = "compact", inline(never))]
    #[cfg_attr(not(feature = "compact"), inline(always))]
    pub fn window(self, at: u32) -> u32 {
        let (word, shift) = self.load(at);
        word.wrapping_shr(shift)
    }

    /// Checks that all bits before `end` exist.
    #[inline(always)]
    pub fn require(self, end: u32) -> Result<(), Error> {
        let bytes = to_usize(end.wrapping_add(7) / 8);
        if bytes > self.0.len() { Err(Error::Truncated) } else { Ok(()) }
    }

    /// A word that holds bit `at` if any does, and that bit's place in it.
    #[inline(always)]
    pub fn load(self, at: u32) -> (u32, u32) {
        let last = self.0.len().wrapping_sub(WORD_BYTES);
        let start = last.min(to_usize(at / 8));
        let word = self.0.get(start..).and_then(<[u8]>::first_chunk).copied().unwrap_or_default();
        (u32::from_le_bytes(word), at.wrapping_sub(to_u32(start).wrapping_mul(8)))
    }
}

/// The lowest `width` bits of `word`, for widths below 32.
#[inline(always)]
pub(crate) fn low_bits(word: u32, width: u32) -> u32 {
    word & !u32::MAX.wrapping_shl(width)
}

/// The same, and shifts them out.
#[inline(always)]
pub(crate) fn take_low_bits(word: &mut u32, width: u32) -> u32 {
    let field = low_bits(*word, width);
    *word = word.wrapping_shr(width);
    field
}

/// Cuts `word` into fields of these widths, each below 32.
#[inline(always)]
pub(crate) fn unpack<const N: usize>(mut word: u32, widths: [u32; N]) -> [u32; N] {
    let mut fields = widths;
    for field in &mut fields {
        *field = take_low_bits(&mut word, *field);
    }
    fields
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_field_equals_its_bits_or_is_truncated() {
        let bytes = [0x9D, 0x31, 0xF0, 0x6B, 0xC4, 0x17, 0xAE, 0x58];
        let (bits, whole) = (Bits::new(&bytes).unwrap(), u128::from(u64::from_le_bytes(bytes)));
        for at in 0..80 {
            for width in 0..=layout::WINDOW_BITS {
                let value = (whole >> at & ((1 << width) - 1)) as u32;
                let expected = if at + width <= 64 { Ok(value) } else { Err(Error::Truncated) };
                assert_eq!(bits.field(at, width), expected, "{width} bits at {at}");
                assert_eq!(bits.require(at + width).is_ok(), expected.is_ok());
            }
        }
    }

    #[test]
    fn less_than_a_word_is_refused() {
        assert_eq!(Bits::new(&[1, 2, 3]).err(), Some(Error::Truncated));
    }
}
