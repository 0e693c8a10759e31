//! What every scheme starts from.

use super::EncodeError;
use super::ports::PortLists;
use crate::graph::Graph;
use crate::graph::components::Components;
use crate::graph::search::Search;
use crate::{Network, NodeId};

pub(crate) struct Prepared {
    /// With codes for ports.
    pub graph: Graph,
    pub components: Components,
    pub(super) port_lists: PortLists,
}

impl Prepared {
    pub fn new(network: &Network) -> Result<Self, EncodeError> {
        let mut graph = Graph::of_network(network);
        let port_lists = PortLists::extract(&mut graph);
        let components = Components::of(&graph);
        if let Some((from, to, distance)) = too_far_apart(&graph) {
            let [from, to] = [from, to].map(|node| network.name(node).to_owned());
            return Err(EncodeError::TooFar { from, to, distance });
        }
        Ok(Self { graph, components, port_lists })
    }
}

/// Two nodes whose distance is above `u32::MAX`, if there are any.
///
/// A search clears each node that is near enough to its source for the triangle inequality to bound
/// all of its distances. One search clears a component unless its diameter is over half the limit.
fn too_far_apart(graph: &Graph) -> Option<(NodeId, NodeId, u64)> {
    const LIMIT: u64 = u32::MAX as u64;
    if !graph.has_costs() {
        return None;
    }
    let (mut search, mut cleared) = (Search::new(graph), vec![false; graph.node_count()]);
    for source in graph.nodes() {
        if cleared[source] {
            continue;
        }
        let (farthest, radius) = search.run(source).farthest();
        if radius > LIMIT {
            return Some((source, farthest, radius));
        }
        let near = search.reached().take_while(|&(_, distance)| distance + radius <= LIMIT);
        near.for_each(|(node, _)| cleared[node] = true);
    }
    None
}
