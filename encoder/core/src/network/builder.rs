//! Collects nodes and cables in any order, and gives them the one order of a [`Network`].

use std::hash::BuildHasher;
use std::sync::OnceLock;

use hashbrown::HashTable;
use rayon::prelude::*;

use super::{Cable, CostScale, End, Network, NodeId, Notes, Position, Texts};
use crate::counting_sort::group_by_key;
use crate::limits::{MAX_CABLES, MAX_NAME_BYTES, MAX_NODES, MAX_PORTS, MAX_TEXT_BYTES};

/// One end of a cable that is being added.
#[derive(Clone, Copy, Debug)]
pub struct Plug<'a> {
    /// The node, as [`Builder::node`] gave it.
    pub node: NodeId,
    /// The port's number. Plugs without one get the node's lowest free numbers, in the order of
    /// their neighbours' names.
    pub port: Option<u16>,
    /// The port's name, or nothing.
    pub port_name: &'a str,
}

impl Plug<'_> {
    /// A plug in whichever port is free.
    pub fn any_port(node: NodeId) -> Self {
        Self { node, port: None, port_name: "" }
    }

    /// A plug in this port.
    pub fn at(node: NodeId, port: u16) -> Self {
        Self { node, port: Some(port), port_name: "" }
    }
}

/// Why nodes and cables do not make a network.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// There is no node.
    #[error("the network has no nodes")]
    Empty,
    /// One of the [`limits`](crate::limits) is passed.
    #[error("more than {limit} {what}, which is the limit")]
    Limit {
        /// What there is too much of.
        what: &'static str,
        /// The most that is allowed.
        limit: usize,
    },
    /// A node has more cables than there are port numbers.
    #[error("node {node:?} has more than {MAX_PORTS} cables, which is the limit")]
    TooManyPorts {
        /// The node's name.
        node: String,
    },
    /// A cable costs nothing, which would let a packet circle.
    #[error("a cost must be above zero")]
    ZeroCost,
    /// Two cables are plugged into one port.
    #[error("port {port} of node {node:?} is used for two cables")]
    #[non_exhaustive]
    PortInUse {
        /// The node's name.
        node: String,
        /// The port's number.
        port: u16,
        /// The two cables, counted from 0 in the order of adding.
        cables: [usize; 2],
        /// For each of them, whether the port is at its first end (0) or its second (1).
        sides: [usize; 2],
    },
}

#[derive(Clone, Copy, Debug)]
struct DraftCable {
    nodes: [NodeId; 2],
    ports: [Option<u16>; 2],
    cost: u32,
}

/// Makes a [`Network`]. Its node ids hold for this builder only: `build` numbers the nodes anew.
///
/// # Examples
///
/// ```
/// use hoplabel_encoder::network::{Builder, End, Plug};
///
/// let mut builder = Builder::default();
/// let (pump, hall) = (builder.node("pump")?, builder.node("hall")?);
/// builder.cable(Plug::at(hall, 2), Plug::any_port(pump), 1)?;
/// let network = builder.build()?;
///
/// // The network has ids of its own, so look the nodes up by name.
/// let (pump, hall) = (network.find("pump")?, network.find("hall")?);
/// let peer = network.port(End { node: hall, port: 2 }).map(|port| port.peer);
/// assert_eq!(peer, Some(End { node: pump, port: 0 }));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Builder {
    names: Texts,
    by_name: HashTable<NodeId>,
    hasher: foldhash::fast::RandomState,
    cables: Vec<DraftCable>,
    /// Two for each cable, up to the last cable that has one.
    port_names: Texts,
    display_labels: Vec<(NodeId, Box<str>)>,
    positions: Vec<(NodeId, Position)>,
    note_bytes: usize,
    cost_scale: Option<CostScale>,
    cost_field: String,
}

impl Builder {
    /// The node of this name, which is added if it is new.
    pub fn node(&mut self, name: &str) -> Result<NodeId, BuildError> {
        let Self { names, by_name, hasher, .. } = self;
        let hash = hasher.hash_one(Some(name));
        if let Some(&node) = by_name.find(hash, |node| names.get(node.index()) == Some(name)) {
            return Ok(node);
        }
        within(names.len() + 1, MAX_NODES, "nodes")?;
        check_text(name, names.joined().len())?;
        let node = NodeId::new(names.len());
        names.push(name);
        by_name.insert_unique(hash, node, |node| hasher.hash_one(names.get(node.index())));
        Ok(node)
    }

