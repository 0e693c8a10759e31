//! The fibers of a centroid's star, and where each vertex meets the boundaries of the panels.
//!
//! A panel's boundary is the tree of its vertices that have a neighbour in a cone, under the panel's
//! root. A vertex of a cone has a *gate* in each of the two panels beside the cone. A vertex of a
//! panel has one or two *imprints*: the farthest boundary vertices on its shortest paths to the
//! root. Gates and imprints are a vertex's *anchors*.

use super::part::{Edge, Vertex};
use crate::scheme::tree::{Arms, Forest, TreeNode};

/// One part, as its centroid sees it. The memory is kept from part to part.
#[derive(Default)]
pub(super) struct Star {
    /// For each vertex, from the centroid outward.
    pub places: Vec<Place>,
    pub boundaries: Forest,
    /// For each node of the boundaries.
    pub entrances: Vec<Entrance>,
    /// The first is the centroid alone.
    fibers: Vec<Fiber>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// As in [`Vertex`].
    pub id: u32,
    pub fiber: u32,
    /// Among the fiber's vertices.
    rank: u32,
    /// From the centroid.
    pub distance: u32,
    pub is_on_boundary: bool,
    /// A vertex with one imprint has it twice. Of two imprints, the first is first in preorder.
    pub anchors: [Anchor; 2],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Anchor {
    pub node: TreeNode,
    /// The vertex's port toward the anchor, or toward the centroid if it is the anchor.
    pub port: u16,
    /// A gate's port into the vertex's cone.
    pub twin_port: u16,
}

/// The ports that lead to a boundary vertex.
#[derive(Clone, Copy)]
pub(super) struct Entrance {
    /// The centroid's port to the panel, which names the panel.
    pub panel_port: u16,
    /// The port of the vertex's predecessor.
    pub port: u16,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Fiber {
    /// Where its vertices start and end, once they are sorted.
    pub start: u32,
    pub end: u32,
    /// The most light edges above an anchor of its vertices.
    pub light_edges: u32,
    /// For a cone, the panels beside it, in the order of its anchors.
    pub panels: Option<[u32; 2]>,
}

impl Star {
    /// Finds the fibers and anchors of a part that is rooted at its centroid. O(size).
    pub fn survey(&mut self, part: &[Vertex]) {
        self.places.clear();
        self.boundaries.clear();
        self.entrances.clear();
        self.fibers.clear();
        self.places.push(Place { id: part[0].id, ..Place::default() });
        self.fibers.push(Fiber { end: 1, ..Fiber::default() });
        for index in 1..part.len() {
            self.add(part, index);
        }
        self.boundaries.finish(Arms::Two);
        for (index, vertex) in part.iter().enumerate().skip(1) {
            let Place { fiber, is_on_boundary, .. } = self.places[index];
            if self.fibers[fiber as usize].panels.is_none() && !is_on_boundary {
                self.places[index].anchors = self.imprints(vertex.edges());
            }
            let light_edges = |anchor: Anchor| self.boundaries.nodes()[anchor.node].light_edges;
            let [first, second] = self.places[index].anchors.map(light_edges);
            let fiber = &mut self.fibers[fiber as usize];
            fiber.light_edges = fiber.light_edges.max(first).max(second);
        }
    }

    /// Puts the next vertex in its fiber and, if that is a cone, finds its gates.
    fn add(&mut self, part: &[Vertex], index: usize) {
        let edges = part[index].edges();
        let below = |edge: &Edge| self.places[edge.lower as usize];
        let (first, last) = (below(&edges[0]), below(&edges[edges.len() - 1]));
        let distance = first.distance + 1;
        // Panels are found before cones, so the higher number is the cone's.
        let mut fiber = first.fiber.max(last.fiber);
        if distance == edges.len() as u32 {
            let panels = (distance == 2).then_some([first.fiber, last.fiber]);
            fiber = self.fibers.len() as u32;
            self.fibers.push(Fiber { panels, ..Fiber::default() });
        }
        let Fiber { end: rank, panels, .. } = self.fibers[fiber as usize];
        self.fibers[fiber as usize].end += 1;
        let mut place = Place { id: part[index].id, fiber, rank, distance, ..Place::default() };
        if let Some(panels) = panels {
            place.anchors = [0, 1].map(|slot| self.gate(part, edges, slot, panels[slot]));
        }
        self.places.push(place);
        if distance == 1 {
            self.put_on_boundary(part, index);
        }
    }

