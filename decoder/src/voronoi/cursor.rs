//! A place in a string of bits.

use crate::Error;
use crate::bits::{Bits, low_bits};

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    bits: Bits<'a>,
    at: u32,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub fn new(bits: Bits<'a>, at: u32) -> Self {
        Self { bits, at }
    }

    #[inline(always)]
    pub fn ahead(self, bits: u32) -> Self {
        Self { at: self.at.wrapping_add(bits), ..self }
    }

    /// A row of the array that starts here.
    #[inline(always)]
    pub fn row(self, index: u32, row_bits: u32) -> Self {
        self.ahead(index.wrapping_mul(row_bits))
    }

    /// Reads a field and moves past it.
    #[inline(always)]
    pub fn read(&mut self, width: u32) -> Result<u32, Error> {
        let value = self.bits.field(self.at, width)?;
        *self = self.ahead(width);
        Ok(value)
    }

    /// Reads fields that together fit in one load.
    #[inline(always)]
    pub fn read_all<const N: usize>(&mut self, widths: [u32; N]) -> Result<[u32; N], Error> {
        let mut word = self.read(widths.into_iter().fold(0, u32::wrapping_add))?;
        let mut fields = widths;
        for field in &mut fields {
            (*field, word) = (low_bits(word, *field), word.wrapping_shr(*field));
        }
        Ok(fields)
    }

    /// The field here, unchecked: it is arbitrary unless a later place passes [`Self::require`].
    #[inline(always)]
    pub fn peek(self, width: u32) -> u32 {
        low_bits(self.bits.window(self.at), width)
    }

    /// Checks that all bits before this place exist.
    #[inline(always)]
    pub fn require(self) -> Result<(), Error> {
        self.bits.require(self.at)
    }
}
