//! Chooses a layout for each component, and packs the components into one picture.
//!
//! A layout's unit is the usual distance from a node to the nearest other one.

use hoplabel_encoder::graph::Graph;
use hoplabel_encoder::graph::components::Components;
use hoplabel_encoder::{Network, Progress, Silent};

use super::block::{Block, rescale};
use super::geometry::{Occupancy, Point, Rect};
use super::{coordinates, lattice, stress};

/// Nodes nearer than this are moved apart.
const CLEARANCE: f64 = 0.4;
/// The space between components.
const GAP: f64 = 1.5;
/// Smaller components are laid out too fast to report on.
const REPORTED_NODES: usize = 1000;

/// A point for each node.
pub(super) fn place(
    network: &Network,
    ignore_coordinates: bool,
    progress: &dyn Progress,
) -> Vec<Point> {
    let links = network.cables().iter().map(|cable| (cable.ends[0].node, cable.ends[1].node));
    let graph = Graph::from_edges(network.node_count(), links);
    let components = Components::of(&graph);
    let mapped = if ignore_coordinates { None } else { coordinates::place(network, &graph) };
    let mut is_mapped = vec![false; components.count()];
    for &node in mapped.iter().flat_map(|block| &block.nodes) {
        is_mapped[components.number(node)] = true;
    }

    let computed = (0..components.count()).filter(|&index| !is_mapped[index]).map(|index| {
        let graph = components.subgraph(&graph, index);
        let progress = if graph.node_count() < REPORTED_NODES { &Silent } else { progress };
        let points = lattice::place(&graph).unwrap_or_else(|| {
            let mut points = stress::place(&graph, progress);
            rescale(&mut points);
            points
        });
        Block { nodes: components.members(index).to_vec(), points }
    });
    let mut points = pack(mapped.into_iter().chain(computed).collect(), network.node_count());
    separate(&mut points);
    points
}

/// Sets the blocks in rows, tallest first, to fill a landscape page.
fn pack(blocks: Vec<Block>, nodes: usize) -> Vec<Point> {
    let measured = |block: Block| (Rect::around(block.points.iter().copied()), block);
    let mut blocks: Vec<_> = blocks.into_iter().map(measured).collect();
    blocks.sort_by(|(a, _), (b, _)| b.size().y.total_cmp(&a.size().y));
    let sizes = blocks.iter().map(|(bounds, _)| bounds.size());
    let area: f64 = sizes.clone().map(|size| (size.x + GAP) * (size.y + GAP)).sum();
    let page_width = sizes.map(|size| size.x).fold((1.5 * area).sqrt(), f64::max);

    let mut points = vec![Point::default(); nodes];
    let (mut corner, mut next_row) = (Point::default(), 0.0f64);
    for (bounds, block) in blocks {
        if corner.x + bounds.size().x > page_width {
            corner = Point::new(0.0, next_row);
        }
        for (node, point) in block.nodes.into_iter().zip(block.points) {
            points[node] = point - bounds.min + corner;
        }
        next_row = next_row.max(corner.y + bounds.size().y + GAP);
        corner.x += bounds.size().x + GAP;
    }
    points
}

/// Moves each node that would cover an earlier one outward on a spiral, to a free spot near it.
fn separate(points: &mut [Point]) {
    const TRIES: u32 = 200;
    let footprint = |point| Rect::centred(point, CLEARANCE, CLEARANCE);
    let mut taken = Occupancy::new(4.0 * CLEARANCE);
    for point in points {
        let spiral = (0..TRIES).zip(Point::directions());
        let mut spots = spiral.map(|(turn, way)| *point + way * (0.1 * f64::from(turn)).sqrt());
        if let Some(spot) = spots.find(|&spot| taken.is_free(footprint(spot))) {
            *point = spot;
            taken.take(footprint(spot));
        }
    }
}
