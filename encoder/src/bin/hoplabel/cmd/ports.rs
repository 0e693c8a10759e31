use hoplabel::network::{End, Port};

use crate::files::TableArg;
use crate::output::{self, Tsv};

/// List both ends of every cable, as TSV
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let table = self.table.open()?;
        let network = table.network();
        let port_name = |end| Tsv(network.port_name(end).unwrap_or(""));
        output::print(|out| {
            writeln!(out, "node\tport\tport_name\tneighbour\tneighbour_port\tneighbour_port_name")?;
            for node in network.nodes() {
                for Port { number, peer, .. } in network.ports(node) {
                    let [name, neighbour] = [node, peer.node].map(|node| Tsv(network.name(node)));
                    let [near, far] = [End { node, port: number }, peer].map(port_name);
                    writeln!(out, "{name}\t{number}\t{near}\t{neighbour}\t{}\t{far}", peer.port)?;
                }
            }
            Ok(())
        })
    }
}
