//! The weighted median set and Wiener index of any connected graph, by a search from each node
//! that has a weight.

use rayon::prelude::*;

use crate::graph::Graph;
use crate::graph::search::Search;
use crate::{NodeId, Progress};

/// `None` if a sum passes 2¹²⁸.
pub(super) fn by_search(
    graph: &Graph,
    weights: &[u64],
    progress: &dyn Progress,
) -> Option<(Vec<NodeId>, u128)> {
    let sources: Vec<NodeId> = graph.nodes().filter(|&node| weights[node] > 0).collect();
    progress.begin("searching from each node", sources.len() as u64);
    let batch_totals = |batch: &[NodeId]| {
        let (mut search, mut totals) = (Search::new(graph), vec![0u128; graph.node_count()]);
        for &source in batch {
            for (node, distance) in search.run(source).reached() {
                let term = u128::from(weights[source]) * u128::from(distance);
                totals[node] = totals[node].checked_add(term)?;
            }
            progress.advance(1);
        }
        Some(totals)
    };
    let add =
        |a: Vec<u128>, b: Vec<u128>| a.into_iter().zip(b).map(|(a, b)| a.checked_add(b)).collect();
    let batch_length = sources.len().div_ceil(rayon::current_num_threads()).max(1);
    let totals = (sources.par_chunks(batch_length).map(batch_totals))
        .try_reduce(|| vec![0; graph.node_count()], add)?;

    let least = totals.iter().min()?;
    let medians = graph.nodes().filter(|&node| totals[node] == *least).collect();
    let both_ways = (totals.iter().zip(weights)).try_fold(0u128, |sum, (total, &weight)| {
        sum.checked_add(total.checked_mul(weight.into())?)
    })?;
    Some((medians, both_ways / 2))
}
