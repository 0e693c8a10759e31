//! The simple undirected graph that the algorithms work on, and those algorithms.
//!
//! Nothing here knows of names, parallel cables or label formats.

pub mod bridges;
pub mod components;
pub(crate) mod cut;
pub(crate) mod faces;
pub(crate) mod planar;
pub mod search;
pub(crate) mod theta;
pub mod traversal;
pub(crate) mod union_find;

use std::ops::Range;

pub use crate::counting_sort::group_by_key;
use crate::network::id::index_type;
use crate::{Network, NodeId};

index_type! {
    /// One direction of an edge.
    pub struct ArcId;
}

/// Adjacency lists in flat arrays. Each list is sorted, and has no repeat and no self-loop.
#[derive(Clone, Debug)]
pub struct Graph {
    first_arc: Vec<u32>,
    heads: Vec<NodeId>,
    /// For each arc; empty if every edge costs 1.
    costs: Vec<u32>,
    /// For each arc; empty in a graph that was made from edges.
    ports: Vec<u16>,
}

impl Graph {
    /// The network's links, each with its cheapest cable's cost and ports. Of equally cheap cables,
    /// a node uses the one in its lowest port.
    pub fn of_network(network: &Network) -> Self {
        let arcs = network.cables().iter().filter(|cable| cable.ends[0].node != cable.ends[1].node);
        let arcs = arcs.flat_map(|cable| {
            let [a, b] = cable.ends;
            [(a, b), (b, a)]
                .map(|(tail, head)| (tail.node.index(), (head.node, cable.cost, tail.port)))
        });
        let (starts, mut arcs) = group_by_key(network.node_count(), arcs);
        let mut graph = Self::with_capacity(network.node_count(), arcs.len());
        let has_costs = network.cables().iter().any(|cable| cable.cost != 1);
        for range in starts.windows(2) {
            let arcs = &mut arcs[range[0] as usize..range[1] as usize];
            arcs.sort_unstable();
            for parallel in arcs.chunk_by(|a, b| a.0 == b.0) {
                let (head, cost, port) = parallel[0];
                graph.heads.push(head);
                graph.costs.extend(has_costs.then_some(cost));
                graph.ports.push(port);
            }
            graph.end_node();
        }
        if graph.costs.iter().all(|&cost| cost == 1) {
            graph.costs = Vec::new();
        }
        graph
    }

    /// A graph in hops. Repeated edges and self-loops are left out.
    pub fn from_edges(nodes: usize, edges: impl Iterator<Item = (NodeId, NodeId)> + Clone) -> Self {
        let arcs =
            edges.filter(|(a, b)| a != b).flat_map(|(a, b)| [(a.index(), b), (b.index(), a)]);
        let (starts, mut heads) = group_by_key(nodes, arcs);
        let mut graph = Self::with_capacity(nodes, heads.len());
        for range in starts.windows(2) {
            let heads = &mut heads[range[0] as usize..range[1] as usize];
            heads.sort_unstable();
            graph.heads.extend(heads.chunk_by(PartialEq::eq).map(|repeats| repeats[0]));
            graph.end_node();
        }
        graph
    }

    /// The subgraph on `members`, with costs and ports kept, in which `members[i]` is node `i`.
    /// `place` gives that `i` for a member, and `None` for any other node.
    pub fn induced(&self, members: &[NodeId], place: impl Fn(NodeId) -> Option<NodeId>) -> Self {
        let arc_bound = members.iter().map(|&node| self.degree(node)).sum();
        let mut graph = Self::with_capacity(members.len(), arc_bound);
        let mut kept = Vec::new();
        for &node in members {
            kept.clear();
            kept.extend(self.arcs(node).filter_map(|arc| Some((place(self.head(arc))?, arc))));
            kept.sort_unstable();
            for &(head, arc) in &kept {
                graph.heads.push(head);
                graph.costs.extend(self.costs.get(arc.index()));
                graph.ports.extend(self.ports.get(arc.index()));
            }
            graph.end_node();
        }
        graph
    }

