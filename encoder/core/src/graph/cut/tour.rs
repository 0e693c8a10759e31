//! Orders a cut along a short walk through all its nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::NodeId;
use crate::graph::{ArcId, Graph};

/// Distinct nodes in a row, each joined to the next by a shortest path.
#[derive(Clone, Debug)]
pub(crate) struct Tour {
    pub stops: Vec<NodeId>,
    pub legs: Vec<Leg>,
}

/// The path from one stop to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    pub length: u64,
    /// The node after the first stop.
    pub second: NodeId,
    /// The node before the next stop.
    pub last_but_one: NodeId,
}

impl Tour {
    /// From `start`, goes to the nearest node of `cut` not yet visited until none is left. Gives up
    /// once it has scanned `arcs` arcs, as it would for a large cut that is scattered widely.
    pub fn greedy(graph: &Graph, cut: &[NodeId], start: NodeId, arcs: usize) -> Option<Self> {
        let mut finder = Finder::new(graph, cut, arcs);
        let mut tour = Self { stops: vec![start], legs: Vec::with_capacity(cut.len()) };
        for from in 0..cut.len() - 1 {
            let (stop, leg) = finder.nearest(tour.stops[from])?;
            tour.stops.push(stop);
            tour.legs.push(leg);
        }
        Some(tour)
    }

    /// Every node on a shortest path from `node` to the root of `distances`, or `None` if it is so
    /// long that those were capped.
    ///
    /// Of equal paths it prefers a straight one: a step should bring it nearer to the same
    /// viewpoints as the step before. `views` holds the distances from each viewpoint.
    pub fn straight(
        graph: &Graph,
        mut node: NodeId,
        distances: &[u32],
        views: &[Vec<u32>],
    ) -> Option<Self> {
        let mut tour = Self { stops: vec![node], legs: Vec::new() };
        let mut before = node;
        while distances[node] != 0 {
            let is_tight = |&arc: &ArcId| {
                distances[graph.head(arc)].checked_add(graph.cost(arc)) == Some(distances[node])
            };
            let turns = |&arc: &ArcId| {
                let turned = |view: &&Vec<u32>| {
                    view[before].cmp(&view[node]) != view[node].cmp(&view[graph.head(arc)])
                };
                views.iter().filter(turned).count()
            };
            let arc = graph.arcs(node).filter(is_tight).min_by_key(turns)?;
            (before, node) = (node, graph.head(arc));
            tour.stops.push(node);
            tour.legs.push(Leg {
                length: graph.cost(arc).into(),
                second: node,
                last_but_one: before,
            });
        }
        Some(tour)
    }
}

/// Searches many small neighbourhoods, one after another.
struct Finder<'a> {
    graph: &'a Graph,
    wanted: Vec<bool>,
    distances: Vec<u64>,
    parents: Vec<NodeId>,
    /// In hops, this is also the queue.
    touched: Vec<NodeId>,
    heap: BinaryHeap<Reverse<(u64, NodeId)>>,
    arcs_left: usize,
}

impl<'a> Finder<'a> {
    fn new(graph: &'a Graph, cut: &[NodeId], arcs_left: usize) -> Self {
        let nodes = graph.node_count();
        let mut wanted = vec![false; nodes];
        cut.iter().for_each(|&node| wanted[node] = true);
        let (distances, parents) = (vec![u64::MAX; nodes], vec![NodeId::default(); nodes]);
        let (touched, heap) = (Vec::with_capacity(nodes), BinaryHeap::new());
        Self { graph, wanted, distances, parents, touched, heap, arcs_left }
    }

    /// Marks `from` as visited, and finds the nearest node that is still wanted.
    fn nearest(&mut self, from: NodeId) -> Option<(NodeId, Leg)> {
        self.wanted[from] = false;
        self.touched.drain(..).for_each(|node| self.distances[node] = u64::MAX);
        self.heap.clear();
        self.offer(from, 0, from);
        let (mut node, mut settled) = (self.next(0)?, 0);
        while !self.wanted[node] {
            self.arcs_left = self.arcs_left.checked_sub(self.graph.degree(node))?;
            for arc in self.graph.arcs(node) {
                let distance = self.distances[node] + u64::from(self.graph.cost(arc));
                self.offer(self.graph.head(arc), distance, node);
            }
            settled += 1;
            node = self.next(settled)?;
        }
        let back = std::iter::successors(Some(node), |&node| Some(self.parents[node]));
        let second = back.take_while(|&node| node != from).last()?;
        Some((node, Leg { length: self.distances[node], second, last_but_one: self.parents[node] }))
    }

    fn offer(&mut self, node: NodeId, distance: u64, parent: NodeId) {
        if distance < self.distances[node] {
            (self.distances[node], self.parents[node]) = (distance, parent);
            self.touched.push(node);
            if self.graph.has_costs() {
                self.heap.push(Reverse((distance, node)));
            }
        }
    }

    /// The nearest node after the `settled` ones.
    fn next(&mut self, settled: usize) -> Option<NodeId> {
        if !self.graph.has_costs() {
            return self.touched.get(settled).copied();
        }
        let mut waiting = std::iter::from_fn(|| self.heap.pop());
        Some(waiting.find(|&Reverse((distance, node))| distance == self.distances[node])?.0.1)
    }
}
