use hoplabel::nodes::{Cause, Counters, read_counters};

use super::flags::{SerialFlags, chosen_nodes};
use super::report::keep_verdict;
use crate::files::TableArg;
use crate::output::{self, OrDash, Tsv};
use crate::progress::Bar;

/// List what nodes have sent, forwarded, delivered and dropped, as TSV
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// The nodes to query; all by default
    #[arg(value_name = "NODE")]
    nodes: Vec<String>,
    #[command(flatten)]
    serial: SerialFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let table = self.table.open()?;
        let nodes = chosen_nodes(&self.nodes, table.network())?;
        let all = read_counters(&mut self.serial.open()?, &table, &nodes, &Bar::new())?;
        keep_verdict(output::print(|out| {
            let names: Vec<_> = columns(&Counters::default()).map(|(name, _)| name).collect();
            writeln!(out, "node\t{}", names.join("\t"))?;
            for (&node, counters) in nodes.iter().zip(&all) {
                write!(out, "{}", Tsv(table.network().name(node)))?;
                let mut counts = counters.iter().flat_map(columns).map(|(_, count)| count);
                names.iter().try_for_each(|_| write!(out, "\t{}", OrDash(counts.next())))?;
                writeln!(out)?;
            }
            Ok(())
        }))?;
        let silent = all.iter().filter(|counters| counters.is_none()).count();
        anyhow::ensure!(silent == 0, "{} did not respond", output::counted(silent, "node"));
        Ok(())
    }
}

fn columns(counters: &Counters) -> impl Iterator<Item = (&'static str, u32)> {
    let drops = Cause::ALL.iter().map(|&cause| (cause.name(), counters.dropped(cause)));
    [("sent", counters.sent), ("forwarded", counters.forwarded), ("delivered", counters.delivered)]
        .into_iter()
        .chain(drops)
}
