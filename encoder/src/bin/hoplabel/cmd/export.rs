use std::path::PathBuf;

use anyhow::Context;
use hoplabel::export::{Language, export};

use crate::files::{TableArg, refuse_overwriting};
use crate::input::is_dash;
use crate::output;

/// Write labels and addresses as C or Rust source, to compile into firmware
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// The language [default: rust for a FILE that ends in .rs, and c otherwise]
    #[arg(long, visible_alias = "language")]
    format: Option<Format>,
    /// Write only this node's label, beside every address; may be repeated
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    node: Vec<String>,
    /// Where to write, or - for standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    C,
    Rust,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        refuse_overwriting(&self.table.table, &self.output)?;
        let table = self.table.open()?;
        let language = match self.format {
            Some(Format::Rust) => Language::Rust,
            None if self.output.extension().is_some_and(|ending| ending == "rs") => Language::Rust,
            Some(Format::C) | None => Language::C,
        };
        let labelled = match self.node.is_empty() {
            true => table.network().nodes().collect(),
            false => self
                .node
                .iter()
                .map(|name| self.table.find(&table, name))
                .collect::<Result<Vec<_>, _>>()?,
        };
        if is_dash(&self.output) {
            return output::print(|out| Ok(export(&table, language, &labelled, out)?));
        }
        hoplabel::write_whole(&self.output, |file| export(&table, language, &labelled, file))
            .with_context(|| format!("cannot write {}", self.output.display()))
    }
}
