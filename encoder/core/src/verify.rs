//! Holds a table's answers, as the real decoder gives them, against graph search.

use std::fmt;

use hoplabel_decoder::Route;
use rayon::prelude::*;

use crate::graph::Graph;
use crate::graph::search::Search;
use crate::network::End;
use crate::rng::Rng;
use crate::{NodeId, Progress, Table};

/// The most arcs that a search for near pairs scans.
const NEAR_ARCS: usize = 128;

/// Which pairs of nodes to check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coverage {
    /// Every ordered pair.
    AllPairs,
    /// About this many pairs, always the same ones. With three for each node, every label and every
    /// address is used. A third are near pairs, which reach the deep levels of a label.
    Sample(u64),
}

/// The outcome of a check that passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified {
    /// How many ordered pairs were checked.
    pub pairs: u64,
}

/// An answer that differs from graph search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mismatch(String);

impl Mismatch {
    pub(crate) fn new(description: String) -> Self {
        Self(description)
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Mismatch {}

/// Checks that the labels give true distances, and ports that start shortest paths, on all cores.
///
/// # Examples
///
/// ```
/// # use hoplabel_encoder::{EncodeOptions, encode, generate};
/// # let network = generate::network("ring", "6", 0)?;
/// # let table = encode(network, &EncodeOptions::default(), &hoplabel_encoder::Silent)?.table;
/// use hoplabel_encoder::{Coverage, Silent, verify};
///
/// let verified = verify(&table, Coverage::AllPairs, &Silent)?;
/// assert_eq!(verified.pairs, table.network().node_count().pow(2) as u64);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn verify(
    table: &Table,
    coverage: Coverage,
    progress: &dyn Progress,
) -> Result<Verified, Mismatch> {
    against(table, &Graph::of_network(table.network()), coverage, progress)
}

/// The pairs that one search checks.
#[derive(Clone, Copy)]
enum Round {
    /// From every node to the root.
    All,
    /// To and from every `stride`th node, from `first` on.
    Far { first: usize, stride: usize },
    /// From the nearest nodes to the root.
    Near,
}

pub(crate) fn against(
    table: &Table,
    graph: &Graph,
    coverage: Coverage,
    progress: &dyn Progress,
) -> Result<Verified, Mismatch> {
    let rounds = rounds(graph.node_count(), coverage);
    progress.begin("checking against graph search", rounds.len() as u64);
    // Each batch takes a search's memory, so there are few; dealt in turn, they are equally long.
    let batches = rounds.len().min(rayon::current_num_threads());
    let counts: Vec<Result<u64, Mismatch>> = (0..batches)
        .into_par_iter()
        .map(|batch| {
            let mut search = Search::new(graph);
            let check = |&(root, round)| {
                progress.advance(1);
                check_round(table, &mut search, root, round)
            };
            rounds[batch..].iter().step_by(batches).map(check).sum()
        })
        .collect();
    Ok(Verified { pairs: counts.into_iter().sum::<Result<_, _>>()? })
}

fn rounds(nodes: usize, coverage: Coverage) -> Vec<(NodeId, Round)> {
    let pairs = match coverage {
        Coverage::Sample(pairs) if pairs < (nodes as u64).pow(2) => pairs,
        _ => return NodeId::all(nodes).map(|root| (root, Round::All)).collect(),
    };
    let third = pairs.div_ceil(3).max(1) as usize;
    let far_rounds = (4 * third).div_ceil(nodes).max(4);
    let stride = (far_rounds * nodes / third).max(1);
    let near_rounds = third.div_ceil(NEAR_ARCS / 4).min(nodes);
    let far = (0..far_rounds).map(|round| Round::Far { first: round % stride, stride });
    let mut rng = Rng::new(pairs);
    let all = far.chain(std::iter::repeat_n(Round::Near, near_rounds));
    all.map(|round| (NodeId::new(rng.below(nodes)), round)).collect()
}

fn check_round(
    table: &Table,
    search: &mut Search<'_>,
    root: NodeId,
    round: Round,
) -> Result<u64, Mismatch> {
    let search = match round {
        Round::Near => search.run_near(root, NEAR_ARCS),
        _ => search.run(root),
    };
    let toward_root = |node| check_pair(table, node, root, search.distance(node), Some(search));
    let from_root = |node| check_pair(table, root, node, search.distance(node), None);
    let nodes = table.network().nodes();
    match round {
        Round::All => nodes.map(toward_root).sum(),
        Round::Near => search.order().iter().copied().map(toward_root).sum(),
        Round::Far { first, stride } => nodes
            .skip(first)
            .step_by(stride)
            .map(|node| Ok(toward_root(node)? + from_root(node)?))
            .sum(),
    }
}

/// Checks one pair, and counts it. Without a search from `to`, any port with a cable passes.
fn check_pair(
    table: &Table,
    from: NodeId,
    to: NodeId,
    expected: Option<u64>,
    search_from_to: Option<&Search<'_>>,
) -> Result<u64, Mismatch> {
    let network = table.network();
    let mismatch = |what: fmt::Arguments<'_>| {
        Mismatch(format!("from {:?} to {:?}, {what}", network.name(from), network.name(to)))
    };
    let route = table.route(from, to).map_err(|error| mismatch(format_args!("{error}")))?;
    let found = route.distance().map(u64::from);
    if found != expected {
        let [found, expected] =
            [found, expected].map(|d| d.map_or("no path".to_owned(), |d| format!("distance {d}")));
        return Err(mismatch(format_args!("the labels give {found}, and search gives {expected}")));
    }
    if let Route::Via { port, distance } = route {
        let Some(cable) = network.port(End { node: from, port }) else {
            return Err(mismatch(format_args!("the labels give port {port}, which has no cable")));
        };
        let rest = u64::from(distance).checked_sub(cable.cost.into());
        if search_from_to
            .is_some_and(|search| rest.is_none() || search.distance(cable.peer.node) != rest)
        {
            return Err(mismatch(format_args!("port {port} starts no shortest path")));
        }
    }
    Ok(1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, Dress};
    use crate::{Scheme, Silent};

