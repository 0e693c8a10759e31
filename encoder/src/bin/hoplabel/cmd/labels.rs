use crate::files::TableArg;
use crate::output::{self, Tsv};

/// List every node's label and address in hex, as TSV
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let table = self.table.open()?;
        output::print(|out| {
            writeln!(out, "node\tlabel\taddress")?;
            for node in table.network().nodes() {
                let label = hex::encode(table.label_bytes(node));
                let address = hex::encode(table.address(node).as_bytes());
                writeln!(out, "{}\t{label}\t{address}", Tsv(table.network().name(node)))?;
            }
            Ok(())
        })
    }
}
