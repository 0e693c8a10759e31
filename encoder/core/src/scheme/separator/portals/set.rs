//! The portals in a set, from one search for each of its nodes, highest rank first.

use rayon::prelude::*;

use super::super::cut::Cut;
use super::super::draft::{Draft, Portal};
use super::super::rank;
use super::super::slots::Row;
use super::sieve::{LANES, Sieve};
use super::wave::{Arrival, Judge, TooMany, Wave};
use crate::NodeId;
use crate::graph::Graph;

/// A smaller set cannot make labels long enough to be worth a forecast or a sieve.
const LARGE: usize = 512;

/// Sources that are sieved together, a batch on each core.
const SIEVED_TOGETHER: usize = 8 * LANES;

pub(super) fn search(
    wave: &mut Wave<'_>,
    graph: &Graph,
    cut: &Cut,
    drafts: &mut [Draft],
    first_slot: usize,
) -> Result<(), TooMany> {
    let ranking = if cut.is_ranked {
        (0..cut.nodes.len() as u32).collect()
    } else {
        rank::by_coverage(graph, &cut.nodes)
    };
    let source = |&stop: &u32| cut.nodes[stop as usize];
    let mut sieve = (ranking.len() >= LARGE).then(|| Sieve::new(graph, ranking.iter().map(source)));
    if let Some(forecast) = sieve.as_ref().map(Sieve::forecast) {
        // The forecast knows nothing of the sets above, which may prune much more.
        if first_slot == 0 && forecast.portals_per_node * graph.node_count() as u64 > wave.room {
            return Err(TooMany);
        }
        sieve.take_if(|_| !forecast.sieve_is_faster);
    }

    let mut judge = Uncovered {
        row: Row::new(first_slot + cut.nodes.len()),
        nearest: vec![u64::MAX; drafts.len()],
        touched: Vec::with_capacity(drafts.len()),
        sieved: Vec::new(),
        lane: 0,
        drafts,
    };
    for stops in ranking.chunks(SIEVED_TOGETHER) {
        let mut batches = sieve
            .as_ref()
            .map_or_else(Vec::new, |sieve| {
                let batches = stops.par_chunks(LANES);
                batches.map(|stops| sieve.portals(stops.iter().map(source))).collect()
            })
            .into_iter();
        for stops in stops.chunks(LANES) {
            judge.sieved = batches.next().unwrap_or_default();
            for (lane, stop) in stops.iter().enumerate() {
                judge.search(wave, Arrival::seed(source(stop), *stop), lane)?;
            }
        }
    }
    for draft in judge.drafts {
        draft.level_mut().sort_unstable_by_key(|portal| portal.slot);
    }
    Ok(())
}

struct Uncovered<'a> {
    drafts: &'a mut [Draft],
    /// The portals of the search's source.
    row: Row,
    nearest: Vec<u64>,
    touched: Vec<NodeId>,
    /// If the sieve is in use, what it found for each node, with the source's answer at bit `lane`.
    sieved: Vec<u64>,
    lane: usize,
}

impl Uncovered<'_> {
    fn search(&mut self, wave: &mut Wave<'_>, seed: Arrival, lane: usize) -> Result<(), TooMany> {
        self.lane = lane;
        self.row.fill(&self.drafts[seed.node].portals);
        wave.run([seed], self)?;
        self.row.erase(&self.drafts[seed.node].portals);
        self.touched.drain(..).for_each(|node| self.nearest[node] = u64::MAX);
        Ok(())
    }
}

impl Judge for Uncovered<'_> {
    #[inline]
    fn admits(&mut self, Arrival { node, distance, .. }: Arrival) -> bool {
        let is_admitted =
            self.sieved.get(node.index()).is_none_or(|lanes| lanes >> self.lane & 1 == 1)
                && u64::from(distance) < self.nearest[node];
        if is_admitted {
            self.nearest[node] = distance.into();
            self.touched.push(node);
        }
        is_admitted
    }

    #[inline]
    fn settle(&mut self, Arrival { node, distance, .. }: Arrival, portal: Portal) -> bool {
        let draft = &mut self.drafts[node];
        let unsieved = if self.sieved.is_empty() { draft.portals.len() } else { draft.level_start };
        let is_needed = self.nearest[node] == u64::from(distance)
            && !self.row.covers(&draft.portals[..unsieved], distance);
        if is_needed {
            draft.portals.push(portal);
        }
        is_needed
    }
}
