//! Lists of numbers, one list for each key, in two flat arrays.

use std::ops::Range;

use crate::graph::group_by_key;

/// The values of keys `0..len()`.
pub(crate) struct Groups {
    starts: Vec<u32>,
    values: Vec<u32>,
}

impl Groups {
    /// Groups `(key, value)` pairs by a counting sort, which keeps the order within a key.
    pub(super) fn new(keys: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let (starts, values) = group_by_key(keys, pairs.map(|(key, value)| (key as usize, value)));
        Self { starts, values }
    }

    /// No keys yet: `extend` and `close_group` add them one by one.
    pub(super) fn empty() -> Self {
        Self { starts: vec![0], values: Vec::new() }
    }

    pub(super) fn extend(&mut self, values: &[u32]) {
        self.values.extend_from_slice(values);
    }

    pub(super) fn close_group(&mut self) {
        self.starts.push(self.values.len() as u32);
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where the values of `key` stand in `values()`.
    pub(super) fn range(&self, key: u32) -> Range<u32> {
        self.starts[key as usize]..self.starts[key as usize + 1]
    }

    pub(crate) fn of(&self, key: u32) -> &[u32] {
        let range = self.range(key);
        &self.values[range.start as usize..range.end as usize]
    }

    /// All values, in the order of their keys.
    pub(super) fn values(&self) -> &[u32] {
        &self.values
    }

    /// The values of each key in turn.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len() as u32).map(|key| self.of(key))
    }

    pub(super) fn map(mut self, change: impl Fn(u32) -> u32) -> Self {
        for value in &mut self.values {
            *value = change(*value);
        }
        self
    }
}
