//! Median graphs and their Θ-classes.
//!
//! In a median graph, any three nodes have exactly one node that lies on a shortest path between
//! each two of them. Opposite edges of its squares fall into Θ-classes. Each class cuts the graph
//! into two convex halfspaces, and the distance between two nodes is the number of classes between
//! them.
//!
//! The classes, the median set and the Wiener index follow Bénéteau, Chalopin, Chepoi and Vaxès,
//! "Medians in median graphs in linear time", sections 4 and 5.

mod layers;
mod obstacle;
mod recognise;
mod weights;
mod witness;

#[cfg(test)]
mod tests;

pub(crate) use layers::Layers;
pub(crate) use obstacle::Obstacle;

use super::Graph;

/// The Θ-classes of a graph that is known to be median.
///
/// Classes are numbered from 0, by their distance from the root of [`layers`](Self::layers).
#[derive(Clone, Debug)]
pub(crate) struct Theta {
    layers: Layers,
    /// For each edge of the layers.
    classes: Vec<u32>,
    class_count: usize,
}

impl Theta {
    /// The classes of a connected graph, or what keeps it from being median. Costs are ignored.
    ///
    /// The classes take O(m) time. Recognition takes O(m) on a grid, a tree or a book, and
    /// O(m·d²) in dimension d, plus a search for triangles among the squares at each node.
    pub fn of(graph: &Graph) -> Result<Self, Obstacle> {
        Self::recognise(graph, recognise::Cubes::Allowed)
    }

    /// Like [`of`](Self::of), but the first cube is an obstacle too.
    pub fn of_cube_free(graph: &Graph) -> Result<Self, Obstacle> {
        Self::recognise(graph, recognise::Cubes::Refused)
    }

    fn recognise(graph: &Graph, cubes: recognise::Cubes) -> Result<Self, Obstacle> {
        let layers = Layers::of(graph)?;
        recognise::check(graph, &layers, cubes)?;
        Ok(Self::from_fathers(layers))
    }

    /// In a LexBFS of a median graph the fathers of adjacent nodes are adjacent, so each edge that
    /// starts no class has a known square below it.
    fn from_fathers(layers: Layers) -> Self {
        let mut classes = vec![0; layers.edge_count()];
        let mut class_count = 0;
        // The classes of the edges down from the current father, by their lower ends. A father's
        // children are consecutive, so this one row stands in for the paper's matrix.
        let mut class_toward = vec![0; layers.node_count()];
        let mut current_father = 0;
        for place in 1..layers.node_count() {
            let mut edges = layers.edges_down(place);
            let father_edge = edges.next().expect("only the root has no predecessor");
            if edges.is_empty() {
                classes[father_edge] = class_count;
                class_count += 1;
                continue;
            }
            let father = layers.lower(father_edge);
            if father != current_father {
                current_father = father;
                for edge in layers.edges_down(father) {
                    class_toward[layers.lower(edge)] = classes[edge];
                }
            }
            classes[father_edge] = classes[layers.father_edge(layers.lower(edges.start))];
            for edge in edges {
                classes[edge] = class_toward[layers.father(layers.lower(edge))];
            }
        }
        Self { layers, classes, class_count: class_count as usize }
    }

    pub fn layers(&self) -> &Layers {
        &self.layers
    }

    pub fn class_count(&self) -> usize {
        self.class_count
    }

    /// The class of an edge of the layers.
    #[inline]
    pub fn class(&self, edge: usize) -> usize {
        self.classes[edge] as usize
    }

    /// Whether no three classes cross in a cube. O(n).
    pub fn is_cube_free(&self) -> bool {
        (0..self.layers.node_count()).all(|place| self.layers.edges_down(place).len() < 3)
    }

    /// Each pair of classes that share a square, once. There are fewer than n.
    pub fn crossings(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        // The lowest square of two classes is the one whose top has no third predecessor.
        let edges = (0..self.layers.node_count()).map(|place| self.layers.edges_down(place));
        let pairs = edges.filter(|edges| edges.len() == 2);
        pairs.map(|edges| (self.class(edges.start), self.class(edges.start + 1)))
    }
}
