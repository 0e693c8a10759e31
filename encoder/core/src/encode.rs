//! From a network to a checked table: picks a scheme, assembles the labels, and checks them.

mod assemble;
mod contest;
mod error;
mod options;
mod ports;
mod prepare;
mod rank;

#[cfg(any(test, feature = "testing"))]
pub(crate) use assemble::Draft;
pub use assemble::Figures;
pub use contest::Candidate;
pub use error::{EncodeError, Refusal};
pub use options::{Capacity, EncodeOptions, Prefer};
pub(crate) use prepare::Prepared;

use crate::graph::bridges::WeakPoints;
use crate::weak_points::weak_points;
use crate::{Coverage, Network, NodeId, Progress, Table, verify};
use contest::Contest;

/// The self-check takes all pairs up to this many nodes, and a sample above.
const ALL_PAIRS_NODES: usize = 512;

/// A table, and what was learnt while making it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Encoded {
    /// The labels, checked against graph search.
    pub table: Table,
    /// Why each other scheme that was tried lost.
    pub passed_over: Vec<Refusal>,
    /// What became of each scheme that was tried: of all, with [`EncodeOptions::explain`].
    pub candidates: Vec<Candidate>,
    /// A lower bound on the largest node's bytes with a packed routing table instead.
    pub routing_table_bytes: usize,
    /// The cables whose loss would split the network.
    pub bridges: Vec<(NodeId, NodeId)>,
    /// The nodes whose loss would split the network.
    pub cut_nodes: Vec<NodeId>,
    /// How many pairs of nodes the self-check covered.
    pub pairs_checked: u64,
}

/// Labels every node, on all cores, and checks the labels through the real decoder.
///
/// The same network and options always give the same bytes.
///
/// # Errors
///
/// If no allowed scheme applies or fits, or the network is past one of the
/// [`limits`](crate::limits).
///
/// # Examples
///
/// ```
/// use hoplabel_encoder::{EncodeOptions, Silent, encode, generate};
///
/// let network = generate::network("ring", "12", 0)?;
/// let encoded = encode(network, &EncodeOptions::default(), &Silent)?;
/// assert!(encoded.bridges.is_empty(), "a ring survives the loss of any one cable");
///
/// let table = encoded.table;
/// let label = table.label_bytes(table.network().find("7")?); // What node 7 stores.
/// assert!(label.len() <= table.max_label_bytes());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn encode(
    network: Network,
    options: &EncodeOptions,
    progress: &dyn Progress,
) -> Result<Encoded, EncodeError> {
    let prepared = Prepared::new(&network)?;
    let contest = Contest::new(&network, &prepared, options, progress);
    let routing_table_bytes = contest.routing_table_bytes;
    let (draft, candidates) = contest.run()?;
    let passed_over = candidates.iter().filter_map(|lost| lost.refusal.clone()).collect();
    let table = draft.into_table(network, &prepared)?;

    let nodes = table.network().node_count();
    let coverage = match nodes {
        ..=ALL_PAIRS_NODES => Coverage::AllPairs,
        _ => Coverage::Sample(3 * nodes as u64),
    };
    let (checked, WeakPoints { bridges, cut_nodes }) = rayon::join(
        || verify::against(&table, &prepared.graph, coverage, progress),
        || weak_points(table.network(), &prepared.graph),
    );
    let pairs_checked = checked.map_err(EncodeError::SelfCheck)?.pairs;
    Ok(Encoded {
        table,
        passed_over,
        candidates,
        routing_table_bytes,
        bridges,
        cut_nodes,
        pairs_checked,
    })
}
