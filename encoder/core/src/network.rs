//! A network as its user describes it: named nodes, and cables between numbered ports.

mod builder;
mod cost;
mod difference;
pub(crate) mod id;
mod lookup;
mod texts;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

pub use builder::{BuildError, Builder, Plug};
pub use cost::CostScale;
pub use id::NodeId;
pub use lookup::UnknownNode;
pub(crate) use texts::Texts;

/// One end of a cable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct End {
    /// The node that the cable is plugged into.
    pub node: NodeId,
    /// The user's number for that socket.
    pub port: u16,
}

/// A cable. Several may join one pair of nodes, and one may join a node to itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Cable {
    /// Its ends, the lesser first.
    pub ends: [End; 2],
    /// Its cost times the network's [`CostScale`], or 1 where distance is in hops. Never 0.
    pub cost: u32,
}

/// A cable as one of its nodes sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// The number of the socket at this node.
    pub number: u16,
    /// Where the cable leads.
    pub peer: End,
    /// The cable's [cost](Cable::cost).
    pub cost: u32,
}

/// Where to draw a node: `x` grows to the right and `y` upward, in any unit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Position {
    /// Distance to the right.
    pub x: f32,
    /// Distance upward.
    pub y: f32,
}

/// Nodes and cables, in an order that does not depend on how they were listed.
#[derive(Clone, Debug)]
pub struct Network {
    /// In the order of their bytes, which gives the [`NodeId`]s.
    pub(crate) names: Texts,
    /// Sorted.
    pub(crate) cables: Vec<Cable>,
    pub(crate) cost_scale: Option<CostScale>,
    pub(crate) notes: Notes,
    pub(crate) ports: OnceLock<PortIndex>,
}

/// What people see, and routing ignores.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    /// The field of the topology file that gave the costs, or nothing.
    pub cost_field: String,
    /// One for each node, empty where it has none; or none at all.
    pub display_labels: Texts,
    /// For each cable, the name of each end, empty where it has none; or none at all.
    pub port_names: Texts,
    /// One for each node; or none at all.
    pub positions: Vec<Option<Position>>,
    /// The nodes in the order of their display labels. Built on first use.
    pub by_display_label: OnceLock<Vec<NodeId>>,
}

/// The cable ends of each node, sorted by port, as 2 × cable + side. Built on first use.
#[derive(Clone, Debug)]
pub(crate) struct PortIndex {
    starts: Vec<u32>,
    ends: Vec<u32>,
}

impl Network {
    /// How many nodes there are. Never 0.
    pub fn node_count(&self) -> usize {
        self.names.len()
    }

    /// All nodes, in the order of the bytes of their names.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + Clone + use<> {
        NodeId::all(self.node_count())
    }

    /// The node's id in the topology file.
    pub fn name(&self, node: NodeId) -> &str {
        self.names.get(node.index()).expect("the node is of this network")
    }

    /// The label that the topology file shows for the node. Several nodes may share one.
    pub fn display_label(&self, node: NodeId) -> Option<&str> {
        self.notes.display_labels.get(node.index()).filter(|label| !label.is_empty())
    }

    /// The node's coordinates in the topology file.
    pub fn position(&self, node: NodeId) -> Option<Position> {
        *self.notes.positions.get(node.index())?
    }

    /// All cables, sorted by their ends.
    pub fn cables(&self) -> &[Cable] {
        &self.cables
    }

    /// How costs became whole numbers, or `None` if distance is in hops.
    pub fn cost_scale(&self) -> Option<CostScale> {
        self.cost_scale
    }

    /// The field of the topology file that the costs were read from.
    pub fn cost_field(&self) -> Option<&str> {
        Some(self.notes.cost_field.as_str()).filter(|field| !field.is_empty())
    }

    /// The node's ports that hold a cable, in the order of their numbers.
    pub fn ports(&self, node: NodeId) -> impl ExactSizeIterator<Item = Port> + Clone {
        self.ends_at(node).iter().map(|&end| self.port_at(end))
    }

    /// The cable that is plugged in at `end`.
    pub fn port(&self, end: End) -> Option<Port> {
        self.find_end(end).map(|end| self.port_at(end))
    }

    /// The name that the topology file gives this port, such as `uart2`.
    pub fn port_name(&self, end: End) -> Option<&str> {
        self.notes.port_names.get(self.find_end(end)? as usize).filter(|name| !name.is_empty())
    }

    fn port_at(&self, end: u32) -> Port {
        let (cable, side) = (self.cables[end as usize / 2], end as usize % 2);
        Port { number: cable.ends[side].port, peer: cable.ends[1 - side], cost: cable.cost }
    }

    fn find_end(&self, end: End) -> Option<u32> {
        let ends = self.ends_at(end.node);
        let found = ends.binary_search_by_key(&end.port, |&end| self.port_at(end).number);
        found.ok().map(|index| ends[index])
    }

    fn ends_at(&self, node: NodeId) -> &[u32] {
        let PortIndex { starts, ends } = self.ports.get_or_init(|| self.index_ports());
        &ends[starts[node] as usize..starts[node.index() + 1] as usize]
    }

    fn index_ports(&self) -> PortIndex {
        let owners = self.cables.iter().flat_map(|cable| cable.ends).map(|end| end.node.index());
        let (starts, mut ends) =
            crate::counting_sort::group_by_key(self.node_count(), owners.zip(0..));
        for range in starts.windows(2) {
            ends[range[0] as usize..range[1] as usize]
                .sort_unstable_by_key(|&end| self.port_at(end).number);
        }
        PortIndex { starts, ends }
    }
}
