//! From one source, the distance to each node and the ports that start a shortest path to it.

use std::hint::select_unpredictable;

use crate::NodeId;
use crate::graph::cut::hops_from;
use crate::graph::search::Search;
use crate::graph::{ArcId, Graph};

/// Some of a source's arcs, by their ranks among its arcs.
///
/// A set holds ranks of one group of 32, so that it takes a word whatever the degree. At a larger
/// hub it may thus lack some arcs that would do, which can shorten a run but never spoil it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Exits {
    group: u32,
    members: u32,
}

impl Exits {
    const NONE: Self = Self { group: 0, members: 0 };
    /// Toward the source itself, whose port nobody reads.
    const ANY: Self = Self { group: 0, members: u32::MAX };

    fn only(rank: u32) -> Self {
        Self { group: rank / u32::BITS, members: 1 << (rank % u32::BITS) }
    }

    /// The union within the higher of the two groups.
    fn merge(self, other: Self) -> Self {
        let group = self.group.max(other.group);
        Self { group, members: self.members_in(group) | other.members_in(group) }
    }

    /// Like [`merge`](Self::merge) at a source whose arcs are all in the first group, but quicker.
    fn union(self, other: Self) -> Self {
        Self { group: 0, members: self.members | other.members }
    }

    fn members_in(self, group: u32) -> u32 {
        select_unpredictable(self.group == group, self.members, 0)
    }

    /// The arcs in both sets, if there are any.
    pub fn common(self, other: Self) -> Option<Self> {
        let members = self.members & other.members_in(self.group);
        (members != 0).then_some(Self { members, ..self })
    }

    pub fn lowest_rank(self) -> usize {
        (self.group * u32::BITS + self.members.trailing_zeros()) as usize
    }

    /// The ranks modulo 8. Sets with a common arc have a common bit.
    pub fn digest(self) -> u8 {
        self.members.to_le_bytes().into_iter().fold(0, |digest, byte| digest | byte)
    }
}

/// The paths from the latest source, in memory that is kept from one source to the next.
pub(super) struct Paths<'a> {
    graph: &'a Graph,
    search: Search<'a>,
    nearest_first: Vec<NodeId>,
    pub distances: Vec<u32>,
    pub exits: Vec<Exits>,
}

impl<'a> Paths<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let nodes = graph.node_count();
        let (distances, exits) = (vec![0; nodes], vec![Exits::NONE; nodes]);
        Self { graph, search: Search::new(graph), nearest_first: Vec::new(), distances, exits }
    }

    /// Searches from `source`, and forgets the source before.
    pub fn run(&mut self, source: NodeId) {
        let graph = self.graph;
        self.measure(source);
        self.exits.fill(Exits::NONE);
        for (rank, arc) in (0..).zip(graph.arcs(source)) {
            if self.distances[graph.head(arc)] == graph.cost(arc) {
                self.exits[graph.head(arc)] = Exits::only(rank);
            }
        }
        // The general case would take longer than a search in hops does.
        if graph.has_costs() || graph.degree(source) > u32::BITS as usize {
            self.inherit_exits(|arc| graph.cost(arc), Exits::merge);
        } else {
            self.inherit_exits(|_| 1, Exits::union);
        }
        self.exits[source] = Exits::ANY;
    }

    /// The largest of the distances.
    pub fn farthest(&self) -> u32 {
        self.nearest_first.last().map_or(0, |&node| self.distances[node])
    }

    fn measure(&mut self, source: NodeId) {
        if !self.graph.has_costs() {
            self.distances = hops_from(self.graph, source, &mut self.nearest_first);
            return;
        }
        self.nearest_first.clear();
        for (node, distance) in self.search.run(source).reached() {
            self.nearest_first.push(node);
            self.distances[node] = distance.try_into().expect("a scheme's distances fit in a word");
        }
    }

    /// Gives each node the exits of all nodes that come just before it on a shortest path.
    fn inherit_exits(
        &mut self,
        cost: impl Fn(ArcId) -> u32,
        merge: impl Fn(Exits, Exits) -> Exits,
    ) {
        let (graph, distances, exits) = (self.graph, &self.distances[..], &mut self.exits[..]);
        for &node in &self.nearest_first {
            let (distance, mut found) = (u64::from(distances[node.index()]), exits[node.index()]);
            for (arc, before) in graph.arcs(node).zip(graph.neighbours(node)) {
                let is_shortest =
                    u64::from(distances[before.index()]) + u64::from(cost(arc)) == distance;
                found = merge(
                    found,
                    select_unpredictable(is_shortest, exits[before.index()], Exits::NONE),
                );
            }
            exits[node.index()] = found;
        }
    }
}
