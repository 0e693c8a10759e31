//! Tells from the ranks alone which nodes of a set are portals of which nodes.
//!
//! Asking the labels takes time for each portal that they hold, which in a network without small
//! cuts is thousands. Searching the whole piece, 64 sources to a word, is then faster.

use crate::NodeId;
use crate::graph::Graph;
use crate::graph::search::Search;
use crate::rng::Rng;

/// Sources in one search.
pub(super) const LANES: usize = 64;

/// Nodes whose portals a forecast counts.
const SAMPLES: u64 = 8;

pub(super) struct Sieve<'a> {
    graph: &'a Graph,
    /// For each node, its rank from 0, the highest; `u32::MAX` outside the set.
    ranks: Vec<u32>,
    set_nodes: u64,
}

pub(super) struct Forecast {
    pub portals_per_node: u64,
    pub sieve_is_faster: bool,
}

/// A bit for each source that has reached a node.
#[derive(Clone, Copy, Default)]
struct Lanes {
    reached: u64,
    /// Those of which a shortest path has met a higher rank.
    covered: u64,
}

impl<'a> Sieve<'a> {
    pub fn new(graph: &'a Graph, ranked: impl ExactSizeIterator<Item = NodeId>) -> Self {
        let (mut ranks, set_nodes) = (vec![u32::MAX; graph.node_count()], ranked.len() as u64);
        ranked.zip(0..).for_each(|(node, rank)| ranks[node] = rank);
        Self { graph, ranks, set_nodes }
    }

    /// Counts the portals of a few nodes, with one search each.
    pub fn forecast(&self) -> Forecast {
        let (graph, mut rng) = (self.graph, Rng::new(0));
        let (mut search, mut portals, mut radius) = (Search::new(graph), 0, 0);
        for _ in 0..SAMPLES {
            radius =
                search.run(NodeId::new(rng.below(graph.node_count()))).farthest().1.max(radius);
            // For each node, the highest rank on any shortest path before it.
            let mut highest = vec![u32::MAX; graph.node_count()];
            for (node, distance) in search.reached() {
                portals += u64::from(self.ranks[node] < highest[node]);
                let onward = highest[node].min(self.ranks[node]);
                for arc in graph.arcs(node) {
                    let head = graph.head(arc);
                    if search.distance(head) == Some(distance + u64::from(graph.cost(arc))) {
                        highest[head] = highest[head].min(onward);
                    }
                }
            }
        }
        let portals_per_node = portals / SAMPLES;
        let degree = (graph.arc_count() / graph.node_count()) as u64;
        let sieve_steps = (self.set_nodes * degree).saturating_mul(radius) / LANES as u64;
        let sieve_is_faster = !graph.has_costs() && sieve_steps < portals_per_node.pow(2);
        Forecast { portals_per_node, sieve_is_faster }
    }

    /// For each node, a bit for each of `sources` that is its portal. The sources must have
    /// consecutive ranks, highest first, and the graph no costs.
    pub fn portals(&self, sources: impl Iterator<Item = NodeId>) -> Vec<u64> {
        let nodes = self.graph.node_count();
        let (mut seen, mut portals) = (vec![0; nodes], vec![0; nodes]);
        let (mut frontier, mut next) =
            (vec![Lanes::default(); nodes], vec![Lanes::default(); nodes]);
        let mut first_rank = u32::MAX;
        for (lane, source) in sources.enumerate() {
            first_rank = first_rank.min(self.ranks[source]);
            (frontier[source].reached, seen[source], portals[source]) =
                (1 << lane, 1 << lane, 1 << lane);
        }
        // Once every path of a source is covered, so are all longer ones.
        let mut open = u64::MAX;
        while open != 0 {
            let was_open = std::mem::take(&mut open);
            for node in self.graph.nodes() {
                let mut lanes = Lanes::default();
                for &neighbour in self.graph.neighbours(node) {
                    lanes.reached |= frontier[neighbour].reached;
                    lanes.covered |= frontier[neighbour].covered;
                }
                let reached = lanes.reached & !seen[node] & was_open;
                let outranked = u64::MAX.unbounded_shl(self.ranks[node].saturating_sub(first_rank));
                let covered = (lanes.covered | outranked) & reached;
                next[node] = Lanes { reached, covered };
                seen[node] |= reached;
                portals[node] |= reached & !covered;
                open |= reached & !covered;
            }
            std::mem::swap(&mut frontier, &mut next);
        }
        portals
    }
}
