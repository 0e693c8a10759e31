//! A short cycle round a handle of a triangulated surface.
//!
//! Take a breadth-first tree, and a spanning tree of the triangles that crosses none of its links.
//! On a surface of genus `g`, `2g` links are left, and each closes a cycle with the first tree that
//! does not split the surface (Eppstein). If the second tree crosses the links of the longest
//! loops first, the shortest such loop through the root is among them (Erickson and Whittlesey).

use std::cmp::Reverse;

use super::embedding::Dart;
use super::palm_tree::NONE;
use super::triangulation::Triangulation;
use crate::graph::traversal::breadth_first;
use crate::graph::union_find::UnionFind;

impl Triangulation {
    /// The nodes, in order, of a simple cycle that does not split the surface, which must have a
    /// handle. It has at most `short_enough` nodes, or at most `spacing` more than the shortest.
    pub(super) fn cycle_round_a_handle(&self, spacing: usize, short_enough: usize) -> Vec<u32> {
        let shortest = |cycles: &[Vec<u32>]| {
            cycles.iter().min_by_key(|cycle| cycle.len()).expect("there is a handle").clone()
        };
        let basis = self.handle_cycles(self.centre());
        let mut best = shortest(&basis);
        // The shortest cycle crosses one of the basis, so it passes near one of these roots.
        for &root in basis.iter().flat_map(|cycle| cycle.iter().step_by(spacing)) {
            if best.len() <= short_enough {
                break;
            }
            best = std::cmp::min_by_key(best, shortest(&self.handle_cycles(root)), Vec::len);
        }
        best
    }

    /// Two cycles for each handle, from one breadth-first tree.
    fn handle_cycles(&self, root: u32) -> Vec<Vec<u32>> {
        let tree = Tree::new(self, root);
        let mut links: Vec<Dart> = (0..3 * self.triangle_count() as Dart)
            .filter(|&dart| dart < self.twin(dart) && !tree.has(dart))
            .collect();
        links.sort_by_key(|&dart| {
            Reverse(tree.level(self.tail(dart)) + tree.level(self.head(dart)))
        });
        let mut regions = UnionFind::new(self.triangle_count());
        links.retain(|&dart| {
            !regions.unite(self.triangle(dart) as usize, self.triangle(self.twin(dart)) as usize)
        });
        links.into_iter().map(|dart| tree.path(self.tail(dart), self.head(dart))).collect()
    }
}

/// A breadth-first tree.
struct Tree<'a> {
    mesh: &'a Triangulation,
    levels: Vec<u32>,
    /// The dart that reaches each node from its parent.
    entries: Vec<Dart>,
}

impl<'a> Tree<'a> {
    fn new(mesh: &'a Triangulation, root: u32) -> Self {
        let (mut levels, mut entries) =
            (vec![NONE; mesh.node_count()], vec![NONE; mesh.node_count()]);
        levels[root as usize] = 0;
        let darts = |node| mesh.round(mesh.exit(node));
        breadth_first(&mut vec![root], darts, |node, dart| {
            let head = mesh.head(dart);
            (levels[head as usize] == NONE).then(|| {
                (levels[head as usize], entries[head as usize]) = (levels[node as usize] + 1, dart);
                head
            })
        });
        Self { mesh, levels, entries }
    }

    fn level(&self, node: u32) -> u32 {
        self.levels[node as usize]
    }

    fn has(&self, dart: Dart) -> bool {
        let enters = |dart| self.entries[self.mesh.head(dart) as usize] == dart;
        enters(dart) || enters(self.mesh.twin(dart))
    }

    /// The nodes from one end to the other.
    fn path(&self, mut from: u32, mut to: u32) -> Vec<u32> {
        let parent = |node: u32| self.mesh.tail(self.entries[node as usize]);
        let (mut up, mut down) = (Vec::new(), Vec::new());
        while from != to {
            if self.level(from) >= self.level(to) {
                up.push(from);
                from = parent(from);
            } else {
                down.push(to);
                to = parent(to);
            }
        }
        up.into_iter().chain([from]).chain(down.into_iter().rev()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Embedding, handle_cut, port_order_genus};
    use super::*;
    use crate::graph::Graph;
    use crate::graph::cut::Split;
    use crate::rng::Rng;
    use crate::testing::{self, Dress};
    use crate::{generate, graph::planar::samples};

    fn surface(size: &str) -> Graph {
        Graph::of_network(&generate::network("surface", size, 0).unwrap())
    }

    #[test]
    fn a_surface_has_the_genus_that_was_asked_for() {
        for (genus, nodes) in [(1, 9), (1, 1000), (2, 18), (3, 500), (8, 1000), (64, 1000)] {
            assert_eq!(port_order_genus(&surface(&format!("{genus}x{nodes}"))), genus);
        }
    }

    /// Every order of ports leaves a tree or a ring in the plane, and none does that for K₅, whose
    /// one face at genus 3 is the fewest there can be.
    #[test]
    fn any_order_of_ports_has_a_genus_that_the_graph_allows() {
        let pairs = (0..5).flat_map(|b| (0..b).map(move |a| (a, b)));
        let clique = testing::Shape::new(5, pairs.collect());
        let genus = |shape, seed| {
            let dress = Dress { max_cost: 1, ..Dress::wild(seed) };
            port_order_genus(&Graph::of_network(&dress.network(shape)))
        };
        let [tree, ring] = ["tree", "ring"].map(|kind| testing::shape(kind, "30", 0));
        for seed in 0..40 {
            assert_eq!((genus(&tree, seed), genus(&ring, seed)), (0, 0));
            assert!((1..=3).contains(&genus(&clique, seed)));
        }
    }

    #[test]
    fn each_cut_lowers_the_genus() {
        let shuffled = (0..150).map(|seed| {
            let shape = samples::any(5 + seed as usize, &mut Rng::new(seed));
            Graph::of_network(&Dress::wild(seed).network(&shape))
        });
        let mut pieces: Vec<Graph> =
            shuffled.chain(["1x9", "2x300", "8x2000"].map(surface)).collect();
        let mut cuts = 0;
        while let Some(graph) = pieces.pop() {
            let genus = port_order_genus(&graph);
            if genus > 0 {
                let split = Split::new(&graph, &handle_cut(&graph));
                let left: Vec<_> =
                    split.pieces().map(|piece| split.subgraph(&graph, piece)).collect();
                assert!(left.iter().map(port_order_genus).sum::<usize>() < genus);
                pieces.extend(left);
                cuts += 1;
            }
        }
        assert!(cuts > 300, "{cuts}");
    }

    #[test]
    fn every_root_together_finds_the_shortest_way_round_a_torus() {
        // 20 columns of 21 rows.
        let mesh = Triangulation::new(&Embedding::by_ports(&surface("1x420")));
        assert_eq!(mesh.cycle_round_a_handle(1, 0).len(), 20);
    }
}
