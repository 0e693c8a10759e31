//! Reads fixed-width and exponential Golomb fields one after another.

use crate::Error;
use crate::bits::layout::WINDOW_BITS;
use crate::bits::{Bits, low_bits};

/// A place in a string of bits. Reads past the end give arbitrary values, so an answer may only be
/// trusted after [`check`](Self::check).
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    bits: Bits<'a>,
    at: u32,
}

impl<'a> Reader<'a> {
    pub fn new(bits: Bits<'a>, at: u32) -> Self {
        Self { bits, at }
    }

    /// Checks that all that was read exists, and `more` bits after it.
    #[inline(always)]
    pub fn check(&self, more: u32) -> Result<(), Error> {
        self.bits.require(self.at.saturating_add(more))
    }

    /// A field of up to [`WINDOW_BITS`] bits.
    #[inline(always)]
    pub fn field(&mut self, width: u32) -> u32 {
        let value = low_bits(self.bits.window(self.at), width);
        self.skip(width);
        value
    }

    /// A field of up to 32 bits.
    #[inline(always)]
    pub fn wide_field(&mut self, width: u32) -> u32 {
        if width <= WINDOW_BITS {
            return self.field(width);
        }
        let value = in_halves(*self, width);
        self.skip(width);
        value
    }

    /// A number in the exponential Golomb code of this order: z zeros, a one, and a field of
    /// z + order bits, to which (2^z − 1) · 2^order is added.
    #[inline(always)]
    pub fn number(&mut self, order: u32) -> u32 {
        let window = self.bits.window(self.at);
        let zeros = window.trailing_zeros();
        let width = zeros.wrapping_add(order);
        self.skip(zeros + 1);
        let field = if zeros.saturating_add(width) < WINDOW_BITS {
            low_bits(window >> zeros >> 1, width)
        } else {
            in_halves(*self, width)
        };
        self.skip(width);
        field.wrapping_add(low_bits(u32::MAX, zeros).wrapping_shl(order))
    }

    /// A [`number`](Self::number) whose values 0, 1, 2, 3, … stand for 0, −1, 1, −2, …
    #[inline(always)]
    pub fn signed(&mut self, order: u32) -> i32 {
        let number = self.number(order);
        (number >> 1).cast_signed() ^ -(number & 1).cast_signed()
    }

    #[inline(always)]
    fn skip(&mut self, width: u32) {
        self.at = self.at.wrapping_add(width);
    }
}

/// The next field, of up to 32 bits, from two loads. Only large costs make fields this wide.
#[cold]
#[inline(never)]
fn in_halves(mut reader: Reader<'_>, width: u32) -> u32 {
    let low_width = width.min(16);
    let low = reader.field(low_width);
    low | reader.field(width - low_width) << 16
}
