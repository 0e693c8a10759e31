//! The flags that choose the labels.

use std::fmt::Display;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use hoplabel::nodes::Firmware;
use hoplabel::{Capacity, Cuts, EncodeError, EncodeOptions, Encoded, Network, Prefer, Scheme};

use super::report;
use crate::progress::Bar;
use crate::usage;

#[derive(clap::Args)]
pub struct LabelFlags {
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
    pub firmware: Option<PathBuf>,
    /// Which cuts the separator scheme takes; paper implies that scheme [default: best]
    #[arg(long, value_name = "WHICH")]
    cuts: Option<WhichCuts>,
    /// Also show each scheme's sizes and query cost, or why it does not apply
    #[arg(long)]
    explain: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Goal {
    /// Constant-time queries and short addresses, wherever the labels fit
    Fast,
    /// The fewest bytes of label and address, whatever a query costs
    Small,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum WhichCuts {
    /// The best of several kinds
    Best,
    /// Only those of Gawrychowski and Uznański's paper, for a planar network or one of genus up to 64
    Paper,
}

/// A scheme, or none for `auto`.
#[derive(Clone)]
struct Choice(Option<Scheme>);

fn scheme_parser() -> impl TypedValueParser<Value = Choice> {
    let names = ["auto"].into_iter().chain(Scheme::ALL.iter().map(|scheme| scheme.name()));
    PossibleValuesParser::new(names)
        .map(|name| Choice(Scheme::ALL.iter().copied().find(|scheme| scheme.name() == name)))
}

impl LabelFlags {
    pub fn check(&self) -> Result<(), usage::WrongCall> {
        let Some(scheme) = self.scheme() else { return Ok(()) };
        let chosen_by = if self.scheme.0.is_some() { "with --scheme" } else { "with --cuts paper" };
        usage::warn_of_ignored([("--prefer", self.prefer.is_some())], chosen_by);
        let has_idle_cuts = self.cuts.is_some() && scheme != Scheme::Separator;
        usage::warn_of_ignored([("--cuts", has_idle_cuts)], &format!("on {scheme}"));
        let message =
            format!("{scheme} queries never take constant time; leave out one of the flags");
        usage::refuse_if(self.constant_time && !scheme.is_constant_time(), message)
    }

    fn scheme(&self) -> Option<Scheme> {
        self.scheme.0.or((self.cuts() == Cuts::Paper).then_some(Scheme::Separator))
    }

    fn cuts(&self) -> Cuts {
        if self.cuts == Some(WhichCuts::Paper) { Cuts::Paper } else { Cuts::Best }
    }

    pub fn open_firmware(&self) -> anyhow::Result<Option<Firmware>> {
        Ok(self.firmware.as_deref().map(Firmware::open).transpose()?)
    }

    /// Labels a network that came from `source`, and prints the warnings.
    pub fn encode(
        &self,
        network: Network,
        capacity: Option<Capacity>,
        source: impl Display,
    ) -> anyhow::Result<Encoded> {
        let mut options = EncodeOptions::default();
        options.scheme = self.scheme();
        options.cuts = self.cuts();
        options.prefer = match self.prefer {
            Some(Goal::Small) => Prefer::Small,
            Some(Goal::Fast) | None => Prefer::Fast,
        };
        options.constant_time = self.constant_time;
        options.max_label_bytes = self.max_label_bytes;
        options.capacity = capacity;
        options.explain = self.explain;
        let encoded = hoplabel::encode(network, &options, &Bar::new())
            .map_err(|error| anyhow::anyhow!("{source}: {error}{}", self.advice(&error)))?;
        report::warn_of_pieces(&encoded.table);
        report::warn_of_bridges(&encoded);
        report::warn_of_cut_nodes(&encoded);
        report::warn_of_slow_queries(&encoded, &options);
        Ok(encoded)
    }

    pub fn explanation(&self, encoded: &Encoded) -> Option<String> {
        self.explain.then(|| report::explanation(encoded))
    }

    fn advice(&self, error: &EncodeError) -> &'static str {
        match error {
            EncodeError::TooFar { .. } => "; round the costs with --round-cost",
            EncodeError::SelfCheck(_) => "",
            _ if self.cuts() == Cuts::Paper && self.scheme() == Some(Scheme::Separator) => {
                "\nwithout --cuts paper, `separator` takes any network"
            }
            _ if self.scheme.0.is_some() => "\nwithout --scheme, hoplabel picks one that applies",
            _ if self.constant_time => "\nwithout --constant-time, `separator` takes any network",
            _ if self.firmware.is_some() => "\nuse a firmware with more schemes or more room",
            _ => "",
        }
    }
}
