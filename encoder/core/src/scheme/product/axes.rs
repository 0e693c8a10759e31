//! Whole products of paths and rings: meshes, hypercubes, cylinders and tori.
//!
//! The coordinates are guessed from the squares, outward from one corner, and then held against the
//! graph: they count only if they give exactly its edges. A ring of four is two paths of two.

use hoplabel_decoder::layout::product::{AXES, AXIS, KIND_BITS};
use hoplabel_decoder::layout::tree::WIDTH_BITS;

use crate::NodeId;
use crate::bits::width_of;
use crate::graph::Graph;
use crate::scheme::{Job, Parts, Unfit};

/// A graph's nodes by their *cells*: their coordinates as one number, the first axis's fastest.
pub(super) struct Lattice {
    axes: Vec<Axis>,
    nodes: Vec<NodeId>,
    cells: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Axis {
    length: u32,
    is_ring: bool,
    /// The difference between the cells of neighbours along it.
    stride: u32,
}

impl Axis {
    fn coordinate(self, cell: u32) -> u32 {
        cell / self.stride % self.length
    }

    fn coordinate_bits(self) -> u32 {
        width_of(self.length - 1)
    }

    /// The cells one step down and one step up.
    fn neighbours(self, cell: u32) -> [Option<u32>; 2] {
        let (coordinate, span) = (self.coordinate(cell), (self.length - 1) * self.stride);
        let down = if coordinate > 0 {
            Some(cell - self.stride)
        } else {
            self.is_ring.then(|| cell + span)
        };
        let up = if coordinate + 1 < self.length {
            Some(cell + self.stride)
        } else {
            self.is_ring.then(|| cell - span)
        };
        [down, up]
    }
}

impl Lattice {
    /// The connected graph as a product of paths and rings, if it is one. O(m log² n) on any input.
    pub fn of(graph: &Graph) -> Option<Self> {
        let count = graph.node_count();
        if graph.max_degree() > 2 * count.ilog2() as usize {
            return None;
        }
        let corner = graph.nodes().min_by_key(|&node| graph.degree(node))?;
        let mut lattice = Self { axes: Vec::new(), nodes: vec![corner], cells: Vec::new() };
        let mut ring_ends = Vec::new();
        for &first in graph.neighbours(corner) {
            if !ring_ends.contains(&first) {
                let (line, is_ring) =
                    straight_line(graph, corner, first, count / lattice.nodes.len())?;
                ring_ends.extend(line.last().filter(|_| is_ring));
                lattice.extend(graph, &line, is_ring)?;
            }
        }
        if lattice.axes.is_empty() {
            lattice.axes.push(Axis { length: 1, is_ring: false, stride: 1 });
        }
        lattice.number_cells(count)?;
        lattice.has_edges_of(graph).then_some(lattice)
    }

    /// Adds an axis along `line`, by closing one square for each new cell.
    fn extend(&mut self, graph: &Graph, line: &[NodeId], is_ring: bool) -> Option<()> {
        let Self { axes, nodes, .. } = self;
        let stride = nodes.len();
        for &start in &line[1..] {
            nodes.push(start);
            for axis in &*axes {
                for _ in axis.stride..axis.stride * axis.length {
                    let (beside, behind) =
                        (nodes.len() - axis.stride as usize, nodes.len() - stride);
                    nodes.push(far_corner(
                        graph,
                        nodes[beside - stride],
                        nodes[beside],
                        nodes[behind],
                    )?);
                }
            }
        }
        axes.push(Axis { length: line.len() as u32, is_ring, stride: stride as u32 });
        Some(())
    }

    /// Gives each of `count` nodes its cell, if each has exactly one. There are no more cells.
    fn number_cells(&mut self, count: usize) -> Option<()> {
        self.cells = vec![u32::MAX; count];
        for (cell, &node) in (0..).zip(&self.nodes) {
            self.cells[node] = cell;
        }
        (!self.cells.contains(&u32::MAX)).then_some(())
    }

    fn has_edges_of(&self, graph: &Graph) -> bool {
        graph.nodes().all(|node| {
            let mut unmatched = graph.degree(node);
            let mut wanted =
                self.axes.iter().flat_map(|axis| axis.neighbours(self.cells[node])).flatten();
            let is_adjacent = |cell| {
                let is_adjacent = graph.neighbours(node).contains(&self.nodes[cell as usize]);
                unmatched -= usize::from(is_adjacent);
                is_adjacent
            };
            wanted.all(is_adjacent) && unmatched == 0
        })
    }

    pub fn label(&self, graph: &Graph, job: &Job<'_>) -> Result<Parts, Unfit> {
        let address_bits: u32 = self.axes.iter().map(|axis| axis.coordinate_bits()).sum();
        assert!(address_bits < u32::BITS, "rounding adds under a third to the 24 bits of a node");
        let address_bytes = address_bits.div_ceil(8) as usize;
        job.beatable(address_bytes, address_bytes + 1 + 2 * self.axes.len())?;
        let has_ring = self.axes.iter().any(|axis| axis.is_ring);

        Ok(Parts::write(graph.node_count(), |node, address, local| {
            let cell = self.cells[node];
            let port = |neighbour: Option<u32>| {
                let arc = neighbour.and_then(|cell| graph.arc(node, self.nodes[cell as usize]));
                arc.map_or(0, |arc| graph.port(arc).into())
            };
            local.push(AXES, KIND_BITS);
            local.push(self.axes.len() as u32, WIDTH_BITS);
            for axis in &self.axes {
                address.push(axis.coordinate(cell), axis.coordinate_bits());
                let [down, up] = axis.neighbours(cell).map(port);
                local.push_all([axis.coordinate_bits(), axis.is_ring.into(), down, up], AXIS);
            }
            for axis in self.axes.iter().filter(|_| has_ring) {
                local.push(axis.length - 1, axis.coordinate_bits());
            }
        }))
    }
}

/// The path from `corner` through `first` of which no two edges span a square, and whether it comes
/// back. `None` if it has more than `limit` nodes.
fn straight_line(
    graph: &Graph,
    corner: NodeId,
    first: NodeId,
    limit: usize,
) -> Option<(Vec<NodeId>, bool)> {
    let mut line = vec![corner, first];
    while let [.., before, last] = line[..]
        && line.len() <= limit
    {
        let is_ahead =
            |&&next: &&NodeId| next != before && far_corner(graph, last, before, next).is_none();
        match graph.neighbours(last).iter().find(is_ahead) {
            Some(&next) if next != corner => line.push(next),
            closing => return Some((line, closing.is_some())),
        }
    }
    None
}

/// The fourth node of a square in which `a` and `b` are beside `corner`.
fn far_corner(graph: &Graph, corner: NodeId, a: NodeId, b: NodeId) -> Option<NodeId> {
    let closes = |&node: &NodeId| node != corner && graph.neighbours(b).contains(&node);
    graph.neighbours(a).iter().copied().find(closes)
}
