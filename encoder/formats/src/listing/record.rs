//! A link, as text and with its names looked up.

use std::num::NonZeroU32;

use hoplabel_encoder::NodeId;
use hoplabel_encoder::graph::Graph;
use hoplabel_encoder::graph::components::Components;
use hoplabel_encoder::limits::MAX_PORTS;
use hoplabel_encoder::network::Builder;

use crate::error::quoted;
use crate::warnings::Tidied;

/// A link as text. What the file does not give is empty.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Link<'a> {
    pub nodes: [&'a str; 2],
    pub ports: [&'a str; 2],
    pub cost: &'a str,
    /// The cost's unit, where that does not stand with the number.
    pub unit: &'a str,
    /// The cable's own name.
    pub id: &'a str,
    /// Why the file says that it carries no traffic.
    pub idle: Option<Tidied>,
    pub line: u32,
}

/// A link with its names looked up.
#[derive(Debug, Clone, Copy)]
pub(super) struct Record {
    pub nodes: [NodeId; 2],
    pub ports: [Option<Port>; 2],
    pub line: u32,
}

impl Record {
    /// What a message calls it.
    pub(super) fn title(&self, builder: &Builder) -> String {
        let [from, to] = self.nodes.map(|node| quoted(builder.name(node)));
        format!("the link from {from} to {to}")
    }

    /// Each end, with the node at the other.
    pub(super) fn plugs(&self) -> [(NodeId, Option<Port>, NodeId); 2] {
        [0, 1].map(|end| (self.nodes[end], self.ports[end], self.nodes[1 - end]))
    }
}

/// A number, or past the numbers the index of a name. It counts from 1 to leave room for `None`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Port(NonZeroU32);

impl Port {
    pub(super) fn new(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    /// Its number, or else the index of its name.
    pub(super) fn number(self) -> Result<u16, usize> {
        let index = self.0.get() as usize - 1;
        u16::try_from(index).map_err(|_| index - MAX_PORTS)
    }
}

/// How many other nodes a node has links to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Neighbours {
    None,
    One(NodeId),
    Several,
}

pub(super) fn neighbours(nodes: usize, records: &[Record]) -> Vec<Neighbours> {
    let mut found = vec![Neighbours::None; nodes];
    for (node, _, other) in records.iter().flat_map(Record::plugs) {
        found[node] = match found[node] {
            Neighbours::None => Neighbours::One(other),
            Neighbours::One(known) if known == other => continue,
            _ => Neighbours::Several,
        };
    }
    found
}

/// The components that these links make of so many nodes. A guess that joins some is likely right.
pub(super) fn pieces(nodes: usize, links: impl Iterator<Item = [NodeId; 2]> + Clone) -> usize {
    let links = links.map(|[a, b]| (a, b)).filter(|(a, b)| a != b);
    Components::of(&Graph::from_edges(nodes, links)).count()
}
