//! Bit fields in the decoder's order: lowest bit first.

/// The bits needed to write every number up to `largest`. None are needed for 0.
pub(crate) fn width_of(largest: impl Into<u64>) -> u32 {
    u64::BITS - largest.into().leading_zeros()
}

/// A growing string of bits.
#[derive(Clone, Debug, Default)]
pub(crate) struct BitWriter {
    words: Vec<u64>,
    /// The bits after the last full word.
    tail: u64,
    tail_bits: u32,
}

impl BitWriter {
    /// Appends `value` as a field of `width` bits, at most 64.
    ///
    /// # Panics
    ///
    /// If the value does not fit, in every build: a field that lost bits would be a wrong label.
    #[inline]
    pub fn push(&mut self, value: impl Into<u64>, width: u32) {
        let value = value.into();
        assert!(width <= 64 && width_of(value) <= width, "{value} does not fit in {width} bits");
        self.tail |= value << self.tail_bits;
        let room = 64 - self.tail_bits;
        if width < room {
            self.tail_bits += width;
        } else {
            self.words.push(self.tail);
            self.tail = value.checked_shr(room).unwrap_or(0);
            self.tail_bits = width - room;
        }
    }

    /// Appends a field for each value and width.
    #[inline]
    pub fn push_all<const N: usize>(&mut self, values: [u32; N], widths: [u32; N]) {
        values.into_iter().zip(widths).for_each(|(value, width)| self.push(value, width));
    }

    /// Appends zeros up to a whole byte.
    #[inline]
    pub fn fill_byte(&mut self) {
        self.push(0u8, self.tail_bits.wrapping_neg() % u8::BITS);
    }

    /// Appends all bits of `other`.
    pub fn append(&mut self, other: &Self) {
        for &word in &other.words {
            self.push(word, 64);
        }
        self.push(other.tail, other.tail_bits);
    }

    /// The length in bits.
    pub fn len(&self) -> usize {
        64 * self.words.len() + self.tail_bits as usize
    }

    pub fn clear(&mut self) {
        self.words.clear();
        (self.tail, self.tail_bits) = (0, 0);
    }

    /// Appends the bits to `bytes`, with zeros up to a whole byte.
    pub fn write_to(&self, bytes: &mut Vec<u8>) {
        let end = bytes.len() + self.len().div_ceil(8);
        for word in self.words.iter().chain([&self.tail]) {
            bytes.extend_from_slice(&word.to_le_bytes());
        }
        bytes.truncate(end);
    }
}

/// Reads fields one after another. Bits past the end are zeros.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BitReader<'a> {
    bytes: &'a [u8],
    position: u32,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// All the bytes, from the start.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The bits that have been passed.
    pub fn position(&self) -> u32 {
        self.position
    }

    pub fn skip(&mut self, bits: u32) {
        self.position = self.position.saturating_add(bits);
    }

    /// The next field, of at most 32 bits.
    #[inline]
    pub fn take(&mut self, width: u32) -> u32 {
        let rest = self.bytes.get(self.position as usize / 8..).unwrap_or_default();
        let word = match rest.first_chunk() {
            Some(&word) => u64::from_le_bytes(word),
            None => rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        let field = word >> (self.position % 8) & ((1 << width) - 1);
        self.skip(width);
        field as u32
    }

    #[inline]
    pub fn take_all<const N: usize>(&mut self, widths: [u32; N]) -> [u32; N] {
        widths.map(|width| self.take(width))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::Rng;

    #[test]
    fn fields_of_every_width_are_written_lowest_bit_first() {
        let mut rng = Rng::new(1);
        let (mut writer, mut expected) = (BitWriter::default(), Vec::new());
        for _ in 0..2000 {
            let width = rng.below(65) as u32;
            let value = rng.next_u64().checked_shr(64 - width).unwrap_or(0);
            writer.push(value, width);
            expected.extend((0..width).map(|bit| value >> bit & 1 == 1));
        }
        let mut bytes = Vec::new();
        writer.write_to(&mut bytes);
        assert_eq!(bytes.len(), expected.len().div_ceil(8));
        assert!((0..).zip(expected).all(|(at, bit)| (bytes[at / 8] >> (at % 8) & 1 == 1) == bit));
    }

    #[test]
    #[should_panic(expected = "does not fit")]
    fn a_value_too_wide_for_its_field_is_never_written() {
        BitWriter::default().push(4u8, 2);
    }
}
