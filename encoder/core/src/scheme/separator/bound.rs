//! What keeps the bounds of the paper's Theorems 1 to 3, whichever cut the encoder likes best.
//!
//! A cut's *weight* is the bits of the distances from each of its nodes to the next. By the triangle
//! inequality, any node's level takes no more than a multiple of that, besides ports. A piece of
//! `n` nodes and genus `g`, with costs up to `W`, is given either a balanced cut of weight
//! `O(√(ng) log W)` or the paper's own. Balanced cuts shrink `n` by an eighth or more, and the
//! paper's other cuts lower `g`, so all levels together take `O(√(ng) log g log W)` bits.

use super::cut::Cut;
use crate::NodeId;
use crate::bits::width_of;
use crate::graph::Graph;
use crate::graph::cut::Tour;
use crate::graph::planar::{cycle_separator, handle_cut, is_planar, port_order_genus};

/// Each handle may take a level of the labels, and a pass over the piece.
pub(super) const MAX_GENUS: usize = 64;

/// What a connected graph can be drawn on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Surface {
    Plane,
    /// By the order of its ports.
    Handles(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TooManyHandles {
    pub genus: usize,
}

impl Surface {
    /// A piece has at most the handles of the graph that it was cut from.
    pub fn of(graph: &Graph) -> Result<Self, TooManyHandles> {
        if is_planar(graph) {
            return Ok(Self::Plane);
        }
        match port_order_genus(graph) {
            genus @ ..=MAX_GENUS => Ok(Self::Handles(genus)),
            genus => Err(TooManyHandles { genus }),
        }
    }

    /// The most that a cut other than the paper's may weigh.
    pub fn weight_limit(self, graph: &Graph) -> usize {
        let genus = match self {
            Self::Plane => 1,
            Self::Handles(genus) => genus,
        };
        (8 * (graph.node_count() * genus).isqrt() + 32) * bits(graph.max_cost().into())
    }

    /// In the plane a balanced cycle, and otherwise a cycle round a handle.
    pub fn papers_cut(self, graph: &Graph) -> Cut {
        Cut::set(match self {
            Self::Plane => cycle_separator(graph, 2).expect("the graph is planar"),
            Self::Handles(_) => handle_cut(graph),
        })
    }
}

/// The weight of nodes in no order, any two of which may be far apart.
pub(super) fn scattered_weight(graph: &Graph, nodes: &[NodeId]) -> usize {
    nodes.len() * bits(graph.node_count() as u64 * u64::from(graph.max_cost()))
}

pub(super) fn set_weight(tour: &Tour) -> usize {
    tour.legs.iter().map(|leg| bits(leg.length)).sum()
}

/// A stop with no link but those along the walk is no other node's portal, so it does not count.
pub(super) fn walk_weight(graph: &Graph, tour: &Tour) -> usize {
    let (mut weight, mut length) = (0, 0);
    for (index, leg) in tour.legs.iter().enumerate() {
        let stop = tour.stops[index + 1];
        let is_between_stops = leg.second == stop
            && tour.legs.get(index + 1).is_some_and(|next| next.last_but_one == stop);
        length += leg.length;
        if !is_between_stops || graph.degree(stop) > 2 {
            weight += bits(std::mem::take(&mut length));
        }
    }
    weight
}

fn bits(length: u64) -> usize {
    width_of(length) as usize
}
