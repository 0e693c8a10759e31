//! What the user can say about a file.

use std::collections::BTreeMap;

use hoplabel_encoder::network::CostScale;

use crate::Format;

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
}

impl Options {
    pub(crate) fn end_columns(&self) -> [Option<&str>; 2] {
        self.node_columns.each_ref().map(Option::as_deref)
    }

    pub(crate) fn port_columns(&self) -> [Option<&str>; 2] {
        self.port_columns.each_ref().map(Option::as_deref)
    }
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
