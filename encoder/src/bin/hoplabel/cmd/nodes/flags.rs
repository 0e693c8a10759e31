//! The flags that several of the commands for nodes share.

use std::path::PathBuf;
use std::time::{Duration, UNIX_EPOCH};

use hoplabel::nodes::{Firmware, Host, Key, Provisioning, SerialLine, read_key};
use hoplabel::{Network, NodeId, Table};

use crate::output;

/// What goes on a node beside its label.
#[derive(clap::Args)]
pub struct RecordFlags {
    /// The network's key, without which nodes refuse updates
    #[arg(long, value_name = "FILE")]
    key: Option<PathBuf>,
    /// Give every node this node's address, under ROLE or else under its name (repeatable)
    #[arg(long = "peer", value_name = "[ROLE=]NODE")]
    peers: Vec<String>,
    /// The records' generation (version counter). Nodes accept only updates with a higher one.
    /// By default it is 1, or with a key it follows the clock
    #[arg(long, value_name = "N")]
    generation: Option<u32>,
}

impl RecordFlags {
    pub fn provisioning<'a>(
        &self,
        table: &'a Table,
        firmware: Option<&Firmware>,
    ) -> anyhow::Result<Provisioning<'a>> {
        let mut provisioning = Provisioning::new(table).with_generation(self.generation());
        if let Some(key) = self.key(firmware)? {
            provisioning = provisioning.with_key(key);
        }
        for peer in &self.peers {
            let (role, node) = parse_peer(peer, table.network())?;
            provisioning = provisioning.with_peer(&role, node)?;
        }
        Ok(provisioning)
    }

    pub fn generation(&self) -> u32 {
        self.generation
            .unwrap_or_else(|| if self.key.is_some() { generation_by_clock() } else { 1 })
    }

    pub fn key(&self, firmware: Option<&Firmware>) -> anyhow::Result<Option<Key>> {
        let key = self.key.as_deref().map(read_key).transpose()?;
        if key.is_some() && firmware.is_some_and(|firmware| !firmware.takes_updates()) {
            output::warn("this firmware was built without updates, so it has no use for a key");
        }
        Ok(key)
    }
}

/// The seconds since 2026 began. An update takes longer than a second and adds one, so a node that
/// is flashed again gets a generation above that of any update which it has had.
fn generation_by_clock() -> u32 {
    const START_OF_2026: Duration = Duration::from_secs(1_767_225_600);
    let since = (UNIX_EPOCH + START_OF_2026).elapsed().unwrap_or_default();
    u32::try_from(since.as_secs()).map_or(1, |seconds| seconds.max(1))
}

/// The peers of nodes that may have some already.
#[derive(clap::Args)]
pub struct PeerFlags {
    /// Replace the nodes' peers with these (repeatable). By default they keep theirs
    #[arg(long = "peer", value_name = "[ROLE=]NODE")]
    peers: Vec<String>,
    /// Leave the nodes without peers
    #[arg(long, conflicts_with = "peers")]
    no_peers: bool,
}

impl PeerFlags {
    /// `None` if the nodes are to keep theirs.
    pub fn parse(&self, network: &Network) -> anyhow::Result<Option<Vec<(String, NodeId)>>> {
        let peers = self.peers.iter().map(|peer| parse_peer(peer, network));
        (self.no_peers || !self.peers.is_empty()).then(|| peers.collect()).transpose()
    }
}

/// Reads `[ROLE=]NODE`. A node's name may itself hold an equals sign.
fn parse_peer(text: &str, network: &Network) -> anyhow::Result<(String, NodeId)> {
    let split = text.split_once('=').filter(|_| network.node(text).is_none());
    let (role, name) = split.unwrap_or((text, text));
    Ok((role.to_owned(), network.find(name)?))
}

/// The nodes of these names, or all if there are none.
pub fn chosen_nodes(names: &[String], network: &Network) -> anyhow::Result<Vec<NodeId>> {
    if names.is_empty() {
        return Ok(network.nodes().collect());
    }
    Ok(names.iter().map(|name| network.find(name)).collect::<Result<_, _>>()?)
}

/// How to reach the node that is attached to this host.
#[derive(clap::Args)]
pub struct SerialFlags {
    /// The serial port that the node's host UART is on, or the terminal of `emulate --attach`
    #[arg(long, value_name = "DEVICE")]
    serial: String,
    /// The serial port's baud rate. With 0 it stays as it is
    #[arg(long, default_value_t = 115_200)]
    baud: u32,
    /// How long to wait for each reply
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = parse_seconds)]
    timeout: Duration,
}

impl SerialFlags {
    pub fn open(&self) -> anyhow::Result<Host<SerialLine>> {
        Ok(Host::new(SerialLine::open(&self.serial, self.baud)?, self.timeout))
    }
}

pub fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.filter(|seconds| !seconds.is_zero()).ok_or("give a number of seconds above 0")
}
