//! The diagrams of one hole, as every node of the piece sees it.

use foldhash::fast::RandomState;
use hashbrown::HashMap;
use rayon::prelude::*;

use super::diagram::Diagram;
use super::division::{Hole, Region};
use super::locator::Locator;
use super::search_tree::{SiteTree, Way, ways_to};
use crate::graph::planar::Embedding;

pub(super) struct Atlas {
    /// For each site, its shortest paths through the region.
    pub trees: Vec<SiteTree>,
    /// For each site, the way to it from every node of the piece.
    pub approaches: Vec<Vec<Way>>,
    /// One for each different diagram.
    pub locators: Vec<Locator>,
    /// For each node of the piece.
    pub views: Vec<View>,
}

/// How one source sees the hole.
#[derive(Clone, Copy)]
pub(super) struct View {
    /// Its distance to the nearest site.
    pub base: u32,
    pub locator: usize,
}

impl Atlas {
    /// Takes one search of the piece for each site, and at most one of the region for each source.
    pub fn new(
        piece: &Embedding,
        region: &Region,
        hole: &Hole,
        targets: &[u32],
        leaf_sites: usize,
    ) -> Self {
        let own = &region.graph.embedding;
        let (trees, approaches): (Vec<_>, Vec<_>) = (hole.sites.par_iter())
            .map(|&site| {
                let node = region.graph.nodes[own.tail(site) as usize];
                (SiteTree::new(own, site), ways_to(piece, node))
            })
            .unzip();

        // Sources whose distances differ only by a constant share a diagram, as most far ones do.
        let mut numbers: HashMap<Vec<u32>, usize, RandomState> = HashMap::default();
        let mut weights = Vec::new();
        let view = |source: usize| {
            weights.clear();
            weights.extend(approaches.iter().map(|ways| ways[source].distance));
            let base = *weights.iter().min().expect("a hole has a site");
            weights.iter_mut().for_each(|weight| *weight -= base);
            let unused = numbers.len();
            View { base, locator: *numbers.entry_ref(weights.as_slice()).or_insert(unused) }
        };
        let views = (0..piece.node_count()).map(view).collect();
        let mut patterns: Vec<_> = numbers.into_iter().collect();
        patterns.sort_unstable_by_key(|&(_, number)| number);

        let locators = patterns.into_par_iter().map(|(weights, _)| {
            let diagram = Diagram::new(region, hole, &trees, &weights);
            Locator::new(diagram, targets, trees.len(), leaf_sites)
        });
        Self { locators: locators.collect(), trees, approaches, views }
    }
}
