mod trace;

use hoplabel_decoder::Label;

use super::*;
use crate::graph::planar::samples;
use crate::rng::Rng;
use crate::testing::{self, Dress, Shape};
use crate::{Scheme, Table};
use trace::Trace;

fn encode_shape(shape: &Shape, dress: Dress, tuning: Tuning) -> Table {
    let encoder = |graph: &Graph, job: &Job<'_>| encode_tuned(graph, job, tuning);
    testing::encode_with(dress.network(shape), Scheme::Voronoi, encoder).unwrap()
}

/// Small regions and leaves, so that small graphs take every path through the code.
fn small_tuning(rng: &mut Rng) -> Tuning {
    Tuning {
        shrink: rng.pick(&[2, 2, 3, 5, 16]),
        leaf_sites: rng.pick(&[2, 2, 3, 5]),
        table_nodes: rng.pick(&[6, 6, 12]),
        listed_branches: rng.pick(&[0, 3, 31, 31]),
    }
}

#[test]
fn planar_graphs_match_graph_search() {
    for seed in 0..400 {
        let rng = &mut Rng::new(seed);
        let mut shape = samples::any(3 + rng.below(250), rng);
        if seed % 10 == 0 {
            shape = testing::beside(&shape, &samples::any(3 + rng.below(40), rng));
            shape.nodes += 1;
        }
        let dress = Dress { arbitrary_ports: seed % 2 == 0, ..Dress::wild(seed) };
        let table = encode_shape(&shape, dress, small_tuning(rng));
        testing::assert_exact(&table);
        if seed % 5 == 0 {
            testing::assert_robust(&table, seed);
        }
    }
}

/// The real decoder must answer rightly from only the bits that the documented descent reads.
#[test]
fn queries_descend_both_ways_through_several_forks_holes_and_levels() {
    let mut traces = Vec::new();
    for seed in 0..24 {
        let rng = &mut Rng::new(seed);
        let shape = match seed % 3 {
            0 => testing::shape("planar", "1200", seed),
            1 => samples::tube(24, 50),
            _ => samples::any(1200, rng),
        };
        let listed_branches = rng.pick(&[0, 31]);
        let tuning = Tuning { shrink: 3, leaf_sites: 2, table_nodes: 8, listed_branches };
        let table = encode_shape(&shape, Dress::PLAIN, tuning);
        for _ in 0..10 {
            let to = NodeId::new(rng.below(shape.nodes));
            let (address, distances) = (table.address(to), testing::distances(table.network(), to));
            for _ in 0..100 {
                let from = NodeId::new(rng.below(shape.nodes));
                let trace = Trace::of(table.label_bytes(from), address.as_bytes());
                assert_eq!(Some(u64::from(trace.distance)), distances[from]);
                let scrambled = trace.scramble_unread(table.label_bytes(from), rng);
                let route = Label::new(&scrambled).unwrap().route(address).unwrap();
                assert_eq!(route, table.route(from, to).unwrap());
                traces.push(trace);
            }
        }
    }
    let descents = || traces.iter().flat_map(|trace| &trace.descents);
    for several_holes in [false, true] {
        let deep = descents().filter(|d| d.several_holes == several_holes && d.turns.len() >= 2);
        let turns: Vec<_> = deep.flat_map(|descent| &descent.turns).collect();
        for (leg, went_right) in (0..3).flat_map(|leg| [(leg, false), (leg, true)]) {
            let count = turns.iter().filter(|&&&turn| turn == (leg, went_right)).count();
            assert!(count >= 20, "{count} turns of {leg}, {went_right}, {several_holes}");
        }
    }
    assert!(descents().any(|descent| descent.turns.len() >= 3));
    assert!(descents().all(|descent| descent.leaf_sites <= 2));
    assert!(traces.iter().any(|trace| trace.levels >= 4));
}

#[test]
fn the_default_tuning_is_exact_small_and_descends() {
    let shape = testing::shape("planar", "12000", 0);
    let table = testing::encode(Dress::PLAIN.network(&shape), Scheme::Voronoi).unwrap();
    let nodes = || table.network().nodes();
    testing::assert_exact_toward(&table, nodes().step_by(400));
    testing::assert_robust(&table, 0);
    assert!(nodes().all(|node| table.address(node).as_bytes().len() <= 90));
    assert!(nodes().all(|node| table.label_bytes(node).len() <= 3_200));
    let forks = nodes().zip(NodeId::all(shape.nodes).rev()).map(|(from, to)| {
        let trace = Trace::of(table.label_bytes(from), table.address(to).as_bytes());
        trace.descents.iter().map(|descent| descent.turns.len()).sum::<usize>()
    });
    assert!(forks.sum::<usize>() > shape.nodes / 2);
}

#[test]
fn hubs_and_long_chains_get_small_labels() {
    let [star, path] = [("star", "65535"), ("path", "20000")].map(|(k, n)| testing::shape(k, n, 0));
    for shape in [star, path, samples::fan(3_000)] {
        let table = testing::encode(Dress::PLAIN.network(&shape), Scheme::Voronoi).unwrap();
        let nodes = || table.network().nodes();
        testing::assert_exact_toward(&table, nodes().step_by(shape.nodes / 7));
        assert!(nodes().all(|node| table.label_bytes(node).len() <= 3_000));
    }
}

#[test]
fn the_smallest_networks_are_exact() {
    for nodes in 1..=8 {
        let path = Shape::new(nodes, (1..nodes).map(|node| (node - 1, node)).collect());
        let table = encode_shape(&path, Dress::wild(0), small_tuning(&mut Rng::new(0)));
        testing::assert_exact(&table);
        testing::assert_robust(&table, 0);
    }
}

#[test]
fn labels_are_the_same_on_any_number_of_threads() {
    let shape = testing::shape("planar", "1500", 1);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| encode_shape(&shape, Dress::PLAIN, Tuning::MEASURED))
    });
    assert!(one.network().nodes().all(|node| one.label_bytes(node) == three.label_bytes(node)));
}

fn refusal(shape: &Shape) -> String {
    testing::encode(Dress::PLAIN.network(shape), Scheme::Voronoi).unwrap_err().to_string()
}

#[test]
fn a_network_that_is_not_planar_is_refused_with_advice_and_the_nodes_that_show_it() {
    let utilities = Shape::new(6, (0..3).flat_map(|a| (3..6).map(move |b| (a, b))).collect());
    let message = refusal(&testing::beside(&samples::fan(10), &utilities));
    assert!(message.contains("not planar, so use `separator`"), "{message}");
    let names: Vec<_> = (10..16).map(|node| format!("\"{node:08}\"")).collect();
    assert!(message.ends_with(&names.join(", ")), "{message}");
}

#[test]
fn a_network_past_the_limit_is_refused() {
    let message = refusal(&testing::shape("path", &(MAX_NODES + 1).to_string(), 0));
    assert!(message.contains(&format!("up to {MAX_NODES} connected nodes")), "{message}");
}
