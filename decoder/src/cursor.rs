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

    #[inline(always)]
    #[must_use]
    pub fn moved_to(self, at: u32) -> Self {
        Self { at, ..self }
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

    /// The field here, of up to 32 bits, by a call that takes less room than a load.
    #[inline(always)]
    pub fn peek_wide(self, width: u32) -> u32 {
        self.bits.wide_field(self.at, width)
    }

    /// The field here, of at most [`WINDOW_BITS`], which the cursor then passes.
    #[inline(always)]
    pub fn take(&mut self, width: u32) -> u32 {
        let field = self.peek(width);
        *self = self.skip(width);
        field
    }

    /// Takes a field of at most [`WINDOW_BITS`], and checks that it exists.
    #[inline(always)]
    pub fn read(&mut self, width: u32) -> Result<u32, Error> {
        let field = self.bits.field(self.at, width);
        *self = self.skip(width);
        field
    }

    /// Takes the fields that `take` asks for, and checks that they exist.
    ///
    /// They nearly always fit in one word, so `take` is tried on a single load, and is run again
    /// field by field only if it has asked for more than that held.
    #[inline(always)]
    pub fn read_group<T>(&mut self, take: impl Fn(&mut Fields<'_>) -> T) -> Result<T, Error> {
        let (word, shift) = self.bits.load(self.at);
        let mut fields = Fields { word: Some(word.wrapping_shr(shift)), start: *self, taken: 0 };
        let mut values = take(&mut fields);
        // A group that just fills the word goes on too, since a mask cannot have 32 bits.
        if shift.wrapping_add(fields.taken) >= u32::BITS {
            core::hint::cold_path();
            if fields.taken > WINDOW_BITS {
                fields = Fields { word: None, start: *self, taken: 0 };
                values = take(&mut fields);
            }
            self.skip(fields.taken).require()?;
        }
        *self = self.skip(fields.taken);
        Ok(values)
    }

    /// A [group](Self::read_group) of fields of these widths.
    #[inline(always)]
    pub fn read_all<const N: usize>(&mut self, widths: [u32; N]) -> Result<[u32; N], Error> {
        self.read_group(
            #[inline(always)]
            |fields| {
                let mut values = widths;
                values.iter_mut().for_each(|value| *value = fields.take(*value));
                values
            },
        )
    }

    /// Checks that all bits before the cursor exist.
    #[inline(always)]
    pub fn require(self) -> Result<(), Error> {
        self.bits.require(self.at)
    }

    /// Checks that there are about `bits` bits in all, which bounds a loop by the bytes.
    #[inline(always)]
    pub fn require_room(self, bits: u32) -> Result<(), Error> {
        self.bits.require(bits / 8 * 8)
    }
}

/// The fields of a [group](Cursor::read_group).
pub(crate) struct Fields<'a> {
    /// The bits that are left of the one load, or `None` to load each field.
    word: Option<u32>,
    start: Cursor<'a>,
    taken: u32,
}

impl Fields<'_> {
    /// Takes a field of up to 32 bits.
    #[inline(always)]
    pub fn take(&mut self, width: u32) -> u32 {
        let field = match self.word {
            Some(word) => low_bits(word, width),
            None => self.load(width),
        };
        self.skip(width);
        field
    }

    /// The zeros before the next one, or 32 if a load has no one.
    #[inline(always)]
    pub fn zeros(&self) -> u32 {
        self.word.unwrap_or_else(|| self.load(u32::BITS)).trailing_zeros()
    }

    #[inline(always)]
    pub fn skip(&mut self, bits: u32) {
        self.word = self.word.map(|word| word.wrapping_shr(bits));
        self.taken = self.taken.wrapping_add(bits);
    }

    /// The bit at which the next field starts.
    #[inline(always)]
    pub fn at(&self) -> u32 {
        self.start.at.wrapping_add(self.taken)
    }

    #[inline(always)]
    fn load(&self, width: u32) -> u32 {
        self.start.bits.wide_field(self.at(), width)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_of_any_widths_equals_its_bits_or_is_truncated() {
        let bytes = [0x9D, 0x31, 0xF0, 0x6B, 0xC4, 0x17, 0xAE, 0x58];
        let (bits, whole) = (Bits::new(&bytes).unwrap(), u128::from(u64::from_le_bytes(bytes)));
        let field = |at: u32, width: u32| (whole >> at & ((1 << width) - 1)) as u32;
        for (at, first) in (0..70).flat_map(|at| (0..=32).map(move |first| (at, first))) {
            for second in 0..=32 {
                let (mut cursor, end) = (Cursor::new(bits, at), at + first + second);
                let group = cursor.read_all([first, second]).map(|values| (values, cursor.at));
                let expected = ([field(at, first), field(at + first, second)], end);
                assert_eq!(group.ok(), (end <= 64).then_some(expected), "{at} {first} {second}");
            }
        }
    }
}
