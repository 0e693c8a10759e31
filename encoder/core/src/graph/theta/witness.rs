//! Finds the nodes behind a count that came out wrong during recognition. Each search runs once.

use super::layers::Layers;
use super::obstacle::{Flaw, Obstacle};
use crate::NodeId;
use crate::graph::Graph;

/// Two predecessors of `top` that have no common predecessor, and a cycle through them.
pub(super) fn hole(layers: &Layers, top: usize) -> Obstacle {
    let sides = layers.predecessors(top);
    let mut pairs = sides.clone().flat_map(|a| sides.clone().map(move |b| (a, b)));
    let (a, b) = pairs
        .find(|&(a, b)| common_predecessor(layers, a, b).is_none())
        .expect("two predecessors lack their square");
    layers.obstacle(Flaw::Hole, layers.cycle(a, Some(top), b))
}

/// The cube below `top` and its first three predecessors.
pub(super) fn cube(layers: &Layers, top: usize) -> Obstacle {
    let meet = |a, b| common_predecessor(layers, a, b).expect("all below the top is median");
    let [a, b, c] = [0, 1, 2].map(|rank| layers.lower(layers.father_edge(top) + rank));
    let [ab, ac, bc] = [meet(a, b), meet(a, c), meet(b, c)];
    layers.obstacle(Flaw::Cube, [meet(ab, ac), ab, ac, bc, a, b, c, top])
}

/// Three of the nodes that lie between `bottom` and `top`, two levels above it.
pub(super) fn three_between(layers: &Layers, bottom: usize, top: usize) -> Obstacle {
    let between = layers.predecessors(top).filter(|&middle| is_above(layers, middle, bottom));
    layers.obstacle(Flaw::ThreeSharedNeighbours, [bottom, top].into_iter().chain(between.take(3)))
}

/// An open corner at `apex`, of the square up through `sides` to `top` and an edge down.
pub(super) fn corner_below(
    graph: &Graph,
    layers: &Layers,
    apex: usize,
    sides: [usize; 2],
    top: usize,
) -> Obstacle {
    let corner = |lower: usize| {
        let is_far_corner = |&other: &usize| other != apex && is_above(layers, other, lower);
        let [a, b] = sides.map(|side| layers.predecessors(side).find(is_far_corner));
        open_corner(graph, layers, apex, [a?, b?, top])
    };
    layers.predecessors(apex).find_map(corner).expect("the top has too few predecessors")
}

/// The corner at `apex` as an obstacle, unless one node is adjacent to all three `far` corners.
pub(super) fn open_corner(
    graph: &Graph,
    layers: &Layers,
    apex: usize,
    far: [usize; 3],
) -> Option<Obstacle> {
    let mut nodes = far.map(|place| layers.node(place));
    nodes.sort_by_key(|&node| graph.degree(node));
    let closes = |&last: &NodeId| nodes.iter().all(|&node| graph.arc(node, last).is_some());
    let is_open = !graph.neighbours(nodes[0]).iter().any(closes);
    is_open.then(|| layers.obstacle(Flaw::OpenCorner, [apex].into_iter().chain(far)))
}

fn common_predecessor(layers: &Layers, a: usize, b: usize) -> Option<usize> {
    layers.predecessors(a).find(|&lower| is_above(layers, b, lower))
}

fn is_above(layers: &Layers, upper: usize, lower: usize) -> bool {
    layers.predecessors(upper).any(|place| place == lower)
}
