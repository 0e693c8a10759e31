//! Writes bit fields as this scheme's decoder reads them: highest bit first.

use crate::bits::{BitWriter, width_of};

/// A growing string of bits.
#[derive(Clone, Debug, Default)]
pub(super) struct Writer {
    words: Vec<u64>,
    /// The bits after the last full word, from the top.
    tail: u64,
    tail_bits: u32,
}

impl Writer {
    /// Appends `value` as a field of `width` bits, at most 64.
    ///
    /// # Panics
    ///
    /// If the value does not fit, in every build: a field that lost bits would be a wrong label.
    #[inline]
    pub fn push(&mut self, value: impl Into<u64>, width: u32) {
        let value = value.into();
        assert!(width <= 64 && width_of(value) <= width, "{value} does not fit in {width} bits");
        let (top, room) = (value.wrapping_shl(64 - width), 64 - self.tail_bits);
        self.tail |= top >> self.tail_bits;
        if width < room {
            self.tail_bits += width;
        } else {
            self.words.push(self.tail);
            (self.tail, self.tail_bits) = (top.unbounded_shl(room), width - room);
        }
    }

    /// Appends all bits of `other`.
    pub fn append(&mut self, other: &Self) {
        other.words.iter().for_each(|&word| self.push(word, 64));
        self.push(other.tail.unbounded_shr(64 - other.tail_bits), other.tail_bits);
    }

    /// The length in whole bytes.
    pub fn bytes(&self) -> usize {
        8 * self.words.len() + self.tail_bits.div_ceil(8) as usize
    }

    /// Appends the bits to a part of a label, with zeros up to a whole byte.
    pub fn write_to(&self, part: &mut BitWriter) {
        self.words.iter().for_each(|word| part.push(word.swap_bytes(), 64));
        part.push(self.tail.swap_bytes(), self.tail_bits.next_multiple_of(8));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::Rng;

    #[test]
    fn fields_of_every_width_are_written_highest_bit_first() {
        let mut rng = Rng::new(1);
        let (mut whole, mut expected) = (Writer::default(), Vec::new());
        for _ in 0..500 {
            let mut writer = Writer::default();
            for _ in 0..rng.below(8) {
                let width = rng.below(65) as u32;
                let value = rng.next_u64().unbounded_shr(64 - width);
                writer.push(value, width);
                expected.extend((0..width).rev().map(|bit| value >> bit & 1 == 1));
            }
            whole.append(&writer);
        }
        let (mut part, mut bytes) = (BitWriter::default(), Vec::new());
        whole.write_to(&mut part);
        part.write_to(&mut bytes);
        assert_eq!([bytes.len(), whole.bytes()], [expected.len().div_ceil(8); 2]);
        let is_set = |at: usize| bytes[at / 8] & 0x80 >> (at % 8) != 0;
        assert!((0..).zip(expected).all(|(at, bit)| is_set(at) == bit));
    }
}
