//! Reads bit fields one after another.

use crate::Error;
use crate::bits::layout::WINDOW_BITS;
use crate::bits::{Bits, low_bits};

/// A place in a label or an address. Reads past the end give arbitrary values, so call
/// [`require`](Self::require) on a cursor past all that an answer rests on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor<'a> {
    bits: Bits<'a>,
    at: u32,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub fn new(bits: Bits<'a>, at: u32) -> Self {
        Self { bits, at }
    }

    #[inline(always)]
    #[must_use]
    pub fn skip(self, bits: u32) -> Self {
        Self { at: self.at.wrapping_add(bits), ..self }
    }

    /// A row of the array that starts here.
    #[inline(always)]
    pub fn row(self, index: u32, row_bits: u32) -> Self {
        self.skip(index.wrapping_mul(row_bits))
    }

    /// The next [`WINDOW_BITS`] bits, or more.
    #[inline(always)]
    pub fn window(self) -> u32 {
        self.bits.window(self.at)
    }

    /// The field here, of at most [`WINDOW_BITS`].
    #[inline(always)]
    pub fn peek(self, width: u32) -> u32 {
        low_bits(self.window(), width)
    }

    /// The field here, of at most [`WINDOW_BITS`], which the cursor then passes.
    #[inline(always)]
    pub fn take(&mut self, width: u32) -> u32 {
        let field = self.peek(width);
        *self = self.skip(width);
        field
    }

    /// Takes fields that together have at most [`WINDOW_BITS`], with one load.
    #[inline(always)]
    pub fn take_all<const N: usize>(&mut self, widths: [u32; N]) -> [u32; N] {
        let mut word = self.peek(WINDOW_BITS);
        let mut fields = widths;
        for field in &mut fields {
            *self = self.skip(*field);
            (*field, word) = (low_bits(word, *field), word.wrapping_shr(*field));
        }
        fields
    }

    /// Takes a field, and checks that it exists.
    #[inline(always)]
    pub fn read(&mut self, width: u32) -> Result<u32, Error> {
        let field = self.take(width);
        self.require().map(|()| field)
    }

    /// Checks that all bits before the cursor exist.
    #[inline(always)]
    pub fn require(self) -> Result<(), Error> {
        self.bits.require(self.at)
    }

    /// Checks that those exist, and `more` bits after them.
    #[inline(always)]
    pub fn require_more(self, more: u32) -> Result<(), Error> {
        self.bits.require(self.at.saturating_add(more))
    }
}
