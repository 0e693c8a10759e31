//! Replaces the user's port numbers with small codes.
//!
//! Only a port's owner ever uses it, so addresses can hold its rank among the owner's ports while
//! the owner's label lists the real numbers. Addresses then stay small whatever those numbers are.

use crate::NodeId;
use crate::graph::Graph;

/// A node with more links has no list, which would outgrow its label: its codes are its ports.
const MAX_LISTED: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct PortLists {
    starts: Vec<u32>,
    ports: Vec<u16>,
}

impl PortLists {
    /// Puts codes in place of `graph`'s ports, and keeps the lists that turn them back.
    pub fn extract(graph: &mut Graph) -> Self {
        let mut lists = Self { starts: vec![0], ports: Vec::new() };
        for node in graph.nodes() {
            let ports = graph.ports_mut(node);
            let are_ranks = ports.iter().all(|&port| usize::from(port) < ports.len());
            if !are_ranks && ports.len() <= MAX_LISTED {
                let start = lists.ports.len();
                lists.ports.extend_from_slice(ports);
                let list = &mut lists.ports[start..];
                list.sort_unstable();
                for port in ports {
                    *port = list.partition_point(|listed| listed < port) as u16;
                }
            }
            lists.starts.push(lists.ports.len() as u32);
        }
        lists
    }

    /// The node's ports by code, in rising order; or none, if each code is the port itself.
    pub fn of(&self, node: NodeId) -> &[u16] {
        &self.ports[self.starts[node] as usize..self.starts[node.index() + 1] as usize]
    }
}
