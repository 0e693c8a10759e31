//! The cables and nodes whose loss would split a network.

use crate::Network;
use crate::graph::Graph;
use crate::graph::bridges::{self, WeakPoints};

/// The cut nodes, and the bridges that no parallel cable backs up.
pub(crate) fn weak_points(network: &Network, graph: &Graph) -> WeakPoints {
    let mut found = bridges::weak_points(graph);
    let mut cables = vec![0u32; found.bridges.len()];
    for cable in network.cables() {
        if let Ok(bridge) = found.bridges.binary_search(&(cable.ends[0].node, cable.ends[1].node)) {
            cables[bridge] += 1;
        }
    }
    let mut cables = cables.into_iter();
    found.bridges.retain(|_| cables.next() == Some(1));
    found
}
