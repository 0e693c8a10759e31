//! The flags of the `hoplabel` command that settle an error or a warning.
//!
//! The libraries say what is wrong as data, and know nothing of a command line.

use std::error::Error;

use clap::ValueEnum;

use crate::network::UnknownNode;
use crate::nodes::{self, UpdateOption};
use crate::read::{self, Remedy, Setting, Side, Warning};
use crate::{Scheme, TableError};

/// What to add to the message of `error`, from its semicolon on. Empty if no flag helps.
pub fn for_error(error: &(dyn Error + 'static)) -> String {
    if let Some(error) = error.downcast_ref::<read::Error>() {
        for_reading(error.remedies())
    } else if let Some(error) = error.downcast_ref::<nodes::Error>() {
        for_nodes(error)
    } else if let Some(TableError::NotATable) = error.downcast_ref() {
        "; `hoplabel encode` makes one from a topology".to_owned()
    } else if error.downcast_ref().is_some_and(|node: &UnknownNode| node.candidates().is_empty()) {
        "; `hoplabel labels` lists the names".to_owned()
    } else {
        String::new()
    }
}

/// The text of a warning, with its flags.
pub fn with_flags(warning: &Warning) -> String {
    format!("{}{}", warning.text, for_reading(&warning.remedies))
}

fn for_reading(remedies: &[Remedy]) -> String {
    let mut advice = String::new();
    for (index, Remedy { occasion, settings, .. }) in remedies.iter().enumerate() {
        let verb = if settings == &[Setting::NoCost] { "leave out" } else { "pass" };
        let flags = settings.iter().map(flag).collect::<Vec<_>>().join(" ");
        advice += &match &**occasion {
            "" if index > 0 => format!(" or {flags}"),
            "" => format!("; {verb} {flags}"),
            _ => format!("; {occasion}, {verb} {flags}"),
        };
    }
    advice
}

fn flag(setting: &Setting) -> String {
    let column = |side: Side, kind: &str, number: Option<usize>| {
        let end = if side == Side::From { "from" } else { "to" };
        let value = number.map_or("COLUMN".to_owned(), |number| number.to_string());
        format!("--{end}-{kind} {value}")
    };
    match *setting {
        Setting::Encoding => "--encoding NAME".to_owned(),
        Setting::Cost => "--cost FIELD".to_owned(),
        Setting::NoCost => "--cost".to_owned(),
        Setting::RoundCost(scale) => format!("--round-cost {}", scale.unscale(1)),
        Setting::TwoCosts(which) => with_value("--two-costs", which),
        Setting::DecimalMark(mark) => with_value("--decimal-mark", mark),
        Setting::NodeColumn(side, number) => column(side, "column", number),
        Setting::PortColumn(side, number) => column(side, "port-column", number),
        Setting::PortNumbers => "--port-map FILE".to_owned(),
        Setting::IgnorePorts => "--ignore-ports".to_owned(),
        Setting::Header(true) => "--header yes".to_owned(),
        Setting::Header(false) => "--header no".to_owned(),
        Setting::HashLines(kind) => with_value("--hash-lines", kind),
        Setting::Sheet => "--sheet NAME".to_owned(),
        Setting::LinkEnds(kind) => with_value("--link-ends", kind),
        Setting::SkipIncomplete => "--skip-incomplete".to_owned(),
        Setting::Literal => "--literal".to_owned(),
        Setting::PortSeparator => "--port-separator CHAR".to_owned(),
        Setting::ListSeparator => "--list-separator CHAR".to_owned(),
        Setting::NoCable => "--no-cable NAME".to_owned(),
        Setting::FillDown => "--fill-down".to_owned(),
        Setting::Format(format) => with_value("--format", format),
        _ => format!("the flag for {setting:?}"),
    }
}

fn with_value(flag: &str, value: impl ValueEnum) -> String {
    let value = value.to_possible_value().expect("no value is hidden from the command line");
    format!("{flag} {}", value.get_name())
}

fn for_nodes(error: &nodes::Error) -> String {
    let advice = match error {
        nodes::Error::UnknownNode(error) => return for_error(error),
        nodes::Error::Unfit { remedy: Some(remedy), .. } => match remedy {
            nodes::Remedy::OtherScheme(schemes) => return for_missing_scheme(schemes),
            nodes::Remedy::SmallerLabels => {
                "encode again with --firmware ELF, --max-label-bytes N or another --scheme, or use \
                 a firmware with more room"
            }
            nodes::Remedy::FlashKey => "flash it again with --key",
            _ => return String::new(),
        },
        nodes::Error::Doubt(doubt) => match doubt.overruled_by {
            Some(UpdateOption::Peers) => "pass --peer or --no-peers",
            Some(UpdateOption::Attached) => "say which node the host is on with --attached",
            Some(UpdateOption::Partial) => {
                "`hoplabel check` with the new table file shows why, and --partial goes ahead"
            }
            Some(UpdateOption::AnyTable) => "if this is the right network, pass --any-table",
            _ => return String::new(),
        },
        _ => return String::new(),
    };
    format!("; {advice}")
}

fn for_missing_scheme(built_in: &[Scheme]) -> String {
    // `--prefer small` takes `interval` only where `separator` is ruled out.
    let is_had = |scheme: &Scheme| *scheme == Scheme::Interval || built_in.contains(scheme);
    let names: Vec<_> = built_in.iter().map(|scheme| scheme.name()).collect();
    let flag = match Scheme::ALL.iter().all(is_had) {
        true => "--prefer small".to_owned(),
        false => format!("--scheme {}", names.join("|")),
    };
    format!("; encode again with --firmware ELF or {flag}, or flash a firmware that has the scheme")
}
