mod report;

use std::path::PathBuf;

use anyhow::Context;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use hoplabel::nodes::Firmware;
use hoplabel::read::Topology;
use hoplabel::{EncodeError, EncodeOptions, Network, Prefer, Scheme};

use super::info;
use crate::files::refuse_overwriting;
use crate::input::{ReadFlags, is_dash, source_name};
use crate::output;
use crate::progress::Bar;
use crate::usage;

/// Give every node of a topology a label, and write the table file
#[derive(clap::Args)]
pub struct Args {
    /// A cable list or another topology file, or - for standard input
    topology: PathBuf,
    /// Where to write the table file, or - for standard output
    #[arg(short, long, value_name = "TABLE")]
    output: PathBuf,
    /// The labelling scheme; auto chooses one according to --prefer
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = scheme_parser())]
    scheme: Choice,
    /// What auto optimises for [default: fast]
    #[arg(long, value_name = "GOAL")]
    prefer: Option<Goal>,
    /// Refuse labels whose queries do not take constant time
    #[arg(long)]
    constant_time: bool,
    /// Refuse labels of more than N bytes. By default, auto allows up to 2560 to get constant time
    #[arg(long, value_name = "N")]
    max_label_bytes: Option<usize>,
    /// Consider only labels that this firmware can decode and store
    #[arg(long, value_name = "ELF")]
    firmware: Option<PathBuf>,
    /// Also show each scheme's sizes and query cost, or why it does not apply
    #[arg(long)]
    explain: bool,
    /// Print what `info --json` prints, instead of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Goal {
    /// Constant-time queries and short addresses, wherever the labels fit
    Fast,
    /// The fewest bytes of label and address, whatever a query costs
    Small,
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
        self.check_flags()?;
        for input in [&self.topology].into_iter().chain(&self.read.port_map).chain(&self.firmware) {
            refuse_overwriting(input, &self.output)?;
        }
        let firmware = self.firmware.as_deref().map(Firmware::open).transpose()?;
        let Topology { network, account, .. } = self.read.read_for_labels(&self.topology)?;
        let options = self.options(&network, firmware.as_ref())?;
        let encoded = hoplabel::encode(network, &options, &Bar::new()).map_err(|error| {
            anyhow::anyhow!("{}: {error}{}", source_name(&self.topology), self.advice(&error))
        })?;
        report::warn_of_pieces(&encoded.table);
        report::warn_of_bridges(&encoded);
        report::warn_of_cut_nodes(&encoded);
        report::warn_of_slow_queries(&encoded, &options);

        let reading = report::reading(&account);
        let explanation = self.explain.then(|| report::explanation(&encoded));
        let text = if self.json {
            [reading].into_iter().chain(explanation).for_each(output::note);
            info::json(&encoded.table)?
        } else {
            let summary = format!("{reading}\n{}", report::summary(&encoded));
            [summary].into_iter().chain(explanation).collect::<Vec<_>>().join("\n\n")
        };
        if is_dash(&self.output) {
            output::note(text);
            return output::print(|out| Ok(encoded.table.write_to(out)?));
        }
        let saved = encoded.table.save(&self.output);
        saved.with_context(|| format!("cannot write {}", self.output.display()))?;
        output::print(|out| Ok(writeln!(out, "{text}")?))
    }

    fn check_flags(&self) -> Result<(), usage::WrongCall> {
        self.read.warn_of_idle_decimal_mark();
        let Some(scheme) = self.scheme.0 else { return Ok(()) };
        usage::warn_of_ignored([("--prefer", self.prefer.is_some())], "with --scheme");
        let message =
            format!("{scheme} queries never take constant time; leave out one of the flags");
        usage::refuse_if(self.constant_time && !scheme.is_constant_time(), message)
    }

    fn options(
        &self,
        network: &Network,
        firmware: Option<&Firmware>,
    ) -> anyhow::Result<EncodeOptions> {
        let mut options = EncodeOptions::default();
        options.scheme = self.scheme.0;
        options.prefer = match self.prefer {
            Some(Goal::Small) => Prefer::Small,
            Some(Goal::Fast) | None => Prefer::Fast,
        };
        options.constant_time = self.constant_time;
        options.max_label_bytes = self.max_label_bytes;
        options.capacity = firmware.map(|firmware| firmware.capacity(network)).transpose()?;
        options.explain = self.explain;
        Ok(options)
    }

    fn advice(&self, error: &EncodeError) -> &'static str {
        match error {
            EncodeError::TooFar { .. } => "; round the costs with --round-cost",
            EncodeError::SelfCheck(_) => "",
            _ if self.scheme.0.is_some() => "\nwithout --scheme, hoplabel picks one that applies",
            _ if self.constant_time => "\nwithout --constant-time, `separator` takes any network",
            _ if self.firmware.is_some() => "\nuse a firmware with more schemes or more room",
            _ => "",
        }
    }
}
