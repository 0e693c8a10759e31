//! Reads bit fields one after another.

use crate::Error;
use crate::bits::layout::WINDOW_BITS;
use crate::bits::{Bits, low_bits, unpack};

/// A place in a label or an address. Reads past the end give arbitrary values, so call
/// [`require`](Self::require) on a cursor past all that an answer rests on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor<'a> {
    pub bits: Bits<'a>,
    pub at: u32,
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

    /// The same, `offset` bits further on.
    #[cfg_attr(feature = "compact", inline(never))]
    #[cfg_attr(not(feature = "compact"), inline(always))]
    pub fn peek_at(&self, offset: u32, width: u32) -> u32 {
        let (word, shift) = self.bits.load(self.at.wrapping_add(offset));
        low_bits(word.wrapping_shr(shift), width)
    }

    /// The field here, of at most [`WINDOW_BITS`], which the cursor then passes.
    #[cfg_attr(feature = "compact", inline(never))]
    #[cfg_attr(not(feature = "compact"), inline(always))]
    pub fn take(&mut self, width: u32) -> u32 {
        let field = self.peek_at(0, width);
        *self = self.skip(width);
        field
    }

    /// Like [`take`](Self::take), and checks that the field exists.
    #[inline(always)]
    pub fn read(&mut self, width: u32) -> Result<u32, Error> {
        let field = self.bits.field(self.at, width);
        *self = self.skip(width);
        field
    }

    /// Takes fields of up to 32 bits each. They need a single load unless the network is huge.
    #[inline(always)]
    pub fn take_all<const N: usize>(&mut self, widths: [u32; N]) -> [u32; N] {
        let total = widths.into_iter().fold(0, u32::wrapping_add);
        let fields = if total <= WINDOW_BITS {
            unpack(self.window(), widths)
        } else {
            let (mut fields, mut at) = (widths, self.at);
            for field in &mut fields {
                (*field, at) = (self.bits.wide_field(at, *field), at.wrapping_add(*field));
            }
            fields
        };
        *self = self.skip(total);
        fields
    }

    /// Checks that all bits before the cursor exist.
    #[inline(always)]
    pub fn require(self) -> Result<(), Error> {
        self.bits.require(self.at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_of_any_widths_equal_their_bits() {
        let bytes = [0x9D, 0x31, 0xF0, 0x6B, 0xC4, 0x17, 0xAE, 0x58];
        let (bits, whole) = (Bits::new(&bytes).unwrap(), u128::from(u64::from_le_bytes(bytes)));
        let field = |at: u32, width: u32| (whole >> at & ((1 << width) - 1)) as u32;
        for (at, first) in (0..70).flat_map(|at| (0..=32).map(move |first| (at, first))) {
            for second in 0..=32 {
                let (mut cursor, end) = (Cursor::new(bits, at), at + first + second);
                let fields = cursor.take_all([first, second]);
                let expected = (end <= 64).then(|| [field(at, first), field(at + first, second)]);
                assert_eq!(
                    cursor.require().ok().map(|()| fields),
                    expected,
                    "{at} {first} {second}"
                );
            }
        }
    }
}
