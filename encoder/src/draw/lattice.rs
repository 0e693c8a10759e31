//! Lays a patch of squares, triangles or hexagons on its lattice, tile by tile, in linear time.
//!
//! A tile across a side of another has only one place to go, so holes and ragged rims do no harm.
//! Nodes on no tile take the best spot beside a neighbour. A chain is folded into rows.

use std::collections::VecDeque;

use hashbrown::HashSet;
use hoplabel_encoder::NodeId;
use hoplabel_encoder::graph::Graph;
use hoplabel_encoder::graph::search::Search;

use super::geometry::{Point, Rect};

/// Whole multiples of a lattice's two basis vectors.
type Spot = (i32, i32);

struct Lattice {
    tile_sides: usize,
    max_degree: usize,
    /// The steps to the nearest spots, in order around the origin.
    steps: &'static [Spot],
    /// The second basis vector. The first is [`Point::RIGHT`].
    basis: Point,
}

const SIX_STEPS: &[Spot] = &[(1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1)];
const SIXTH_TURN: Point = Point::new(0.5, 0.866_025_403_784_438_6);

/// A honeycomb is a triangular lattice with a third of its spots left empty.
const LATTICES: [Lattice; 3] = [
    Lattice { tile_sides: 3, max_degree: 6, steps: SIX_STEPS, basis: SIXTH_TURN },
    Lattice {
        tile_sides: 4,
        max_degree: 4,
        steps: &[(1, 0), (0, 1), (-1, 0), (0, -1)],
        basis: Point::new(0.0, 1.0),
    },
    Lattice { tile_sides: 6, max_degree: 3, steps: SIX_STEPS, basis: SIXTH_TURN },
];

/// A point for each node of a connected graph, or `None` if it is no lattice.
pub(super) fn place(graph: &Graph) -> Option<Vec<Point>> {
    let degree = graph.max_degree();
    if degree <= 2 && graph.edge_count() < graph.node_count() {
        return Some(fold_chain(graph));
    }
    let mut fitting = LATTICES.iter().filter(|lattice| degree <= lattice.max_degree);
    fitting.find_map(|lattice| Tiler::new(graph, lattice).run())
}

fn fold_chain(graph: &Graph) -> Vec<Point> {
    let columns = (2 * graph.node_count()).isqrt().max(12);
    let end = graph.nodes().find(|&node| graph.degree(node) < 2).unwrap_or_default();
    let mut points = vec![Point::default(); graph.node_count()];
    for (index, &node) in Search::new(graph).run(end).order().iter().enumerate() {
        let (row, step) = (index / columns, index % columns);
        let column = if row % 2 == 0 { step } else { columns - 1 - step };
        points[node] = Point::new(column as f64, row as f64);
    }
    points
}

struct Tiler<'a> {
    graph: &'a Graph,
    lattice: &'a Lattice,
    spots: Vec<Option<Spot>>,
    taken: HashSet<Spot>,
    /// Placed nodes whose tiles are still to be laid.
    fresh: VecDeque<NodeId>,
    /// Placed nodes that may have neighbours on no tile.
    tiled: VecDeque<NodeId>,
}

impl<'a> Tiler<'a> {
    fn new(graph: &'a Graph, lattice: &'a Lattice) -> Self {
        let (spots, (taken, fresh, tiled)) = (vec![None; graph.node_count()], Default::default());
        Self { graph, lattice, spots, taken, fresh, tiled }
    }

    fn run(mut self) -> Option<Vec<Point>> {
        let graph = self.graph;
        let has_tile = |&(a, b): &(NodeId, NodeId)| !self.tiles(a, b).is_empty();
        let (a, b) = graph.edges().filter(has_tile).max_by_key(|&(a, _)| graph.degree(a))?;
        self.put(a, (0, 0));
        self.put(b, self.lattice.steps[0]);
        let mut loose = 0;
        loop {
            while let Some(node) = self.fresh.pop_front() {
                graph.neighbours(node).iter().for_each(|&next| self.lay_tiles(node, next));
                self.tiled.push_back(node);
            }
            let Some(&node) = self.tiled.front() else { break };
            match graph.neighbours(node).iter().find(|&&next| self.spots[next].is_none()) {
                Some(&next) => {
                    self.put(next, self.best_beside(node, next)?);
                    loose += 1;
                }
                None => _ = self.tiled.pop_front(),
            }
        }
        let points: Vec<_> = self.spots.iter().flatten().map(|&spot| self.point(spot)).collect();
        (3 * loose <= points.len() && self.is_faithful(&points)).then(|| self.flattest(points))
    }

    fn point(&self, (a, b): Spot) -> Point {
        Point::RIGHT * f64::from(a) + self.lattice.basis * f64::from(b)
    }

