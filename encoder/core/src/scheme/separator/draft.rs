//! A node's label while the levels are added to it.

use hoplabel_decoder::layout::separator::PORT_BITS_ORDER;

use super::number;
use super::writer::Writer;
use crate::NodeId;
use crate::bits::width_of;
use crate::graph::Graph;

/// A cut node that a label keeps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Portal {
    /// Which cut node it is: see [`slots`](super::slots).
    pub slot: u32,
    pub distance: u32,
    /// The code of the label's own port toward it.
    pub port: u16,
    /// The rank of the cut node's arc toward the label's node.
    pub exit: u16,
}

/// One node's label so far.
#[derive(Debug, Default)]
pub(super) struct Draft {
    /// The node in the whole graph.
    pub node: NodeId,
    pub port_bits: u32,
    /// Those of the sets above, and from `level_start` on those of the level in hand.
    pub portals: Vec<Portal>,
    pub level_start: usize,
    pub address: Writer,
    pub local: Writer,
}

impl Draft {
    pub fn new(graph: &Graph, node: NodeId) -> Self {
        let port_bits = width_of(graph.arcs(node).map(|arc| graph.port(arc)).max().unwrap_or(0));
        let mut local = Writer::default();
        number::push(&mut local, port_bits, PORT_BITS_ORDER);
        Self { node, port_bits, local, ..Self::default() }
    }

    /// The portals of the level in hand.
    pub fn level(&self) -> &[Portal] {
        &self.portals[self.level_start..]
    }

    pub fn level_mut(&mut self) -> &mut [Portal] {
        &mut self.portals[self.level_start..]
    }
}
