//! A cut made of the nodes that the most shortest paths pass through.

use super::Landmarks;
use crate::NodeId;
use crate::graph::union_find::UnionFind;
use crate::graph::{Graph, group_by_key};

/// The fewest of the busiest nodes that leave no piece of more than `largest` nodes, which must be
/// fewer than the graph has. In a tree the busiest node is near the centroid. O(m log n).
pub(crate) fn busiest(graph: &Graph, landmarks: &Landmarks, largest: usize) -> Vec<NodeId> {
    let mut traffic = vec![0; graph.node_count()];
    landmarks.hops().iter().for_each(|hops| add_traffic(graph, hops, &mut traffic));
    let mut nodes: Vec<_> = graph.nodes().collect();
    // A few trees are a noisy sample, which the degree steadies.
    nodes.sort_by_cached_key(|&node| u128::from(traffic[node]) * graph.degree(node) as u128);

    // Nodes are put back from the quietest on, and those that would join too much stay out.
    let mut sets = UnionFind::new(graph.node_count());
    let mut sizes = vec![0; graph.node_count()];
    let mut touched = Vec::new();
    nodes.retain(|&node| {
        touched.clear();
        let present = graph.neighbours(node).iter().filter(|&&other| sizes[other] != 0);
        touched.extend(present.map(|other| sets.find(other.index())));
        touched.sort_unstable();
        touched.dedup();
        let size = 1 + touched.iter().map(|&set| sizes[set]).sum::<usize>();
        if size <= largest {
            touched.iter().for_each(|&set| _ = sets.unite(set, node.index()));
            sizes[node] = size;
            sizes[sets.find(node.index())] = size;
        }
        size > largest
    });
    nodes.reverse();
    nodes
}

/// Adds, for each node, the pairs whose path in a breadth-first tree touches it.
fn add_traffic(graph: &Graph, hops: &[u32], traffic: &mut [u64]) {
    let depth = hops.iter().max().map_or(0, |&deepest| deepest as usize);
    let (_, order) = group_by_key(depth + 1, graph.nodes().map(|node| (hops[node] as usize, node)));
    let nodes = graph.node_count() as u64;
    let mut sizes = vec![1u64; graph.node_count()];
    for &node in order.iter().rev() {
        let size = sizes[node];
        traffic[node] += size * (nodes - size);
        let nearer = graph.neighbours(node).iter().filter(|&&other| hops[other] < hops[node]);
        if let Some(&parent) = nearer.max_by_key(|&&other| graph.degree(other)) {
            traffic[parent] += size * sizes[parent];
            sizes[parent] += size;
        }
    }
}
