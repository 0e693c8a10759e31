//! Numbers for cut nodes, and the test whether two nodes' portals already give their distance.
//!
//! A piece's *slots* number the nodes of the sets above it that are a portal of any of its nodes,
//! from the top down. The nodes of its own cut come next.

use super::draft::{Draft, Portal};

/// Above every distance, and safe to add one to.
const UNKNOWN: u64 = 1 << 40;

/// One node's portals, spread out by slot.
pub(super) struct Row(Vec<u64>);

impl Row {
    pub fn new(slots: usize) -> Self {
        Self(vec![UNKNOWN; slots])
    }

    pub fn fill(&mut self, portals: &[Portal]) {
        portals.iter().for_each(|portal| self.0[portal.slot as usize] = portal.distance.into());
    }

    pub fn erase(&mut self, portals: &[Portal]) {
        portals.iter().for_each(|portal| self.0[portal.slot as usize] = UNKNOWN);
    }

    /// Whether one of `portals` leads to the row's node within `distance`.
    #[inline]
    pub fn covers(&self, portals: &[Portal], distance: u32) -> bool {
        let through = |portal: &Portal| self.0[portal.slot as usize] + u64::from(portal.distance);
        portals.iter().any(|portal| through(portal) <= distance.into())
    }
}

const UNUSED: u32 = u32::MAX;

/// Gives each piece below a cut its slots, in time for that piece's portals only.
pub(super) struct Narrower {
    renumbered: Vec<u32>,
    used: Vec<usize>,
}

impl Narrower {
    pub fn new(slots: usize) -> Self {
        Self { renumbered: vec![UNUSED; slots], used: Vec::new() }
    }

    /// Renumbers the slots that `drafts` use from 0, and counts them.
    pub fn narrow(&mut self, drafts: &mut [Draft]) -> usize {
        if let [only] = drafts {
            // A lone node is its own portal, whatever lies above it.
            only.portals.clear();
            only.level_start = 0;
        }
        self.used.drain(..).for_each(|slot| self.renumbered[slot] = UNUSED);
        for portal in drafts.iter().flat_map(|draft| &draft.portals) {
            if std::mem::replace(&mut self.renumbered[portal.slot as usize], 0) == UNUSED {
                self.used.push(portal.slot as usize);
            }
        }
        self.used.sort_unstable();
        self.used.iter().zip(0..).for_each(|(&slot, number)| self.renumbered[slot] = number);
        for portal in drafts.iter_mut().flat_map(|draft| &mut draft.portals) {
            portal.slot = self.renumbered[portal.slot as usize];
        }
        self.used.len()
    }
}
