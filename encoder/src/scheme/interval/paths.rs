//! From one source, the distance to each node and the ports that start a shortest path to it.

use std::hint::select_unpredictable;

use crate::NodeId;
use crate::graph::Graph;
use crate::graph::search::Search;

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
    pub distances: Vec<u32>,
    pub exits: Vec<Exits>,
    /// The largest of the distances.
    pub farthest: u32,
}

impl<'a> Paths<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let nodes = graph.node_count();
        let (distances, exits) = (vec![0; nodes], vec![Exits::NONE; nodes]);
        Self { graph, search: Search::new(graph), distances, exits, farthest: 0 }
    }

    /// Searches from `source`, and forgets the source before.
    pub fn run(&mut self, source: NodeId) {
        let Self { graph, search, distances, exits, farthest } = self;
        for (node, distance) in search.run(source).reached() {
            distances[node] = distance.try_into().expect("a scheme's distances fit in 32 bits");
        }
        *farthest = distances[search.farthest().0];
        exits.fill(Exits::NONE);
        for (rank, arc) in (0..).zip(graph.arcs(source)) {
            if distances[graph.head(arc)] == graph.cost(arc) {
                exits[graph.head(arc)] = Exits::only(rank);
            }
        }
        for &node in search.order() {
            let distance = u64::from(distances[node]);
            let inherited = graph.arcs(node).zip(graph.neighbours(node)).map(|(arc, &before)| {
                let through = u64::from(distances[before]) + u64::from(graph.cost(arc));
                select_unpredictable(through == distance, exits[before], Exits::NONE)
            });
            exits[node] = inherited.fold(exits[node], Exits::merge);
        }
        exits[source] = Exits::ANY;
    }
}
