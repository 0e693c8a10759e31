//! Splits a convex piece of the graph into a median and cones, in time linear in the piece's arcs.

use std::ops::Range;

use super::cuts;
use crate::NodeId;
use crate::graph::faces::Faces;
use crate::graph::{ArcId, Graph};

/// The nodes whose shortest paths from the median start with one spoke, or with that spoke and the
/// one before it. A cone is convex, and has at most half of the piece's nodes.
pub(super) struct Cone {
    /// The arc from the median to the cone's apex.
    pub spoke: ArcId,
    /// The cones across the faces on either side of the spoke.
    pub before: Option<usize>,
    pub after: Option<usize>,
    members: Range<usize>,
}

impl Cone {
    pub fn size(&self) -> usize {
        self.members.len()
    }
}

/// A node as the latest search through it left it.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// Shared by the nodes of one piece. Each search hands out numbers above all earlier ones.
    mark: u32,
    /// The distance from the median.
    pub depth: u32,
    /// The last arc of a shortest path from the median.
    pub entry: ArcId,
}

/// The piece that was split last.
pub(super) struct Split {
    pub median: NodeId,
    pub cones: Vec<Cone>,
    /// All nodes but the median, cone by cone.
    members: Vec<NodeId>,
    places: Vec<Place>,
    /// The mark of cone 0.
    first_mark: u32,
}

impl Split {
    /// The cone that holds `node`, or `None` for the median and the nodes of other pieces.
    #[inline]
    pub fn cone_of(&self, node: NodeId) -> Option<usize> {
        self.places[node].mark.checked_sub(self.first_mark).map(|cone| cone as usize)
    }

    #[inline]
    pub fn place(&self, node: NodeId) -> Place {
        self.places[node]
    }

    pub fn members(&self, cone: usize) -> &[NodeId] {
        &self.members[self.cones[cone].members.clone()]
    }
}

pub(super) struct Splitter<'a> {
    graph: &'a Graph,
    faces: &'a Faces,
    /// The two cuts through each arc.
    cuts: Vec<[u32; 2]>,
    /// For each cut, the nodes that it separates from the root of a search. All 0 between searches.
    beyond: Vec<u32>,
    /// The nodes in the order of the latest search, each with the index of its parent.
    order: Vec<(NodeId, u32)>,
    next_mark: u32,
    split: Split,
}

impl<'a> Splitter<'a> {
    pub fn new(graph: &'a Graph, faces: &'a Faces) -> Self {
        let (cuts, count) = cuts::number(graph, faces);
        let places = vec![Place::default(); graph.node_count()];
        let (median, cones, members) = Default::default();
        let split = Split { median, cones, members, places, first_mark: 0 };
        Self { graph, faces, cuts, beyond: vec![0; count], order: Vec::new(), next_mark: 1, split }
    }

    /// Splits the piece that holds `member`: at first the whole graph, and later any unsplit cone.
    pub fn split(&mut self, member: NodeId) -> &Split {
        self.span(member);
        self.split.median = self.median();
        self.sort_into_cones();
        self.group_members();
        &self.split
    }

    fn new_marks(&mut self, count: usize) -> u32 {
        self.next_mark += count as u32;
        self.next_mark - count as u32
    }

    /// Searches the piece from `root`.
    fn span(&mut self, root: NodeId) {
        let mark = self.new_marks(1);
        let places = &mut self.split.places;
        let unseen = std::mem::replace(&mut places[root].mark, mark);
        self.order.clear();
        self.order.push((root, 0));
        let mut next = 0;
        while let Some(&(node, _)) = self.order.get(next) {
            for entry in self.graph.arcs(node) {
                let head = self.graph.head(entry);
                if places[head].mark == unseen {
                    places[head] = Place { mark, depth: 0, entry };
                    self.order.push((head, next as u32));
                }
            }
            next += 1;
        }
    }

