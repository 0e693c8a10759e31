use crate::graph::Graph;
use crate::graph::components::Components;
use crate::graph::faces::growth::{Patch, TYPES};
use crate::rng::Rng;
use crate::scheme::Ceiling;
use crate::scheme::Job;
use crate::testing::{self, Dress, Shape};
use crate::{EncodeError, NodeId, Scheme, Table};

fn encode(shape: &Shape, dress: Dress) -> Result<Table, EncodeError> {
    testing::encode(dress.network(shape), Scheme::Curved)
}

fn random_patch(seed: u64, least: usize, spread: usize) -> (Shape, Rng) {
    let mut rng = Rng::new(seed);
    let (kind, nodes) = (TYPES[seed as usize % 3], least + rng.below(spread));
    let grow = rng.pick(&[Patch::disc, Patch::glued]);
    (grow(kind, nodes, &mut rng).shape, rng)
}

/// Checks every source toward a few random destinations.
fn assert_exact_on_sample(table: &Table, destinations: usize) {
    let mut rng = Rng::new(7);
    let nodes = table.network().node_count();
    testing::assert_exact_toward(table, (0..destinations).map(|_| NodeId::new(rng.below(nodes))));
}

#[test]
fn irregular_patches_match_graph_search() {
    let mut highest_degree = 0;
    for seed in 0..900 {
        let (shape, _) = random_patch(seed, 3, if seed % 10 == 0 { 500 } else { 130 });
        highest_degree = highest_degree.max(testing::graph(&shape).max_degree());
        let table = encode(&shape, Dress::wild(seed)).unwrap_or_else(|e| panic!("{seed}: {e}"));
        testing::assert_exact(&table);
        if seed % 20 == 0 {
            testing::assert_robust(&table, seed);
        }
    }
    assert!(highest_degree >= 30);
}

#[test]
fn regular_tilings_trees_and_rings_match_graph_search() {
    let tilings = ["4x4", "3x6", "6x3", "5x4", "4x5", "7x3", "3x7", "9x3", "5x5", "3x30", "4x30"];
    let tilings = tilings.map(|tiling| ("tiling", format!("{tiling}x400")));
    let others = [
        ("grid", "17x9"),
        ("hex", "9x4"),
        ("triangles", "20x7"),
        ("polyomino", "200"),
        ("tree", "300"),
        ("star", "40"),
        ("path", "2"),
        ("ring", "3"),
        ("ring", "100"),
        ("ring", "101"),
    ];
    let others = others.map(|(kind, size)| (kind, size.to_owned()));
    for ((kind, size), seed) in tilings.into_iter().chain(others).zip(0..) {
        for dress in [Dress::PLAIN, Dress::wild(seed)] {
            let table = encode(&testing::shape(kind, &size, seed), dress).unwrap();
            testing::assert_exact(&table);
            testing::assert_robust(&table, seed);
        }
    }
}

#[test]
fn components_may_be_of_different_families_or_lone_nodes() {
    let tilings = ["3x7x40", "7x3x60"].map(|size| testing::shape("tiling", size, 0));
    let shape = testing::beside(&tilings[0], &testing::beside(&tilings[1], &Shape::new(2, vec![])));
    let table = encode(&shape, Dress::wild(1)).unwrap();
    testing::assert_exact(&table);
    testing::assert_robust(&table, 1);
}

#[test]
fn a_near_miss_is_refused_or_labelled_exactly() {
    let (mut refused, mut exact) = (0, 0);
    for seed in 0..6000 {
        let (shape, mut rng) = random_patch(seed, 8, 50);
        match encode(&testing::near_miss(&shape, &mut rng), Dress::wild(seed)) {
            Ok(table) => {
                testing::assert_exact(&table);
                exact += 1;
            }
            Err(EncodeError::Refused(refusals)) => {
                assert!(!refusals[0].witness.is_empty(), "{}", refusals[0]);
                refused += 1;
            }
            Err(error) => panic!("seed {seed}: {error}"),
        }
    }
    assert!(refused > 1500 && exact > 1500, "{refused} refused, {exact} exact");
}

/// Whether some order of the links around each node, with some outer face, meets the definition.
fn has_fitting_embedding(
    graph: &Graph,
    orders: &mut [Vec<NodeId>],
    node: usize,
    at: usize,
) -> bool {
    match orders.get(node).map(Vec::len) {
        None => embedding_fits(graph, orders),
        Some(degree) if at + 1 >= degree => has_fitting_embedding(graph, orders, node + 1, 1),
        Some(degree) => (at..degree).any(|other| {
            orders[node].swap(at, other);
            let fits = has_fitting_embedding(graph, orders, node, at + 1);
            orders[node].swap(at, other);
            fits
        }),
    }
}

