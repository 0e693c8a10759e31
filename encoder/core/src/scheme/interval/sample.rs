//! The paths from a few sources, which stand in for all sources while labels are planned.

use rayon::prelude::*;

use super::paths::Paths;
use crate::graph::Graph;
use crate::rng::Rng;
use crate::{NodeId, Progress};

/// Not a small number, which may have shuffled a generated network's names in just the same way.
const SEED: u64 = u64::from_le_bytes(*b"interval");

/// What one sampled source sees of each node.
pub(super) struct View {
    pub source: NodeId,
    pub distances: Vec<u32>,
    /// The [digests](super::paths::Exits::digest) of the exits.
    pub exits: Vec<u8>,
}

/// In a random order, so that the first few are a sample too.
pub(super) struct Sample {
    pub views: Vec<View>,
}

impl Sample {
    /// Searches from `count` nodes, or from all if there are fewer.
    pub fn new(graph: &Graph, count: usize, progress: &dyn Progress) -> Self {
        progress.begin("searching from a sample", count.min(graph.node_count()) as u64);
        let view = |paths: &mut Paths<'_>, source| {
            paths.run(source);
            let exits = paths.exits.iter().map(|exits| exits.digest()).collect();
            progress.advance(1);
            View { source, distances: paths.distances.clone(), exits }
        };
        let sources = shuffled_nodes(graph).into_par_iter().take(count);
        Self { views: sources.map_init(|| Paths::new(graph), view).collect() }
    }
}

/// The nodes in a fixed random order.
pub(super) fn shuffled_nodes(graph: &Graph) -> Vec<NodeId> {
    let mut nodes: Vec<_> = graph.nodes().collect();
    Rng::new(SEED).shuffle(&mut nodes);
    nodes
}
