//! The flags for reading a topology file.

use std::io;
use std::path::{Path, PathBuf};

use hoplabel::network::CostScale;
use hoplabel::read::{self, DecimalMark, Format, HashLines, LinkEnds, Options, Source, TwoCosts};
use hoplabel::{Network, advice};

use crate::{output, usage};

const COSTS: &str = "Costs";
const READING: &str = "Reading the topology";

#[derive(clap::Args, Clone)]
pub struct ReadFlags {
    /// Measure distance by this column or attribute, instead of in hops. In a file without a
    /// header, the column's number, from 1
    #[arg(long, value_name = "FIELD", help_heading = COSTS)]
    pub cost: Option<String>,
    /// Round costs to this power of ten, such as 0.1 or 100, for smaller labels
    #[arg(long, value_name = "STEP", value_parser = parse_step, help_heading = COSTS)]
    pub round_cost: Option<CostScale>,
    /// Which cost to use for a link that is listed with two different costs
    #[arg(long, value_name = "WHICH", help_heading = COSTS)]
    two_costs: Option<TwoCosts>,
    /// The decimal mark, for ambiguous numbers such as 1,234
    #[arg(long, value_name = "MARK", help_heading = COSTS)]
    decimal_mark: Option<DecimalMark>,

    /// The file's format, if it is not detected from the content or the name
    #[arg(long, value_name = "NAME", ignore_case = true, help_heading = READING)]
    format: Option<Format>,
    /// The file's text encoding, such as windows-1250, if the guess is wrong
    #[arg(long, value_name = "NAME", value_parser = parse_encoding, help_heading = READING)]
    encoding: Option<String>,
    /// The heading or number of the column with a cable's first node
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    from_column: Option<String>,
    /// The column with its second node
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    to_column: Option<String>,
    /// The column or attribute with the port at its first node
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    from_port_column: Option<String>,
    /// The column or attribute with the port at its second node
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    to_port_column: Option<String>,
    /// Number named ports by this file of NAME,NUMBER lines
    #[arg(long, value_name = "FILE", help_heading = READING)]
    pub port_map: Option<PathBuf>,
    /// Read the file as if it gave no ports
    #[arg(long, conflicts_with = "port_map", help_heading = READING)]
    ignore_ports: bool,
    /// Whether a cable list has a header
    #[arg(long, value_name = "ANSWER", help_heading = READING)]
    header: Option<Answer>,
    /// The cell separator of a cable list: one character, tab or space
    #[arg(long, value_name = "CHAR", value_parser = parse_separator, help_heading = READING)]
    separator: Option<char>,
    /// Whether a row such as `#2,hall` is a comment or a cable
    #[arg(long, value_name = "KIND", help_heading = READING)]
    hash_lines: Option<HashLines>,
    /// The sheet of a workbook that holds the cable list
    #[arg(long, value_name = "NAME", help_heading = READING)]
    sheet: Option<String>,
    /// Whether numbers at the ends of a JSON link are node ids or positions in the node list
    #[arg(long, value_name = "KIND", help_heading = READING)]
    link_ends: Option<LinkEnds>,
    /// Leave out links that lack an end, instead of stopping
    #[arg(long, help_heading = READING)]
    skip_incomplete: bool,
    /// Take every name and row as it is written, and accept an unlikely network
    #[arg(long, help_heading = READING)]
    literal: bool,
    /// What stands between a node and its port in one cell, such as - in sw1-3
    #[arg(long, value_name = "CHAR", allow_hyphen_values = true, help_heading = READING)]
    port_separator: Option<char>,
    /// What stands between several neighbours in one cell
    #[arg(long, value_name = "CHAR", help_heading = READING)]
    list_separator: Option<char>,
    /// A name that means "no cable at this port", beside N/C, spare and the like (repeatable)
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, help_heading = READING)]
    no_cable: Vec<String>,
    /// Give a row without its first node the node of the row above
    #[arg(long, help_heading = READING)]
    fill_down: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Answer {
    Yes,
    No,
}

impl ReadFlags {
    /// Reads the topology at `path`, or standard input for `-`, and prints its warnings.
    pub fn read(&self, path: &Path) -> anyhow::Result<Network> {
        Ok(self.read_with(path, self.options())?.network)
    }

    /// Like [`read`](Self::read), but stops at a file that was probably not meant as it reads.
    pub fn read_for_labels(&self, path: &Path) -> anyhow::Result<read::Topology> {
        let mut options = self.options();
        options.refuse_doubts = true;
        self.read_with(path, options)
    }

    fn read_with(&self, path: &Path, mut options: Options) -> anyhow::Result<read::Topology> {
        if self.cost.is_none() {
            let about_costs = [
                ("--round-cost", self.round_cost.is_some()),
                ("--two-costs", self.two_costs.is_some()),
            ];
            usage::warn_of_ignored(about_costs, "without --cost");
        }
        if self.ignore_ports {
            let about_ports = [
                ("--from-port-column", self.from_port_column.is_some()),
                ("--to-port-column", self.to_port_column.is_some()),
            ];
            usage::warn_of_ignored(about_ports, "with --ignore-ports");
        }
        if let Some(map) = &self.port_map {
            options.port_numbers = Some(open(map)?.port_numbers(&options)?);
        }
        let topology = open(path)?.topology(&options)?;
        warn(path, &topology.detailed_warnings);
        Ok(topology)
    }

