use super::flags::SerialFlags;
use super::report::{Traced, keep_verdict};
use crate::files::TableArg;
use crate::output;

/// Show the path that a packet really takes from the node attached to this host
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// The packet's destination
    node: String,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    serial: SerialFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let table = self.table.open()?;
        let to = table.network().find(&self.node)?;
        let mut host = self.serial.open()?;
        let from = host.attached(&table)?;
        let journey = host.trace(&table, to)?;
        let traced = Traced::new(table.network(), (from, to), &journey);
        keep_verdict(if self.json {
            output::print_json(&traced)
        } else {
            output::print(|out| Ok(writeln!(out, "{traced}")?))
        })?;
        anyhow::ensure!(
            journey.delivered,
            "the packet was lost; `hoplabel check` looks for the fault"
        );
        Ok(())
    }
}
