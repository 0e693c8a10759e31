//! Seeded planar graphs of awkward shapes, for tests.

use crate::graph::union_find::UnionFind;
use crate::rng::Rng;
use crate::testing::{self, Shape};

/// Node 0 joined to every node of a path.
pub(crate) fn fan(nodes: usize) -> Shape {
    let edges = (2..nodes).flat_map(|node| [(0, node), (node - 1, node)]);
    Shape::new(nodes, edges.chain([(0, 1)]).collect())
}

/// Rings one behind the other, with triangles between them: deep, and without a long face.
pub(crate) fn tube(girth: usize, rings: usize) -> Shape {
    let nodes = girth * rings;
    let edges = (0..nodes).flat_map(|node| {
        let beside = node - node % girth + (node + 1) % girth;
        [(node, beside), (node, node + girth), (node, beside + girth)]
    });
    Shape::new(nodes, edges.filter(|&(_, b)| b < nodes).collect())
}

/// Each new node splits a random triangle: shallow, with high degrees and many cuts of three nodes.
fn stacked(nodes: usize, rng: &mut Rng) -> Shape {
    let mut triangles = vec![[0, 1, 2]; 2];
    let mut edges = vec![(0, 1), (1, 2), (2, 0)];
    for node in 3..nodes {
        let [a, b, c] = triangles.swap_remove(rng.below(triangles.len()));
        triangles.extend([[a, b, node], [b, c, node], [c, a, node]]);
        edges.extend([(a, node), (b, node), (c, node)]);
    }
    Shape::new(nodes, edges)
}

/// Keeps a random spanning tree and a share of the other edges, which makes long faces and cut
/// nodes, and numbers the nodes at random.
fn thinned(Shape { nodes, mut edges, .. }: Shape, percent_kept: usize, rng: &mut Rng) -> Shape {
    rng.shuffle(&mut edges);
    let mut joined = UnionFind::new(nodes);
    edges.retain(|&(a, b)| joined.unite(a, b) || rng.below(100) < percent_kept);
    let mut numbers: Vec<usize> = (0..nodes).collect();
    rng.shuffle(&mut numbers);
    Shape::new(nodes, edges.into_iter().map(|(a, b)| (numbers[a], numbers[b])).collect())
}

/// A connected planar graph of about `nodes` nodes, which must be three or more.
pub(crate) fn any(nodes: usize, rng: &mut Rng) -> Shape {
    let width = 3 + rng.below(nodes.isqrt());
    let length = nodes.div_ceil(width);
    let whole = match rng.below(7) {
        0 => tube(width, length),
        1 => testing::shape("grid", &format!("{width}x{length}"), 0),
        2 => stacked(nodes, rng),
        3 => fan(nodes),
        _ => testing::shape("planar", &nodes.to_string(), rng.next_u64()),
    };
    let percent_kept = rng.pick(&[0, 5, 20, 50, 80, 100, 100]);
    thinned(whole, percent_kept, rng)
}
