//! A bipartite graph in the order of a lexicographic breadth-first search from node 0.

use std::ops::Range;

use super::obstacle::{Flaw, Obstacle};
use crate::NodeId;
use crate::graph::Graph;

const UNSEEN: u32 = u32::MAX;

/// Nodes go by their *place* in the search. Each edge leads down from a node to a *predecessor*,
/// one level nearer to the root, and a node's first predecessor is its *father*. Edges are numbered
/// by their upper ends, and then by their lower ends.
#[derive(Clone, Debug)]
pub(crate) struct Layers {
    order: Vec<NodeId>,
    /// The place at which each level starts, and then the node count.
    level_starts: Vec<u32>,
    first_edge: Vec<u32>,
    lower_ends: Vec<u32>,
}

impl Layers {
    /// Searches a connected graph in O(m), or finds a cycle of odd length.
    pub(super) fn of(graph: &Graph) -> Result<Self, Obstacle> {
        let nodes = graph.node_count();
        let mut search = LexBfs::new(nodes);
        let mut layers = Self {
            order: Vec::new(),
            level_starts: vec![0],
            first_edge: Vec::with_capacity(nodes + 1),
            lower_ends: Vec::with_capacity(graph.edge_count()),
        };
        layers.first_edge.push(0);
        let (mut level, mut level_edge) = (0..1, None);
        while !level.is_empty() && level_edge.is_none() {
            for place in level.clone() {
                search.first_unranked.push(search.order.len() as u32);
                let first_edge = layers.lower_ends.len();
                for &neighbour in graph.neighbours(search.order[place as usize]) {
                    match search.visits[neighbour].place {
                        UNSEEN => search.discover(neighbour, place),
                        other if other >= level.end => search.meet_again(neighbour),
                        other if other >= level.start => level_edge = Some([place, other]),
                        other => layers.lower_ends.push(other),
                    }
                }
                layers.lower_ends[first_edge..].sort_unstable();
                layers.first_edge.push(layers.lower_ends.len() as u32);
            }
            layers.level_starts.push(level.end);
            level = level.end..search.order.len() as u32;
        }
        layers.order = search.order;
        if let Some([a, b]) = level_edge {
            return Err(layers.obstacle(Flaw::OddCycle, layers.cycle(a as usize, None, b as usize)));
        }
        assert_eq!(layers.node_count(), nodes, "the graph is connected");
        Ok(layers)
    }

    pub fn node_count(&self) -> usize {
        self.order.len()
    }

    pub fn edge_count(&self) -> usize {
        self.lower_ends.len()
    }

    #[inline]
    pub fn node(&self, place: usize) -> NodeId {
        self.order[place]
    }

    /// The places of each level, from the root's.
    pub(super) fn levels(&self) -> impl Iterator<Item = Range<usize>> {
        self.level_starts.windows(2).map(|bounds| bounds[0] as usize..bounds[1] as usize)
    }

    /// The edges to the predecessors, the father's first.
    #[inline]
    pub fn edges_down(&self, place: usize) -> Range<usize> {
        self.first_edge[place] as usize..self.first_edge[place + 1] as usize
    }

    /// The place of the edge's end that is nearer to the root.
    #[inline]
    pub fn lower(&self, edge: usize) -> usize {
        self.lower_ends[edge] as usize
    }

    pub(super) fn predecessors(&self, place: usize) -> impl Iterator<Item = usize> + Clone {
        self.edges_down(place).map(|edge| self.lower(edge))
    }

    /// The edge to the father, for any place but the root's.
    #[inline]
    pub fn father_edge(&self, place: usize) -> usize {
        self.first_edge[place] as usize
    }

    #[inline]
    pub fn father(&self, place: usize) -> usize {
        self.lower(self.father_edge(place))
    }

    /// The cycle that comes up to `a` from father to child, passes `top`, and goes down from `b`,
    /// which is on `a`'s level. It starts at its lowest place.
    pub(super) fn cycle(&self, mut a: usize, top: Option<usize>, mut b: usize) -> Vec<usize> {
        let (mut rising, mut falling) = (Vec::new(), Vec::new());
        while a != b {
            rising.push(a);
            falling.push(b);
            (a, b) = (self.father(a), self.father(b));
        }
        [a].into_iter().chain(rising.into_iter().rev()).chain(top).chain(falling).collect()
    }

    pub(super) fn obstacle(&self, flaw: Flaw, places: impl IntoIterator<Item = usize>) -> Obstacle {
        Obstacle { flaw, nodes: places.into_iter().map(|place| self.node(place)).collect() }
    }
}

/// A queue in which the children of one father are sorted by their second predecessors. In a median
/// graph no two nodes share two predecessors, so that is all of the lexicographic order.
struct LexBfs {
    order: Vec<NodeId>,
    visits: Vec<Visit>,
    /// For each father, the place of its first child that has met no second predecessor.
    first_unranked: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Visit {
    place: u32,
    father: u32,
}

impl LexBfs {
    fn new(nodes: usize) -> Self {
        let mut search = Self {
            order: Vec::with_capacity(nodes),
            visits: vec![Visit { place: UNSEEN, father: 0 }; nodes],
            first_unranked: Vec::with_capacity(nodes),
        };
        search.discover(NodeId(0), 0);
        search
    }

    fn discover(&mut self, node: NodeId, father: u32) {
        self.visits[node] = Visit { place: self.order.len() as u32, father };
        self.order.push(node);
    }

    fn meet_again(&mut self, node: NodeId) {
        let Visit { place, father } = self.visits[node];
        let front = self.first_unranked[father as usize];
        if place >= front {
            self.order.swap(place as usize, front as usize);
            self.visits[self.order[place as usize]].place = place;
            self.visits[node].place = front;
            self.first_unranked[father as usize] += 1;
        }
    }
}
