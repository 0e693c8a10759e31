//! Finds out in a few hundred searches that labels will be too large, so that none are made.
//!
//! It writes a few labels from a rough plan. They are larger than the real plan's would be, by
//! nearly as much as a network's largest label is larger than most. So their mean foretells the
//! largest real label. It is meant to err low: that wastes a real plan, where too high a forecast
//! would cost the network its constant time.

use rayon::prelude::*;

use super::plan::Plan;
use super::sample::{Sample, shuffled_nodes};
use super::write::Writer;
use crate::graph::Graph;
use crate::limits::MAX_LABEL_BYTES;
use crate::scheme::{Job, Unfit};
use crate::{NodeId, Silent};

/// Up to this many nodes, the real labels are so soon made that nothing is left to a forecast.
const CERTAIN_NODES: usize = 4096;
/// The sources that the rough plan is made for.
const SAMPLED_SOURCES: usize = 64;
/// The labels that are written from it.
const TRIAL_LABELS: usize = 64;

/// Refuses a graph whose labels are likely to pass the job's limit, or not to fit in memory.
pub(super) fn check(graph: &Graph, order: &[NodeId], job: &Job<'_>) -> Result<(), Unfit> {
    if graph.node_count() <= CERTAIN_NODES {
        return Ok(());
    }
    let (sizes, hubs_size) = trial_sizes(graph, order);
    // In hops, the real plan gains less over the rough one.
    let usual = mean(if graph.has_costs() { &sizes } else { &sizes[TRIAL_LABELS / 4..] });
    // A hub's label can be far larger than any in a sample. The real plan takes up to 40% off it.
    let bytes = usual.max(hubs_size * 3 / 5);
    if job.label_limit.is_some_and(|limit| bytes > limit) {
        return Err(Unfit::OverLimit { bytes });
    }
    let total = mean(&sizes) as u64 * graph.node_count() as u64;
    if total > MAX_LABEL_BYTES {
        return Err(Unfit::because(format!(
            "its labels would take about {} MiB, and the limit is {} MiB",
            total >> 20,
            MAX_LABEL_BYTES >> 20
        )));
    }
    Ok(())
}

/// The bytes of a few labels from a rough plan, least first, and those of the node with most links.
fn trial_sizes(graph: &Graph, order: &[NodeId]) -> (Vec<usize>, usize) {
    let sample = Sample::new(graph, SAMPLED_SOURCES, &Silent);
    let plan = Plan::new(graph, sample, order.to_vec(), &Silent);
    // The plan flatters the sources that it was made for, so these are others.
    let nodes = &shuffled_nodes(graph)[SAMPLED_SOURCES..][..TRIAL_LABELS];
    let size = |writer: &mut Writer<'_>, &node| {
        writer.write(node, &mut Default::default(), &mut Default::default())
    };
    let mut sizes: Vec<_> = nodes.par_iter().map_init(|| Writer::new(&plan), size).collect();
    sizes.sort_unstable();
    let hub = graph.nodes().max_by_key(|&node| graph.degree(node)).expect("a graph has a node");
    (sizes, size(&mut Writer::new(&plan), &hub))
}

fn mean(sizes: &[usize]) -> usize {
    sizes.iter().sum::<usize>() / sizes.len()
}
