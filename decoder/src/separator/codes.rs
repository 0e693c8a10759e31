//! Groups of fields whose widths depend on their values: exponential Golomb codes.
//!
//! Unlike the other schemes' fields, these are packed from the highest bit. A code then takes one
//! count of leading zeros and one shift.

use super::short_code::{self, to_signed};
use crate::Error;
use crate::bits::layout::WINDOW_BITS;
use crate::bits::low_bits;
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
        let (word, shift) = self.bits.load(self.at);
        let word = Some(word.swap_bytes().rotate_left(shift));
        let mut fields = Fields { word, start: *self, turn: 0 };
        let mut values = take(&mut fields);
        if shift.wrapping_add(fields.taken()) > u32::BITS {
            (values, self.at) = self.read_wide_group(take)?;
        } else {
            self.at = fields.next().at;
        }
        Ok(values)
    }

    #[cold]
    #[inline(never)]
    fn read_wide_group<T>(self, take: impl Fn(&mut Fields<'_>) -> T) -> Result<(T, u32), Error> {
        let mut fields = Fields { word: None, start: self, turn: 0 };
        let values = take(&mut fields);
        fields.next().require().map(|()| (values, fields.next().at))
    }

    /// The next [`WINDOW_BITS`] or more at the top of a word. Those past the end are arbitrary.
    #[inline(always)]
    pub(super) fn upcoming(self) -> u32 {
        let (word, shift) = self.bits.load(self.at);
        word.swap_bytes().wrapping_shl(shift)
    }
}

/// The fields of a [group](Cursor::read_group).
pub(super) struct Fields<'a> {
    /// The one load with the first field at the top, or `None` to load each field.
    word: Option<u32>,
    start: Cursor<'a>,
    /// The bits taken, negated, because Cortex-M only rotates right.
    turn: u32,
}

impl<'a> Fields<'a> {
    /// Takes a field of up to 32 bits, or of fewer if it is the group's first.
    #[inline(always)]
    pub fn take(&mut self, width: u32) -> u32 {
        let cursor = self.next();
        self.skip(width);
        match self.word {
            Some(word) => low_bits(word.rotate_right(self.turn), width),
            None => wide_field(cursor, width),
        }
    }

    /// Takes a number in the code of this order: z zeros, and then the number plus 2^order in
    /// z + order + 1 bits.
    #[inline(always)]
    pub fn number(&mut self, order: u32) -> u32 {
        let Some(word) = self.word else {
            let (number, length) = wide_number(self.next(), order);
            self.skip(length);
            return number;
        };
        let code = word.rotate_right(self.turn);
        let unused = (u32::BITS - 1).wrapping_sub(order).wrapping_sub(2 * short_code::zeros(code));
        self.skip(u32::BITS.wrapping_sub(unused));
        code.wrapping_shr(unused).wrapping_sub(1u32.wrapping_shl(order))
    }

    /// Takes a [`number`](Self::number) of order 0 that is [signed](to_signed), and likely small.
    #[inline(always)]
    pub fn small_signed(&mut self) -> i32 {
        let Some(word) = self.word else { return to_signed(self.number(0)) };
        let code = short_code::look_up(word.rotate_right(self.turn));
        self.skip(code.length.into());
        code.signed.into()
    }

    /// Where the next field starts.
    #[inline(always)]
    pub fn next(&self) -> Cursor<'a> {
        self.start.skip(self.taken())
    }

    #[inline(always)]
    fn taken(&self) -> u32 {
        self.turn.wrapping_neg()
    }

    #[inline(always)]
    fn skip(&mut self, bits: u32) {
        self.turn = self.turn.wrapping_sub(bits);
    }
}

/// A field of up to 32 bits, unchecked.
#[inline(never)]
fn wide_field(cursor: Cursor<'_>, width: u32) -> u32 {
    let mut word = cursor.upcoming();
    if width > WINDOW_BITS {
        word = word & 0xFFFF_0000 | cursor.skip(16).upcoming() >> 16;
    }
    word.unbounded_shr(u32::BITS.wrapping_sub(width))
}

/// A [number](Fields::number) of any length, unchecked, and that length.
#[inline(never)]
fn wide_number(cursor: Cursor<'_>, order: u32) -> (u32, u32) {
    let zeros = cursor.upcoming().leading_zeros();
    // The leading one is left out, since it may be a 33rd bit.
    let width = zeros.wrapping_add(order);
    let offset = 1u32.unbounded_shl(width).wrapping_sub(1u32.unbounded_shl(order));
    let rest = wide_field(cursor.skip(zeros + 1), width);
    (rest.wrapping_add(offset), width.wrapping_add(zeros + 1))
}
