//! Places nodes so that their distances on the page are close to their distances in hops.
//!
//! The stress is minimised by stochastic gradient descent, after Zheng, Pawar and Goodman. A small
//! graph has a spring for each pair of nodes. In a large one a node has springs to nearby nodes, and
//! to a few pivots that each stand for their region, so time and memory are near-linear.

use hoplabel_encoder::graph::Graph;
use hoplabel_encoder::graph::search::Search;
use hoplabel_encoder::rng::Rng;
use hoplabel_encoder::{NodeId, Progress};

use super::geometry::Point;

/// Up to this many nodes, each pair has a spring.
const ALL_PAIRS_NODES: usize = 1200;
/// Pivots are added until there are about this many springs.
const SPRING_BUDGET: usize = 2_000_000;
/// Up to this many nodes, the best of several starts is kept.
const RESTARTED_NODES: usize = 100;

/// Moves `node` toward a distance of `hops` from `other`.
#[derive(Clone, Copy)]
struct Spring {
    node: NodeId,
    other: NodeId,
    hops: f32,
    /// For a spring to a pivot, which pulls only `node`: the nodes that it stands for. Otherwise 0.
    region: u32,
}

/// A point for each node of a connected graph, with the longest extent running across the page.
pub(super) fn place(graph: &Graph, progress: &dyn Progress) -> Vec<Point> {
    let (nodes, mut rng) = (graph.node_count(), Rng::new(0));
    let mut springs =
        if nodes <= ALL_PAIRS_NODES { all_pairs(graph) } else { sparse(graph, &mut rng) };
    let starts = if nodes <= RESTARTED_NODES { nodes.div_ceil(4).min(8) } else { 1 };
    let layouts = (0..starts).map(|_| {
        let points = descend(nodes, &mut springs, &mut rng, progress);
        (stress(&springs, &points), points)
    });
    let (_, points) = layouts.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    levelled(&points)
}

fn all_pairs(graph: &Graph) -> Vec<Spring> {
    let (mut search, mut springs) = (Search::new(graph), Vec::new());
    for node in graph.nodes() {
        let later = search.run(node).reached().filter(|&(other, _)| other > node);
        springs.extend(later.map(|(other, hops)| Spring {
            node,
            other,
            hops: hops as f32,
            region: 0,
        }));
    }
    springs
}

fn sparse(graph: &Graph, rng: &mut Rng) -> Vec<Spring> {
    let pivots = (SPRING_BUDGET / graph.node_count()).clamp(8, 300);
    let mutual = |node, other, hops| Spring { node, other, hops, region: 0 };
    let mut springs: Vec<_> = graph.edges().map(|(a, b)| mutual(a, b, 1.0)).collect();
    // Nodes with the same distances to all pivots, as the leaves of a hub have, must still part.
    for node in graph.nodes().flat_map(|node| std::iter::repeat_n(node, pivots / 8)) {
        let between = rng.pick(graph.neighbours(node));
        let other = rng.pick(graph.neighbours(between));
        if other != node && graph.arc(node, other).is_none() {
            springs.push(mutual(node, other, 2.0));
        }
    }

    let mut search = Search::new(graph);
    for (pivot, region) in regions(graph, pivots, rng) {
        let far = search.run(pivot).reached().filter(|&(_, hops)| hops > 1);
        springs.extend(far.map(|(node, hops)| {
            let region = region.partition_point(|&depth| 2 * depth <= hops) as u32;
            Spring { node, other: pivot, hops: hops as f32, region }
        }));
    }
    springs
}

/// Pivots that lie far apart, each with the sorted distances of the nodes that are nearest to it.
fn regions(graph: &Graph, count: usize, rng: &mut Rng) -> Vec<(NodeId, Vec<u64>)> {
    let (mut search, mut regions) = (Search::new(graph), Vec::new());
    // Each node's distance to the nearest pivot, a random tie-break, and that pivot's index.
    let mut nearest = vec![(u64::MAX, 0, 0); graph.node_count()];
    for index in 0..count {
        let pivot = graph.nodes().max_by_key(|&node| nearest[node]).unwrap_or_default();
        for (node, hops) in search.run(pivot).reached() {
            if hops <= nearest[node].0 {
                nearest[node] = nearest[node].min((hops, rng.next_u64(), index));
            }
        }
        regions.push((pivot, Vec::new()));
    }
    nearest.into_iter().for_each(|(hops, _, index)| regions[index].1.push(hops));
    regions.iter_mut().for_each(|(_, depths)| depths.sort_unstable());
    regions
}

/// Relaxes each spring in turn, from a random start, with steps that shrink from round to round.
fn descend(
    nodes: usize,
    springs: &mut [Spring],
    rng: &mut Rng,
    progress: &dyn Progress,
) -> Vec<Point> {
    const LAST_RATE: f64 = 0.01;
    let mut random = || rng.below(1 << 20) as f64 / f64::from(1 << 20);
    let mut points: Vec<_> = (0..nodes).map(|_| Point::new(random(), random())).collect();
    let longest = springs.iter().map(|spring| f64::from(spring.hops)).fold(1.0, f64::max);
    let rates = std::iter::successors(Some(longest * longest), |rate| Some(rate * 0.75));
    let rates = rates.take_while(|&rate| rate > LAST_RATE);

    progress.begin("laying out", rates.clone().count() as u64);
    rng.shuffle(springs);
    // A new order of whole batches is as good as one of all springs, and far kinder to the cache.
    let mut batches: Vec<_> = springs.chunks(springs.len().isqrt().div_ceil(16)).collect();
    for rate in rates {
        rng.shuffle(&mut batches);
        for &Spring { node, other, hops, region } in batches.iter().copied().flatten() {
            let (hops, apart) = (f64::from(hops), points[node] - points[other]);
            let share = (rate * f64::from(region.max(1)) / (hops * hops)).min(1.0);
            let step = (apart.unit() * hops - apart) * (share / 2.0);
            points[node] = points[node] + step;
            if region == 0 {
                points[other] = points[other] - step;
            }
        }
        progress.advance(1);
    }
    points
}

fn stress(springs: &[Spring], points: &[Point]) -> f64 {
    let strain = |spring: &Spring| {
        (points[spring.node] - points[spring.other]).length() / f64::from(spring.hops) - 1.0
    };
    springs.iter().map(strain).map(|strain| strain * strain).sum()
}

/// Turns the points so that their principal axis is horizontal.
fn levelled(points: &[Point]) -> Vec<Point> {
    let centre = points.iter().copied().sum::<Point>() * (1.0 / points.len() as f64);
    let offsets = points.iter().map(|&point| point - centre);
    // Squaring doubles each angle, so that opposite offsets add up instead of cancelling.
    let doubled = offsets.clone().map(|offset| offset.turned(offset)).sum::<Point>().unit();
    let axis = (doubled + Point::RIGHT).unit();
    offsets.map(|offset| offset.turned(Point::new(axis.x, -axis.y))).collect()
}
