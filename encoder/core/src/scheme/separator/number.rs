//! Exponential Golomb codes, and the choice of their order.

use hoplabel_decoder::layout::separator::MAX_ZEROS;

use super::writer::Writer;
use crate::bits::width_of;

/// Appends `value` in the code of this order.
#[inline]
pub(super) fn push(bits: &mut Writer, value: u32, order: u32) {
    let shifted = u64::from(value) + (1 << order);
    let width = shifted.ilog2();
    let zeros = width - order;
    assert!(zeros <= MAX_ZEROS && width <= u32::BITS, "{value} has no code of order {order}");
    bits.push(shifted, zeros + 1 + width);
}

/// The length of the code.
pub(super) fn bits(value: u32, order: u32) -> u32 {
    2 * (u64::from(value) + (1 << order)).ilog2() + 1 - order
}

/// `to − from` modulo 2³², with 0, −1, 1, −2, … as 0, 1, 2, 3, …
#[inline]
pub(super) fn change(from: u32, to: u32) -> u32 {
    let change = to.wrapping_sub(from).cast_signed();
    (change << 1 ^ change >> 31).cast_unsigned()
}

/// Values below this are counted one by one, and the others by their width.
const EXACT: usize = 16;

/// A summary of the values that one field takes.
pub(super) struct Histogram {
    small: [u64; EXACT],
    by_width: [u64; 33],
    /// All values, joined by bitwise or.
    union: u32,
    count: u64,
}

impl Histogram {
    pub fn new() -> Self {
        Self { small: [0; EXACT], by_width: [0; 33], union: 0, count: 0 }
    }

    #[inline]
    pub fn add(&mut self, value: u32) {
        match self.small.get_mut(value as usize) {
            Some(count) => *count += 1,
            None => self.by_width[width_of(value) as usize] += 1,
        }
        self.union |= value;
        self.count += 1;
    }

    pub fn is_all_zero(&self) -> bool {
        self.union == 0
    }

    /// The order that takes about the fewest bits, if leaving the order `before` costs `penalty`.
    pub fn best_order(&self, before: u32, penalty: u64) -> u32 {
        if self.count == 0 {
            return before;
        }
        let widest = width_of(self.union);
        let total = |&order: &u32| {
            let small = (0..=self.union).zip(self.small);
            let large = (EXACT.ilog2() + 1..=widest)
                .map(|width| (3 << (width - 2), self.by_width[width as usize]));
            let bits =
                small.chain(large).map(|(value, count)| count * u64::from(bits(value, order)));
            bits.sum::<u64>() + if order == before { 0 } else { penalty }
        };
        let orders = widest.saturating_sub(MAX_ZEROS)..=widest.max(before).min(u32::BITS - 1);
        orders.min_by_key(total).expect("the range is never empty")
    }
}
