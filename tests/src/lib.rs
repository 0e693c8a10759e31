//! What the tests across crates and the benchmark share.

pub mod cases;
pub mod cli;
pub mod oracle;
pub mod probe;
pub mod router_figures;

use std::path::PathBuf;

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
pub fn read_topology(path: &std::path::Path) -> anyhow::Result<hoplabel::Network> {
    let sandbox = cli::Sandbox::default();
    let table = sandbox.path("table");
    sandbox.ok(&["encode", &path.canonicalize()?.to_string_lossy(), "-o", "table"]);
    Ok(hoplabel::Table::open(table)?.network().clone())
}
