use hoplabel::nodes::{Cause, Counters, LinkErrors, PortHealth, read_counters, read_link_counters};
use hoplabel::{NodeId, Table};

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
    /// List each port's link errors, overruns and damaged frames instead
    #[arg(long)]
    ports: bool,
    #[command(flatten)]
    serial: SerialFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let table = self.table.open()?;
        let nodes = chosen_nodes(&self.nodes, table.network())?;
        if self.ports { self.list_ports(&table, &nodes) } else { self.list_nodes(&table, &nodes) }
    }

    fn list_ports(&self, table: &Table, nodes: &[NodeId]) -> anyhow::Result<()> {
        let all = read_link_counters(&mut self.serial.open()?, table, nodes, &Bar::new())?;
        keep_verdict(output::print(|out| {
            writeln!(out, "node\tport\terrors\toverruns\tdamaged")?;
            for (&node, links) in nodes.iter().zip(&all) {
                let name = Tsv(table.network().name(node));
                let Some(links) = links else {
                    writeln!(out, "{name}\t-\t-\t-\t-")?;
                    continue;
                };
                for PortHealth { port, link, damaged, .. } in &links.ports {
                    writeln!(out, "{name}\t{port}\t{}\t{}\t{damaged}", link.errors, link.overruns)?;
                }
                if links.host != LinkErrors::default() {
                    writeln!(
                        out,
                        "{name}\thost\t{}\t{}\t-",
                        links.host.errors, links.host.overruns
                    )?;
                }
            }
            Ok(())
        }))?;
        let silent = all.iter().filter(|links| links.is_none()).count();
        anyhow::ensure!(
            silent == 0,
            "{} did not respond, or cannot count link errors with the firmware of an earlier release",
            output::counted(silent, "node")
        );
        Ok(())
    }

    fn list_nodes(&self, table: &Table, nodes: &[NodeId]) -> anyhow::Result<()> {
        let all = read_counters(&mut self.serial.open()?, table, nodes, &Bar::new())?;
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
