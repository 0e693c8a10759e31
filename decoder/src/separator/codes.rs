//! Groups of fields whose widths depend on their values: exponential Golomb codes.

use crate::Error;
use crate::bits::layout::WINDOW_BITS;
use crate::bits::{Bits, low_bits};
use crate::cursor::Cursor;

impl Cursor<'_> {
    /// Takes the fields that `take` asks for, and checks that they exist.
    ///
    /// They nearly always fit in one word, so `take` is tried on a single load, and is run again
    /// field by field only if it has asked for more than that held.
    #[inline(always)]
    pub(super) fn read_group<T>(
        &mut self,
        take: impl Fn(&mut Fields<'_>) -> T,
    ) -> Result<T, Error> {
        // Checking the length again lets the compiler drop a longer check from the load.
        let (word, shift) = Bits::new(self.bits.bytes())?.load(self.at);
        let mut fields = Fields { word: Some(word.wrapping_shr(shift)), start: *self, taken: 0 };
        let mut values = take(&mut fields);
        // A group that just fills the word is suspect too, since a mask cannot have 32 bits.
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
}

/// The fields of a [group](Cursor::read_group).
pub(super) struct Fields<'a> {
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
            None => self.start.bits.wide_field(self.at(), width),
        };
        self.skip(width);
        field
    }

    /// Takes a number in the code of this order: z zeros, a one, and a field of z + order bits, to
    /// which (2^z − 1) · 2^order is added.
    #[inline(always)]
    pub fn number(&mut self, order: u32) -> u32 {
        let zeros = self.zeros();
        self.skip(zeros);
        self.skip(1);
        let width = zeros.wrapping_add(order);
        let power = |exponent| match self.word {
            Some(_) => 1u32.wrapping_shl(exponent),
            None => 1u32.unbounded_shl(exponent),
        };
        let offset = power(width).wrapping_sub(power(order));
        self.take(width).wrapping_add(offset)
    }

    /// Takes a [`number`](Self::number) that is [signed](to_signed).
    #[inline(always)]
    pub fn signed(&mut self, order: u32) -> i32 {
        to_signed(self.number(order))
    }

    /// Passes a [`number`](Self::number).
    #[inline(always)]
    pub fn skip_number(&mut self, order: u32) {
        self.skip(order.wrapping_add(2 * self.zeros() + 1));
    }

    /// The bit at which the next field starts.
    #[inline(always)]
    pub fn at(&self) -> u32 {
        self.start.skip(self.taken).at
    }

    /// The zeros before the next one, up to 31.
    #[inline(always)]
    fn zeros(&self) -> u32 {
        let word = self.word.unwrap_or_else(|| self.start.bits.wide_field(self.at(), u32::BITS));
        (word | 1 << 31).trailing_zeros()
    }

    #[inline(always)]
    fn skip(&mut self, bits: u32) {
        self.word = self.word.map(|word| word.wrapping_shr(bits));
        self.taken = self.taken.wrapping_add(bits);
    }
}

/// The numbers 0, 1, 2, 3, … stand for 0, −1, 1, −2, …
#[inline(always)]
pub(super) fn to_signed(number: u32) -> i32 {
    (number >> 1).cast_signed() ^ -(number & 1).cast_signed()
}