    fn put(&mut self, node: NodeId, spot: Spot) {
        self.spots[node] = Some(spot);
        self.taken.insert(spot);
        self.fresh.push_back(node);
    }

    /// The cycles of a tile's length that start with the link from `first` to `second`.
    fn tiles(&self, first: NodeId, second: NodeId) -> Vec<[NodeId; 6]> {
        let (mut path, mut tiles) = ([first; 6], Vec::new());
        path[1] = second;
        self.extend(path, 2, &mut tiles);
        tiles
    }

    fn extend(&self, mut path: [NodeId; 6], length: usize, tiles: &mut Vec<[NodeId; 6]>) {
        let neighbours = self.graph.neighbours(path[length - 1]);
        if length == self.lattice.tile_sides {
            return tiles.extend(neighbours.contains(&path[0]).then_some(path));
        }
        for &next in neighbours {
            if !path[..length].contains(&next) {
                path[length] = next;
                self.extend(path, length + 1, tiles);
            }
        }
    }

    /// The index of the step from one placed node to another, if they are one step apart.
    fn heading(&self, from: NodeId, to: NodeId) -> Option<usize> {
        let (from, to) = (self.spots[from]?, self.spots[to]?);
        self.lattice.steps.iter().position(|&step| moved(from, step) == to)
    }

    /// Lays each tile on a link to whichever side it fits.
    fn lay_tiles(&mut self, first: NodeId, second: NodeId) {
        let Some((heading, start)) = self.heading(first, second).zip(self.spots[first]) else {
            return;
        };
        let Lattice { tile_sides, steps, .. } = *self.lattice;
        let left = steps.len() / tile_sides;
        for tile in self.tiles(first, second) {
            let corners = |turn: usize| {
                (0..tile_sides).scan(start, move |spot, side| {
                    let next = moved(*spot, steps[(heading + side * turn) % steps.len()]);
                    Some((tile[side], std::mem::replace(spot, next)))
                })
            };
            let fits = |(node, spot): (NodeId, Spot)| match self.spots[node] {
                Some(own) => own == spot,
                None => !self.taken.contains(&spot),
            };
            let turn = [left, steps.len() - left].into_iter().find(|&turn| corners(turn).all(fits));
            for (node, spot) in turn.into_iter().flat_map(corners) {
                if self.spots[node].is_none() {
                    self.put(node, spot);
                }
            }
        }
    }

    /// The spot beside `anchor` for `node`: free, near what is placed of the nodes around it, and
    /// in the open.
    fn best_beside(&self, anchor: NodeId, node: NodeId) -> Option<Spot> {
        let (graph, Lattice { steps, max_degree, .. }) = (self.graph, self.lattice);
        let known = graph.neighbours(anchor).iter().find_map(|&next| self.heading(anchor, next));
        let headings = (known.unwrap_or(0)..).step_by(steps.len() / max_degree).take(*max_degree);
        let origin = self.spots[anchor]?;
        let rank = |&spot: &Spot| {
            let near = graph.neighbours(node).iter();
            let farther = near.clone().flat_map(|&next| graph.neighbours(next));
            let around = near.map(|next| (next, 1.0)).chain(farther.map(|next| (next, 2.0)));
            let stretched = around.filter(|&(&next, hops)| {
                let gap = |other| (self.point(other) - self.point(spot)).length();
                self.spots[next].is_some_and(|other| gap(other) > hops + 0.01)
            });
            let crowd = steps.iter().filter(|&&step| self.taken.contains(&moved(spot, step)));
            (self.taken.contains(&spot), stretched.count(), crowd.count())
        };
        headings.map(|heading| moved(origin, steps[heading % steps.len()])).min_by_key(rank)
    }

    /// Whether all but a few nodes have their own spots and links of one step, and no link is long.
    fn is_faithful(&self, points: &[Point]) -> bool {
        let askew = self.graph.edges().filter(|&(a, b)| self.heading(a, b).is_none());
        let faults = askew.clone().count() + points.len() - self.taken.len();
        50 * faults <= points.len()
            && askew.map(|(a, b)| points[a] - points[b]).all(|link| link.length() < 8.0)
    }

    /// The points, turned so that they are least tall. A honeycomb's rows run between its steps.
    fn flattest(&self, points: Vec<Point>) -> Vec<Point> {
        let steps = self.lattice.steps.iter().map(|&step| self.point(step));
        let turns = steps.clone().chain(steps.map(|step| step.turned(Point::new(0.0, 1.0))));
        let turned = |turn| points.iter().map(move |point| point.turned(turn));
        let height = |&turn: &Point| (2.0 * Rect::around(turned(turn)).size().y).round() as i64;
        turned(turns.min_by_key(height).unwrap_or(Point::RIGHT)).collect()
    }
}

fn moved(spot: Spot, step: Spot) -> Spot {
    (spot.0 + step.0, spot.1 + step.1)
}