    /// The gate in `panel` of a cone's vertex: its predecessor there, or else the deeper of its
    /// predecessors' gates.
    #[inline]
    fn gate(&mut self, part: &[Vertex], edges: &[Edge], slot: usize, panel: u32) -> Anchor {
        let mut best: Option<Anchor> = None;
        for edge in edges {
            let below = &self.places[edge.lower as usize];
            if below.fiber == panel {
                let node = self.put_on_boundary(part, edge.lower as usize);
                return Anchor { node, port: edge.port_down, twin_port: edge.port_up };
            }
            let is_in_cone = self.fibers[below.fiber as usize].panels.is_some();
            // Both gates lie on one branch, along which the nodes' numbers rise.
            if is_in_cone && best.is_none_or(|best| best.node < below.anchors[slot].node) {
                best = Some(Anchor { port: edge.port_down, ..below.anchors[slot] });
            }
        }
        best.expect("a cone's vertex has a predecessor in the cone, unless it is the root")
    }

    /// Adds a panel's vertex to the boundary, which its only predecessor is on unless that is the
    /// centroid.
    fn put_on_boundary(&mut self, part: &[Vertex], index: usize) -> TreeNode {
        if !self.places[index].is_on_boundary {
            let Edge { lower, port_down, port_up, .. } = part[index].edges()[0];
            let parent = (lower != 0).then(|| self.places[lower as usize].anchors[0].node);
            let panel_port = parent.map_or(port_up, |parent| self.entrances[parent].panel_port);
            self.entrances.push(Entrance { panel_port, port: port_up });
            let node = self.boundaries.add(parent);
            self.places[index].anchors = [Anchor { node, port: port_down, twin_port: 0 }; 2];
            self.places[index].is_on_boundary = true;
        }
        self.places[index].anchors[0].node
    }

    /// The imprints of a vertex off the boundary: those of its predecessors that are above no other.
    #[inline]
    fn imprints(&self, edges: &[Edge]) -> [Anchor; 2] {
        let inherit = |edge: &Edge| {
            let anchors = self.places[edge.lower as usize].anchors;
            anchors.map(|anchor| Anchor { port: edge.port_down, ..anchor })
        };
        let [first, second] = edges else { return inherit(&edges[0]) };
        let ([a, b], [c, d]) = (inherit(first), inherit(second));
        let mut candidates = [a, b, c, d];
        candidates.sort_by_key(|anchor| self.boundaries.nodes()[anchor.node].preorder);
        // In preorder, a node that is above any other is above the next.
        let is_lowest = |pair: &&[Anchor]| !self.boundaries.is_above(pair[0].node, pair[1].node);
        [candidates.windows(2).find(is_lowest).map_or(candidates[3], |pair| pair[0]), candidates[3]]
    }

    /// Writes the centroid and then each fiber, as a part of its own, to `sorted`. O(size).
    pub fn sort_into_fibers(&mut self, part: &[Vertex], sorted: &mut [Vertex]) {
        let mut total = 0;
        for fiber in &mut self.fibers {
            (fiber.start, fiber.end) = (total, total + fiber.end);
            total = fiber.end;
        }
        for (index, (vertex, place)) in (0..).zip(part.iter().zip(&self.places)) {
            let member = &mut sorted[(self.fiber(place).start + place.rank) as usize];
            *member = Vertex::new(index);
            for &edge in vertex.edges() {
                let below = &self.places[edge.lower as usize];
                if below.fiber == place.fiber {
                    member.link(edge, below.rank);
                }
            }
        }
    }

    #[inline]
    pub fn fiber(&self, place: &Place) -> &Fiber {
        &self.fibers[place.fiber as usize]
    }

    /// The panels, and then the cones.
    pub fn fibers(&self) -> impl DoubleEndedIterator<Item = &Fiber> {
        self.fibers[1..].iter()
    }
}
