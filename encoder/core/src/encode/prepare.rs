//! What every scheme starts from, and running one scheme over all components.

use super::EncodeError;
use super::assemble::Draft;
use super::ports::PortLists;
use crate::graph::Graph;
use crate::graph::components::Components;
use crate::graph::search::Search;
use crate::limits::MAX_LABEL_BYTES;
use crate::scheme::{Job, Parts, Unfit};
use crate::{Network, NodeId, Scheme, Silent};

/// Smaller components are done so fast that reports on them would only slow the work.
const REPORTED_NODES: usize = 1000;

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

    /// Labels each component with `encode`, which writes `scheme`'s format.
    pub fn draft(
        &self,
        scheme: Scheme,
        job: &Job<'_>,
        encode: impl Fn(&Graph, &Job<'_>) -> Result<Parts, Unfit>,
    ) -> Result<Draft, Unfit> {
        let (mut parts, mut bytes) = (Vec::new(), 0);
        for component in 0..self.components.count() {
            let members = self.components.members(component);
            let progress = if members.len() < REPORTED_NODES { &Silent } else { job.progress };
            let subgraph = self.components.subgraph(&self.graph, component);
            let labelled = encode(&subgraph, &Job { progress, ..*job }).map_err(|mut unfit| {
                if let Unfit::Refused { witness, .. } = &mut unfit {
                    witness.iter_mut().for_each(|node| *node = members[*node]);
                }
                unfit
            })?;
            bytes += labelled.total_bytes();
            if bytes > MAX_LABEL_BYTES {
                let limit = MAX_LABEL_BYTES >> 20;
                return Err(Unfit::because(format!("its labels pass the limit of {limit} MiB")));
            }
            parts.push(labelled);
        }
        Draft::new(scheme, parts, self)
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
