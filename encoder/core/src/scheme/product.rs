//! Networks that embed, with distances kept, in a product of a few paths, rings or trees.
//!
//! An address is a position in each factor, and a distance is the sum over the factors. Three
//! families are recognised, each exactly:
//!
//! - whole products of paths and rings, whose addresses are plain coordinates;
//! - median graphs of any dimension, with a tree for each colour of their Θ-classes;
//! - flat patches of hexagons or of triangles, with a tree for each of three directions.
//!
//! With k trees, an address takes O(k log² n) bits, a query O(k + degree) time, and encoding
//! O(k·m log n) once the family is recognised.

mod axes;
mod colouring;
mod colours;
mod tiles;
mod trees;

#[cfg(test)]
mod tests;

use super::{Job, Parts, Unfit};
use crate::graph::Graph;
use crate::graph::theta::{Obstacle, Theta};
use axes::Lattice;
use colouring::Colouring;

/// The most nodes times trees. Their places then take 1 GiB, and their labels more.
const MAX_PLACES: usize = 1 << 28;

pub(super) fn encode(graph: &Graph, job: &Job<'_>) -> Result<Parts, Unfit> {
    match Lattice::of(graph) {
        Some(lattice) => lattice.label(graph, job),
        None => trees::label(graph, &colour(graph)?, job),
    }
}

/// Whether the connected graph is in one of the families and within the limits. Costs are ignored.
pub(crate) fn applies(graph: &Graph) -> bool {
    Lattice::of(graph).is_some() || colour(graph).is_ok()
}

fn colour(graph: &Graph) -> Result<Colouring, Unfit> {
    let colouring = match Theta::of(graph) {
        Ok(theta) => colours::of_classes(&theta)?,
        Err(obstacle) => tiles::colour(graph).map_err(|flaw| explain(graph, obstacle, flaw))?,
    };
    let (count, limit) = (colouring.colours, MAX_PLACES / graph.node_count());
    if usize::from(count) > limit {
        return Err(Unfit::because(format!("it needs {count} trees, and its size allows {limit}")));
    }
    Ok(colouring)
}

/// The refusal for the family that the graph looks most like. A triangle or a hexagon is no
/// explanation to someone who has wired a patch of them.
fn explain(graph: &Graph, obstacle: Obstacle, tiling_flaw: Unfit) -> Unfit {
    let (nodes, edges) = (graph.node_count(), graph.edge_count());
    match obstacle.nodes.len() {
        3 if edges + 3 >= 2 * nodes => tiling_flaw,
        6 if 2 * edges <= 3 * nodes => tiling_flaw,
        _ => {
            let reason = format!("it is no ring, torus or flat tiling, and {}", obstacle.reason());
            Unfit::shown_by(reason, obstacle.nodes)
        }
    }
}
