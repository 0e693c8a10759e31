//! Regular networks: products of paths and rings, and the flat tilings in rows.

use super::shape::Shape;
use crate::limits::{MAX_CABLES, MAX_NODES, MAX_PORTS};
use crate::rng::Rng;

pub(super) fn grid(size: &[usize], _: &mut Rng) -> Option<Shape> {
    lattice(<&[_; 2]>::try_from(size).ok()?, 0)
}

pub(super) fn mesh(size: &[usize], _: &mut Rng) -> Option<Shape> {
    lattice(size, 0)
}

pub(super) fn torus(size: &[usize], _: &mut Rng) -> Option<Shape> {
    lattice(size, size.len())
}

pub(super) fn cylinder(size: &[usize], _: &mut Rng) -> Option<Shape> {
    lattice(size, 1)
}

pub(super) fn ring(size: &[usize], _: &mut Rng) -> Option<Shape> {
    lattice(<&[_; 1]>::try_from(size).ok()?, 1)
}

pub(super) fn path(size: &[usize], _: &mut Rng) -> Option<Shape> {
    lattice(<&[_; 1]>::try_from(size).ok()?, 0)
}

pub(super) fn star(size: &[usize], _: &mut Rng) -> Option<Shape> {
    let &[leaves @ ..=MAX_PORTS] = size else { return None };
    Some(Shape::new(leaves + 1, (1..=leaves).map(|leaf| (0, leaf)).collect()))
}

pub(super) fn hypercube(size: &[usize], _: &mut Rng) -> Option<Shape> {
    let &[dimension @ ..64] = size else { return None };
    lattice(&vec![2; dimension], 0).map(|cube| Shape::new(cube.nodes, cube.edges))
}

/// A honeycomb, drawn as a brick wall.
pub(super) fn hexagons(size: &[usize], _: &mut Rng) -> Option<Shape> {
    let &[columns, rows] = size else { return None };
    let width = 2 * columns + 2;
    let mut wall = lattice(&[width, rows + 1], 0)?;
    wall.edges.retain(|&(a, b)| b == a + 1 || (a % width + a / width) % 2 == 0);
    // Each row of bricks is shifted by half a brick, which leaves two corners outside the wall.
    let loose = [width - 1, rows * width + if rows % 2 == 0 { 0 } else { width - 1 }];
    Some(wall.retain(|node| !loose.contains(&node)))
}

pub(super) fn triangles(size: &[usize], rng: &mut Rng) -> Option<Shape> {
    let (mut shape, width) = (grid(size, rng)?, size[0]);
    let corners = (0..shape.nodes - width).filter(|node| node % width + 1 < width);
    shape.edges.extend(corners.map(|node| (node, node + width + 1)));
    Some(shape)
}

/// The product of paths of these lengths, of which the first `rings` are closed.
fn lattice(sides: &[usize], rings: usize) -> Option<Shape> {
    if sides[..rings].iter().any(|&side| side < 3) {
        return None;
    }
    product(sides, |axis| {
        let closing = (axis < rings).then_some((0, sides[axis] - 1));
        (1..sides[axis]).map(|node| (node - 1, node)).chain(closing).collect()
    })
}

/// The Cartesian product of graphs with `sides` nodes, whose edges `factor` gives.
pub(super) fn product(
    sides: &[usize],
    factor: impl FnMut(usize) -> Vec<(usize, usize)>,
) -> Option<Shape> {
    let nodes = sides.iter().try_fold(1usize, |nodes, &side| nodes.checked_mul(side))?;
    if nodes > MAX_NODES {
        return None;
    }
    let factors: Vec<_> = (0..sides.len()).map(factor).collect();
    let copies = factors.iter().zip(sides).map(|(edges, side)| edges.len() * (nodes / side));
    if copies.sum::<usize>() > MAX_CABLES {
        return None;
    }
    let (mut edges, mut stride) = (Vec::new(), 1);
    for (factor, side) in factors.iter().zip(sides) {
        for origin in (0..nodes).step_by(stride * side).flat_map(|block| block..block + stride) {
            edges.extend(factor.iter().map(|(a, b)| (origin + a * stride, origin + b * stride)));
        }
        stride *= side;
    }
    Some(Shape { sides: sides.to_vec(), ..Shape::new(nodes, edges) })
}
