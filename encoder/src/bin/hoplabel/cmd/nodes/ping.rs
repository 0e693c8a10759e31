use super::flags::SerialFlags;
use super::report::keep_verdict;
use crate::files::TableArg;
use crate::output::{self, Tsv};

/// Send echo requests to a node, through the node attached to this host
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// The node to ping
    node: String,
    /// How many echo requests to send
    #[arg(long, short, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
    #[command(flatten)]
    serial: SerialFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let table = self.table.open()?;
        let to = table.network().find(&self.node)?;
        let name = Tsv(table.network().name(to));
        let mut host = self.serial.open()?;
        let from = host.attached(&table)?;
        anyhow::ensure!(
            table.label(from).distance(table.address(to))?.is_some(),
            "{name} is in another component than the attached node, {}",
            Tsv(table.network().name(from))
        );
        let mut lost = 0;
        for _ in 0..self.count {
            let time = host.ping(&table, to)?;
            lost += u32::from(time.is_none());
            let printed = output::print(|out| match time {
                Some(time) => {
                    Ok(writeln!(out, "reply from {name} in {:.1} ms", time.as_secs_f64() * 1e3)?)
                }
                None => Ok(writeln!(out, "no reply from {name}")?),
            });
            if printed.is_err() {
                keep_verdict(printed)?;
                break;
            }
        }
        anyhow::ensure!(
            lost == 0,
            "{lost} of {} echoes were lost; `hoplabel trace` shows where",
            self.count
        );
        Ok(())
    }
}
