//! Whole rows of distances, for the many short searches that choosing a cut takes.

use crate::NodeId;
use crate::graph::Graph;
use crate::graph::search::Search;

/// The distance from `root` to each node of a connected graph, capped at `u32::MAX`.
pub(crate) fn distances_from(graph: &Graph, root: NodeId) -> Vec<u32> {
    if !graph.has_costs() {
        return hops_from(graph, root, &mut Vec::new());
    }
    let mut distances = vec![u32::MAX; graph.node_count()];
    for (node, distance) in Search::new(graph).run(root).reached() {
        distances[node] = distance.try_into().unwrap_or(u32::MAX);
    }
    distances
}

/// The hops from `root` to each node of a connected graph. Leaves the nodes in `queue`, nearest
/// first.
pub(crate) fn hops_from(graph: &Graph, root: NodeId, queue: &mut Vec<NodeId>) -> Vec<u32> {
    let mut hops = vec![u32::MAX; graph.node_count()];
    // Each neighbour is written to the queue, and kept only if it is new: a branch on that would
    // be mispredicted half of the time.
    queue.resize(graph.node_count() + 1, root);
    (hops[root], queue[0]) = (0, root);
    let mut end = 1;
    for next in 0..graph.node_count() {
        let node = queue[next];
        let onward = hops[node] + 1;
        for &neighbour in graph.neighbours(node) {
            queue[end] = neighbour;
            end += usize::from(hops[neighbour] == u32::MAX);
            hops[neighbour] = hops[neighbour].min(onward);
        }
    }
    queue.pop();
    hops
}
