use std::path::PathBuf;

use hoplabel::nodes::{UpdateOptions, UpdatePlan, read_key};

use super::flags::{PeerFlags, SerialFlags};
use super::report::{note_out_of_reach, note_unprotected};
use crate::files::open_table;
use crate::output::{self, counted};
use crate::progress::Bar;

/// Move a running network to a new table file. If it is interrupted, run it again
#[derive(clap::Args)]
pub struct Args {
    /// The table file whose labels the nodes hold now
    old: PathBuf,
    /// The table file with the new labels
    new: PathBuf,
    /// The key that the nodes were flashed with
    #[arg(long, value_name = "FILE")]
    key: PathBuf,
    #[command(flatten)]
    peers: PeerFlags,
    /// Which node of NEW the host is attached to, if all nodes are blank
    #[arg(long, value_name = "NODE")]
    attached: Option<String>,
    /// Go ahead although some nodes cannot be reached, now or by the cables of NEW
    #[arg(long)]
    partial: bool,
    /// Go ahead although some nodes hold neither OLD nor NEW
    #[arg(long)]
    any_table: bool,
    #[command(flatten)]
    serial: SerialFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let (old, new) = (open_table(&self.old)?, open_table(&self.new)?);
        let key = read_key(&self.key)?;
        let mut options = UpdateOptions::default();
        options.peers = self.peers.parse(new.network())?;
        options.attached = self.attached.map(|name| new.network().find(&name)).transpose()?;
        (options.partial, options.any_table) = (self.partial, self.any_table);

        let (mut host, progress) = (self.serial.open()?, Bar::new());
        let plan = UpdatePlan::new(&mut host, &old, &new, &options, &progress)?;
        let updated = plan.run(&mut host, &key, &progress)?;
        drop(progress);
        updated.differences.iter().for_each(output::warn);
        note_out_of_reach(updated.out_of_reach);
        note_unprotected(&updated.unprotected, new.network());
        let (switched, unchanged) = (counted(updated.switched, "node"), updated.unchanged);
        output::print(|out| {
            Ok(writeln!(
                out,
                "{switched} switched to the new labels, {unchanged} had them already"
            )?)
        })
    }
}
