use std::collections::BTreeSet;

use super::growth::{Patch, TYPES};
use super::*;
use crate::graph::components::Components;
use crate::rng::Rng;
use crate::testing::{self, Shape};

fn find(kind: &str, size: &str) -> Result<Faces, Flaw> {
    Faces::find(&testing::graph(&testing::shape(kind, size, 1)))
}

/// Asserts that the faces, with one outer face, are those of a plane embedding.
fn assert_plane(graph: &Graph, faces: &Faces) {
    assert_eq!(graph.node_count() + faces.count(), graph.edge_count() + 1, "Euler's formula");
    let mut used = BTreeSet::new();
    for sides in faces.iter() {
        let nodes: BTreeSet<_> = sides.iter().map(|&arc| graph.head(arc)).collect();
        assert!(sides.len() >= 3 && nodes.len() == sides.len(), "a face is a simple cycle");
        for (index, &arc) in sides.iter().enumerate() {
            let next = sides[(index + 1) % sides.len()];
            assert_eq!(graph.head(arc), graph.head(faces.reverse(next)));
            assert_eq!(faces.locate(arc), Some((sides, index)));
            assert!(used.insert(arc), "an arc is on one face");
        }
    }
}

#[test]
fn the_faces_are_those_that_a_patch_was_grown_from_whatever_the_root() {
    for seed in 0..1500 {
        let mut rng = Rng::new(seed);
        let patch = Patch::glued(TYPES[seed as usize % 3], 5 + rng.below(300), &mut rng);
        let mut names: Vec<_> = NodeId::all(patch.shape.nodes).collect();
        rng.shuffle(&mut names);
        let edges = patch.shape.edges.iter().map(|&(a, b)| (names[a], names[b]));
        let graph = Graph::from_edges(names.len(), edges);

        let faces = Faces::find(&graph).unwrap_or_else(|flaw| panic!("seed {seed}: {flaw:?}"));
        assert_plane(&graph, &faces);
        let found: BTreeSet<BTreeSet<_>> =
            faces.iter().map(|sides| sides.iter().map(|&arc| graph.head(arc)).collect()).collect();
        let grown = patch.faces.iter().map(|face| face.iter().map(|&node| names[node]).collect());
        assert_eq!(found, grown.collect(), "seed {seed}");
        for (node, &name) in names.iter().enumerate() {
            assert_eq!(faces.is_inner(name), !patch.rim.contains(&node), "seed {seed}");
        }
    }
}

#[test]
fn a_damaged_patch_gives_a_flaw_or_a_plane_embedding() {
    let (mut flawed, mut plane) = (0, 0);
    for seed in 0..4000 {
        let mut rng = Rng::new(seed);
        let patch = Patch::glued(TYPES[seed as usize % 3], 8 + rng.below(50), &mut rng);
        let graph = testing::graph(&testing::near_miss(&patch.shape, &mut rng));
        if Components::of(&graph).count() > 1 {
            continue;
        }
        match Faces::find(&graph) {
            Ok(faces) => {
                assert_plane(&graph, &faces);
                assert!(is_planar(&graph), "seed {seed}");
                plane += 1;
            }
            Err(flaw) => {
                assert!((2..=5).contains(&flaw.witness.len()), "{flaw:?}");
                flawed += 1;
            }
        }
    }
    assert!(flawed > 500 && plane > 500, "{flawed} flawed, {plane} plane");
}

fn is_planar(graph: &Graph) -> bool {
    let edges = graph.edges().map(|(a, b)| (a.0, b.0));
    let graph = rustworkx_core::petgraph::graph::UnGraph::<(), ()>::from_edges(edges);
    rustworkx_core::planar::is_planar(&graph)
}

#[test]
fn graphs_that_are_not_plane_are_flawed() {
    for (kind, size) in [("torus", "9x9"), ("mesh", "4x4x4"), ("regular", "200000")] {
        assert!(find(kind, size).is_err(), "{kind}");
    }
}

#[test]
fn a_link_out_of_a_ring_of_faces_is_named() {
    let mut grid = testing::shape("grid", "3x3", 0);
    grid.edges.push((4, 9));
    let flaw = Faces::find(&testing::graph(&Shape::new(10, grid.edges))).unwrap_err();
    assert_eq!(flaw.witness, [NodeId(4), NodeId(9)]);
}

#[test]
fn long_faces_and_high_degrees_are_ordinary() {
    assert_eq!(find("ring", "500001").unwrap().sides(Face(0)).len(), 500_001);
    assert_eq!(find("star", "65535").unwrap().count(), 0);
    let fan = find("tiling", "4x60000x200000").unwrap();
    assert!(fan.is_inner(NodeId(0)) && fan.iter().all(|sides| sides.len() == 4));
}
