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
mod search_tree;
#[cfg(test)]
mod tests;

use hoplabel_decoder::layout::voronoi::{FORK, MAX_REGION_NODES};

use super::{Job, Parts, Unfit};
use crate::NodeId;
use crate::graph::Graph;
use crate::graph::planar::{Embedding, Obstruction};
use level::Piece;

/// Nodes in one component. Encoding time grows with the square.
pub(crate) const MAX_NODES: usize = 100_000;

/// What trades label size against address size and query time. Labels state all that they need, so
/// the decoder knows none of this.
#[derive(Clone, Copy, Debug)]
struct Tuning {
    /// The paper's r is the piece's node count over this. At least 2.
    shrink: usize,
    /// The paper's B: the most sites that a query tries one by one. From 2 to under [`FORK`].
    /// Below 6, labels grow and queries get no faster.
    leaf_sites: usize,
    /// A piece of up to this many nodes gets a table. At least 6, since fewer may have no cut.
    table_nodes: usize,
    /// A site with more children than this has its ports put in the addresses.
    listed_branches: usize,
}

impl Tuning {
    const MEASURED: Self =
        Self { shrink: 64, leaf_sites: 6, table_nodes: 128, listed_branches: FORK as usize };

    fn region_nodes(self, piece_nodes: usize) -> usize {
        piece_nodes.div_ceil(self.shrink).max(self.table_nodes).min(MAX_REGION_NODES)
    }
}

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
