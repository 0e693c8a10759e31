//! What several of the commands for nodes print.

use hoplabel::nodes::Journey;
use hoplabel::{Network, NodeId};

use crate::output::{self, Tsv};

/// A traced packet, as `emulate` and `trace` print it.
#[derive(serde::Serialize)]
pub struct Traced<'a> {
    from: &'a str,
    to: &'a str,
    delivered: bool,
    path: Vec<&'a str>,
    /// The counter that it was dropped under, if the last node of the path said so.
    dropped: Option<&'static str>,
    #[serde(skip)]
    journey: &'a Journey,
}

impl<'a> Traced<'a> {
    pub fn new(network: &'a Network, (from, to): (NodeId, NodeId), journey: &'a Journey) -> Self {
        Self {
            from: network.name(from),
            to: network.name(to),
            delivered: journey.delivered,
            path: journey.path.iter().map(|&node| network.name(node)).collect(),
            dropped: journey.lost.map(|cause| cause.name()),
            journey,
        }
    }
}

impl std::fmt::Display for Traced<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let path =
            self.path.iter().map(|name| Tsv(name).to_string()).collect::<Vec<_>>().join(" -> ");
        write!(f, "{} to {}: ", Tsv(self.from), Tsv(self.to))?;
        match self.journey.lost {
            _ if self.delivered => {
                write!(f, "{path} ({})", output::counted(self.path.len() - 1, "hop"))
            }
            Some(cause) => write!(f, "lost after {path}: {cause}"),
            None => write!(f, "lost: no reply came back"),
        }
    }
}

/// Prints a result whose verdict is still to be given: a closed pipe must not turn a failure into
/// a success.
pub fn keep_verdict(printed: anyhow::Result<()>) -> anyhow::Result<()> {
    printed.or_else(|error| if output::is_closed_pipe(&error) { Ok(()) } else { Err(error) })
}

pub fn note_out_of_reach(count: usize) {
    if count > 0 {
        let nodes = output::counted(count, "node");
        output::warn(format_args!(
            "the network has {nodes} in other components; attach the host to those in turn"
        ));
    }
}

pub fn note_unprotected(nodes: &[NodeId], network: &Network) {
    if let Some(&first) = nodes.first() {
        let (nodes, first) = (output::counted(nodes.len(), "node"), network.name(first));
        output::warn(format_args!(
            "in {nodes}, such as {first:?}, the record leaves no room for the ways around a dead \
             neighbour; smaller labels would"
        ));
    }
}
