//! Shortest paths from one node: breadth-first in hops, and Dijkstra's algorithm with costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Graph;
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
            self.breadth_first(source, arcs);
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

    fn breadth_first(&mut self, source: NodeId, mut arcs: usize) {
        self.order.push(source);
        let mut next = 0;
        while let Some(&node) = self.order.get(next) {
            let Some(left) = arcs.checked_sub(self.graph.degree(node)) else { break };
            (arcs, next) = (left, next + 1);
            let distance = self.distances[node] + 1;
            for &neighbour in self.graph.neighbours(node) {
                if self.distances[neighbour] == UNSEEN {
                    self.distances[neighbour] = distance;
                    self.order.push(neighbour);
                }
            }
        }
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
