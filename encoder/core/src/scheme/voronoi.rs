//! Labels for planar networks whose queries take polylogarithmic time.
//!
//! After section 5 of Gawrychowski and Uznański, "Better distance labeling for unweighted planar
//! graphs". The network is divided into regions. An address holds the node's distance from each
//! site on the edge of its region, and its place in that site's shortest-path tree. A label holds,
//! for every region, a search tree over the Voronoi diagram in which each site starts with its
//! distance from this node. What lies strictly inside a region is labelled again in the same way.
//!
//! Labels take O(√n log n) bits, a query O(log² n) time, and encoding O(n²).

mod atlas;
mod diagram;
mod division;
mod level;
mod locator;
mod packing;
mod piece;
mod search_tree;
#[cfg(test)]
mod tests;
mod tuning;

use super::{Job, Parts, Unfit};
use crate::NodeId;
use crate::graph::Graph;
use crate::graph::planar::{Embedding, Obstruction};
use piece::Piece;
use tuning::Tuning;

/// Nodes in one component. Encoding time grows with the square.
pub(crate) const MAX_NODES: usize = 100_000;

pub(super) fn encode(graph: &Graph, job: &Job<'_>) -> Result<Parts, Unfit> {
    encode_tuned(graph, job, Tuning::MEASURED)
}

fn encode_tuned(graph: &Graph, job: &Job<'_>, tuning: Tuning) -> Result<Parts, Unfit> {
    if graph.node_count() > MAX_NODES {
        return Err(Unfit::because(format!(
            "it takes up to {MAX_NODES} connected nodes, and this network has {}; use `separator`",
            graph.node_count()
        )));
    }
    let embedding = Embedding::of(graph).ok_or_else(|| not_planar(graph))?;
    let ports = embedding.darts().map(|dart| {
        let arc = graph.arc(NodeId(embedding.tail(dart)), NodeId(embedding.head(dart)));
        graph.port(arc.expect("the embedding has the graph's edges"))
    });
    let piece = Piece { ports: ports.collect(), graph: embedding };
    let labels = piece.labels(tuning, job.progress);
    Ok(Parts::write(labels.len(), |node, address, local| {
        address.append(&labels[node].address);
        local.append(&labels[node].local);
    }))
}

fn not_planar(graph: &Graph) -> Unfit {
    const REASON: &str = "the network is not planar, so use `separator`";
    match Obstruction::find(graph) {
        Some(Obstruction::FiveNodes(nodes)) => Unfit::shown_by(
            format!("{REASON}; separate paths join each of these nodes to the other four"),
            nodes,
        ),
        Some(Obstruction::ThreeAndThree(first, last)) => Unfit::shown_by(
            format!(
                "{REASON}; separate paths join each of the first three nodes to the last three"
            ),
            [first, last].concat(),
        ),
        None => Unfit::because(REASON),
    }
}
