//! What all labels of a network share: the order of the nodes, its blocks and their anchors.

use hoplabel_decoder::layout::address::TAG_BYTES;
use hoplabel_decoder::layout::interval::{ADDRESS_HEAD, INDEX_BITS};
use rayon::prelude::*;

use super::anchors::{self, Budget};
use super::block::Block;
use super::reorder;
use super::sample::Sample;
use crate::graph::Graph;
use crate::{NodeId, Progress};

/// Blocks are as large as the format allows. Smaller ones need fewer runs, but more lists.
const BLOCK_NODES: usize = 1 << INDEX_BITS;

/// The most bytes of an address in a connected network, with its tag.
const ADDRESS_BYTES_IN_HOPS: usize = 12;
/// One under the 16 that `auto` calls short, which leaves room for a component's number.
const ADDRESS_BYTES_WITH_COSTS: usize = 15;

/// Packet bytes are dearer than flash: an address may grow by this many bits for each run, of
/// about 20 bits, that the mean label loses.
const ADDRESS_BITS_PER_RUN: usize = 4;

/// Each source costs more time in choosing anchors than in ordering, so fewer are used.
const SOURCES_FOR_ANCHORS: usize = 512;

pub(super) struct Plan {
    /// The graph with its nodes numbered in order, so that a search's results are in order too.
    pub graph: Graph,
    /// For each node of the original graph, its number in `graph`.
    pub indexes: Vec<NodeId>,
    pub blocks: Vec<Block>,
}

impl Plan {
    /// Improves `order` and chooses anchors, both to suit the sample.
    pub fn new(
        graph: &Graph,
        mut sample: Sample,
        order: Vec<NodeId>,
        progress: &dyn Progress,
    ) -> Self {
        let nodes = graph.node_count();
        let block_count = nodes.div_ceil(BLOCK_NODES);
        progress.begin("ordering nodes and choosing anchors", block_count as u64);
        let order = reorder::improve(graph, &sample, order);
        let mut indexes = vec![NodeId::default(); nodes];
        NodeId::all(nodes).for_each(|index| indexes[order[index]] = index);

        sample.views.truncate(SOURCES_FOR_ANCHORS);
        let budget = Budget {
            address_bits: bits_for_fields(graph),
            runs_per_bit: (sample.views.len() / (ADDRESS_BITS_PER_RUN * block_count)) as u32,
        };
        let block = |number: usize| {
            let indexes = number * nodes / block_count..(number + 1) * nodes / block_count;
            let anchors = anchors::choose(&sample, &order[indexes.clone()], budget);
            progress.advance(1);
            Block::new(indexes, anchors)
        };
        let blocks = (0..block_count).into_par_iter().map(block).collect();
        Self { graph: graph.induced(&order, |node| Some(indexes[node])), indexes, blocks }
    }
}

/// The room that the longest address has for its anchors' fields.
fn bits_for_fields(graph: &Graph) -> u32 {
    let bytes = if graph.has_costs() { ADDRESS_BYTES_WITH_COSTS } else { ADDRESS_BYTES_IN_HOPS };
    (bytes - TAG_BYTES) as u32 * u8::BITS - ADDRESS_HEAD.iter().sum::<u32>()
}
