//! What is to happen, in the order of time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

/// Events that are due at the same time come in their own order, so every run is the same.
pub(super) struct Agenda<E>(BinaryHeap<Reverse<(Duration, E)>>);

impl<E: Ord> Agenda<E> {
    pub fn new() -> Self {
        Self(BinaryHeap::new())
    }

    pub fn add(&mut self, time: Duration, event: E) {
        self.0.push(Reverse((time, event)));
    }

    pub fn next_time(&self) -> Duration {
        self.0.peek().map_or(Duration::MAX, |Reverse((time, _))| *time)
    }

    /// Takes the first event, unless it comes after `limit`.
    pub fn take_due(&mut self, limit: Duration) -> Option<(Duration, E)> {
        if self.next_time() > limit {
            return None;
        }
        self.0.pop().map(|Reverse(entry)| entry)
    }
}
