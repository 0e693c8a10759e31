//! Planar graphs: the test, a drawing, and a short balanced cut. Also the cuts that flatten a
//! graph on a surface.
//!
//! Inside, nodes are plain numbers, because triangulating adds nodes that no network has.

mod cycle;
mod embedding;
mod groups;
mod handle;
mod left_right;
mod obstruction;
mod palm_tree;
mod rings;
#[cfg(test)]
pub(crate) mod samples;
#[cfg(test)]
mod tests;
mod triangulation;

pub(crate) use embedding::{Dart, Embedding, Subgraph};
pub(crate) use groups::Groups;
pub(crate) use obstruction::Obstruction;
pub(crate) use triangulation::Triangulation;

use super::Graph;
use crate::NodeId;

/// Whether the graph, connected or not, can be drawn without a crossing. Linear time.
pub(crate) fn is_planar(graph: &Graph) -> bool {
    embedding::can_be_drawn(graph.node_count(), &embedding::links_of(graph))
}

/// The cut of Gawrychowski and Uznański's Lemma 2 for a connected graph, or `None` if the graph is
/// not planar.
///
/// The cut has at least one node, and leaves no component of more than `2n/3 + 1` nodes. Its nodes
/// come in their order along a closed curve, and `1 + log₂ distance` summed over consecutive ones
/// is `O(√n)`. Time is `O(roots · n)`: one root gives these bounds, and more find smaller cuts.
pub(crate) fn cycle_separator(graph: &Graph, roots: u32) -> Option<Vec<NodeId>> {
    if graph.node_count() <= 3 {
        return Some(graph.nodes().max_by_key(|&node| graph.degree(node)).into_iter().collect());
    }
    let embedding = Embedding::of(graph)?;
    let weighted: Vec<Dart> =
        embedding.nodes().map(|node| embedding.darts_from(node).start).collect();
    let mesh = Triangulation::new(&embedding);
    Some(mesh.balanced_cycle(&weighted, roots).original_nodes().map(NodeId).collect())
}

/// The genus of the surface on which a connected graph lies if each node's ports, in rising order,
/// go round it clockwise.
pub(crate) fn port_order_genus(graph: &Graph) -> usize {
    Embedding::by_ports(graph).genus()
}

/// The cut of Gawrychowski and Uznański's Theorem 3, for a connected graph whose
/// [`port_order_genus`] `g` is 1 or more. Without it, the genus is lower.
///
/// Its nodes come in their order round a handle, and `1 + log₂ distance` summed over consecutive
/// ones is `O(√(n/g) log g)`.
pub(crate) fn handle_cut(graph: &Graph) -> Vec<NodeId> {
    let embedding = Embedding::by_ports(graph);
    let (genus, mesh) = (embedding.genus(), Triangulation::new(&embedding));
    let spacing = (mesh.node_count() / genus).isqrt().max(1);
    let short_enough = 2 * spacing * (1 + genus.ilog2() as usize);
    let cycle = mesh.cycle_round_a_handle(spacing, short_enough);
    cycle.into_iter().filter(|&node| node < mesh.original_nodes()).map(NodeId).collect()
}
