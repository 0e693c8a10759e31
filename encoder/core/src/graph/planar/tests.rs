use std::collections::BTreeSet;

use rustworkx_core::petgraph::graph::UnGraph;

use super::*;
use crate::graph::search::Search;
use crate::rng::Rng;
use crate::testing::{Shape, graph, shape};

fn oracle_says_planar(graph: &Graph) -> bool {
    let edges = graph.edges().map(|(a, b)| (a.0, b.0));
    rustworkx_core::planar::is_planar(&UnGraph::<(), ()>::from_edges(edges))
}

fn embed(shape: &Shape) -> Embedding {
    Embedding::of(&graph(shape)).expect("the shape is planar")
}

/// A rotation system is a plane drawing exactly when each component obeys Euler's formula.
fn assert_draws(embedding: &Embedding, graph: &Graph) {
    for node in graph.nodes() {
        let mut drawn: Vec<_> = embedding.neighbours(node.0).iter().copied().map(NodeId).collect();
        drawn.sort_unstable();
        assert_eq!(drawn, graph.neighbours(node));
        assert!(embedding.darts_from(node.0).all(|dart| embedding.tail(dart) == node.0));
    }
    for Subgraph { embedding: part, .. } in embedding.components(embedding.nodes(), |_| true) {
        let faces = part.faces().len().max(1);
        assert_eq!(part.node_count() + faces, part.dart_count() / 2 + 2, "{graph:?}");
    }
}

/// A planar graph with some edges taken out and a few random ones put in.
fn nearly_planar(seed: u64) -> Graph {
    let rng = &mut Rng::new(seed);
    let Shape { nodes, mut edges, .. } = samples::any(3 + rng.below(60), rng);
    edges.truncate(edges.len() - rng.below(1 + edges.len() / 3));
    for _ in 0..rng.below(6) {
        edges.push((rng.below(nodes), rng.below(nodes)));
    }
    graph(&Shape::new(nodes, edges))
}

#[test]
fn agrees_with_rustworkx_and_euler() {
    let mut verdicts = [0; 2];
    for graph in (0..10_000).map(nearly_planar) {
        let planar = oracle_says_planar(&graph);
        verdicts[usize::from(planar)] += 1;
        assert_eq!(is_planar(&graph), planar, "{graph:?}");
        match Embedding::of(&graph) {
            Some(embedding) => assert_draws(&embedding, &graph),
            None => assert!(!planar, "{graph:?}"),
        }
    }
    assert!(verdicts.iter().all(|&count| count > 2_000), "{verdicts:?}");
}

#[test]
fn all_graphs_of_up_to_six_nodes_agree_with_rustworkx_and_euler() {
    for nodes in 0..=6 {
        let pairs: Vec<_> = (0..nodes).flat_map(|b| (0..b).map(move |a| (a, b))).collect();
        for set in 0..1u32 << pairs.len() {
            let chosen = (0..pairs.len()).filter(|bit| set >> bit & 1 == 1);
            let graph = graph(&Shape::new(nodes, chosen.map(|bit| pairs[bit]).collect()));
            let embedding = Embedding::of(&graph).inspect(|drawn| assert_draws(drawn, &graph));
            assert_eq!(embedding.is_some(), oracle_says_planar(&graph), "{graph:?}");
        }
    }
}

#[test]
fn deep_and_wide_graphs_need_no_call_stack() {
    for shape in [shape("path", "1000000", 0), samples::fan(65_536), samples::tube(3, 50_000)] {
        let cut = cycle_separator(&graph(&shape), 1).unwrap();
        assert!((1..=6).contains(&cut.len()), "{cut:?}");
    }
}

#[test]
fn every_non_planar_sample_has_an_obstruction() {
    for graph in (0..1_000).map(nearly_planar).chain([graph(&shape("torus", "40x40", 0))]) {
        assert_eq!(Obstruction::find(&graph).is_none(), oracle_says_planar(&graph), "{graph:?}");
    }
}

#[test]
fn an_obstruction_names_the_branch_nodes() {
    // Each pair is joined through a node of its own, and a grid hangs from node 99.
    let hidden = |pairs: Vec<(usize, usize)>| {
        let paths = (200..).zip(pairs).flat_map(|(middle, (a, b))| [(a, middle), (middle, b)]);
        let edges = paths.chain(shape("grid", "10x10", 0).edges);
        Obstruction::find(&graph(&Shape::new(210, edges.collect()))).unwrap()
    };
    let five = (99..104).flat_map(|b| (99..b).map(move |a| (a, b)));
    let expected = Obstruction::FiveNodes([99, 100, 101, 102, 103].map(NodeId));
    assert_eq!(hidden(five.collect()), expected);

    let (houses, wells) = ([99, 120, 140], [110, 130, 150]);
    let six = houses.into_iter().flat_map(|a| wells.map(|b| (a, b)));
    let expected = Obstruction::ThreeAndThree(houses.map(NodeId::new), wells.map(NodeId::new));
    assert_eq!(hidden(six.collect()), expected);
}

