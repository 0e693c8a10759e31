//! What the tests across crates and the benchmark share.

pub mod attached;
pub mod bounds;
pub mod cases;
pub mod cli;
pub mod dead_nodes;
pub mod field;
pub mod oracle;
pub mod probe;
pub mod router_figures;
pub mod stack;
pub mod transfer;

use std::path::{Path, PathBuf};

use hoplabel::network::{Builder, Plug};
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

/// The network with a seeded cost from 1 to `most` on each cable.
pub fn with_costs(network: &Network, most: u32) -> Network {
    let mut rng = fastrand::Rng::with_seed(0);
    copy(network, |port| port, || rng.u32(1..=most)).build().expect("it was a network before")
}

/// The network with gaps between its ports and a lone node beside it, so that its labels need a
/// port list and a component.
pub fn with_long_headers(network: &Network) -> Network {
    let mut builder = copy(network, |port| 3 * port + 1, || 1);
    builder.node("lone").expect("there is room for a node");
    builder.build().expect("it was a network before")
}

fn copy(network: &Network, port: impl Fn(u16) -> u16, mut cost: impl FnMut() -> u32) -> Builder {
    let mut builder = Builder::default();
    for cable in network.cables() {
        let [a, b] = cable.ends.map(|end| {
            Plug::at(builder.node(network.name(end.node)).expect("a name fits"), port(end.port))
        });
        builder.cable(a, b, cost()).expect("the cable fitted before");
    }
    builder
}
