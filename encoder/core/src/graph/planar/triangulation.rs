//! Fills the faces of a drawn graph with triangles, without making it much easier to cross.
//!
//! A long face gets Gawrychowski and Uznański's subdivided cycle: a ring of half as many auxiliary
//! nodes, which is filled in the same way. Crossing it between nodes that are `d` apart along the
//! face takes about `log d` steps. So along a short cycle of the result, the distances between
//! consecutive original nodes have a small sum of logarithms, and are cheap to store.

use super::embedding::{Dart, Embedding};

/// A triangle's number.
pub(super) type Triangle = u32;

/// A drawn multigraph in which every face has three darts. The nodes and darts of the embedding
/// keep their numbers. Time and space are linear: in the plane, under 13 nodes for each original.
pub(crate) struct Triangulation {
    original_nodes: u32,
    darts: Vec<Side>,
    triangles: Vec<[Dart; 3]>,
    /// A dart that leaves each node.
    exits: Vec<Dart>,
    /// A node as deep inside the longest face as there is.
    centre: u32,
}

/// A dart as the side of a triangle.
#[derive(Clone, Copy)]
struct Side {
    head: u32,
    twin: Dart,
    next: Dart,
    triangle: Triangle,
}

impl Triangulation {
    /// Fills a connected embedding of three nodes or more.
    pub(crate) fn new(embedding: &Embedding) -> Self {
        assert!(embedding.node_count() >= 3, "too few nodes for a triangle");
        let sides = embedding.darts();
        let sides = sides.map(|dart| Side::loose(embedding.head(dart), embedding.twin(dart)));
        let exits = embedding.nodes().map(|node| embedding.darts_from(node).start);
        let mut filled = Self {
            original_nodes: embedding.node_count() as u32,
            darts: sides.collect(),
            triangles: Vec::new(),
            exits: exits.collect(),
            centre: 0,
        };
        let mut longest = 0;
        for face in embedding.faces().iter() {
            let centre = filled.fill(face);
            if face.len() > longest {
                (longest, filled.centre) = (face.len(), centre);
            }
        }
        filled
    }

    /// Fills a face, and gives a node of its innermost ring. Each call halves the ring.
    fn fill(&mut self, ring: &[Dart]) -> u32 {
        match *ring {
            [a, b, c] => self.add_triangle([a, b, c]),
            // A path of two links has a face that passes its middle node twice.
            [a, b, c, d] if self.tail(a) == self.tail(c) => self.add_square([b, c, d, a]),
            [a, b, c, d] => self.add_square([a, b, c, d]),
            _ => {
                let inner = self.add_ring(ring);
                return self.fill(&inner);
            }
        }
        self.tail(ring[0])
    }

    /// Joins each two nodes of `ring` to one new node, and gives the face inside the new nodes.
    fn add_ring(&mut self, ring: &[Dart]) -> Vec<Dart> {
        let first = self.node_count() as u32;
        let inner_node = |position: usize| first + position as u32 / 2;
        let spokes: Vec<Dart> = (ring.iter().enumerate())
            .map(|(position, &dart)| self.add_link(self.tail(dart), inner_node(position)))
            .collect();
        let mut inner = Vec::with_capacity(ring.len().div_ceil(2));
        for (here, &dart) in ring.iter().enumerate() {
            let next = (here + 1) % ring.len();
            let (inward, outward) = (spokes[next], self.twin(spokes[here]));
            if inner_node(here) == inner_node(next) {
                self.add_triangle([dart, inward, outward]);
            } else {
                let along = self.add_link(inner_node(here), inner_node(next));
                self.add_square([dart, inward, self.twin(along), outward]);
                self.exits.push(along);
                inner.push(along);
            }
        }
        inner
    }

    fn add_link(&mut self, tail: u32, head: u32) -> Dart {
        let dart = self.darts.len() as Dart;
        self.darts.extend([Side::loose(head, dart + 1), Side::loose(tail, dart)]);
        dart
    }

    fn add_square(&mut self, [a, b, c, d]: [Dart; 4]) {
        let diagonal = self.add_link(self.tail(c), self.tail(a));
        self.add_triangle([a, b, diagonal]);
        self.add_triangle([c, d, self.twin(diagonal)]);
    }

    fn add_triangle(&mut self, [a, b, c]: [Dart; 3]) {
        let triangle = self.triangles.len() as Triangle;
        for (dart, next) in [(a, b), (b, c), (c, a)] {
            let side = &mut self.darts[dart as usize];
            (side.next, side.triangle) = (next, triangle);
        }
        self.triangles.push([a, b, c]);
    }

    pub(super) fn node_count(&self) -> usize {
        self.exits.len()
    }

    pub(super) fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    pub(super) fn original_nodes(&self) -> u32 {
        self.original_nodes
    }

    pub(super) fn centre(&self) -> u32 {
        self.centre
    }

    pub(super) fn head(&self, dart: Dart) -> u32 {
        self.darts[dart as usize].head
    }

    pub(super) fn tail(&self, dart: Dart) -> u32 {
        self.head(self.twin(dart))
    }

    pub(super) fn twin(&self, dart: Dart) -> Dart {
        self.darts[dart as usize].twin
    }

    /// The next side of this dart's triangle.
    pub(super) fn next(&self, dart: Dart) -> Dart {
        self.darts[dart as usize].next
    }

    pub(super) fn triangle(&self, dart: Dart) -> Triangle {
        self.darts[dart as usize].triangle
    }

    pub(super) fn sides(&self, triangle: Triangle) -> [Dart; 3] {
        self.triangles[triangle as usize]
    }

    /// The darts that leave the tail of `first`, in their order round it.
    pub(super) fn round(&self, first: Dart) -> impl Iterator<Item = Dart> {
        std::iter::successors(Some(first), move |&dart| {
            Some(self.next(self.twin(dart))).filter(|&next| next != first)
        })
    }

    pub(super) fn exit(&self, node: u32) -> Dart {
        self.exits[node as usize]
    }
}

impl Side {
    /// A dart whose triangle is yet to be added.
    fn loose(head: u32, twin: Dart) -> Self {
        Self { head, twin, next: 0, triangle: 0 }
    }
}
