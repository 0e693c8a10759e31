//! The portals on a walk, from one search that starts at all stops at once.

use super::super::cut::Cut;
use super::super::draft::{Draft, Portal};
use super::super::slots::Row;
use super::wave::{Arrival, Judge, TooMany, Wave};
use crate::NodeId;

/// A walk is tested against the sets above if that takes at most this many slots for each node.
const ROW_SLOTS_PER_NODE: usize = 256;

/// Up to this many stops, a bit for each stop and node spares most look-ups.
const MARKED_STOPS: usize = 4096;

pub(super) fn search(
    wave: &mut Wave<'_>,
    cut: &Cut,
    drafts: &mut [Draft],
    first_slot: usize,
) -> Result<(), TooMany> {
    let (stops, nodes) = (cut.nodes.len(), drafts.len());
    let has_rows = (1..=ROW_SLOTS_PER_NODE as u64 * nodes as u64 / stops as u64)
        .contains(&(first_slot as u64));
    let row = |&node: &NodeId| {
        let mut row = Row::new(first_slot);
        row.fill(&drafts[node].portals);
        row
    };
    let rows = if has_rows { cut.nodes.iter().map(row).collect() } else { Vec::new() };
    let words = nodes.div_ceil(64);
    let settled = vec![0; if stops <= MARKED_STOPS { stops * words } else { 0 }];
    let seeds = cut.nodes.iter().zip(0..).map(|(&node, stop)| Arrival::seed(node, stop));
    wave.run(seeds, &mut Dips { cut, drafts, first_slot, rows, settled, words })
}

struct Dips<'a> {
    cut: &'a Cut,
    drafts: &'a mut [Draft],
    first_slot: usize,
    /// For each stop, its portals in the sets above; or nothing.
    rows: Vec<Row>,
    /// For each stop, `words` words with a bit for each node that it has reached; or nothing.
    settled: Vec<u64>,
    words: usize,
}

impl Dips<'_> {
    #[inline]
    fn mark(&mut self, Arrival { stop, node, .. }: Arrival) -> Option<(&mut u64, u64)> {
        let word = self.settled.get_mut(stop as usize * self.words + node.index() / 64)?;
        Some((word, 1 << (node.index() % 64)))
    }
}

impl Judge for Dips<'_> {
    #[inline]
    fn admits(&mut self, arrival: Arrival) -> bool {
        self.mark(arrival).is_none_or(|(word, bit)| *word & bit == 0)
    }

    #[inline]
    fn settle(&mut self, arrival: Arrival, portal: Portal) -> bool {
        if let Some((word, bit)) = self.mark(arrival) {
            *word |= bit;
        }
        let draft = &mut self.drafts[arrival.node];
        let (above, level) = draft.portals.split_at(draft.level_start);
        let position =
            |portal: &Portal| self.cut.stops[portal.slot as usize - self.first_slot].position;
        let is_as_good = |other: &Portal| {
            position(other).abs_diff(position(&portal)) <= portal.distance - other.distance
        };
        // No portal is as good as another, so if any is as good as this path, one next to it is.
        let place = level.partition_point(|other| other.slot < portal.slot);
        let is_needed = !level[..place].last().is_some_and(is_as_good)
            && !level.get(place).is_some_and(is_as_good)
            && !self
                .rows
                .get(arrival.stop as usize)
                .is_some_and(|row| row.covers(above, portal.distance));
        if is_needed {
            draft.portals.insert(draft.level_start + place, portal);
        }
        is_needed
    }
}