    /// The labels of a grid, on a network that `change` has made differ from it.
    fn stale_table(change: impl Fn(&mut Vec<crate::network::Cable>)) -> Table {
        let network = Dress::PLAIN.network(&testing::shape("grid", "12x12", 0));
        let table = testing::encode(network.clone(), Scheme::Table).unwrap();
        let mut changed = network;
        change(&mut changed.cables);
        let (mut labels, mut starts) = (Vec::new(), vec![0]);
        for node in changed.nodes() {
            labels.extend_from_slice(table.label_bytes(node));
            starts.push(labels.len());
        }
        Table::new(changed, labels, starts, (0, 0), 0).unwrap()
    }

    #[test]
    fn a_right_table_passes_and_its_pairs_are_counted() {
        let table = stale_table(|_| ());
        assert_eq!(verify(&table, Coverage::AllPairs, &Silent).unwrap().pairs, 144 * 144);
        let sampled = verify(&table, Coverage::Sample(3000), &Silent).unwrap().pairs;
        assert!((2500..4000).contains(&sampled), "{sampled}");
    }

    #[test]
    fn wrong_distances_and_wrong_ports_are_found() {
        let dearer = stale_table(|cables| cables.iter_mut().for_each(|cable| cable.cost = 2));
        let swapped = stale_table(|cables| {
            cables.iter_mut().flat_map(|cable| &mut cable.ends).for_each(|end| end.port ^= 1);
        });
        for coverage in [Coverage::AllPairs, Coverage::Sample(500)] {
            let message = |table| verify(table, coverage, &Silent).unwrap_err().to_string();
            assert!(message(&dearer).contains("search gives distance"));
            assert!(message(&swapped).contains("port"));
        }
    }
}
