use super::*;
use crate::graph::planar::samples;
use crate::rng::Rng;
use crate::testing::{self, Dress, Shape};
use crate::{EncodeError, EncodeOptions, Network, NodeId, Scheme, Silent, Table, generate};

fn encode(shape: &Shape, dress: Dress, effort: Effort) -> Table {
    let encoder = |graph: &Graph, job: &Job<'_>| encode_by(effort, MAX_PORTALS, graph, job);
    testing::encode_with(dress.network(shape), Scheme::Separator, encoder).unwrap()
}

/// A ring, and each other pair with this chance.
fn dense(nodes: usize, percent: usize, rng: &mut Rng) -> Shape {
    let pairs = (0..nodes).flat_map(|b| (0..b).map(move |a| (a, b)));
    Shape::new(nodes, pairs.filter(|&(a, b)| a + 1 == b || rng.below(100) < percent).collect())
}

fn any_shape(rng: &mut Rng) -> Shape {
    let (nodes, sides) = (4 + rng.below(110), format!("{}x{}", 3 + rng.below(9), 3 + rng.below(9)));
    match rng.below(8) {
        0 => testing::shape("torus", &sides, 0),
        1 => testing::shape("holes", &sides, rng.next_u64()),
        2 => testing::shape("regular", &(2 * nodes).to_string(), rng.next_u64()),
        3 => dense(nodes / 2 + 2, rng.pick(&[5, 20, 60, 100]), rng),
        4 => testing::beside(&any_shape(rng), &Shape::new(2, vec![])),
        5 => testing::near_miss(&samples::any(nodes, rng), rng),
        _ => samples::any(nodes, rng),
    }
}

fn assert_exact_on_sample(table: &Table) {
    let nodes = table.network().node_count();
    testing::assert_exact_toward(table, (0..nodes).step_by(nodes / 12).map(NodeId::new));
}

/// Costs up to 3 make many ties.
#[test]
fn any_network_matches_graph_search() {
    for seed in 0..600 {
        let mut rng = Rng::new(seed);
        let dress = Dress { max_cost: rng.pick(&[1, 1, 3, 1000, 1 << 24]), ..Dress::wild(seed) };
        let effort = rng.pick(&[Effort::Quick, Effort::Thorough]);
        let table = encode(&any_shape(&mut rng), dress, effort);
        testing::assert_exact(&table);
        if seed % 10 == 0 {
            testing::assert_robust(&table, seed);
        }
    }
}

#[test]
fn costs_near_the_limit_are_exact_or_refused() {
    let (mut longest, mut refused) = (0, 0);
    for seed in 0..400 {
        let mut rng = Rng::new(seed);
        let shape = dense(3 + rng.below(14), rng.pick(&[0, 15, 60]), &mut rng);
        let dress = Dress { max_cost: u32::MAX >> rng.below(4), ..Dress::wild(seed) };
        let network = dress.network(&shape);
        let all = network.nodes().flat_map(|node| testing::distances(&network, node));
        let diameter = all.flatten().max().unwrap();
        match testing::encode(network, Scheme::Separator) {
            Ok(table) => {
                testing::assert_exact(&table);
                longest = longest.max(diameter);
            }
            Err(error) => {
                assert!(diameter > u32::MAX.into(), "seed {seed}: {error}");
                refused += 1;
            }
        }
    }
    assert!(longest > u64::from(u32::MAX) / 100 * 98 && refused > 20, "{longest}, {refused}");
}

#[test]
fn the_papers_cycles_alone_match_graph_search() {
    for seed in 0..200 {
        let mut rng = Rng::new(seed);
        let shape = samples::any(3 + rng.below(150), &mut rng);
        let dress = Dress { max_cost: rng.pick(&[1, 1, 9]), ..Dress::wild(seed) };
        testing::assert_exact(&encode(&shape, dress, Effort::Paper));
    }
}

/// Arbitrary ports put a small network on a surface of some low genus.
#[test]
fn the_papers_cuts_alone_match_graph_search_on_surfaces() {
    for seed in 0..200 {
        let mut rng = Rng::new(seed);
        let genus = 1 + rng.below(16);
        let (kind, size) = match seed % 2 {
            0 => ("surface", format!("{genus}x{}", genus * (9 + rng.below(12)))),
            _ => ("regular", (8 + 6 * genus).to_string()),
        };
        let (max_cost, arbitrary_ports) = (rng.pick(&[1, 1, 9, 1_000_000]), kind == "regular");
        let dress = Dress { max_cost, arbitrary_ports, ..Dress::wild(seed) };
        testing::assert_exact(&encode(&testing::shape(kind, &size, seed), dress, Effort::Paper));
    }
}

