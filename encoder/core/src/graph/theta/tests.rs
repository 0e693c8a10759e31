use std::collections::BTreeSet;

use super::obstacle::Flaw;
use super::*;
use crate::NodeId;
use crate::graph::components::Components;
use crate::graph::search::Search;
use crate::rng::Rng;
use crate::testing::{self, Shape};

/// All distances of a connected graph.
struct Metric(Vec<Vec<u64>>);

impl Metric {
    fn of(graph: &Graph) -> Self {
        let mut search = Search::new(graph);
        let row = |source| {
            search.run(source);
            graph.nodes().map(|node| search.distance(node).unwrap()).collect()
        };
        Self(graph.nodes().map(row).collect())
    }

    fn medians(&self, [a, b, c]: [usize; 3]) -> usize {
        let between = |x: usize, m: usize, y: usize| self.0[x][m] + self.0[m][y] == self.0[x][y];
        (0..self.0.len())
            .filter(|&m| between(a, m, b) && between(b, m, c) && between(a, m, c))
            .count()
    }

    fn is_median(&self) -> bool {
        (0..self.0.len()).all(|a| (0..a).all(|b| (0..b).all(|c| self.medians([a, b, c]) == 1)))
    }

    /// In a median graph, a cube is what lies between two nodes that have eight nodes between them
    /// at distance 3.
    fn has_cube(&self) -> bool {
        let nodes = 0..self.0.len();
        let interval =
            |a: usize, b: usize| nodes.clone().filter(move |&m| self.0[a][m] + self.0[m][b] == 3);
        nodes.clone().any(|a| (0..a).any(|b| self.0[a][b] == 3 && interval(a, b).count() == 8))
    }

    fn assert_shows(&self, obstacle: &Obstacle) {
        let nodes: Vec<usize> = obstacle.nodes.iter().map(|node| node.index()).collect();
        let (count, linked) = (nodes.len(), |a: usize, b: usize| self.0[a][b] == 1);
        let is_cycle = (0..count).all(|at| linked(nodes[at], nodes[(at + 1) % count]));
        let degree = |a| nodes.iter().filter(|&&b| linked(a, b)).count();
        let shown = match (obstacle.flaw, &nodes[..]) {
            (Flaw::OddCycle, _) => is_cycle && count % 2 == 1,
            (Flaw::Hole, _) => {
                is_cycle
                    && self.medians([nodes[0], nodes[count / 2 - 1], nodes[count / 2 + 1]]) == 0
            }
            (Flaw::ThreeSharedNeighbours, &[a, b, ref shared @ ..]) => {
                count == 5 && shared.iter().all(|&m| linked(a, m) && linked(b, m))
            }
            (Flaw::OpenCorner, &[apex, a, b, c]) => {
                [a, b, c].iter().all(|&far| self.0[apex][far] == 2) && self.medians([a, b, c]) == 0
            }
            (Flaw::Cube, _) => count == 8 && nodes.iter().all(|&node| degree(node) == 3),
            _ => false,
        };
        assert!(shown && BTreeSet::from_iter(&nodes).len() == count, "{obstacle:?}");
    }
}

/// Holds both recognisers against the definition, and notes the flaws that they name.
fn assert_recognised(shape: &Shape, flaws: &mut BTreeSet<Flaw>) {
    let graph = testing::graph(shape);
    if Components::of(&graph).count() > 1 {
        return;
    }
    let metric = Metric::of(&graph);
    let is_median = metric.is_median();
    let is_cube_free = is_median && !metric.has_cube();
    for (found, expected) in
        [(Theta::of(&graph), is_median), (Theta::of_cube_free(&graph), is_cube_free)]
    {
        assert_eq!(found.is_ok(), expected, "{shape:?}");
        match found {
            Ok(theta) => assert_eq!(theta.is_cube_free(), is_cube_free),
            Err(obstacle) => {
                metric.assert_shows(&obstacle);
                flaws.insert(obstacle.flaw);
            }
        }
    }
}

