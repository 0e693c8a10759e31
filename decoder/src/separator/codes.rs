//! Exponential Golomb codes, which only this scheme has.

use crate::cursor::Fields;

impl Fields<'_> {
    /// Takes a number in the code of this order: z zeros, a one, and a field of z + order bits, to
    /// which (2^z − 1) · 2^order is added.
    #[inline(always)]
    pub(super) fn number(&mut self, order: u32) -> u32 {
        let zeros = self.zeros();
        self.skip(zeros + 1);
        let width = zeros.wrapping_add(order);
        let offset = 1u32.wrapping_shl(zeros).wrapping_sub(1).wrapping_shl(order);
        self.take(width).wrapping_add(offset)
    }

    /// A [`number`](Self::number) whose values 0, 1, 2, 3, … stand for 0, −1, 1, −2, …
    #[inline(always)]
    pub(super) fn signed(&mut self, order: u32) -> i32 {
        let number = self.number(order);
        (number >> 1).cast_signed() ^ -(number & 1).cast_signed()
    }

    /// Passes a [`number`](Self::number).
    #[inline(always)]
    pub(super) fn skip_number(&mut self, order: u32) {
        self.skip(order.wrapping_add(2 * self.zeros() + 1));
    }
}
