//! The commands, one module each.

mod analyze;
mod decode;
mod draw;
mod encode;
mod export;
mod generate;
mod info;
mod labels;
mod manual;
mod nodes;
mod ports;
mod query;
mod route;
mod verify;

use std::path::{Path, PathBuf};

use anyhow::Context;
use hoplabel::{NodeId, Table};

use crate::input::{is_dash, source_name};

#[derive(clap::Subcommand)]
pub enum Command {
    Encode(encode::Args),
    Info(info::Args),
    Labels(labels::Args),
    Ports(ports::Args),
    Query(query::Args),
    Decode(decode::Args),
    Route(route::Args),
    Verify(verify::Args),
    Export(export::Args),
    Generate(generate::Args),
    Analyze(analyze::Args),
    Draw(draw::Args),
    #[command(flatten)]
    Nodes(nodes::Command),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Encode(args) => args.run(),
            Self::Info(args) => args.run(),
            Self::Labels(args) => args.run(),
            Self::Ports(args) => args.run(),
            Self::Query(args) => args.run(),
            Self::Decode(args) => args.run(),
            Self::Route(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Export(args) => args.run(),
            Self::Generate(args) => args.run(),
            Self::Analyze(args) => args.run(),
            Self::Draw(args) => args.run(),
            Self::Nodes(command) => command.run(),
            Self::Completions(args) => args.run(),
            Self::Man(args) => args.run(),
        }
    }
}

/// The TABLE argument.
#[derive(clap::Args)]
struct TableArg {
    /// The table file that `encode` wrote, or - for standard input
    table: PathBuf,
}

impl TableArg {
    fn open(&self) -> anyhow::Result<Table> {
        open_table(&self.table)
    }

    /// The node that the user names, in the table file that [`open`](Self::open) gave.
    fn find(&self, table: &Table, name: &str) -> anyhow::Result<NodeId> {
        table.network().find(name).with_context(|| source_name(&self.table))
    }
}

fn open_table(path: &Path) -> anyhow::Result<Table> {
    let table =
        if is_dash(path) { Table::read_from(std::io::stdin().lock()) } else { Table::open(path) };
    table.with_context(|| source_name(path))
}

/// Refuses an output path that is one of the command's inputs, or a key, which would be lost.
fn refuse_overwriting(input: &Path, output: &Path) -> anyhow::Result<()> {
    let same = matches!((input.canonicalize(), output.canonicalize()), (Ok(a), Ok(b)) if a == b);
    anyhow::ensure!(!same, "{} is the input; give -o another path", output.display());
    let is_key = output.is_file() && hoplabel::nodes::read_key(output).is_ok();
    anyhow::ensure!(!is_key, "{} is a key; give -o another path", output.display());
    Ok(())
}
