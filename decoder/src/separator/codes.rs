//! The fields that only this scheme has: exponential Golomb codes, and costs of up to 32 bits.

use crate::bits::layout::WINDOW_BITS;
use crate::bits::low_bits;
use crate::cursor::Cursor;

impl Cursor<'_> {
    /// Takes a field of up to 32 bits.
    #[inline(always)]
    pub(super) fn take_wide(&mut self, width: u32) -> u32 {
        let field = if width <= WINDOW_BITS { self.peek(width) } else { in_halves(*self, width) };
        *self = self.skip(width);
        field
    }

    /// Takes a number in the exponential Golomb code of this order: z zeros, a one, and a field of
    /// z + order bits, to which (2^z − 1) · 2^order is added.
    #[inline(always)]
    pub(super) fn number(&mut self, order: u32) -> u32 {
        let window = self.window();
        let zeros = window.trailing_zeros();
        let width = zeros.wrapping_add(order);
        *self = self.skip(zeros + 1);
        let field = if zeros.saturating_add(width) < WINDOW_BITS {
            low_bits(window >> zeros >> 1, width)
        } else {
            in_halves(*self, width)
        };
        *self = self.skip(width);
        field.wrapping_add(low_bits(u32::MAX, zeros).wrapping_shl(order))
    }

    /// A [`number`](Self::number) whose values 0, 1, 2, 3, … stand for 0, −1, 1, −2, …
    #[inline(always)]
    pub(super) fn signed(&mut self, order: u32) -> i32 {
        let number = self.number(order);
        (number >> 1).cast_signed() ^ -(number & 1).cast_signed()
    }
}

/// The next field, of up to 32 bits, from two loads. Only large costs make fields this wide.
#[cold]
#[inline(never)]
fn in_halves(mut cursor: Cursor<'_>, width: u32) -> u32 {
    let low_width = width.min(16);
    let low = cursor.take(low_width);
    low | cursor.take(width - low_width) << 16
}
