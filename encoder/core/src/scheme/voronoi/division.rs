//! Divides the links of a plane graph into small regions with few sites and few holes.
//!
//! A region that is too large, or has too many sites or holes, is cut along a short cycle that
//! halves whichever it has too much of. That gives an r-division: `O(n/r)` regions, before they fall
//! into components, of at most `r` nodes, `O(√r)` sites and `O(1)` holes. Any division gives right
//! answers; this one makes them cheap.

use std::cmp::Reverse;

use hoplabel_decoder::layout::voronoi::MAX_HOLES;
use rayon::prelude::*;

use crate::graph::planar::{Dart, Embedding, Groups, Subgraph, Triangulation};

/// A region may have this many sites for each unit of `√r`.
const SITES_PER_SIDE: usize = 3;
/// Roots to try for each cut. Every label pays for every site, and the diagrams take far longer.
const ROOTS: u32 = 24;

/// A connected set of links. Its sites are the nodes that have links outside it too.
pub(super) struct Region {
    pub graph: Subgraph,
    pub faces: Groups,
    pub holes: Vec<Hole>,
}

/// A face of a region in which other regions lie. Each site belongs to one hole, at one corner.
pub(super) struct Hole {
    pub face: u32,
    /// For each site, the dart by which the face's walk leaves its corner. They are listed against
    /// the walk, which is the direction in which preorder numbers grow.
    pub sites: Vec<Dart>,
}

/// Divides a connected graph into regions of at most `max_nodes` nodes, or of too few to cut.
pub(super) fn divide(piece: &Embedding, max_nodes: usize) -> Vec<Region> {
    let mut regions = Vec::new();
    let mut pending = piece.components(0..1, |_| true);
    while !pending.is_empty() {
        let round: Vec<_> = (pending.par_drain(..))
            .map(|graph| {
                let region = Region::new(graph, piece);
                (region.split(max_nodes), region)
            })
            .collect();
        for (parts, region) in round {
            match parts {
                Some(parts) => pending.extend(parts),
                None => regions.push(region),
            }
        }
    }
    regions
}

impl Region {
    fn new(graph: Subgraph, piece: &Embedding) -> Self {
        let own = &graph.embedding;
        let mut after_gap = vec![false; own.dart_count()];
        for dart in own.darts() {
            let next = own.next_at_tail(dart) as usize;
            after_gap[next] = piece.next_at_tail(graph.darts[dart as usize]) != graph.darts[next];
        }
        let faces = own.faces();
        let mut holes: Vec<Hole> = (0..)
            .zip(faces.iter())
            .map(|(face, walk)| {
                let corners = walk.iter().rev().copied();
                let sites = corners.filter(|&dart| after_gap[dart as usize]).collect();
                Hole { face, sites }
            })
            .filter(|hole| !hole.sites.is_empty())
            .collect();
        // The largest holes choose first, so that a small one may be left with nothing.
        holes.sort_by_key(|hole| Reverse(hole.sites.len()));
        let mut taken = vec![false; own.node_count()];
        holes.retain_mut(|hole| {
            (hole.sites)
                .retain(|&dart| !std::mem::replace(&mut taken[own.tail(dart) as usize], true));
            !hole.sites.is_empty()
        });
        Self { graph, faces, holes }
    }

    pub fn sites(&self) -> impl Iterator<Item = Dart> {
        self.holes.iter().flat_map(|hole| hole.sites.iter().copied())
    }

    /// One dart for each thing that the region has too many of.
    fn excess(&self, max_nodes: usize) -> Option<Vec<Dart>> {
        let own = &self.graph.embedding;
        if own.node_count() > max_nodes {
            Some(own.nodes().map(|node| own.darts_from(node).start).collect())
        } else if self.sites().count().pow(2) > SITES_PER_SIDE.pow(2) * max_nodes {
            Some(self.sites().collect())
        } else if self.holes.len() > MAX_HOLES {
            Some(self.holes.iter().map(|hole| hole.sites[0]).collect())
        } else {
            None
        }
    }

    /// The components on the two sides of a cut, if the region needs one and has one.
    fn split(&self, max_nodes: usize) -> Option<Vec<Subgraph>> {
        let own = &self.graph.embedding;
        let excess = self.excess(max_nodes).filter(|_| own.node_count() >= 3)?;
        // A link on the cycle goes with its lower dart, so that is where its weight must lie.
        let link = |dart: Dart| dart.min(own.twin(dart));
        let mesh = Triangulation::new(own);
        let cycle = mesh.balanced_cycle(&excess.into_iter().map(link).collect::<Vec<_>>(), ROOTS);
        let parts: Vec<Subgraph> = [true, false]
            .into_iter()
            .flat_map(|side| {
                let on_side = |dart: Dart| cycle.encloses(link(dart)) == side;
                let seeds = own.darts().filter(|&dart| on_side(dart));
                own.components(seeds.map(|dart| own.tail(dart)), on_side)
            })
            .map(|part| part.lifted(&self.graph))
            .collect();
        (parts.len() > 1).then_some(parts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::planar::samples;
    use crate::rng::Rng;
    use crate::testing::{graph, shape};

    #[test]
    fn regions_share_out_the_links_and_keep_their_limits() {
        for seed in 0..40 {
            let rng = &mut Rng::new(seed);
            let piece = Embedding::of(&graph(&samples::any(1_500, rng))).unwrap();
            let max_nodes = rng.pick(&[40, 100, 400]);
            let regions = divide(&piece, max_nodes);

            let mut darts: Vec<_> = regions.iter().flat_map(|r| r.graph.darts.clone()).collect();
            darts.sort_unstable();
            assert!(darts.into_iter().eq(piece.darts()));

            let mut all_sites = 0;
            for region @ Region { graph, holes, .. } in &regions {
                let own = &graph.embedding;
                let mut sites: Vec<_> = region.sites().map(|site| own.tail(site)).collect();
                sites.sort_unstable();
                let shared = own.nodes().filter(|&node| {
                    own.neighbours(node).len() < piece.neighbours(graph.nodes[node as usize]).len()
                });
                assert_eq!(sites, shared.collect::<Vec<_>>());
                assert!(own.node_count() <= max_nodes && holes.len() <= MAX_HOLES);
                assert!(sites.len() <= SITES_PER_SIDE * (max_nodes.isqrt() + 1));
                all_sites += sites.len();
            }
            assert!(all_sites * max_nodes.isqrt() <= 6 * piece.node_count(), "seed {seed}");
        }
    }

    #[test]
    fn a_region_with_too_many_holes_is_cut_into_regions_with_fewer() {
        let piece = Embedding::of(&graph(&shape("grid", "30x30", 0))).unwrap();
        let stays = |node: u32| node % 10 != 5 || node / 30 % 10 != 5;
        let sieve = piece.components(0..1, |d| stays(piece.tail(d)) && stays(piece.head(d))).pop();
        let region = Region::new(sieve.unwrap(), &piece);
        assert_eq!(region.holes.len(), 9);
        for part in region.split(1_000).unwrap() {
            assert!(Region::new(part, &piece).holes.len() < 9);
        }
    }
}
