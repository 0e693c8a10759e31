//! The table file that most commands read, and the files that they must not overwrite.

use std::path::{Path, PathBuf};

use anyhow::Context;
use hoplabel::{NodeId, Table, check_writable, write_whole};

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
    refuse_overwriting_key(output)
}

pub fn refuse_overwriting_key(output: &Path) -> anyhow::Result<()> {
    let is_key = output.is_file() && hoplabel::nodes::read_key(output).is_ok();
    anyhow::ensure!(!is_key, "{} is a key; give -o another path", output.display());
    Ok(())
}

/// An output file that is known to be writable before the work begins, and is replaced whole.
pub struct Draft<'a>(&'a Path);

impl<'a> Draft<'a> {
    pub fn beside(path: &'a Path) -> anyhow::Result<Self> {
        anyhow::ensure!(!path.is_dir(), "{} is a folder; give -o a file", path.display());
        check_writable(path).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self(path))
    }

    /// Leaves a file alone that has these bytes already.
    pub fn finish(self, bytes: &[u8]) -> anyhow::Result<()> {
        let Self(path) = self;
        if path.is_file() && std::fs::read(path).is_ok_and(|old| old == bytes) {
            return Ok(());
        }
        write_whole(path, |out| out.write_all(bytes))
            .with_context(|| format!("cannot write {}", path.display()))
    }
}
