use std::collections::BTreeSet;

use super::part::{self, Rooter};
use super::star::Star;
use crate::graph::theta::Theta;
use crate::rng::Rng;
use crate::testing::{self, Dress, Shape};
use crate::{EncodeError, NodeId, Scheme, Table};

const FAMILIES: [(&str, &[&str]); 7] = [
    ("tree", &["2", "9", "150"]),
    ("grid", &["2x2", "2x17", "11x14"]),
    ("polyomino", &["12", "60", "250"]),
    ("tree-product", &["3x4", "2x40", "14x12"]),
    ("tiling", &["4x5x30", "4x5x250", "4x30x200"]),
    ("median", &["8", "25", "70"]),
    ("median", &["120", "200", "400"]),
];

fn shapes(seeds: u64) -> impl Iterator<Item = (Shape, u64)> {
    let sizes =
        FAMILIES.iter().flat_map(|&(kind, sizes)| sizes.iter().map(move |size| (kind, size)));
    sizes.flat_map(move |(kind, size)| {
        (0..seeds).map(move |seed| (testing::shape(kind, size, seed), seed))
    })
}

fn encode(shape: &Shape, dress: Dress) -> Table {
    testing::encode(dress.network(shape), Scheme::Median).unwrap()
}

/// Checks the ways from all nodes to a few, for networks too large for all pairs.
fn assert_exact_on_sample(table: &Table, destinations: usize) {
    let (mut rng, nodes) = (Rng::new(0), table.network().node_count());
    testing::assert_exact_toward(table, (0..destinations).map(|_| NodeId::new(rng.below(nodes))));
}

#[test]
fn every_family_matches_graph_search_on_all_pairs() {
    for (shape, seed) in shapes(12) {
        let table = encode(&shape, if seed == 0 { Dress::PLAIN } else { Dress::wild(seed) });
        testing::assert_exact(&table);
        testing::assert_robust(&table, seed);
    }
}

/// The pairs that the first split of these same networks separates include every case.
#[test]
fn the_families_reach_every_case() {
    let mut cases = BTreeSet::new();
    for (shape, seed) in shapes(12).filter(|&(_, seed)| seed > 0) {
        let graph = crate::graph::Graph::of_network(&Dress::wild(seed).network(&shape));
        let theta = Theta::of_cube_free(&graph).unwrap();
        let mut star = Star::default();
        star.survey(
            Rooter::new(theta.class_count()).root_at_centroid(&part::whole(&graph, &theta)),
        );
        for place in &star.places {
            let [a, b] = place.anchors.map(|anchor| star.boundaries.nodes()[anchor.node]);
            let own = star.fiber(place).panels;
            if own.is_none() && a.preorder != b.preorder {
                let is_one_arm = a.is_in_second_arm == b.is_in_second_arm;
                cases.insert(
                    ["two imprints in two arms", "two imprints in one arm"]
                        [usize::from(is_one_arm)],
                );
            }
            cases.extend((a.light_edges >= 2).then_some("two light edges"));
            for other in star.places.iter().filter(|other| other.fiber != place.fiber) {
                cases.insert(match (own, star.fiber(other).panels) {
                    _ if place.distance == 0 => "centroid",
                    (None, Some(panels)) if panels.contains(&place.fiber) => "1-neighbouring",
                    (Some(own), Some(panels)) if own.iter().any(|panel| panels.contains(panel)) => {
                        "2-neighbouring"
                    }
                    (Some(own), None) if own.contains(&other.fiber) => "1-neighbouring",
                    _ => "separated",
                });
            }
        }
    }
    assert_eq!(cases.len(), 7, "{cases:?}");
}

#[test]
fn near_misses_are_refused_or_exact() {
    let (mut rng, mut outcomes) = (Rng::new(4), [0, 0]);
    for (shape, seed) in shapes(100).filter(|(shape, _)| shape.nodes < 90) {
        let network = Dress::wild(seed).network(&testing::near_miss(&shape, &mut rng));
        let result = testing::encode(network, Scheme::Median);
        outcomes[usize::from(result.is_ok())] += 1;
        match result {
            Ok(table) => testing::assert_exact(&table),
            Err(EncodeError::Refused(refusals)) => assert!(refusals[0].witness.len() >= 3),
            Err(error) => panic!("{error}"),
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

#[test]
fn components_and_lone_nodes_are_labelled_apart() {
    let shapes = [
        testing::shape("median", "60", 1),
        Shape::new(2, Vec::new()),
        testing::shape("grid", "4x5", 0),
    ];
    let shape = shapes.into_iter().reduce(|all, next| testing::beside(&all, &next)).unwrap();
    let table = encode(&shape, Dress::wild(1));
    testing::assert_exact(&table);
    testing::assert_robust(&table, 1);
}

#[test]
fn a_refusal_names_the_cause_and_its_nodes() {
    let cases = [
        ("ring", "5", "a cycle of odd length", 5),
        ("ring", "8", "a hole", 8),
        ("mesh", "3x3x3", "contains a cube", 8),
    ];
    for (kind, size, cause, nodes) in cases {
        let network = Dress::PLAIN.network(&testing::shape(kind, size, 0));
        let Err(EncodeError::Refused(refusals)) = testing::encode(network, Scheme::Median) else {
            panic!("{kind} {size} is not refused");
        };
        assert!(refusals[0].reason.contains(cause), "{}", refusals[0]);
        assert_eq!(refusals[0].witness.len(), nodes);
    }
}

#[test]
fn a_path_of_a_million_nodes_is_exact() {
    assert_exact_on_sample(&encode(&testing::shape("path", "1000000", 0), Dress::PLAIN), 3);
}

#[test]
fn a_ladder_whose_records_need_more_than_one_load_is_exact() {
    assert_exact_on_sample(&encode(&testing::shape("grid", "3x20000", 0), Dress::wild(2)), 6);
}

#[test]
fn hubs_have_short_labels() {
    let star = testing::shape("star", "65535", 0);
    let pages = star
        .edges
        .iter()
        .take(10_000)
        .flat_map(|&(_, leaf)| [(0, 2 * leaf), (2 * leaf, 2 * leaf + 1), (2 * leaf + 1, 1)]);
    let book = Shape::new(20_002, pages.chain([(0, 1)]).collect());
    for shape in [&star, &book] {
        let table = encode(shape, Dress::wild(5));
        assert!(table.network().nodes().all(|node| table.label_bytes(node).len() <= 56));
        assert_exact_on_sample(&table, 6);
    }
}

#[test]
fn large_networks_are_exact() {
    for (kind, size) in [("grid", "316x316"), ("tree", "10000"), ("median", "10000")] {
        assert_exact_on_sample(&encode(&testing::shape(kind, size, 0), Dress::PLAIN), 20);
    }
}
