//! The ways of reading that only this scheme needs.

use crate::Error;
use crate::bits::layout::WINDOW_BITS;
use crate::bits::low_bits;
pub(super) use crate::tree::Cursor;

impl Cursor<'_> {
    /// A row of the array that starts here.
    #[inline(always)]
    pub(super) fn row(self, index: u32, row_bits: u32) -> Self {
        self.skip(index.wrapping_mul(row_bits))
    }

    /// Takes a field, and checks that it exists.
    #[inline(always)]
    pub(super) fn read(&mut self, width: u32) -> Result<u32, Error> {
        let field = self.take(width);
        self.require().map(|()| field)
    }

    /// Takes fields that together fit in one load.
    #[inline(always)]
    pub(super) fn take_all<const N: usize>(&mut self, widths: [u32; N]) -> [u32; N] {
        let mut word = self.peek(WINDOW_BITS);
        let mut fields = widths;
        for field in &mut fields {
            *self = self.skip(*field);
            (*field, word) = (low_bits(word, *field), word.wrapping_shr(*field));
        }
        fields
    }
}