    /// Warns of every flag that was given, since no topology is read under `circumstance`.
    pub fn warn_if_given(&self, circumstance: &str) {
        let flags = [
            ("--cost", self.cost.is_some()),
            ("--round-cost", self.round_cost.is_some()),
            ("--two-costs", self.two_costs.is_some()),
            ("--decimal-mark", self.decimal_mark.is_some()),
            ("--format", self.format.is_some()),
            ("--encoding", self.encoding.is_some()),
            ("--from-column", self.from_column.is_some()),
            ("--to-column", self.to_column.is_some()),
            ("--from-port-column", self.from_port_column.is_some()),
            ("--to-port-column", self.to_port_column.is_some()),
            ("--port-map", self.port_map.is_some()),
            ("--ignore-ports", self.ignore_ports),
            ("--header", self.header.is_some()),
            ("--separator", self.separator.is_some()),
            ("--hash-lines", self.hash_lines.is_some()),
            ("--sheet", self.sheet.is_some()),
            ("--link-ends", self.link_ends.is_some()),
            ("--skip-incomplete", self.skip_incomplete),
            ("--literal", self.literal),
            ("--port-separator", self.port_separator.is_some()),
            ("--list-separator", self.list_separator.is_some()),
            ("--no-cable", !self.no_cable.is_empty()),
            ("--fill-down", self.fill_down),
        ];
        usage::warn_of_ignored(flags, circumstance);
    }

    /// Warns of a decimal mark, in a command whose only numbers are costs, if there are none.
    pub fn warn_of_idle_decimal_mark(&self) {
        let is_idle = self.decimal_mark.is_some() && self.cost.is_none();
        usage::warn_of_ignored([("--decimal-mark", is_idle)], "without --cost");
    }

    /// Reads the weights of the nodes of `network` in the same way.
    pub fn weights(&self, path: &Path, network: &Network) -> anyhow::Result<read::Weights> {
        let weights = open(path)?.weights(network, &self.options())?;
        warn(path, &weights.detailed_warnings);
        Ok(weights)
    }

    /// The same for the names of boards.
    pub fn board_names(&self, path: &Path) -> anyhow::Result<read::BoardNames> {
        let (names, warnings) = open(path)?.board_names(&self.options())?;
        warn(path, &warnings);
        Ok(names)
    }

    fn options(&self) -> Options {
        let flags = self.clone();
        let mut options = Options::default();
        options.format = flags.format;
        options.encoding = flags.encoding;
        options.cost = flags.cost;
        options.round_cost = flags.round_cost;
        options.two_costs = flags.two_costs;
        options.decimal_mark = flags.decimal_mark;
        options.node_columns = [flags.from_column, flags.to_column];
        options.port_columns = [flags.from_port_column, flags.to_port_column];
        options.ignore_ports = flags.ignore_ports;
        options.header = flags.header.map(|answer| answer == Answer::Yes);
        options.separator = flags.separator;
        options.hash_lines = flags.hash_lines;
        options.sheet = flags.sheet;
        options.link_ends = flags.link_ends;
        options.skip_incomplete = flags.skip_incomplete;
        options.literal = flags.literal;
        options.port_separator = flags.port_separator;
        options.list_separator = flags.list_separator;
        options.no_cable = flags.no_cable;
        options.fill_down = flags.fill_down;
        options
    }
}

pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// How a message names an input.
pub fn source_name(path: &Path) -> String {
    if is_dash(path) { "standard input".to_owned() } else { path.display().to_string() }
}

fn open(path: &Path) -> Result<Source, read::Error> {
    if is_dash(path) {
        Source::from_reader(&source_name(path), io::stdin().lock())
    } else {
        Source::open(path)
    }
}

fn warn(path: &Path, warnings: &[read::Warning]) {
    for warning in warnings {
        output::warn(format_args!("{}: {}", source_name(path), advice::with_flags(warning)));
    }
}

/// The scale that makes `step` 1.
fn parse_step(step: &str) -> Result<CostScale, &'static str> {
    let scale = || {
        let scientific = format!("{:e}", step.parse::<f64>().ok()?);
        scientific.strip_prefix("1e")?.parse::<i8>().ok()?.checked_neg()
    };
    scale().map(CostScale::power_of_ten).ok_or("expected a power of ten, such as 0.01, 1 or 100")
}

fn parse_encoding(name: &str) -> Result<String, &'static str> {
    let known = read::is_encoding(name).then(|| name.to_owned());
    known.ok_or("this encoding is not known; expected a name such as utf-8 or windows-1250")
}

fn parse_separator(text: &str) -> Result<char, &'static str> {
    match text.as_bytes() {
        b"tab" | br"\t" => Ok('\t'),
        b"space" => Ok(' '),
        &[mark] if !b"\"\r\n".contains(&mark) => Ok(mark.into()),
        _ => Err("expected one ASCII character other than a quote, or tab or space"),
    }
}
