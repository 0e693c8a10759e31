//! Colours the Θ-classes of a median graph so that two which cross differ.
//!
//! The classes of one colour then cut the graph like a tree. The fewest colours are NP-hard to find.
//! Brélaz's rule, to colour next the class that has the fewest choices left, finds them for products
//! of trees and wherever two suffice.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::colouring::Colouring;
use crate::NodeId;
use crate::graph::Graph;
use crate::graph::theta::Theta;
use crate::scheme::Unfit;

/// A set of colours.
type Palette = u128;

pub(super) fn of_classes(theta: &Theta) -> Result<Colouring, Unfit> {
    let crossings = theta.crossings().map(|(a, b)| (NodeId::new(a), NodeId::new(b)));
    let Some(colours) = colour(&Graph::from_edges(theta.class_count(), crossings)) else {
        return Err(Unfit::because(format!("it would need more than {} trees", Palette::BITS)));
    };
    let layers = theta.layers();
    let mut edges = Vec::with_capacity(layers.edge_count());
    for place in 0..layers.node_count() {
        edges.extend(layers.edges_down(place).map(|edge| {
            (layers.node(layers.lower(edge)), layers.node(place), colours[theta.class(edge)])
        }));
    }
    let colours = colours.into_iter().max().map_or(0, |highest| highest + 1);
    Ok(Colouring { edges, colours, is_triangles: false })
}

/// A colour for each node that differs from its neighbours', unless the palette runs out. O(m log m).
fn colour(graph: &Graph) -> Option<Vec<u8>> {
    let mut colours = vec![None; graph.node_count()];
    let mut taken: Vec<Palette> = vec![0; graph.node_count()];
    let mut waiting = BinaryHeap::new();
    for first in graph.nodes() {
        waiting.push((0, 0, Reverse(first)));
        while let Some((.., Reverse(node))) = waiting.pop() {
            if colours[node].is_some() {
                continue;
            }
            let colour = (!taken[node]).trailing_zeros();
            let bit = Palette::checked_shl(1, colour)?;
            colours[node] = Some(colour as u8);
            for &other in graph.neighbours(node) {
                if colours[other].is_none() && taken[other] & bit == 0 {
                    taken[other] |= bit;
                    waiting.push((taken[other].count_ones(), graph.degree(other), Reverse(other)));
                }
            }
        }
    }
    colours.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_palette_is_used_and_one_colour_more_is_refused() {
        let clique = |size| {
            let pairs = NodeId::all(size).flat_map(|a| NodeId::all(a.index()).map(move |b| (a, b)));
            Graph::from_edges(size, pairs)
        };
        assert_eq!(colour(&clique(128)), Some((0..128).collect()));
        assert_eq!(colour(&clique(129)), None);
    }
}
