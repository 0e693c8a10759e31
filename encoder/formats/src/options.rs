//! What the user can say about a file.

use std::collections::BTreeMap;

use hoplabel_encoder::network::CostScale;

/// How to read a file. The default needs nothing but the file, and measures distance in hops.
///
/// A column is chosen by its heading or by its number from 1. In a format without columns, the same
/// option names an attribute of the links.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The format, instead of the one that the content or the name suggests.
    pub format: Option<Format>,
    /// The encoding of a text without a byte order mark, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The column that holds the costs.
    pub cost: Option<String>,
    /// The finest scale that costs may take. They are rounded to it, half up and to at least 1.
    pub round_cost: Option<CostScale>,
    /// Which cost counts where a link is listed with two.
    pub two_costs: Option<TwoCosts>,
    /// The mark before decimals, where the numbers do not show it.
    pub decimal_mark: Option<DecimalMark>,
    /// The columns of a cable's two nodes.
    pub node_columns: [Option<String>; 2],
    /// The columns of a cable's two ports.
    pub port_columns: [Option<String>; 2],
    /// The number of each named port, instead of the usual rule.
    pub port_numbers: Option<BTreeMap<String, u16>>,
    /// Reads the file as if it gave no ports.
    pub ignore_ports: bool,
    /// Whether a cable list has a header.
    pub header: Option<bool>,
    /// The ASCII character between the cells of a cable list; a space stands for any run of them.
    pub separator: Option<char>,
    /// What a row is whose first cell starts with `#`.
    pub hash_lines: Option<HashLines>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// What numbers at the ends of a JSON link stand for.
    pub link_ends: Option<LinkEnds>,
    /// Drops a link that lacks an end, instead of refusing the file.
    pub skip_incomplete: bool,
    /// Takes every name and row as it is written: no port inside a name, no placeholder, no ditto
    /// mark, no row left out for its status. It also settles every doubt about an unlikely network.
    pub literal: bool,
    /// The character between a node and its port where one cell holds both, as in `sw1-3`.
    pub port_separator: Option<char>,
    /// The character between the nodes of a cell that names several.
    pub list_separator: Option<char>,
    /// Names that stand for "no cable at this port", beside the usual ones such as `N/C`.
    pub no_cable: Vec<String>,
    /// Gives a row without its first node the node of the row above.
    pub fill_down: bool,
    /// Refuses a file that was probably not meant as it reads, instead of warning of it. Set this
    /// wherever labels are made from the network.
    pub refuse_doubts: bool,
}

impl Options {
    pub(crate) fn end_columns(&self) -> [Option<&str>; 2] {
        self.node_columns.each_ref().map(Option::as_deref)
    }

    pub(crate) fn port_columns(&self) -> [Option<&str>; 2] {
        self.port_columns.each_ref().map(Option::as_deref)
    }
}

/// A kind of topology file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// A cable list with commas, semicolons or bars
    Csv,
    /// A cable list with tabs
    Tsv,
    /// A cable list in an Excel workbook
    Xlsx,
    /// Lines of two names and perhaps a cost, with spaces between them
    #[cfg_attr(feature = "clap", value(alias = "edgelist", alias = "edge-list"))]
    Edges,
    /// A DIMACS graph
    #[cfg_attr(feature = "clap", value(alias = "gr"))]
    Dimacs,
    /// GraphML
    Graphml,
    /// GML
    Gml,
    /// Graphviz's language
    #[cfg_attr(feature = "clap", value(alias = "gv"))]
    Dot,
    /// Node-link JSON or NetJSON
    #[cfg_attr(feature = "clap", value(alias = "netjson", alias = "node-link"))]
    Json,
    /// A containerlab topology
    #[cfg_attr(feature = "clap", value(alias = "clab"))]
    Containerlab,
    /// A Moving AI map
    #[cfg_attr(feature = "clap", value(alias = "movingai"))]
    Map,
    /// A list of links in YAML, or a containerlab topology
    #[cfg_attr(feature = "clap", value(alias = "yml"))]
    Yaml,
}

/// Which cost counts where a link is listed with two.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum TwoCosts {
    /// The lower one
    #[cfg_attr(feature = "clap", value(alias = "min"))]
    Lower,
    /// The higher one
    #[cfg_attr(feature = "clap", value(alias = "max"))]
    Higher,
}

/// The mark before decimals. The other one groups thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl DecimalMark {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// What a row such as `#2,hall` is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum HashLines {
    /// A cable that is commented out
    Comments,
    /// A cable whose first cell starts with #
    Cables,
}

/// What numbers at the ends of a JSON link stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum LinkEnds {
    /// The ids of nodes
    Ids,
    /// Places in the list of nodes, from 0
    Positions,
}
