//! The commands that put a table on nodes and talk to them.

mod check;
mod counters;
mod emulate;
mod flash;
mod keygen;
mod ping;
mod provision;
mod trace;
mod update;

use std::path::PathBuf;
use std::time::Duration;

use hoplabel::nodes::{Firmware, Host, Journey, Provisioning, SerialLine, read_key};
use hoplabel::{Network, NodeId, Table};

use crate::output::{self, Tsv};

#[derive(clap::Subcommand)]
pub enum Command {
    Provision(provision::Args),
    Flash(flash::Args),
    Emulate(Box<emulate::Args>),
    Ping(ping::Args),
    Trace(trace::Args),
    Counters(counters::Args),
    Check(check::Args),
    Keygen(keygen::Args),
    Update(update::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Provision(args) => args.run(),
            Self::Flash(args) => args.run(),
            Self::Emulate(args) => args.run(),
            Self::Ping(args) => args.run(),
            Self::Trace(args) => args.run(),
            Self::Counters(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Keygen(args) => args.run(),
            Self::Update(args) => args.run(),
        }
    }
}

/// What goes on a node beside its label.
#[derive(clap::Args)]
struct RecordFlags {
    /// The network's key, without which nodes refuse updates
    #[arg(long, value_name = "FILE")]
    key: Option<PathBuf>,
    /// Give every node this node's address, under ROLE or else under its name (repeatable)
    #[arg(long = "peer", value_name = "[ROLE=]NODE")]
    peers: Vec<String>,
    /// The records' generation (version counter). Nodes accept only updates with a higher one
    #[arg(long, value_name = "N", default_value_t = 1)]
    generation: u32,
}

impl RecordFlags {
    fn provisioning<'a>(
        &self,
        table: &'a Table,
        firmware: Option<&Firmware>,
    ) -> anyhow::Result<Provisioning<'a>> {
        let mut provisioning = Provisioning::new(table).with_generation(self.generation);
        if let Some(path) = &self.key {
            provisioning = provisioning.with_key(read_key(path)?);
            if firmware.is_some_and(|firmware| !firmware.takes_updates()) {
                output::warn("this firmware was built without updates, so it has no use for a key");
            }
        }
        for peer in &self.peers {
            let (role, node) = parse_peer(peer, table.network())?;
            provisioning = provisioning.with_peer(&role, node)?;
        }
        Ok(provisioning)
    }
}

/// Reads `[ROLE=]NODE`. A node's name may itself hold an equals sign.
fn parse_peer(text: &str, network: &Network) -> anyhow::Result<(String, NodeId)> {
    let split = text.split_once('=').filter(|_| network.node(text).is_none());
    let (role, name) = split.unwrap_or((text, text));
    Ok((role.to_owned(), network.find(name)?))
}

/// The nodes of these names, or all if there are none.
fn chosen_nodes(names: &[String], network: &Network) -> anyhow::Result<Vec<NodeId>> {
    if names.is_empty() {
        return Ok(network.nodes().collect());
    }
    Ok(names.iter().map(|name| network.find(name)).collect::<Result<_, _>>()?)
}

/// How to reach the node that is attached to this host.
#[derive(clap::Args)]
struct SerialFlags {
    /// The serial port that the node's host UART is on, or the terminal of `emulate --attach`
    #[arg(long, value_name = "DEVICE")]
    serial: String,
    /// The serial port's baud rate
    #[arg(long, default_value_t = 115_200, value_parser = clap::value_parser!(u32).range(1..))]
    baud: u32,
    /// How long to wait for each reply
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = parse_seconds)]
    timeout: Duration,
}

impl SerialFlags {
    fn open(&self) -> anyhow::Result<Host<SerialLine>> {
        Ok(Host::new(SerialLine::open(&self.serial, self.baud)?, self.timeout))
    }
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.filter(|seconds| !seconds.is_zero()).ok_or("give a number of seconds above 0")
}

/// A traced packet, as `emulate` and `trace` print it.
#[derive(serde::Serialize)]
struct Traced<'a> {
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
    fn new(network: &'a Network, (from, to): (NodeId, NodeId), journey: &'a Journey) -> Self {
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
fn keep_verdict(printed: anyhow::Result<()>) -> anyhow::Result<()> {
    printed.or_else(|error| if output::is_closed_pipe(&error) { Ok(()) } else { Err(error) })
}

fn note_out_of_reach(count: usize) {
    if count > 0 {
        let nodes = output::counted(count, "node");
        output::warn(format_args!(
            "the network has {nodes} in other components; attach the host to those in turn"
        ));
    }
}
