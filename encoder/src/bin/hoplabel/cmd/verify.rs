use std::path::PathBuf;

use anyhow::Context;
use hoplabel::Coverage;

use crate::files::TableArg;
use crate::input::{ReadFlags, source_name};
use crate::output;
use crate::progress::Bar;

/// Above this many nodes, all pairs take minutes and must be asked for.
const ALL_PAIRS_NODES: usize = 10_000;
const DEFAULT_SAMPLE: u64 = 20_000_000;

/// Check a table file's distances and ports against graph search
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// Also check that the table file matches this topology, cable for cable. Give the flags that
    /// `encode` was given to read it; the table file records only --cost
    topology: Option<PathBuf>,
    /// Check about N pairs [default: all up to 10,000 nodes, and 20 million above]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    sample: Option<u64>,
    /// Check all pairs, however long it takes
    #[arg(long, conflicts_with = "sample")]
    all_pairs: bool,
    #[command(flatten)]
    read: ReadFlags,
}

impl Args {
    pub fn run(mut self) -> anyhow::Result<()> {
        let table = self.table.open()?;
        let name = source_name(&self.table.table);
        if let Some(path) = &self.topology {
            self.read.cost = self.read.cost.or(table.network().cost_field().map(str::to_owned));
            if let Some(difference) = table.network().difference(&self.read.read(path)?) {
                anyhow::bail!("{name} is not of {}: {difference}", source_name(path));
            }
        } else {
            self.read.warn_if_given("without a TOPOLOGY");
        }
        let nodes = table.network().node_count();
        let coverage = match self.sample {
            Some(pairs) => Coverage::Sample(pairs),
            None if self.all_pairs || nodes <= ALL_PAIRS_NODES => Coverage::AllPairs,
            None => Coverage::Sample(DEFAULT_SAMPLE),
        };
        let pairs = hoplabel::verify(&table, coverage, &Bar::new()).context(name)?.pairs;
        let extent = if pairs == (nodes as u64).pow(2) { "all" } else { "a sample of" };
        output::print(|out| Ok(writeln!(out, "ok: {extent} {pairs} pairs match graph search")?))
    }
}