    fn with_capacity(nodes: usize, arcs: usize) -> Self {
        let mut first_arc = Vec::with_capacity(nodes + 1);
        first_arc.push(0);
        Self { first_arc, heads: Vec::with_capacity(arcs), costs: Vec::new(), ports: Vec::new() }
    }

    fn end_node(&mut self) {
        self.first_arc.push(self.heads.len() as u32);
    }

    pub fn node_count(&self) -> usize {
        self.first_arc.len() - 1
    }

    pub fn arc_count(&self) -> usize {
        self.heads.len()
    }

    pub fn edge_count(&self) -> usize {
        self.arc_count() / 2
    }

    pub fn nodes(
        &self,
    ) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone + use<> {
        NodeId::all(self.node_count())
    }

    /// Each edge once, the lesser node first.
    pub fn edges(&self) -> impl Iterator<Item = (NodeId, NodeId)> + Clone {
        let from = |a| self.neighbours(a).iter().map(move |&b| (a, b));
        self.nodes().flat_map(from).filter(|(a, b)| a < b)
    }

    #[inline]
    pub fn degree(&self, node: NodeId) -> usize {
        self.arc_range(node).len()
    }

    pub fn max_degree(&self) -> usize {
        self.nodes().map(|node| self.degree(node)).max().unwrap_or(0)
    }

    #[inline]
    pub fn neighbours(&self, node: NodeId) -> &[NodeId] {
        &self.heads[self.arc_range(node)]
    }

    /// The arcs that leave `node`, in the order of their heads.
    #[inline]
    pub fn arcs(
        &self,
        node: NodeId,
    ) -> impl DoubleEndedIterator<Item = ArcId> + ExactSizeIterator + Clone + use<> {
        self.arc_range(node).map(ArcId::new)
    }

    #[inline]
    fn arc_range(&self, node: NodeId) -> Range<usize> {
        self.first_arc[node] as usize..self.first_arc[node.index() + 1] as usize
    }

    /// The arc from `tail` to `head`, in O(log degree).
    pub fn arc(&self, tail: NodeId, head: NodeId) -> Option<ArcId> {
        let rank = self.neighbours(tail).binary_search(&head).ok()?;
        Some(ArcId(self.first_arc[tail] + rank as u32))
    }

    #[inline]
    pub fn head(&self, arc: ArcId) -> NodeId {
        self.heads[arc]
    }

    /// For each arc, the arc of the same edge in the other direction. O(m).
    pub fn reverse_arcs(&self) -> Vec<ArcId> {
        // Lists are sorted, so arcs into a node come up in the order of the arcs out of it.
        let mut next = self.first_arc.clone();
        let take = |&head: &NodeId| {
            next[head] += 1;
            ArcId(next[head] - 1)
        };
        self.heads.iter().map(take).collect()
    }

    /// Whether some edge costs more than 1.
    pub fn has_costs(&self) -> bool {
        !self.costs.is_empty()
    }

    /// The cost of the dearest edge. O(m).
    pub fn max_cost(&self) -> u32 {
        self.costs.iter().copied().max().unwrap_or(1)
    }

    #[inline]
    pub fn cost(&self, arc: ArcId) -> u32 {
        self.costs.get(arc.index()).copied().unwrap_or(1)
    }

    /// The code that a label stores for the port by which `arc` leaves its tail. The codes of one
    /// node differ, and are usually, but not always, 0 to its degree less one, in any order.
    ///
    /// # Panics
    ///
    /// In a graph that was made from edges, which has no ports.
    #[inline]
    pub fn port(&self, arc: ArcId) -> u16 {
        self.ports[arc]
    }

    /// The ports of the arcs that leave `node`, to be replaced by their codes.
    pub fn ports_mut(&mut self, node: NodeId) -> &mut [u16] {
        let arcs = self.arc_range(node);
        &mut self.ports[arcs]
    }
}
