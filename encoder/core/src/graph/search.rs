//! Shortest paths from one node: breadth-first in hops, and Dijkstra's algorithm with costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Graph;
use super::traversal::breadth_first;
use crate::NodeId;

const UNSEEN: u64 = u64::MAX;

/// A search whose memory is kept, so that each run takes time only for the nodes that it reaches.
#[derive(Clone, Debug)]
pub struct Search<'a> {
    graph: &'a Graph,
    distances: Vec<u64>,
    order: Vec<NodeId>,
    heap: BinaryHeap<Reverse<(u64, NodeId)>>,
}

impl<'a> Search<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let distances = vec![UNSEEN; graph.node_count()];
        Self { graph, distances, order: Vec::new(), heap: BinaryHeap::new() }
    }

    /// Searches from `source`, and forgets the run before.
    pub fn run(&mut self, source: NodeId) -> &Self {
        self.run_near(source, usize::MAX)
    }

    /// Like [`run`](Self::run), but stops before it has scanned more than `arcs` arcs. Each node
    /// reached has its true distance, and all nearer nodes are reached too.
    pub fn run_near(&mut self, source: NodeId, arcs: usize) -> &Self {
        self.order.drain(..).for_each(|node| self.distances[node] = UNSEEN);
        self.distances[source] = 0;
        if self.graph.has_costs() {
            self.dijkstra(source, arcs);
        } else {
            self.count_hops(source, arcs);
        }
        self
    }

    /// The nodes reached, nearest first.
    pub fn order(&self) -> &[NodeId] {
        &self.order
    }

    #[inline]
    pub fn distance(&self, node: NodeId) -> Option<u64> {
        Some(self.distances[node]).filter(|&distance| distance != UNSEEN)
    }

    /// The nodes reached and their distances, nearest first.
    pub fn reached(&self) -> impl DoubleEndedIterator<Item = (NodeId, u64)> {
        self.order.iter().map(|&node| (node, self.distances[node]))
    }

    /// A node as far from the source as any, and its distance.
    pub fn farthest(&self) -> (NodeId, u64) {
        self.reached().next_back().expect("a search reaches its source")
    }

    fn count_hops(&mut self, source: NodeId, arcs: usize) {
        let (graph, distances) = (self.graph, self.distances.as_mut_slice());
        let mut arcs_left = Some(arcs);
        let affordable_neighbours = |node| {
            let neighbours = graph.neighbours(node);
            arcs_left = arcs_left.and_then(|left| left.checked_sub(neighbours.len()));
            if arcs_left.is_some() { neighbours } else { &[] }
        };
        self.order.push(source);
        breadth_first(&mut self.order, affordable_neighbours, |node, &neighbour| {
            (distances[neighbour] == UNSEEN).then(|| {
                distances[neighbour] = distances[node] + 1;
                neighbour
            })
        });
    }

    fn dijkstra(&mut self, source: NodeId, mut arcs: usize) {
        self.heap.push(Reverse((0, source)));
        while let Some(Reverse((distance, node))) = self.heap.pop() {
            if distance > self.distances[node] {
                continue;
            }
            self.order.push(node);
            let Some(left) = arcs.checked_sub(self.graph.degree(node)) else { break };
            arcs = left;
            for arc in self.graph.arcs(node) {
                let head = self.graph.head(arc);
                let through = distance + u64::from(self.graph.cost(arc));
                if through < self.distances[head] {
                    self.distances[head] = through;
                    self.heap.push(Reverse((through, head)));
                }
            }
        }
        // After an early stop, the distances of the nodes that still wait are only guesses.
        for Reverse((distance, node)) in self.heap.drain() {
            if distance == self.distances[node] {
                self.distances[node] = UNSEEN;
            }
        }
    }
}