fn subgraphs(nodes: usize, pairs: Vec<(usize, usize)>) -> impl Iterator<Item = Shape> {
    (0..1u32 << pairs.len()).map(move |set| {
        let chosen = (0..pairs.len()).filter(|bit| set >> bit & 1 == 1);
        Shape::new(nodes, chosen.map(|bit| pairs[bit]).collect())
    })
}

fn shuffled(shape: &Shape, rng: &mut Rng) -> Shape {
    let mut names: Vec<usize> = (0..shape.nodes).collect();
    rng.shuffle(&mut names);
    Shape::new(shape.nodes, shape.edges.iter().map(|&(a, b)| (names[a], names[b])).collect())
}

fn median_graphs() -> impl Iterator<Item = Graph> {
    let families = [
        ("tree", "40"),
        ("grid", "6x7"),
        ("mesh", "3x4x3"),
        ("hypercube", "5"),
        ("tree-product", "5x4x3"),
        ("polyomino", "60"),
        ("tiling", "4x5x60"),
        ("median", "80"),
    ];
    (0..12).flat_map(move |seed| {
        let shape = move |(kind, size)| testing::shape(kind, size, seed);
        families.map(|family| testing::graph(&shuffled(&shape(family), &mut Rng::new(seed))))
    })
}

#[test]
fn recognition_matches_the_definition_on_all_small_graphs() {
    let mut flaws = BTreeSet::new();
    for nodes in 1..=6 {
        let pairs = (0..nodes).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        subgraphs(nodes, pairs).for_each(|shape| assert_recognised(&shape, &mut flaws));
    }
    // Of 7 and 8 nodes, the bipartite ones, with the root on either side.
    for (nodes, left) in (7..=8).flat_map(|nodes| (1..nodes).map(move |left| (nodes, left))) {
        let pairs = (0..left).flat_map(|a| (left..nodes).map(move |b| (a, b))).collect();
        subgraphs(nodes, pairs).for_each(|shape| assert_recognised(&shape, &mut flaws));
    }
    assert_eq!(flaws.len(), 5, "{flaws:?}");
}

#[test]
fn recognition_matches_the_definition_on_damaged_graphs_of_higher_dimension() {
    let (mut rng, mut flaws) = (Rng::new(1), BTreeSet::new());
    let families = [("hypercube", "4"), ("hypercube", "5"), ("mesh", "3x3x3"), ("median", "24")];
    for seed in 0..6000 {
        let (kind, size) = rng.pick(&families);
        let mut shape = shuffled(&testing::shape(kind, size, seed), &mut rng);
        shape.nodes -= rng.below(shape.nodes / 2) / (1 + rng.below(4));
        shape.edges.retain(|&(a, b)| a.max(b) < shape.nodes);
        if rng.below(3) == 0 && !shape.edges.is_empty() {
            shape = testing::near_miss(&shape, &mut rng);
        }
        assert_recognised(&shape, &mut flaws);
    }
    assert_eq!(flaws.len(), 5, "{flaws:?}");
}

/// The paper's simpler way, in O(m·d): an edge takes its class from any square below it.
fn classes_by_plain_search(layers: &Layers) -> Vec<u32> {
    let (mut classes, mut count) = (Vec::new(), 0);
    for place in 0..layers.node_count() {
        for lower in layers.predecessors(place) {
            let Some(other) = layers.predecessors(place).filter(|&other| other != lower).last()
            else {
                classes.push(count);
                count += 1;
                continue;
            };
            let is_opposite =
                |&edge: &usize| layers.predecessors(lower).any(|p| p == layers.lower(edge));
            classes.push(classes[layers.edges_down(other).find(is_opposite).unwrap()]);
        }
    }
    classes
}

