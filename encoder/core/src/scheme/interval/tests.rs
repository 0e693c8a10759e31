use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hoplabel_decoder::{Address, Error};

use super::MAX_NODES;
use crate::graph::Graph;
use crate::network::{Builder, Plug};
use crate::scheme::{Job, Unfit};
use crate::testing::{self, Dress, Shape};
use crate::{NodeId, Progress, Scheme, Table};

fn table(shape: &Shape, dress: Dress) -> Table {
    testing::encode(dress.network(shape), Scheme::Interval).unwrap()
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// Counts the steps of all stages.
#[derive(Default)]
struct Steps(AtomicU64);

impl Progress for Steps {
    fn begin(&self, _stage: &str, _steps: u64) {}

    fn advance(&self, steps: u64) {
        self.0.fetch_add(steps, Relaxed);
    }
}

/// Why there are no labels under `limit`, if there are none, and the steps that were reported.
fn attempt(shape: &Shape, limit: usize) -> (Option<Unfit>, u64) {
    let (graph, steps) = (Graph::of_network(&Dress::PLAIN.network(shape)), Steps::default());
    let job = Job { label_limit: Some(limit), ..Job::new(&steps) };
    (super::encode(&graph, &job).err(), steps.0.into_inner())
}

#[test]
fn any_network_matches_graph_search() {
    let kinds = [
        ("holes", "9x7"),
        ("regular", "30"),
        ("planar", "60"),
        ("tree", "50"),
        ("torus", "5x6"),
        ("hypercube", "5"),
        ("path", "2"),
    ];
    for seed in 0..112 {
        let (kind, size) = kinds[seed % kinds.len()];
        let max_cost = [1, 3, 1000, 1 << 27][seed % 4];
        let seed = seed as u64;
        let table =
            table(&testing::shape(kind, size, seed), Dress { max_cost, ..Dress::wild(seed) });
        testing::assert_exact(&table);
        testing::assert_robust(&table, seed);
    }
}

#[test]
fn several_blocks_match_graph_search_and_keep_the_address_short() {
    let kinds = [("path", "256"), ("ring", "257"), ("planar", "512"), ("holes", "25x25")];
    for (seed, (kind, size)) in (0..).zip(kinds) {
        for (max_cost, address_bytes) in [(1, 12), (100, 16), (1 << 24, 16)] {
            let dress = Dress { max_cost, ..Dress::wild(seed) };
            let table = table(&testing::shape(kind, size, seed), dress);
            testing::assert_exact(&table);
            testing::assert_robust(&table, seed);
            assert!(table.max_address_bytes() <= address_bytes, "{kind}, costs to {max_cost}");
        }
    }
}

#[test]
fn components_and_nodes_on_their_own_match_graph_search() {
    let pair =
        testing::beside(&testing::shape("planar", "300", 1), &testing::shape("ring", "5", 1));
    let table = table(&testing::beside(&pair, &Shape::new(2, Vec::new())), Dress::wild(1));
    testing::assert_exact(&table);
    testing::assert_robust(&table, 1);
}

#[test]
fn hubs_with_many_equally_short_paths_match_graph_search() {
    // Each leaf hangs on two of three hubs, so a hub's exits span several groups.
    let edges = (3..400).flat_map(|leaf| [(leaf % 3, leaf), ((leaf + 1) % 3, leaf)]);
    let shape = Shape::new(400, edges.collect());
    for max_cost in [1, 2] {
        testing::assert_exact(&table(&shape, Dress { max_cost, ..Dress::wild(2) }));
    }
}

#[test]
fn the_longest_distance_is_exact() {
    for long_link in [0, 20, 39] {
        let mut builder = Builder::default();
        let nodes: Vec<_> = (0..=40).map(|name| builder.node(&name.to_string()).unwrap()).collect();
        for (link, &[a, b]) in nodes.array_windows().enumerate() {
            let cost = if link == long_link { u32::MAX - 39 } else { 1 };
            builder.cable(Plug::any_port(a), Plug::any_port(b), cost).unwrap();
        }
        let table = testing::encode(builder.build().unwrap(), Scheme::Interval).unwrap();
        testing::assert_exact(&table);
        testing::assert_robust(&table, 0);
    }
}

#[test]
fn the_largest_network_and_hub_match_graph_search() {
    let table = table(&testing::shape("star", &(MAX_NODES - 1).to_string(), 0), Dress::wild(3));
    testing::assert_exact_toward(&table, table.network().nodes().step_by(1500));
}

#[test]
fn a_larger_network_is_refused_at_once() {
    let refusal = Unfit::because("it takes components of up to 65536 nodes");
    assert_eq!(attempt(&testing::shape("path", "65537", 0), usize::MAX), (Some(refusal), 0));
}

#[test]
fn an_address_beyond_the_last_block_is_malformed() {
    let table = table(&testing::shape("ring", "300", 0), Dress::PLAIN);
    let mut address = table.address(NodeId(7)).as_bytes().to_vec();
    address[3] = 2;
    assert_eq!(table.label(NodeId(0)).route(Address::new(&address)), Err(Error::Malformed));
}

#[test]
fn labels_are_the_same_on_any_number_of_threads() {
    let shape = testing::shape("planar", "700", 4);
    let [one, many] = [1, 5].map(|threads| on_threads(threads, || table(&shape, Dress::wild(4))));
    assert!(one.network().nodes().all(|node| one.label_bytes(node) == many.label_bytes(node)));
}

#[test]
fn the_first_label_over_the_limit_ends_the_work() {
    let shape = testing::shape("planar", "700", 5);
    let table = table(&shape, Dress::PLAIN);
    assert_eq!(attempt(&shape, table.max_label_bytes()).0, None);

    let limit = table.max_label_bytes() * 3 / 4;
    let mut sizes = table.network().nodes().map(|node| table.label_bytes(node).len());
    let first = Unfit::OverLimit { bytes: sizes.find(|&bytes| bytes > limit).unwrap() };
    for threads in [1, 5] {
        let (unfit, steps) = on_threads(threads, || attempt(&shape, limit));
        assert_eq!(unfit.as_ref(), Some(&first));
        assert!(steps < 2 * 700, "the sample and all labels took {steps} steps");
    }
}

#[test]
fn the_forecast_refuses_a_network_without_locality_and_passes_a_tree() {
    let (unfit, steps) = attempt(&testing::shape("regular", "5000", 0), 2560);
    assert!(matches!(unfit, Some(Unfit::OverLimit { bytes: 3000..5000 })), "{unfit:?}");
    assert_eq!(steps, 0);
    assert_eq!(attempt(&testing::shape("tree", "5000", 0), 400).0, None);
}

#[test]
fn the_forecast_sees_a_hub_that_the_sample_misses() {
    let (unfit, steps) = attempt(&testing::shape("star", "5000", 0), 2560);
    assert!(matches!(unfit, Some(Unfit::OverLimit { bytes: 5000.. })), "{unfit:?}");
    assert_eq!(steps, 0);
}
