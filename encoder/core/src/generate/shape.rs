//! A generated network before it has names.

/// Nodes, numbered from 0, and edges.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Shape {
    pub nodes: usize,
    pub edges: Vec<(usize, usize)>,
    /// The ports at the two ends of each edge, unless any will do.
    pub ports: Vec<[u16; 2]>,
    /// For a part of a lattice, the lattice's sides; the first coordinate runs fastest.
    pub(super) sides: Vec<usize>,
    /// Each node's index in the lattice, unless the shape is all of it.
    pub(super) cells: Vec<usize>,
}

impl Shape {
    pub fn new(nodes: usize, edges: Vec<(usize, usize)>) -> Self {
        Self { nodes, edges, ports: Vec::new(), sides: Vec::new(), cells: Vec::new() }
    }

    /// The nodes that `keep` accepts, under the names that they had.
    pub(super) fn retain(self, keep: impl Fn(usize) -> bool) -> Self {
        let cells: Vec<usize> = (0..self.nodes).filter(|&node| keep(node)).collect();
        let place = |node| cells.binary_search(&node).ok();
        let edges = self.edges.iter().filter_map(|&(a, b)| place(a).zip(place(b))).collect();
        Self { nodes: cells.len(), edges, ports: Vec::new(), sides: self.sides, cells }
    }

    pub(super) fn name(&self, node: usize) -> String {
        let mut index = self.cells.get(node).copied().unwrap_or(node);
        let Some((_, leading)) = self.sides.split_last() else { return index.to_string() };
        let mut name = String::new();
        for side in leading {
            name += &format!("{}_", index % side);
            index /= side;
        }
        name + &index.to_string()
    }
}