    /// The node with the least sum of distances to the piece that was just searched.
    ///
    /// A path of the search tree crosses a cut at most once, so the nodes beyond a cut are the
    /// subtrees under its tree edges. Crossing the cut brings those nearer and all others farther.
    fn median(&mut self) -> NodeId {
        let Self { cuts, beyond, order, split, .. } = self;
        let cuts_above = |index: usize| cuts[split.places[order[index].0].entry];
        let mut subtrees = vec![1; order.len()];
        for index in (1..order.len()).rev() {
            subtrees[order[index].1 as usize] += subtrees[index];
            cuts_above(index).into_iter().for_each(|cut| beyond[cut as usize] += subtrees[index]);
        }
        let mut sums = vec![0i64; order.len()];
        for index in 1..order.len() {
            let change = |cut: u32| order.len() as i64 - 2 * i64::from(beyond[cut as usize]);
            let [first, second] = cuts_above(index).map(change);
            sums[index] = sums[order[index].1 as usize] + first + second;
        }
        (1..order.len()).flat_map(cuts_above).for_each(|cut| beyond[cut as usize] = 0);
        order[(0..order.len()).min_by_key(|&index| sums[index]).unwrap_or(0)].0
    }

    /// Searches the piece from the median, and marks each node with its cone.
    fn sort_into_cones(&mut self) {
        let (graph, median) = (self.graph, self.split.median);
        let median_mark = self.new_marks(1);
        let unseen = std::mem::replace(&mut self.split.places[median].mark, median_mark);
        self.split.places[median].depth = 0;
        self.start_cones(unseen);

        let Split { cones, places, first_mark, .. } = &mut self.split;
        self.order.clear();
        self.order.extend(cones.iter().map(|cone| (graph.head(cone.spoke), 0)));
        let mut next = 0;
        while let Some(&(node, _)) = self.order.get(next) {
            let Place { mark, depth, .. } = places[node];
            let before = cones[(mark - *first_mark) as usize].before;
            let mark_before = before.map(|cone| *first_mark + cone as u32);
            for entry in graph.arcs(node) {
                let place = &mut places[graph.head(entry)];
                if place.mark == unseen {
                    *place = Place { mark, depth: depth + 1, entry };
                    self.order.push((graph.head(entry), next as u32));
                } else if Some(place.mark) == mark_before && place.depth > depth {
                    place.mark = mark;
                }
            }
            next += 1;
        }
    }

    /// Makes a cone of each neighbour of the median that has the mark `unseen`.
    fn start_cones(&mut self, unseen: u32) {
        let graph = self.graph;
        let Split { median, cones, places, .. } = &mut self.split;
        let spokes = graph.arcs(*median).filter(|&arc| places[graph.head(arc)].mark == unseen);
        cones.clear();
        cones.extend(spokes.map(|spoke| Cone { spoke, before: None, after: None, members: 0..0 }));
        self.split.first_mark = self.new_marks(self.split.cones.len());

        let split = &mut self.split;
        for (cone, mark) in split.cones.iter().zip(split.first_mark..) {
            split.places[graph.head(cone.spoke)] = Place { mark, depth: 1, entry: cone.spoke };
        }
        for cone in 0..split.cones.len() {
            let beside = self.faces.next_around(split.cones[cone].spoke);
            if let Some(before) = beside.and_then(|arc| split.cone_of(graph.head(arc))) {
                split.cones[cone].before = Some(before);
                split.cones[before].after = Some(cone);
            }
        }
    }

    fn group_members(&mut self) {
        let split = &self.split;
        let keyed = self.order.iter().filter_map(|&(node, _)| Some((split.cone_of(node)?, node)));
        let (starts, members) = crate::graph::group_by_key(split.cones.len(), keyed);
        self.split.members = members;
        for (cone, range) in self.split.cones.iter_mut().zip(starts.windows(2)) {
            cone.members = range[0] as usize..range[1] as usize;
        }
    }
}
