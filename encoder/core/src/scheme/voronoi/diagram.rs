//! The additively weighted Voronoi diagram of a region, and its dual tree.
//!
//! A node lies in the cell of the site with the least weight plus distance. Ties go to the lighter
//! site and then to the lower number. With one fixed order of preference, every shortest path from
//! a site to a node of its cell stays in the cell, so no lengths need perturbing.
//!
//! Cells are connected and all touch the hole, so the cells round one face form a convex polygon
//! on the ring of sites, and those polygons tile the ring. Cutting them into triangles gives the
//! inner vertices of the dual tree, without triangulating the region.

use super::division::{Hole, Region};
use super::search_tree::SiteTree;
use crate::graph::planar::{Dart, Embedding};

const UNCLAIMED: u32 = u32::MAX;

/// The path from a site to a corner of a face, inside the site's cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    pub site: u32,
    /// The lowest preorder number to the right of the path, in the site's tree.
    pub split: u32,
}

/// A vertex of the dual tree: three legs that meet in one face, in the order of their sites.
pub(super) type Tripod = [Leg; 3];

pub(super) struct Diagram {
    /// Each node's site.
    pub cells: Vec<u32>,
    pub tripods: Vec<Tripod>,
}

impl Diagram {
    /// Takes time linear in the region, beside sorting the sites.
    pub fn new(region: &Region, hole: &Hole, trees: &[SiteTree], weights: &[u32]) -> Self {
        let graph = &region.graph.embedding;
        let cells = grow_cells(graph, &hole.sites, weights);
        let cell = |node: u32| cells[node as usize];
        let leg = |dart: Dart| {
            let site = cell(graph.tail(dart));
            let split = trees[site as usize].splits[dart as usize];
            Leg { site, split }
        };
        let crosses = |dart: &Dart| cell(graph.tail(*dart)) != cell(graph.head(*dart));

        let (mut tripods, mut legs) = (Vec::new(), Vec::new());
        for (face, walk) in (0..).zip(region.faces.iter()) {
            let first = cell(graph.head(walk[0]));
            if face != hole.face && walk[1..].iter().any(|&dart| cell(graph.head(dart)) != first) {
                legs.extend(walk.iter().copied().filter(crosses).map(leg));
                cut_into_tripods(&mut legs, &mut tripods);
            }
        }

        // The hole counts as one face between each two neighbouring sites that have a cell.
        let living: Vec<(u32, Dart)> = (0..)
            .zip(hole.sites.iter().copied())
            .filter(|&(site, corner)| cell(graph.tail(corner)) == site)
            .collect();
        for (&(site, end), &(_, start)) in living.iter().zip(living.iter().cycle().skip(1)) {
            let walk = std::iter::successors(Some(start), |&dart| Some(graph.next_on_face(dart)));
            legs.extend(walk.take_while(|&dart| dart != end).filter(crosses).map(leg));
            let split = graph.node_count() as u32;
            legs.push(Leg { site, split });
            cut_into_tripods(&mut legs, &mut tripods);
        }
        debug_assert_eq!(tripods.len(), living.len().saturating_sub(2));
        Self { cells, tripods }
    }
}

/// One breadth-first search from all sites, each of which joins in at the end of the level that its
/// weight names. So every level stands in the queue in the order of preference.
fn grow_cells(graph: &Embedding, sites: &[Dart], weights: &[u32]) -> Vec<u32> {
    let mut waiting: Vec<(u32, u32)> = weights.iter().copied().zip(0..).collect();
    waiting.sort_unstable_by(|a, b| b.cmp(a));
    let mut cells = vec![UNCLAIMED; graph.node_count()];
    let mut queue = Vec::with_capacity(graph.node_count());
    let (mut level, mut done) = (0, 0);
    while queue.len() < cells.len() {
        while let Some((_, site)) = waiting.pop_if(|(weight, _)| *weight == level) {
            let node = graph.tail(sites[site as usize]);
            if cells[node as usize] == UNCLAIMED {
                cells[node as usize] = site;
                queue.push(node);
            }
        }
        for place in std::mem::replace(&mut done, queue.len())..done {
            let site = cells[queue[place] as usize];
            for &next in graph.neighbours(queue[place]) {
                if cells[next as usize] == UNCLAIMED {
                    cells[next as usize] = site;
                    queue.push(next);
                }
            }
        }
        level += 1;
    }
    cells
}

/// Turns the legs round one face into a fan of tripods, and empties `legs`.
fn cut_into_tripods(legs: &mut Vec<Leg>, tripods: &mut Vec<Tripod>) {
    if legs.len() >= 3 {
        legs.sort_unstable_by_key(|leg| leg.site);
        tripods.extend(legs[1..].windows(2).map(|pair| [legs[0], pair[0], pair[1]]));
    }
    legs.clear();
}
