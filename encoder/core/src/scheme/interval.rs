//! Any network of up to 65,536 nodes: a routing table, compressed into runs.
//!
//! The nodes are put in an order in which neighbours are reached alike from most sources. A label
//! then needs one port for each run of that order, as in Strasser, Botea and Harabor, *Compressing
//! optimal paths with run length encoding*. Distances come in runs too: seen from afar, those to a
//! stretch of nodes differ by a constant from those of some *anchor*, which the addresses hold.
//!
//! The order and the anchors are guessed from a sample of sources. Every run is made from the
//! source's true paths, so a bad guess costs bytes and never exactness.
//!
//! Labels take O(n log n) bits at worst, a query two binary searches of at most eight steps, and
//! encoding one search from each node, in O(n + m) memory besides the labels.

mod anchors;
mod batch;
mod bisection;
mod block;
mod forecast;
mod paths;
mod plan;
mod reorder;
mod sample;
#[cfg(test)]
mod tests;
mod write;

use std::sync::Mutex;

use hoplabel_decoder::layout::interval::INDEX_BITS;

use super::{Job, Parts, Unfit};
use crate::NodeId;
use crate::graph::Graph;
use plan::Plan;
use sample::Sample;
use write::Writer;

pub(crate) const MAX_NODES: usize = 1 << (2 * INDEX_BITS);

/// More sampled sources than this hardly shrink the labels.
const SAMPLED_SOURCES: usize = 1024;
/// The sample keeps six bytes for each pair of a source and a node, so this bounds its memory.
const SAMPLED_PAIRS: usize = 1 << 25;

pub(super) fn encode(graph: &Graph, job: &Job<'_>) -> Result<Parts, Unfit> {
    let nodes = graph.node_count();
    if nodes > MAX_NODES {
        return Err(Unfit::because(format!("it takes components of up to {MAX_NODES} nodes")));
    }
    let order = bisection::order(graph);
    forecast::check(graph, &order, job)?;
    let sample = Sample::new(graph, SAMPLED_SOURCES.min(SAMPLED_PAIRS / nodes), job.progress);
    write_labels(&Plan::new(graph, sample, order, job.progress), job)
}

/// Searches from every node, or up to the first whose label is over the job's limit.
fn write_labels(plan: &Plan, job: &Job<'_>) -> Result<Parts, Unfit> {
    let nodes = plan.graph.node_count();
    job.progress.begin("searching from each node", nodes as u64);
    let oversize = Mutex::new(None::<(NodeId, usize)>);
    let first_oversize = || oversize.lock().expect("no thread panics with the lock");
    let scratch = || Writer::new(plan);
    let parts = Parts::write_with(nodes, scratch, |writer, node, address, local| {
        // Earlier nodes still get their turn, so the refusal is the same whichever thread is faster.
        if first_oversize().is_some_and(|(first, _)| first < node) {
            return;
        }
        let bytes = writer.write(node, address, local);
        if job.label_limit.is_some_and(|limit| bytes > limit) {
            let mut first = first_oversize();
            *first = first.filter(|&(first, _)| first < node).or(Some((node, bytes)));
        }
        job.progress.advance(1);
    });
    first_oversize().map_or(Ok(parts), |(_, bytes)| Err(Unfit::OverLimit { bytes }))
}
