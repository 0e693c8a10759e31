//! A first order of the nodes, which keeps each region of the graph together. O(m log n).

use std::cmp::Reverse;

use crate::NodeId;
use crate::graph::Graph;
use crate::graph::cut::{Landmarks, Split};

/// A piece of up to this many nodes stays in the order that it has.
const SMALL_PIECE: usize = 6;
const LANDMARKS: usize = 4;
/// Each half gets at least one node in this many, which bounds the depth.
const LEAST_SHARE: usize = 4;

/// Halves the graph again and again. Of two halves, that next to the latest node goes first.
pub(super) fn order(graph: &Graph) -> Vec<NodeId> {
    let mut order = Vec::with_capacity(graph.node_count());
    // For each node, how long the order was when a neighbour last joined it.
    let mut touched = vec![0; graph.node_count()];
    let mut places = vec![None; graph.node_count()];
    let mut waiting = vec![graph.nodes().collect::<Vec<_>>()];
    while let Some(piece) = waiting.pop() {
        if piece.len() <= SMALL_PIECE {
            for node in piece {
                order.push(node);
                graph.neighbours(node).iter().for_each(|&next| touched[next] = order.len());
            }
            continue;
        }
        NodeId::all(piece.len()).for_each(|place| places[piece[place]] = Some(place));
        let mut parts = divide(&graph.induced(&piece, |node| places[node]));
        piece.iter().for_each(|&node| places[node] = None);

        parts.iter_mut().flatten().for_each(|node| *node = piece[*node]);
        parts.sort_by_cached_key(|part| Reverse(part.iter().map(|&node| touched[node]).max()));
        waiting.extend(parts.into_iter().rev());
    }
    order
}

/// The graph's components if it has several, and otherwise two halves with few edges between them.
fn divide(graph: &Graph) -> Vec<Vec<NodeId>> {
    let components = Split::new(graph, &[]);
    if components.pieces().len() > 1 {
        return components.pieces().map(<[_]>::to_vec).collect();
    }
    let landmarks = Landmarks::new(graph, LANDMARKS);
    let bisector = landmarks.bisectors(graph).swap_remove(0);
    let mut nodes: Vec<_> = graph.nodes().collect();
    nodes.sort_by_cached_key(|&node| bisector.key(node));
    let least = nodes.len() / LEAST_SHARE;
    let second = nodes.split_off(bisector.first_side().clamp(least, nodes.len() - least));
    vec![nodes, second]
}