#[test]
fn classes_match_the_plain_search_and_the_definition() {
    for graph in median_graphs() {
        let (theta, Metric(d)) = (Theta::of(&graph).unwrap(), Metric::of(&graph));
        let layers = theta.layers();
        assert_eq!(theta.classes, classes_by_plain_search(layers));

        let node = |place| layers.node(place).index();
        let ends = |upper| layers.predecessors(upper).map(move |lower| (node(lower), node(upper)));
        let edges: Vec<_> = (0..layers.node_count()).flat_map(ends).collect();
        let mut crossings = BTreeSet::new();
        for (first, &(a, b)) in edges.iter().enumerate() {
            for (second, &(x, y)) in edges.iter().enumerate() {
                let classes = (theta.class(first), theta.class(second));
                assert_eq!(classes.0 == classes.1, d[a][x] + d[b][y] != d[a][y] + d[b][x]);
                if b == y && classes.0 < classes.1 {
                    crossings.insert(classes);
                }
            }
        }
        assert_eq!(BTreeSet::from_iter(&theta.classes).len(), theta.class_count());
        let mut found: Vec<_> = theta.crossings().map(|(a, b)| (a.min(b), a.max(b))).collect();
        found.sort_unstable();
        assert_eq!(found, Vec::from_iter(crossings));
    }
}

#[test]
fn median_sets_and_wiener_indexes_match_their_definitions() {
    let mut rng = Rng::new(2);
    for graph in median_graphs() {
        let (theta, Metric(d)) = (Theta::of(&graph).unwrap(), Metric::of(&graph));
        for choices in [&[1][..], &[0], &[0, 0, 0, 0, 0, 0, 0, 1], &[0, 1, 2, 7], &[3, 1 << 55]] {
            let weights: Vec<u64> = graph.nodes().map(|_| rng.pick(choices)).collect();
            let weighted = |(&value, &weight): (&u64, &u64)| u128::from(value) * u128::from(weight);
            let sums: Vec<u128> =
                d.iter().map(|row| row.iter().zip(&weights).map(weighted).sum()).collect();
            let least = *sums.iter().min().unwrap();
            let medians: Vec<NodeId> = graph.nodes().filter(|&node| sums[node] == least).collect();
            assert_eq!(theta.median_set(&weights), medians);
            let doubled: u128 =
                sums.iter().zip(&weights).map(|(sum, &w)| sum * u128::from(w)).sum();
            assert_eq!(theta.wiener_index(&weights), Some(doubled / 2));
        }
    }
}

#[test]
fn a_wiener_index_past_128_bits_is_refused() {
    let theta = Theta::of(&testing::graph(&testing::shape("path", "3", 0))).unwrap();
    assert_eq!(theta.wiener_index(&[u64::MAX, u64::MAX, 0]), Some(u128::from(u64::MAX).pow(2)));
    assert_eq!(theta.wiener_index(&[u64::MAX, 0, u64::MAX]), None);
    assert_eq!(theta.wiener_index(&[u64::MAX; 3]), None);
    assert_eq!(theta.median_set(&[u64::MAX; 3]), [NodeId(1)]);
}

#[test]
fn nodes_of_high_degree_are_recognised() {
    const PAGES: usize = 60_000;
    let pages =
        (1..=PAGES).flat_map(|page| [(0, 2 * page), (2 * page, 2 * page + 1), (2 * page + 1, 1)]);
    let book = Shape::new(2 * PAGES + 2, pages.chain([(0, 1)]).collect());
    let bundle = Shape::new(PAGES, (2..PAGES).flat_map(|node| [(0, node), (1, node)]).collect());
    let mut rng = Rng::new(3);
    let mut both_roots = |shape: &Shape| [shape, &shuffled(shape, &mut rng)].map(testing::graph);
    for graph in both_roots(&book) {
        assert_eq!(Theta::of_cube_free(&graph).unwrap().class_count(), PAGES + 1);
    }
    for graph in both_roots(&bundle) {
        assert_eq!(Theta::of(&graph).unwrap_err().flaw, Flaw::ThreeSharedNeighbours);
    }
}