#[test]
fn the_limit_on_genus_holds_from_both_sides() {
    let options =
        EncodeOptions { scheme: Some(Scheme::Separator), cuts: Cuts::Paper, ..Default::default() };
    let encode =
        |size| crate::encode(generate::network("surface", size, 0).unwrap(), &options, &Silent);
    assert_exact_on_sample(&encode("64x2000").unwrap().table);
    let error = encode("65x2000").unwrap_err().to_string();
    assert!(error.contains("genus 65") && error.contains("at most 64"), "{error}");
}

/// The bits of the distances from each of `nodes` to the next, by graph search.
fn weight(network: &Network, nodes: &[NodeId]) -> usize {
    let distance = |pair: &[NodeId]| testing::distances(network, pair[0])[pair[1]].unwrap();
    nodes.windows(2).map(|pair| 1 + distance(pair).ilog2() as usize).sum()
}

/// Left to its estimate, the encoder takes the whole spine of a comb as one cut.
#[test]
fn no_cut_is_heavier_than_the_limit() {
    for (spine, tooth) in [(500, 1), (600, 3), (2000, 2)] {
        let nodes = spine * (1 + tooth);
        let edges = (1..nodes).map(|node| (node - if node < spine { 1 } else { spine }, node));
        let network = Dress::PLAIN.network(&Shape::new(nodes, edges.collect()));
        let (graph, limit) = (Graph::of_network(&network), 8 * nodes.isqrt() + 32);
        for effort in [Effort::Quick, Effort::Thorough] {
            let (free, _) = choose::within(&graph, effort, |_| usize::MAX);
            assert!(weight(&network, &free.nodes) > limit, "{spine}");
            assert!(weight(&network, &choose::best(&graph, effort).0.nodes) <= limit, "{spine}");
        }
    }
}

#[test]
fn where_no_cut_is_light_enough_the_papers_is_taken() {
    for (kind, size) in [("planar", "300"), ("surface", "3x300")] {
        let graph = Graph::of_network(&generate::network(kind, size, 0).unwrap());
        let (cut, _) = choose::within(&graph, Effort::Quick, |_| 0);
        assert_eq!(cut.nodes, choose::best(&graph, Effort::Paper).0.nodes, "{kind}");
    }
}

/// Each link becomes a path, which makes every face that many times as long.
fn subdivided(shape: &Shape, hops: usize) -> Shape {
    let (mut nodes, mut edges) = (shape.nodes, Vec::new());
    for &(a, b) in &shape.edges {
        let path: Vec<_> = [a].into_iter().chain(nodes..nodes + hops - 1).chain([b]).collect();
        edges.extend(path.windows(2).map(|hop| (hop[0], hop[1])));
        nodes += hops - 1;
    }
    Shape::new(nodes, edges)
}

#[test]
fn the_papers_cycles_alone_give_labels_of_root_n_bits_on_long_faces() {
    for (side, hops) in [(25, 1), (100, 1), (8, 12), (32, 12), (10, 100)] {
        let shape = subdivided(&testing::shape("grid", &format!("{side}x{side}"), 0), hops);
        let table = encode(&shape, Dress::PLAIN, Effort::Paper);
        let bits = 8 * table.max_label_bytes();
        assert!(bits <= 32 * shape.nodes.isqrt(), "{bits} bits for {} nodes", shape.nodes);
        assert_exact_on_sample(&table);
    }
}

/// The first two have no small cuts, so all their nodes are ranked at once, and sieved.
#[test]
fn large_networks_of_awkward_shapes_match_graph_search() {
    let shapes = [
        ("regular", "3000", 1),
        ("hypercube", "11", 1),
        ("regular", "1200", 5),
        ("mesh", "12x12x12", 1),
        ("star", "20000", 7),
        ("path", "100000", 1000),
    ];
    for (kind, size, max_cost) in shapes {
        let dress = Dress { max_cost, ..Dress::wild(1) };
        assert_exact_on_sample(&encode(&testing::shape(kind, size, 0), dress, Effort::Quick));
    }
}

#[test]
fn the_limit_on_portals_holds_from_both_sides() {
    let network = Dress::PLAIN.network(&dense(40, 100, &mut Rng::new(0)));
    let with_limit = |limit| {
        testing::encode_with(network.clone(), Scheme::Separator, |graph, job| {
            encode_by(Effort::Quick, limit, graph, job)
        })
    };
    // In a clique, one node of every pair must be a portal of the other.
    assert!(with_limit(40 * 40).is_ok());
    let error = with_limit(40 * 39 / 2).unwrap_err();
    assert!(
        matches!(error, EncodeError::Refused(_)) && error.to_string().contains("no small cuts")
    );
}
