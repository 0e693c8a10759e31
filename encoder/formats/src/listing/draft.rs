//! The links that have been taken in, which the guesses rework before they become a network.

use hoplabel_encoder::NodeId;

use super::nodes::Nodes;
use super::ports::PortNames;
use super::record::Record;
use crate::decimal::Decimal;

pub(super) struct Draft {
    pub nodes: Nodes,
    pub port_names: PortNames,
    pub records: Vec<Record>,
    /// One for each record, if distance is by cost.
    pub costs: Vec<Decimal>,
}

impl Draft {
    /// Forgets nodes that no record names any more.
    pub(super) fn remove_nodes(&mut self, gone: impl IntoIterator<Item = NodeId>) {
        let new_ids = self.nodes.remove(gone);
        for node in self.records.iter_mut().flat_map(|record| &mut record.nodes) {
            *node = new_ids[*node];
        }
    }

    /// The first line that names the node.
    pub(super) fn line_of(&self, node: NodeId) -> u32 {
        self.records.iter().find(|record| record.nodes.contains(&node)).map_or(0, |it| it.line)
    }
}