#[test]
fn crossing_a_filled_face_takes_logarithmic_time() {
    for nodes in [3, 4, 5, 6, 7, 10, 33, 100, 1_000] {
        let mesh = Triangulation::new(&embed(&shape("ring", &nodes.to_string(), 0)));
        assert_eq!(mesh.triangle_count(), 2 * mesh.node_count() - 4);
        let sides = (0..mesh.triangle_count() as u32).flat_map(|triangle| mesh.sides(triangle));
        let edges = sides.map(|dart| (NodeId(mesh.tail(dart)), NodeId(mesh.head(dart))));
        let filled = Graph::from_edges(mesh.node_count(), edges);
        assert!(is_planar(&filled));
        let mut search = Search::new(&filled);
        search.run(NodeId(0));
        for node in 1..nodes {
            // The diagonals of the squares can halve the paper's bound of 1 + log d.
            let log = u64::from(u32::min(node, nodes - node).ilog2());
            let across = search.distance(NodeId(node)).unwrap();
            assert!(log < 2 * across && across <= 2 * log + 3, "{node} of {nodes}");
        }
    }
}

/// Checks what `balanced_cycle` promises.
fn assert_short_simple_and_balanced(embedding: &Embedding, weighted: &[Dart], roots: u32) {
    let mesh = Triangulation::new(embedding);
    let cycle = mesh.balanced_cycle(weighted, roots);
    let length = cycle.nodes.len();
    assert_eq!(cycle.nodes.iter().collect::<BTreeSet<_>>().len(), length);
    assert!(length <= (8 * mesh.node_count()).isqrt() + 4);

    let sides = (0..mesh.triangle_count() as u32).flat_map(|triangle| mesh.sides(triangle));
    let edge = sides.filter(|&dart| cycle.encloses(dart) && !cycle.encloses(mesh.twin(dart)));
    let edge: BTreeSet<_> = edge.map(|dart| [mesh.tail(dart), mesh.head(dart)]).collect();
    let steps = (0..length).map(|at| [cycle.nodes[at], cycle.nodes[(at + 1) % length]]);
    assert_eq!(edge, steps.collect());

    let inside = weighted.iter().filter(|&&dart| cycle.encloses(dart)).count();
    assert!(3 * inside.max(weighted.len() - inside) <= 2 * weighted.len() + 3);
}

#[test]
fn cycles_are_short_simple_and_balanced_for_any_weights() {
    for seed in 0..3_000 {
        let rng = &mut Rng::new(seed);
        let embedding = embed(&samples::any(3 + rng.below(400), rng));
        let share = rng.below(100);
        let weighted: Vec<_> = embedding.darts().filter(|_| rng.below(100) <= share).collect();
        assert_short_simple_and_balanced(&embedding, &weighted, rng.pick(&[1, 1, 3]));
    }
}

#[test]
fn cycles_are_short_where_one_level_holds_most_of_the_weight() {
    // Often no ring is balanced, and the tube makes the fundamental cycles long.
    for seed in 0..600 {
        let rng = &mut Rng::new(seed);
        let (girth, rings) = (3 + rng.below(10), 100 + rng.below(200));
        let embedding = embed(&samples::tube(girth, rings));
        let heavy = rng.below(rings);
        let ring = |dart: Dart| embedding.tail(dart) as usize / girth;
        let in_band = |dart: Dart| ring(dart) == heavy && ring(embedding.twin(dart)) > heavy;
        let darts = embedding.darts();
        let weighted: Vec<_> = darts.filter(|&d| in_band(d) || rng.below(2_000) == 0).collect();
        assert_short_simple_and_balanced(&embedding, &weighted, 1);
    }
}

#[test]
fn separators_are_balanced_and_cheap_to_store_on_graphs_with_long_faces() {
    for seed in 0..600 {
        let rng = &mut Rng::new(seed);
        let graph = graph(&samples::any(if seed < 30 { 5_000 } else { 3 + rng.below(50) }, rng));
        let (nodes, embedding) = (graph.node_count(), Embedding::of(&graph).unwrap());
        let cut = cycle_separator(&graph, 1).unwrap();
        assert!(!cut.is_empty());

        let stays = |node: u32| !cut.contains(&NodeId(node));
        let rest = embedding.components(embedding.nodes().filter(|&node| stays(node)), |dart| {
            stays(embedding.tail(dart)) && stays(embedding.head(dart))
        });
        assert!(rest.iter().all(|part| part.nodes.len() <= 2 * nodes / 3 + 1));

        let mut search = Search::new(&graph);
        let gaps = cut.windows(2).map(|pair| search.run(pair[0]).distance(pair[1]).unwrap());
        let bits: u32 = gaps.map(|gap| 1 + gap.ilog2()).sum();
        assert!(bits as usize <= 4 * nodes.isqrt(), "{bits} bits, seed {seed}");
    }
}
