//! Convex parts of the graph, and their centroids.
//!
//! A part is a slice of vertices in which the first is the root, and each comes after its one or two
//! predecessors. Fibers inherit that order, so the graph is searched only once.

use crate::graph::Graph;
use crate::graph::theta::Theta;

#[derive(Clone, Copy, Default)]
pub(super) struct Vertex {
    /// The vertex's index at the level above; at the top, its node.
    pub id: u32,
    edge_count: u8,
    edges: [Edge; 2],
}

/// An edge down to a predecessor.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    /// The predecessor's index in the part.
    pub lower: u32,
    class: u32,
    pub port_down: u16,
    pub port_up: u16,
}

impl Vertex {
    pub fn new(id: u32) -> Self {
        Self { id, ..Self::default() }
    }

    #[inline]
    pub fn edges(&self) -> &[Edge] {
        &self.edges[..self.edge_count.into()]
    }

    /// Adds a copy of `edge` that leads down to `lower`.
    #[inline]
    pub fn link(&mut self, edge: Edge, lower: u32) {
        self.edges[usize::from(self.edge_count)] = Edge { lower, ..edge };
        self.edge_count += 1;
    }
}

/// The whole graph as a part.
pub(super) fn whole(graph: &Graph, theta: &Theta) -> Vec<Vertex> {
    let layers = theta.layers();
    let port = |tail, head| graph.port(graph.arc(tail, head).expect("they are adjacent"));
    let vertex = |place| {
        let node = layers.node(place);
        let mut vertex = Vertex::new(node.0);
        for edge in layers.edges_down(place) {
            let (lower, class) = (layers.lower(edge) as u32, theta.class(edge) as u32);
            let other = layers.node(lower as usize);
            let (port_down, port_up) = (port(node, other), port(other, node));
            vertex.link(Edge { lower, class, port_down, port_up }, lower);
        }
        vertex
    };
    (0..layers.node_count()).map(vertex).collect()
}

/// Memory for moving the roots of parts.
#[derive(Default)]
pub(super) struct Rooter {
    /// For each Θ-class, the part's vertices beyond it. All 0 between calls.
    beyond: Vec<u32>,
    sizes: Vec<u32>,
    distances: Vec<u32>,
    level_starts: Vec<u32>,
    indexes: Vec<u32>,
    rooted: Vec<Vertex>,
}

impl Rooter {
    pub fn new(class_count: usize) -> Self {
        Self { beyond: vec![0; class_count], ..Self::default() }
    }

    /// The same part with a centroid as its root, in order of distance. O(size).
    pub fn root_at_centroid(&mut self, part: &[Vertex]) -> &[Vertex] {
        self.weigh_halfspaces(part);
        self.measure_from_centroid(part);
        self.sort_by_distance();

        let Self { beyond, indexes, rooted, .. } = self;
        rooted.clear();
        rooted.resize(part.len(), Vertex::default());
        for (vertex, &index) in part.iter().zip(&*indexes) {
            rooted[index as usize].id = vertex.id;
            for &edge in vertex.edges() {
                beyond[edge.class as usize] = 0;
                let other = indexes[edge.lower as usize];
                if other < index {
                    rooted[index as usize].link(edge, other);
                } else {
                    let turned = Edge { port_down: edge.port_up, port_up: edge.port_down, ..edge };
                    rooted[other as usize].link(turned, index);
                }
            }
        }
        rooted
    }

    /// A halfspace is the union of the subtrees under its class's edges, in any search tree.
    fn weigh_halfspaces(&mut self, part: &[Vertex]) {
        self.sizes.clear();
        self.sizes.resize(part.len(), 1);
        for (index, vertex) in part.iter().enumerate().skip(1).rev() {
            let (edge, size) = (vertex.edges[0], self.sizes[index]);
            self.beyond[edge.class as usize] += size;
            self.sizes[edge.lower as usize] += size;
        }
    }

    /// A step across a class leads toward the centroid if most vertices lie beyond the class. This
    /// gives the distances from the centroid, plus one constant.
    fn measure_from_centroid(&mut self, part: &[Vertex]) {
        let size = part.len() as u32;
        self.distances.clear();
        self.distances.push(size);
        for Vertex { edges: [edge, _], .. } in &part[1..] {
            let before = self.distances[edge.lower as usize];
            let is_inward = 2 * self.beyond[edge.class as usize] > size;
            self.distances.push(if is_inward { before - 1 } else { before + 1 });
        }
    }

    fn sort_by_distance(&mut self) {
        let Self { distances, level_starts, indexes, .. } = self;
        let extremes = |(least, most): (u32, u32), &next: &u32| (least.min(next), most.max(next));
        let (least, most) = distances.iter().fold((u32::MAX, 0), extremes);
        level_starts.clear();
        level_starts.resize((most - least + 1) as usize, 0);
        for distance in &*distances {
            level_starts[(distance - least) as usize] += 1;
        }
        let mut total = 0;
        for start in &mut *level_starts {
            (*start, total) = (total, total + *start);
        }
        indexes.clear();
        indexes.extend(distances.iter().map(|distance| {
            let next = &mut level_starts[(distance - least) as usize];
            *next += 1;
            *next - 1
        }));
    }
}
