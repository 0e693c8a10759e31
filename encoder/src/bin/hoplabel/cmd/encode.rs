use std::path::PathBuf;

use anyhow::Context;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use hoplabel::{EncodeError, EncodeOptions, Encoded, Scheme};

use super::{info, is_dash, refuse_overwriting, source_name};
use crate::input::ReadFlags;
use crate::output::{self, counted};
use crate::progress::Bar;

/// Give every node of a topology a label, and write the table file
#[derive(clap::Args)]
pub struct Args {
    /// A cable list or another topology file, or - for standard input
    topology: PathBuf,
    /// Where to write the table file, or - for standard output
    #[arg(short, long, value_name = "TABLE")]
    output: PathBuf,
    /// How to label; auto takes the smallest that applies
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = scheme_parser())]
    scheme: Choice,
    /// Allow only schemes whose queries take constant time
    #[arg(long)]
    constant_time: bool,
    /// Allow only schemes whose largest label has at most N bytes
    #[arg(long, value_name = "N")]
    max_label_bytes: Option<usize>,
    /// Print what `info --json` prints, instead of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadFlags,
}

/// A scheme, or none for `auto`.
#[derive(Clone)]
struct Choice(Option<Scheme>);

fn scheme_parser() -> impl TypedValueParser<Value = Choice> {
    let names = ["auto"].into_iter().chain(Scheme::ALL.iter().map(|scheme| scheme.name()));
    PossibleValuesParser::new(names)
        .map(|name| Choice(Scheme::ALL.iter().copied().find(|scheme| scheme.name() == name)))
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        for input in [&self.topology].into_iter().chain(&self.read.port_map) {
            refuse_overwriting(input, &self.output)?;
        }
        let network = self.read.read(&self.topology)?;
        let mut options = EncodeOptions::default();
        options.scheme = self.scheme.0;
        options.constant_time = self.constant_time;
        options.max_label_bytes = self.max_label_bytes;
        let encoded = hoplabel::encode(network, &options, &Bar::new()).map_err(|error| {
            anyhow::anyhow!("{}: {error}{}", source_name(&self.topology), self.advice(&error))
        })?;
        warn_of_bridges(&encoded);

        let report = if self.json { info::json(&encoded.table)? } else { self.summary(&encoded) };
        if is_dash(&self.output) {
            output::note(report);
            return output::print(|out| Ok(encoded.table.write_to(out)?));
        }
        let saved = encoded.table.save(&self.output);
        saved.with_context(|| format!("cannot write {}", self.output.display()))?;
        output::print(|out| Ok(writeln!(out, "{report}")?))
    }

    fn advice(&self, error: &EncodeError) -> &'static str {
        match error {
            EncodeError::TooFar { .. } => "; round the costs with --round-cost",
            EncodeError::SelfCheck(_) => "",
            _ if self.scheme.0.is_some() => "\nwithout --scheme, hoplabel picks one that applies",
            _ if self.constant_time => "\nwithout --constant-time, `separator` takes any network",
            _ => "",
        }
    }

    fn summary(&self, encoded: &Encoded) -> String {
        let table = &encoded.table;
        let why = if self.scheme.0.is_some() { "as asked" } else { "the smallest that applies" };
        let mut lines = vec![
            format!("network   {}", info::counts(table)),
            format!("scheme    {}, {why}", table.scheme()),
        ];
        lines.extend(encoded.passed_over.iter().map(|refusal| format!("          not {refusal}")));
        lines.push(format!("largest   {}", info::sizes(table)));
        lines.push(format!(
            "instead   a packed routing table would take at least {}",
            counted(encoded.routing_table_bytes, "byte")
        ));
        lines.push(format!("checked   {} pairs against graph search", encoded.pairs_checked));
        lines.join("\n")
    }
}

fn warn_of_bridges(Encoded { table, bridges, .. }: &Encoded) {
    let Some(&(a, b)) = bridges.first() else { return };
    let [a, b] = [a, b].map(|node| table.network().name(node));
    let which = match bridges.len() {
        1 => format!("the cable between {a:?} and {b:?} is a bridge"),
        count => format!("{count} cables are bridges, such as that between {a:?} and {b:?}"),
    };
    output::warn(format_args!("{which}: if a bridge fails, no path leads around it"));
}
