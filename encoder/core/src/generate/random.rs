//! Seeded random networks.

use std::collections::HashMap;

use super::lattice::{grid, product, ring};
use super::shape::Shape;
use crate::NodeId;
use crate::graph::Graph;
use crate::graph::components::Components;
use crate::rng::Rng;

/// The most nodes that one convex expansion adds.
const EXPANSION_NODES: usize = 24;

pub(super) fn tree(size: &[usize], rng: &mut Rng) -> Option<Shape> {
    let &[nodes] = size else { return None };
    Some(Shape::new(nodes, tree_edges(nodes, rng)))
}

pub(super) fn tree_product(size: &[usize], rng: &mut Rng) -> Option<Shape> {
    product(size, |axis| tree_edges(size[axis], rng))
}

fn tree_edges(nodes: usize, rng: &mut Rng) -> Vec<(usize, usize)> {
    (1..nodes).map(|node| (rng.below(node), node)).collect()
}

/// Grows by one tile at a time, wherever that encloses no gap.
pub(super) fn polyomino(size: &[usize], rng: &mut Rng) -> Option<Shape> {
    const AROUND: [(i32, i32); 8] =
        [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];
    const SIDES: [usize; 4] = [0, 2, 4, 6];
    let &[nodes] = size else { return None };
    let (mut tiles, mut edges, mut frontier) = (HashMap::new(), Vec::new(), vec![(0, 0)]);
    while tiles.len() < nodes {
        // Recent places are preferred, which makes arms and bays instead of a disc.
        let (x, y) = frontier.remove(frontier.len() - 1 - rng.below(frontier.len().min(24)));
        let around = AROUND.map(|(dx, dy)| tiles.get(&(x + dx, y + dy)).copied());
        let filled = |at: usize| around[at % 8].is_some();
        let runs = SIDES.iter().filter(|&&at| filled(at) && !(filled(at + 1) && filled(at + 2)));
        if !tiles.contains_key(&(x, y)) && (runs.count() == 1 || tiles.is_empty()) {
            edges.extend(SIDES.iter().filter_map(|&at| Some((around[at]?, tiles.len()))));
            tiles.insert((x, y), tiles.len());
            frontier.extend(SIDES.map(|at| (x + AROUND[at].0, y + AROUND[at].1)));
        }
    }
    Some(Shape::new(nodes, edges))
}

/// Copies one convex subtree after another, and joins each node to its copy. Every cube-free median
/// graph can arise this way.
pub(super) fn median(size: &[usize], rng: &mut Rng) -> Option<Shape> {
    let &[nodes] = size else { return None };
    let (mut neighbours, mut edges) = (vec![Vec::new()], Vec::new());
    while neighbours.len() < nodes {
        let first_copy = neighbours.len();
        let wanted = (1 + rng.below(EXPANSION_NODES)).min(nodes - first_copy);
        let (members, inner) = convex_subtree(&neighbours, wanted, rng);
        neighbours.resize(first_copy + members.len(), Vec::new());
        let copied = inner.into_iter().map(|(a, b)| (first_copy + a, first_copy + b));
        for (a, b) in members.into_iter().zip(first_copy..).chain(copied) {
            neighbours[a].push(b);
            neighbours[b].push(a);
            edges.push((a, b));
        }
    }
    Some(Shape::new(nodes, edges))
}

/// A subtree's nodes, and its edges as indexes into them. In a median graph, a subtree is convex if
/// no two of its edges lie on one square.
fn convex_subtree(
    neighbours: &[Vec<usize>],
    wanted: usize,
    rng: &mut Rng,
) -> (Vec<usize>, Vec<(usize, usize)>) {
    let (mut members, mut edges) = (vec![rng.below(neighbours.len())], Vec::new());
    for _ in 0..4 * wanted {
        let index = rng.below(members.len());
        let node = members[index];
        if members.len() == wanted || neighbours[node].is_empty() {
            break;
        }
        let next = rng.pick(&neighbours[node]);
        let spans_square = |other: &usize| {
            neighbours[node].contains(other)
                && neighbours[next]
                    .iter()
                    .any(|far| *far != node && neighbours[*other].contains(far))
        };
        if !members.contains(&next) && !members.iter().any(spans_square) {
            edges.push((index, members.len()));
            members.push(next);
        }
    }
    (members, edges)
}

/// The largest component of what remains.
pub(super) fn holes(size: &[usize], rng: &mut Rng) -> Option<Shape> {
    let shape = grid(size, rng)?;
    let mut kept: Vec<bool> = (0..shape.nodes).map(|node| node >= shape.nodes / 10).collect();
    rng.shuffle(&mut kept);
    let edges = shape.edges.iter().filter(|&&(a, b)| kept[a] && kept[b]);
    let edges = edges.map(|&(a, b)| (NodeId::new(a), NodeId::new(b)));
    let components = Components::of(&Graph::from_edges(shape.nodes, edges));
    let largest = components.largest();
    Some(shape.retain(|node| components.number(NodeId::new(node)) == largest))
}

pub(super) fn delaunay(size: &[usize], rng: &mut Rng) -> Option<Shape> {
    let &[nodes @ 3..=usize::MAX] = size else { return None };
    let mut coordinate = || (rng.next_u64() >> 24) as f64;
    let points: Vec<_> =
        (0..nodes).map(|_| delaunator::Point { x: coordinate(), y: coordinate() }).collect();
    let mesh = delaunator::triangulate(&points);
    let once = (0..mesh.triangles.len())
        .filter(|&half| mesh.halfedges[half] == delaunator::EMPTY || mesh.halfedges[half] < half);
    let edges =
        once.map(|half| (mesh.triangles[half], mesh.triangles[delaunator::next_halfedge(half)]));
    Some(Shape::new(nodes, edges.collect()))
}

pub(super) fn regular(size: &[usize], rng: &mut Rng) -> Option<Shape> {
    let mut shape = ring(size, rng)?;
    let mut order: Vec<usize> = (0..shape.nodes).collect();
    rng.shuffle(&mut order);
    let chords = order.as_chunks().0.iter().map(|&[a, b]| (a, b));
    shape.edges.extend(chords.filter(|&(a, b)| ![1, order.len() - 1].contains(&a.abs_diff(b))));
    Some(shape)
}
