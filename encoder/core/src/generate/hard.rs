//! Networks that try the bounds of the `separator` scheme: long faces, a hub, and handles.

use super::lattice;
use super::shape::Shape;
use crate::limits::{MAX_CABLES, MAX_NODES, MAX_PORTS};
use crate::rng::Rng;

const NORTH: u16 = 0;
const EAST: u16 = 1;
const SOUTH: u16 = 2;
const WEST: u16 = 3;

/// Nodes from one spoke of a nested ring to the next.
const SPOKE_PITCH: usize = 8;

/// A row of tori of square tiles. Each is slit along half a row, and so is the next, and the four
/// lips are joined crosswise.
pub(super) fn handles(size: &[usize], _: &mut Rng) -> Option<Shape> {
    let &[genus, wanted] = size else { return None };
    let columns = Some((wanted / genus).isqrt()).filter(|&columns| columns >= 3)?;
    let rows = (wanted + genus * columns / 2) / (genus * columns);
    let nodes = Some(genus * rows * columns).filter(|&n| n <= MAX_NODES && 2 * n <= MAX_CABLES)?;
    let tile = |x, y, torus| (torus * rows + y % rows) * columns + x % columns;
    let slit_row = |lower_torus: usize| lower_torus % 2 * (rows / 2);

    let mut shape = Shape { sides: vec![columns, rows, genus], ..Shape::new(nodes, Vec::new()) };
    for node in 0..nodes {
        let (x, y, torus) = (node % columns, node / columns % rows, node / columns / rows);
        let beyond = match x < columns / 2 {
            true if torus + 1 < genus && y == slit_row(torus) => torus + 1,
            true if torus > 0 && y == slit_row(torus - 1) => torus - 1,
            _ => torus,
        };
        shape.edges.extend([(node, tile(x + 1, y, torus)), (node, tile(x, y + 1, beyond))]);
        shape.ports.extend([[EAST, WEST], [NORTH, SOUTH]]);
    }
    Some(shape)
}

pub(super) fn wheel(size: &[usize], _: &mut Rng) -> Option<Shape> {
    let &[rim @ 3..=MAX_PORTS] = size else { return None };
    let edges = (1..=rim).flat_map(|node| [(0, node), (node, node % rim + 1)]);
    Some(Shape::new(rim + 1, edges.collect()))
}

/// The spokes are staggered, so that no straight path leads outward.
pub(super) fn nested_rings(size: &[usize], rng: &mut Rng) -> Option<Shape> {
    let &[girth @ SPOKE_PITCH..=MAX_NODES, _] = size else { return None };
    let mut rings = lattice::cylinder(size, rng)?;
    let has_spoke = |node: usize| node % girth % SPOKE_PITCH == node / girth % 2 * SPOKE_PITCH / 2;
    rings.edges.retain(|&(a, b)| a / girth == b / girth || has_spoke(a));
    Some(rings)
}

pub(super) fn yards(size: &[usize], rng: &mut Rng) -> Option<Shape> {
    let &[columns @ 5..=MAX_NODES, rows @ 5..=MAX_NODES] = size else { return None };
    let is_in_yard = |place: usize, side: usize| 5 * place / side % 2 == 1;
    let is_built = |node| !is_in_yard(node % columns, columns) || !is_in_yard(node / columns, rows);
    Some(lattice::grid(size, rng)?.retain(is_built))
}
