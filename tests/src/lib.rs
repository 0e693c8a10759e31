//! What the tests across crates and the benchmark share.

pub mod cases;
pub mod cli;
pub mod oracle;
pub mod probe;
pub mod router_figures;

use std::path::{Path, PathBuf};

use hoplabel::{EncodeOptions, Network, Scheme, Silent, Table, read};

/// The folder of public topology files that the ignored tests read, from `HOPLABEL_TOPOLOGIES`.
///
/// # Panics
///
/// If the variable is not set.
pub fn real_topologies() -> PathBuf {
    let folder = std::env::var_os("HOPLABEL_TOPOLOGIES");
    xtask::root().join(folder.expect("HOPLABEL_TOPOLOGIES names the folder of real topologies"))
}

/// Reads a topology file with no flag.
pub fn read_topology(path: &Path) -> anyhow::Result<Network> {
    Ok(read::Source::open(path)?.topology(&read::Options::default())?.network)
}

/// The network's labels in a scheme that is known to take it.
#[track_caller]
pub fn encode(network: Network, scheme: Scheme) -> Table {
    let mut options = EncodeOptions::default();
    options.scheme = Some(scheme);
    hoplabel::encode(network, &options, &Silent).expect("the scheme takes the network").table
}
