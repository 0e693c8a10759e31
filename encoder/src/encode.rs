//! From a network to a checked table: tries the schemes, and keeps the smallest labels.

mod assemble;
mod error;
mod ports;
mod prepare;

pub use error::{EncodeError, Refusal};
pub(crate) use prepare::Prepared;

use crate::scheme::{self, Job, Unfit};
use crate::{Coverage, Network, NodeId, Progress, Scheme, Table, analyze, verify};
use assemble::Draft;

/// `auto` takes the smallest of the first tier in which a scheme applies. Within a tier, the
/// likeliest winner is first, because its size lets the others give up early.
const TIERS: [&[Scheme]; 2] =
    [&[Scheme::Product, Scheme::Median, Scheme::Curved], &[Scheme::Separator, Scheme::Table]];

/// The self-check takes all pairs up to this many nodes, and a sample above.
const ALL_PAIRS_NODES: usize = 512;

/// Up to this many nodes a `table` is so cheap that it is built even to learn its exact size.
const CHEAP_TABLE_NODES: usize = 2048;

/// What the labels must be like. The default is `auto`, with no limit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EncodeOptions {
    /// The scheme to use, or `None` for the smallest that applies.
    pub scheme: Option<Scheme>,
    /// Allow only schemes whose queries take constant time.
    pub constant_time: bool,
    /// Allow only schemes whose largest label has at most this many bytes.
    pub max_label_bytes: Option<usize>,
}

/// A table, and what was learnt while making it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Encoded {
    /// The labels, checked against graph search.
    pub table: Table,
    /// Why each other scheme that was tried lost.
    pub passed_over: Vec<Refusal>,
    /// A lower bound on the largest node's bytes with a packed routing table instead.
    pub routing_table_bytes: usize,
    /// The cables whose loss would split the network.
    pub bridges: Vec<(NodeId, NodeId)>,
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
pub fn encode(
    network: Network,
    options: &EncodeOptions,
    progress: &dyn Progress,
) -> Result<Encoded, EncodeError> {
    let prepared = Prepared::new(&network)?;
    let mut contest = Contest::new(&network, &prepared, options);
    match &options.scheme {
        Some(scheme) => contest.enter(*scheme, progress),
        None => {
            for tier in TIERS {
                if contest.best.is_none() {
                    tier.iter().for_each(|&scheme| contest.enter(scheme, progress));
                }
            }
        }
    }
    let routing_table_bytes = contest.routing_table_bytes;
    let (draft, passed_over) = contest.finish()?;
    let table = draft.into_table(network, &prepared)?;

    let nodes = table.network().node_count();
    let coverage = match nodes {
        ..=ALL_PAIRS_NODES => Coverage::AllPairs,
        _ => Coverage::Sample(3 * nodes as u64),
    };
    let (checked, bridges) = rayon::join(
        || verify::against(&table, &prepared.graph, coverage, progress),
        || analyze::weak_points(table.network(), &prepared.graph).bridges,
    );
    let pairs_checked = checked.map_err(EncodeError::SelfCheck)?.pairs;
    Ok(Encoded { table, passed_over, routing_table_bytes, bridges, pairs_checked })
}

/// The schemes tried so far.
struct Contest<'a> {
    network: &'a Network,
    prepared: &'a Prepared,
    options: &'a EncodeOptions,
    routing_table_bytes: usize,
    best: Option<Draft>,
    refusals: Vec<Refusal>,
    /// The least of the largest labels that were over the limit.
    least_oversize: Option<(usize, Scheme)>,
}

impl<'a> Contest<'a> {
    fn new(network: &'a Network, prepared: &'a Prepared, options: &'a EncodeOptions) -> Self {
        let largest = prepared.components.subgraph(&prepared.graph, prepared.components.largest());
        let routing_table_bytes = scheme::table::estimate(&largest).largest;
        let (best, refusals, least_oversize) = Default::default();
        Self { network, prepared, options, routing_table_bytes, best, refusals, least_oversize }
    }

    fn enter(&mut self, scheme: Scheme, progress: &dyn Progress) {
        match self.attempt(scheme, progress) {
            Ok(draft) => {
                if let Some(beaten) = self.best.replace(draft) {
                    self.refusals.push(Refusal::new(beaten.scheme, beaten.loses(), self.network));
                }
            }
            Err(unfit) => self.refusals.push(Refusal::new(scheme, unfit, self.network)),
        }
    }

    /// The scheme's labels, if they are allowed and better than the best so far.
    fn attempt(&mut self, scheme: Scheme, progress: &dyn Progress) -> Result<Draft, Unfit> {
        if self.options.constant_time && !scheme.is_constant_time() {
            return Err(Unfit::because("its queries do not take constant time"));
        }
        let limit = self.options.max_label_bytes.unwrap_or(usize::MAX);
        let costly = self.network.node_count() > CHEAP_TABLE_NODES;
        if scheme == Scheme::Table && costly && self.routing_table_bytes > limit {
            let bytes = self.routing_table_bytes;
            return Err(Unfit::because(format!("its largest label would take over {bytes} bytes")));
        }
        let job = Job {
            progress,
            ceiling: self.best.as_ref().map(|best| best.ceiling(self.prepared)),
            label_limit: None,
        };
        let draft =
            self.prepared.draft(scheme, &job, |graph, job| scheme::encode(scheme, graph, job))?;
        if draft.max_label_bytes > limit {
            let bytes = draft.max_label_bytes;
            self.least_oversize.take_if(|&mut (least, _)| bytes < least);
            self.least_oversize.get_or_insert((bytes, scheme));
            return Err(Unfit::because(format!("its largest label takes {bytes} bytes")));
        }
        match &self.best {
            Some(best) if best.size() <= draft.size() => Err(draft.loses()),
            _ => Ok(draft),
        }
    }

    fn finish(self) -> Result<(Draft, Vec<Refusal>), EncodeError> {
        let refusals = self.refusals;
        match (self.best, self.options.max_label_bytes.zip(self.least_oversize)) {
            (Some(draft), _) => Ok((draft, refusals)),
            (None, Some((limit, (smallest, scheme)))) => {
                Err(EncodeError::OverLimit { limit, smallest, scheme, refusals })
            }
            (None, None) => Err(EncodeError::Refused(refusals)),
        }
    }
}
