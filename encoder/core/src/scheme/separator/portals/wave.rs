//! A search from one or many cut nodes, in hops or with costs, that goes on only from portals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::super::draft::Portal;
use crate::NodeId;
use crate::graph::{ArcId, Graph};

/// The portals of a piece would not fit in its share of the memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooMany;

/// A path from a cut node that has come as far as `node`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arrival {
    pub distance: u32,
    /// The index in the cut of the node that it started from.
    pub stop: u32,
    pub node: NodeId,
    /// The rank of its first arc.
    exit: u16,
    /// Its last arc, unless it has none.
    arc: ArcId,
}

impl Arrival {
    pub fn seed(node: NodeId, stop: u32) -> Self {
        Self { distance: 0, stop, node, exit: 0, arc: ArcId::default() }
    }

    /// The paths that are one arc longer. One past `u32::MAX` is no shortest path of the network.
    fn onward(self, graph: &Graph) -> impl Iterator<Item = Self> {
        graph.arcs(self.node).enumerate().filter_map(move |(rank, arc)| {
            Some(Self {
                distance: self.distance.checked_add(graph.cost(arc))?,
                stop: self.stop,
                node: graph.head(arc),
                exit: if self.distance == 0 { rank as u16 } else { self.exit },
                arc,
            })
        })
    }
}

/// Decides which arrivals become portals.
pub(super) trait Judge {
    /// A quick test when a path is found, perhaps before shorter ones are.
    fn admits(&mut self, arrival: Arrival) -> bool;
    /// Now that all shorter paths are settled, adds this one's `portal` if it is needed.
    fn settle(&mut self, arrival: Arrival, portal: Portal) -> bool;
}

/// Extends paths in the order of their lengths, for as long as they make portals.
pub(super) struct Wave<'a> {
    graph: &'a Graph,
    reverse_arcs: Vec<ArcId>,
    first_slot: u32,
    /// Portals that may still be made.
    pub room: u64,
    frontier: Vec<Arrival>,
    settled: Vec<Arrival>,
    heap: BinaryHeap<Reverse<Arrival>>,
}

impl<'a> Wave<'a> {
    pub fn new(graph: &'a Graph, first_slot: usize, room: u64) -> Self {
        let [frontier, settled] = [(); 2].map(|()| Vec::with_capacity(graph.node_count()));
        let (reverse_arcs, heap) = (graph.reverse_arcs(), BinaryHeap::new());
        Self { graph, reverse_arcs, first_slot: first_slot as u32, room, frontier, settled, heap }
    }

    pub fn run(
        &mut self,
        seeds: impl IntoIterator<Item = Arrival>,
        judge: &mut impl Judge,
    ) -> Result<(), TooMany> {
        for seed in seeds {
            if judge.admits(seed) {
                self.settle(seed, judge);
            }
        }
        let mut frontier = std::mem::take(&mut self.frontier);
        while !self.settled.is_empty() {
            self.room = self.room.checked_sub(self.settled.len() as u64).ok_or(TooMany)?;
            std::mem::swap(&mut frontier, &mut self.settled);
            if self.graph.has_costs() {
                self.settle_nearest(&frontier, judge);
            } else {
                self.settle_next_hop(&frontier, judge);
            }
            frontier.clear();
        }
        self.frontier = frontier;
        Ok(())
    }

    fn settle_next_hop(&mut self, frontier: &[Arrival], judge: &mut impl Judge) {
        for arrival in frontier {
            for next in arrival.onward(self.graph) {
                if judge.admits(next) {
                    self.settle(next, judge);
                }
            }
        }
    }

    fn settle_nearest(&mut self, frontier: &[Arrival], judge: &mut impl Judge) {
        for arrival in frontier {
            let onward = arrival.onward(self.graph).filter(|&next| judge.admits(next));
            self.heap.extend(onward.map(Reverse));
        }
        while self.settled.is_empty()
            && let Some(Reverse(next)) = self.heap.pop()
        {
            self.settle(next, judge);
        }
    }

    #[inline]
    fn settle(&mut self, arrival: Arrival, judge: &mut impl Judge) {
        let Arrival { distance, stop, exit, arc, .. } = arrival;
        let port = if distance == 0 { 0 } else { self.graph.port(self.reverse_arcs[arc]) };
        if judge.settle(arrival, Portal { slot: self.first_slot + stop, distance, port, exit }) {
            self.settled.push(arrival);
        }
    }
}