    /// How many nodes have been added.
    pub fn node_count(&self) -> usize {
        self.names.len()
    }

    /// The node of this name, if it was added.
    pub fn find(&self, name: &str) -> Option<NodeId> {
        let is_named = |node: &NodeId| self.names.get(node.index()) == Some(name);
        self.by_name.find(self.hasher.hash_one(Some(name)), is_named).copied()
    }

    /// The name of a node of this builder.
    pub fn name(&self, node: NodeId) -> &str {
        self.names.get(node.index()).expect("the node is of this builder")
    }

    /// Gives nodes other names, which must stay distinct. No node may be added or found afterwards.
    #[doc(hidden)]
    pub fn respell<'a>(&mut self, spelling: impl Fn(NodeId) -> Option<&'a str>) {
        let names = NodeId::all(self.names.len()).zip(self.names.iter());
        self.names = names.map(|(node, name)| spelling(node).unwrap_or(name)).collect();
    }

    /// Makes room for exactly so many more cables.
    pub fn reserve_cables(&mut self, more: usize) {
        self.cables.reserve_exact(more);
    }

    /// Gives the node a display label. Of several, it keeps the least.
    pub fn display_label(&mut self, node: NodeId, label: &str) -> Result<(), BuildError> {
        check_text(label, self.note_bytes)?;
        self.note_bytes += label.len();
        self.display_labels.push((node, label.into()));
        Ok(())
    }

    /// Gives the node a place in pictures. Of several it keeps the least, and none that is not finite.
    pub fn position(&mut self, node: NodeId, position: Position) {
        if position.x.is_finite() && position.y.is_finite() {
            self.positions.push((node, position));
        }
    }

    /// States that the cables' costs are not hops, but the user's `field` times `scale`.
    pub fn costs(&mut self, field: &str, scale: CostScale) {
        self.cost_field = field.to_owned();
        self.cost_scale = Some(scale);
    }

    /// Adds a cable. Its cost is 1 where distance is in hops.
    pub fn cable(&mut self, a: Plug<'_>, b: Plug<'_>, cost: u32) -> Result<(), BuildError> {
        within(self.cables.len() + 1, MAX_CABLES, "cables")?;
        if cost == 0 {
            return Err(BuildError::ZeroCost);
        }
        if cost != 1 {
            self.cost_scale.get_or_insert(CostScale::ONE);
        }
        if !a.port_name.is_empty() || !b.port_name.is_empty() {
            check_text(a.port_name, self.port_names.joined().len())?;
            check_text(b.port_name, self.port_names.joined().len())?;
            (self.port_names.len()..2 * self.cables.len()).for_each(|_| self.port_names.push(""));
            self.port_names.push(a.port_name);
            self.port_names.push(b.port_name);
        }
        self.cables.push(DraftCable { nodes: [a.node, b.node], ports: [a.port, b.port], cost });
        Ok(())
    }

    /// Numbers the nodes in the order of their names, and the ports that have no number.
    pub fn build(mut self) -> Result<Network, BuildError> {
        if self.names.len() == 0 {
            return Err(BuildError::Empty);
        }
        self.sort_nodes();
        self.number_ports()?;

        // Each cable with the index of its lesser end, which finds its port names again.
        let mut cables: Vec<(Cable, u32)> = (self.cables.iter().zip(0..))
            .map(|(draft, index)| {
                let end = |side: usize| End {
                    node: draft.nodes[side],
                    port: draft.ports[side].expect("all ports are numbered"),
                };
                let first = usize::from(end(1) < end(0));
                let cable = Cable { ends: [end(first), end(1 - first)], cost: draft.cost };
                (cable, 2 * index + first as u32)
            })
            .collect();
        cables.par_sort_unstable_by_key(|(cable, _)| cable.ends[0]);

        let mut notes = self.node_notes();
        if self.port_names.len() > 0 {
            notes.port_names = (cables.iter().flat_map(|&(_, end)| [end, end ^ 1]))
                .map(|end| self.port_names.get(end as usize).unwrap_or(""))
                .collect();
        }
        Ok(Network {
            names: self.names,
            cables: cables.into_iter().map(|(cable, _)| cable).collect(),
            cost_scale: self.cost_scale,
            notes,
            ports: OnceLock::new(),
        })
    }

    fn sort_nodes(&mut self) {
        let mut order: Vec<_> = self.names.iter().zip(0u32..).collect();
        order.par_sort_unstable();
        let mut renumbered = vec![NodeId::default(); order.len()];
        for (new, &(_, old)) in NodeId::all(order.len()).zip(&order) {
            renumbered[old as usize] = new;
        }
        self.names = order.into_iter().map(|(name, _)| name).collect();
        (self.cables.iter_mut().flat_map(|cable| &mut cable.nodes))
            .chain(self.display_labels.iter_mut().map(|(node, _)| node))
            .chain(self.positions.iter_mut().map(|(node, _)| node))
            .for_each(|node| *node = renumbered[*node]);
    }

    fn number_ports(&mut self) -> Result<(), BuildError> {
        let owners = self.cables.iter().flat_map(|cable| cable.nodes).map(NodeId::index);
        let (starts, mut ends) = group_by_key(self.names.len(), owners.zip(0u32..));
        let split = |end: u32| (end as usize / 2, end as usize % 2);
        let mut taken = Vec::new();
        for (range, name) in starts.windows(2).zip(self.names.iter()) {
            let ends = &mut ends[range[0] as usize..range[1] as usize];
            if ends.len() > MAX_PORTS {
                return Err(BuildError::TooManyPorts { node: name.to_owned() });
            }
            taken.clear();
            taken.extend(ends.iter().filter_map(|&end| {
                let (cable, side) = split(end);
                Some((self.cables[cable].ports[side]?, end))
            }));
            taken.sort_unstable();
            if let Some(pair) = taken.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                let (port, ends) = (pair[0].0, [pair[0].1, pair[1].1].map(split));
                let (cables, sides) = (ends.map(|end| end.0), ends.map(|end| end.1));
                return Err(BuildError::PortInUse { node: name.to_owned(), port, cables, sides });
            }
            ends.sort_unstable_by_key(|&end| {
                let (cable, side) = split(end);
                let cable = self.cables[cable];
                (cable.nodes[1 - side], cable.cost, cable.ports[1 - side], end)
            });
            let mut free = (0..=u16::MAX)
                .filter(|port| taken.binary_search_by_key(port, |&(port, _)| port).is_err());
            for (cable, side) in ends.iter().copied().map(split) {
                let port = &mut self.cables[cable].ports[side];
                *port = port.or_else(|| free.next());
            }
        }
        Ok(())
    }

    fn node_notes(&mut self) -> Notes {
        let mut notes = Notes { cost_field: self.cost_field.clone(), ..Notes::default() };
        if !self.display_labels.is_empty() {
            self.display_labels.sort_unstable_by(|a, b| b.cmp(a));
            let mut labels = vec![""; self.names.len()];
            self.display_labels.iter().for_each(|(node, label)| labels[*node] = label);
            notes.display_labels = labels.into_iter().collect();
        }
        if !self.positions.is_empty() {
            notes.positions = vec![None; self.names.len()];
            for &(node, at) in &self.positions {
                let kept = notes.positions[node].get_or_insert(at);
                if at.x.total_cmp(&kept.x).then(at.y.total_cmp(&kept.y)).is_lt() {
                    *kept = at;
                }
            }
        }
        notes
    }
}

fn check_text(text: &str, bytes_so_far: usize) -> Result<(), BuildError> {
    within(text.len(), MAX_NAME_BYTES, "bytes in a name")?;
    within(bytes_so_far + text.len(), MAX_TEXT_BYTES, "bytes of names")
}

fn within(count: usize, limit: usize, what: &'static str) -> Result<(), BuildError> {
    if count > limit { Err(BuildError::Limit { what, limit }) } else { Ok(()) }
}
