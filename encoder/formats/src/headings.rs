//! What a column's heading says: which end of the cable, and whether it holds the node or the port.
//!
//! Case, spaces and punctuation are ignored, and what remains is cut into known words, so that
//! `StartDevice`, `side_a_device` and `DEVICE A` need no list of whole headings.

use unicode_normalization::UnicodeNormalization;

/// How sure a pair of words is to name the two ends and not two nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Certainty {
    Sure,
    Likely,
    /// These are also what people call nodes: `a,b`.
    Possible,
}

/// The words for a cable's two ends. A heading may have no such word: `node,neighbour`.
const SIDES: &[(&str, &str, Certainty)] = {
    use Certainty::{Likely, Possible, Sure};
    &[
        ("from", "to", Sure),
        ("source", "target", Sure),
        ("source", "destination", Sure),
        ("source", "dest", Sure),
        ("src", "dst", Sure),
        ("src", "dest", Sure),
        ("src", "tgt", Sure),
        ("src", "target", Sure),
        ("origin", "destination", Sure),
        ("von", "nach", Sure),
        ("local", "remote", Likely),
        ("local", "neighbour", Sure),
        ("local", "peer", Likely),
        ("", "neighbour", Sure),
        ("", "remote", Likely),
        ("", "peer", Likely),
        ("start", "end", Likely),
        ("parent", "child", Likely),
        ("upstream", "downstream", Likely),
        ("tail", "head", Possible),
        ("left", "right", Possible),
        ("a", "b", Possible),
        ("a", "z", Possible),
        ("u", "v", Possible),
        ("f", "t", Possible),
        ("1", "2", Possible),
        ("0", "1", Possible),
    ]
};
const NODE_WORDS: &[&str] = &[
    "node",
    "device",
    "dev",
    "host",
    "hostname",
    "switch",
    "router",
    "bus",
    "vertex",
    "system",
    "board",
    "tile",
    "station",
    "equipment",
    "gerät",
    "knoten",
];
const PORT_WORDS: &[&str] = &[
    "port",
    "interface",
    "iface",
    "intf",
    "int",
    "if",
    "termination",
    "uart",
    "pin",
    "socket",
    "anschluss",
];
const END_WORDS: &[&str] = &["side", "end", "endpoint"];
const ID_WORDS: &[&str] = &["id", "number", "num", "no", "nr"];
const COST_WORDS: &[&str] = &["cost", "weight", "length", "distance", "dist", "metric"];

/// The letters and digits of `text`, in lower case.
pub(crate) fn squash(text: &str) -> String {
    /// No heading is this long.
    const LONGEST: usize = 128;
    let letters = text.chars().take(LONGEST).nfkc().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// `heading` without a unit in brackets: `Length (m)`.
pub(crate) fn without_unit(heading: &str) -> &str {
    heading.split(['(', '[', '（']).next().unwrap_or(heading)
}

pub(crate) fn is_cost(heading: &str) -> bool {
    COST_WORDS.contains(&squash(without_unit(heading)).as_str())
}

/// A heading that consists of known words.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Heading {
    pub side: &'static str,
    pub node: bool,
    pub port: bool,
    end: bool,
    id: bool,
    name: bool,
}

impl Heading {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let letters = squash(without_unit(text)).replace("neighbor", "neighbour");
        let heading = Self::default().followed_by(&letters)?;
        (heading != Self::default() && letters.contains(char::is_alphabetic)).then_some(heading)
    }

    /// Each kind of word stands at most once, which bounds the search.
    fn followed_by(self, letters: &str) -> Option<Self> {
        if letters.is_empty() {
            return Some(self);
        }
        let sides = SIDES.iter().flat_map(|&(first, second, _)| [first, second]);
        let mut sides = sides.filter(|side| self.side.is_empty() && !side.is_empty());
        let after = |words: &[&str], next: Self| {
            let mut rests = words.iter().filter_map(|word| letters.strip_prefix(word));
            if next == self { None } else { rests.find_map(|rest| next.followed_by(rest)) }
        };
        sides
            .find_map(|side| after(&[side], Self { side, ..self }))
            .or_else(|| after(NODE_WORDS, Self { node: true, ..self }))
            .or_else(|| after(PORT_WORDS, Self { port: true, ..self }))
            .or_else(|| after(END_WORDS, Self { end: true, ..self }))
            .or_else(|| after(ID_WORDS, Self { id: true, ..self }))
            .or_else(|| after(&["name"], Self { name: true, ..self }))
    }

    /// Lower is better: `Device A` before `Side A`, and `source_id` before `source_name`.
    pub(crate) fn rank(self) -> (bool, bool, bool) {
        (!self.node && !self.port, self.name, self.id)
    }

    /// NetBox's `side_a_name`, which is the port when it stands beside `side_a_device`.
    pub(crate) fn is_side_name(self) -> bool {
        self.end && self.name && !self.node
    }

    /// Whether it is only the word for an end, such as `a`.
    pub(crate) fn is_bare(self) -> bool {
        self == Self { side: self.side, ..Self::default() }
    }

    /// 0 for the first end and 1 for the second, where its word says so.
    pub(crate) fn end(self) -> Option<usize> {
        let first = SIDES.iter().any(|sides| sides.0 == self.side);
        (!self.side.is_empty()).then_some(usize::from(!first))
    }

    /// Whether the two name the first and the second end.
    pub(crate) fn pairs_with(self, second: Self) -> Option<Certainty> {
        let sides = SIDES.iter().find(|sides| (sides.0, sides.1) == (self.side, second.side))?;
        Some(match sides.2 {
            Certainty::Possible if !self.is_bare() => Certainty::Likely,
            certainty => certainty,
        })
    }
}
