//! What the user can say about a file to settle a refusal or a warning.

use std::borrow::Cow;

use hoplabel_encoder::network::CostScale;

use crate::options::{DecimalMark, Format, HashLines, LinkEnds, TwoCosts};

/// One way to read a file differently. A front end turns it into its own flags or fields.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remedy {
    /// When it applies or what it does, such as "if it is a header". Empty if that is plain.
    pub occasion: Cow<'static, str>,
    /// The options to set, all together.
    pub settings: Vec<Setting>,
}

/// One of the [`Options`](crate::Options), with its value where that is known.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// The text's encoding.
    Encoding,
    /// The column or attribute with the costs.
    Cost,
    /// No costs: distance is in hops.
    NoCost,
    /// Round costs to this scale.
    RoundCost(CostScale),
    /// Which of a link's two costs counts.
    TwoCosts(TwoCosts),
    /// The mark before decimals.
    DecimalMark(DecimalMark),
    /// The column of the node at this end, and its number from 1.
    NodeColumn(Side, Option<usize>),
    /// The column of the port at this end, and its number from 1.
    PortColumn(Side, Option<usize>),
    /// A number for each named port.
    PortNumbers,
    /// Read no ports.
    IgnorePorts,
    /// Whether there is a header.
    Header(bool),
    /// What a row is that starts with `#`.
    HashLines(HashLines),
    /// The sheet of a workbook.
    Sheet,
    /// What numbers at the ends of a JSON link stand for.
    LinkEnds(LinkEnds),
    /// Drop links that lack an end.
    SkipIncomplete,
    /// Take every name and row as it is written.
    Literal,
    /// The character between a node and its port.
    PortSeparator,
    /// The character between several nodes in one cell.
    ListSeparator,
    /// A name that stands for no cable.
    NoCable,
    /// Repeat the first node of the row above.
    FillDown,
    /// The file's format.
    Format(Format),
}

/// One end of a cable, in the order in which a file lists them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The first.
    From,
    /// The second.
    To,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::From, Self::To];
}

impl Remedy {
    pub(crate) fn new(
        occasion: impl Into<Cow<'static, str>>,
        settings: impl IntoIterator<Item = Setting>,
    ) -> Self {
        Self { occasion: occasion.into(), settings: settings.into_iter().collect() }
    }

    /// A remedy for each of several readings that need no explaining.
    pub(crate) fn either(settings: impl IntoIterator<Item = Setting>) -> Vec<Self> {
        settings.into_iter().map(|setting| Self::new("", [setting])).collect()
    }
}
