//! Improves an order by 2-opt, as for a travelling salesman who pays for each port run he ends.

use std::collections::VecDeque;
use std::ops::Range;

use rayon::prelude::*;

use super::sample::Sample;
use crate::NodeId;
use crate::graph::Graph;
use crate::graph::search::Search;

/// How many of the nodes nearest to a node are tried as its neighbour in the order.
const PARTNERS: usize = 16;
/// The arcs that the search for them may scan, so that hubs do not slow it.
const PARTNER_ARCS: usize = 6 * PARTNERS;
/// A longer reversal would take long, and would scatter the blocks.
const LONGEST_REVERSAL: usize = 1000;

/// Reverses stretches of `order` for as long as that spares the sampled sources a run.
pub(super) fn improve(graph: &Graph, sample: &Sample, order: Vec<NodeId>) -> Vec<NodeId> {
    let conflicts = Conflicts::new(graph, sample);
    let partners: Vec<_> = (0..graph.node_count())
        .into_par_iter()
        .map(NodeId::new)
        .map_init(|| Search::new(graph), |search, node| conflicts.partners(search, node))
        .collect();
    let mut waiting = VecDeque::from(order.clone());
    let mut is_waiting = vec![true; order.len()];
    let mut line = Line::new(&conflicts, order);
    while let Some(node) = waiting.pop_front() {
        is_waiting[node] = false;
        let Some(stretch) = line.better_reversed(node, &partners[node]) else { continue };
        for node in [stretch.start, stretch.end].into_iter().flat_map(|cut| line.around(cut)) {
            if let Some(node) = node
                && !std::mem::replace(&mut is_waiting[node], true)
            {
                waiting.push_back(node);
            }
        }
        line.reverse(stretch);
    }
    line.order
}

/// Counts the sampled sources that have no common port toward two nodes.
struct Conflicts {
    sources: usize,
    /// For each node and then each source, the digest of the exits.
    exits: Vec<u8>,
}

impl Conflicts {
    fn new(graph: &Graph, sample: &Sample) -> Self {
        let sources = sample.views.len();
        let mut exits = vec![0; graph.node_count() * sources];
        exits.par_chunks_mut(sources).enumerate().for_each(|(node, row)| {
            row.iter_mut().zip(&sample.views).for_each(|(exits, view)| *exits = view.exits[node]);
        });
        Self { sources, exits }
    }

    fn between(&self, a: NodeId, b: NodeId) -> u32 {
        // Sums that fit in a byte let the compiler use the widest vectors.
        let chunks = |node: NodeId| {
            self.exits[node.index() * self.sources..][..self.sources].chunks(1 << (u8::BITS - 1))
        };
        let count = |(a, b): (&[u8], &[u8])| {
            a.iter().zip(b).fold(0u8, |sum, (a, b)| sum.wrapping_add((a & b == 0).into()))
        };
        chunks(a).zip(chunks(b)).map(count).map(u32::from).sum()
    }

    /// The nodes near `node`, each after its conflicts with `node`, fewest first.
    fn partners(&self, search: &mut Search<'_>, node: NodeId) -> Vec<(u32, NodeId)> {
        let near = search.run_near(node, PARTNER_ARCS).order().iter().skip(1).take(PARTNERS);
        let mut partners: Vec<_> = near.map(|&other| (self.between(node, other), other)).collect();
        partners.sort_unstable();
        partners
    }
}

/// An order while it is improved. *Cut* `i` lies just before place `i`.
struct Line<'a> {
    conflicts: &'a Conflicts,
    order: Vec<NodeId>,
    places: Vec<usize>,
    /// For each cut, the conflicts across it.
    costs: Vec<u32>,
}

impl<'a> Line<'a> {
    fn new(conflicts: &'a Conflicts, order: Vec<NodeId>) -> Self {
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &node)| places[node] = place);
        let mut line = Self { conflicts, order, places, costs: Vec::new() };
        line.costs = (0..=line.order.len()).map(|cut| line.cost(line.around(cut))).collect();
        line
    }

    /// The nodes before and after a cut. The first and the last cut have only one.
    fn around(&self, cut: usize) -> [Option<NodeId>; 2] {
        [cut.checked_sub(1), Some(cut)].map(|place| self.order.get(place?).copied())
    }

    fn cost(&self, [a, b]: [Option<NodeId>; 2]) -> u32 {
        a.zip(b).map_or(0, |(a, b)| self.conflicts.between(a, b))
    }

    /// A stretch whose reversal puts `node` next to a partner, and lowers the total cost.
    fn better_reversed(&self, node: NodeId, partners: &[(u32, NodeId)]) -> Option<Range<usize>> {
        // Cut both before the two nodes or both after them. Those across the cuts then meet too.
        (0..2).find_map(|side| {
            let cut = self.places[node] + side;
            let mut promising = partners.iter().take_while(|&&(cost, _)| cost < self.costs[cut]);
            promising.find_map(|&(cost, partner)| {
                let other = self.places[partner] + side;
                let stretch = cut.min(other)..cut.max(other);
                let across = [cut, other].map(|cut| self.around(cut)[side]);
                let is_better = stretch.len() <= LONGEST_REVERSAL
                    && cost + self.cost(across) < self.costs[cut] + self.costs[other];
                is_better.then_some(stretch)
            })
        })
    }

    fn reverse(&mut self, stretch: Range<usize>) {
        self.order[stretch.clone()].reverse();
        self.costs[stretch.start + 1..stretch.end].reverse();
        for cut in [stretch.start, stretch.end] {
            self.costs[cut] = self.cost(self.around(cut));
        }
        stretch.for_each(|place| self.places[self.order[place]] = place);
    }
}
