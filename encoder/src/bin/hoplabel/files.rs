//! The table file that most commands read, and the files that they must not overwrite.

use std::path::{Path, PathBuf};

use anyhow::Context;
use hoplabel::{NodeId, Table};

use crate::input::{is_dash, source_name};

/// The TABLE argument.
#[derive(clap::Args)]
pub struct TableArg {
    /// The table file that `encode` wrote, or - for standard input
    pub table: PathBuf,
}

impl TableArg {
    pub fn open(&self) -> anyhow::Result<Table> {
        open_table(&self.table)
    }

    /// The node that the user names, in the table file that [`open`](Self::open) gave.
    pub fn find(&self, table: &Table, name: &str) -> anyhow::Result<NodeId> {
        table.network().find(name).with_context(|| source_name(&self.table))
    }
}

pub fn open_table(path: &Path) -> anyhow::Result<Table> {
    let table =
        if is_dash(path) { Table::read_from(std::io::stdin().lock()) } else { Table::open(path) };
    table.with_context(|| source_name(path))
}

/// Refuses an output path that is one of the command's inputs, or a key, which would be lost.
pub fn refuse_overwriting(input: &Path, output: &Path) -> anyhow::Result<()> {
    let same = matches!((input.canonicalize(), output.canonicalize()), (Ok(a), Ok(b)) if a == b);
    anyhow::ensure!(!same, "{} is the input; give -o another path", output.display());
    let is_key = output.is_file() && hoplabel::nodes::read_key(output).is_ok();
    anyhow::ensure!(!is_key, "{} is a key; give -o another path", output.display());
    Ok(())
}