fn embedding_fits(graph: &Graph, orders: &[Vec<NodeId>]) -> bool {
    let (mut walked, mut faces) = (vec![false; graph.arc_count()], Vec::new());
    for (mut tail, mut head) in graph.edges().flat_map(|(a, b)| [(a, b), (b, a)]) {
        let mut face = Vec::new();
        while !std::mem::replace(&mut walked[graph.arc(tail, head).unwrap()], true) {
            face.push(head);
            let back = orders[head].iter().position(|&node| node == tail).unwrap();
            (tail, head) = (head, orders[head][(back + 1) % orders[head].len()]);
        }
        faces.extend((!face.is_empty()).then_some(face));
    }
    let fits = |outer: &Vec<NodeId>, (p, q)| {
        faces.iter().all(|face| face == outer || face.len() >= p)
            && graph.nodes().all(|node| outer.contains(&node) || graph.degree(node) >= q)
    };
    graph.node_count() + faces.len() == graph.edge_count() + 2
        && faces.iter().any(|outer| TYPES.into_iter().any(|kind| fits(outer, kind)))
}

#[test]
fn recognition_agrees_with_trying_every_embedding() {
    let mut verdicts = [0; 2];
    for seed in 0..1500 {
        let (mut shape, mut rng) = random_patch(seed, 5, 9);
        for _ in 0..=rng.below(3) {
            shape = testing::near_miss(&shape, &mut rng);
        }
        let graph = testing::graph(&shape);
        let factors = graph.nodes().flat_map(|node| 1..graph.degree(node));
        if factors.fold(1, usize::saturating_mul) > 5000 || Components::of(&graph).count() > 1 {
            continue;
        }
        let mut orders: Vec<_> =
            graph.nodes().map(|node| graph.neighbours(node).to_vec()).collect();
        let expected = has_fitting_embedding(&graph, &mut orders, 0, 1);
        assert_eq!(super::applies(&graph), expected, "seed {seed}");
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
}

#[test]
fn a_refusal_names_the_node_and_the_face_that_curve_the_wrong_way() {
    let mut wheel = testing::shape("ring", "5", 0);
    wheel.edges.extend((0..5).map(|node| (node, 5)));
    let error = encode(&Shape::new(6, wheel.edges), Dress::PLAIN).unwrap_err().to_string();
    assert!(error.contains("has 5 links, and a face of 3 sides calls for 6"), "{error}");
    assert!(error.contains(r#"are: "00000005", "#), "{error}");
}

#[test]
fn tilings_of_ten_thousand_nodes_are_exact() {
    for size in ["7x3x10000", "5x4x10000", "3x7x10000"] {
        assert_exact_on_sample(
            &encode(&testing::shape("tiling", size, 0), Dress::PLAIN).unwrap(),
            20,
        );
    }
}

#[test]
fn a_hub_on_the_rim_makes_shortcuts_longer_than_a_word_and_stays_exact() {
    let mut shape = testing::shape("triangles", "150x150", 0);
    shape.edges.extend((shape.nodes..shape.nodes + 40_000).map(|leaf| (75, leaf)));
    shape.nodes += 40_000;
    assert_exact_on_sample(&encode(&shape, Dress::wild(1)).unwrap(), 20);
}

#[test]
fn long_faces_deep_pieces_and_high_degrees_are_ordinary() {
    let cases = [
        ("ring", "100001"),
        ("path", "100000"),
        ("star", "65535"),
        ("tiling", "3x20000x50000"),
        ("tiling", "20001x3x100000"),
        ("triangles", "200x200"),
    ];
    for (kind, size) in cases {
        let table = encode(&testing::shape(kind, size, 0), Dress::wild(3)).unwrap();
        assert!(table.max_address_bytes() < 100, "{kind} {size}");
        assert_exact_on_sample(&table, 4);
    }
}

#[test]
fn the_scheme_gives_up_only_on_a_ceiling_that_it_cannot_beat() {
    let with_ceiling = |shape: &Shape, ceiling| {
        testing::encode_with(Dress::PLAIN.network(shape), Scheme::Curved, |graph, job| {
            super::encode(
                graph,
                &Job { ceiling: Some(Ceiling { price: ceiling, address_weight: 1 }), ..*job },
            )
        })
    };
    for seed in 0..150 {
        let (shape, _) = random_patch(seed, 3, 300);
        let table = encode(&shape, Dress::PLAIN).unwrap();
        // Without the header, and the tag in both.
        let size = table.max_address_bytes() + table.max_label_bytes() - 6;
        assert!(with_ceiling(&shape, size + 1).is_ok(), "seed {seed}");
        assert!(with_ceiling(&shape, size / 2).is_err(), "seed {seed}");
    }
}
