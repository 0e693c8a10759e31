//! The flags for reading a topology file.

use std::path::Path;

use hoplabel::Network;

#[derive(clap::Args, Clone)]
pub struct ReadFlags {
    /// Measure distance by this column or attribute, instead of in hops
    #[arg(long, value_name = "FIELD")]
    pub cost: Option<String>,
}

impl ReadFlags {
    /// Reads the topology at `path`, or standard input for `-`, and prints its warnings.
    pub fn read(&self, path: &Path) -> anyhow::Result<Network> {
        anyhow::bail!("{}: no format can be read yet", path.display())
    }
}
