//! What the tests across crates and the benchmark share.

pub mod cli;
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
