//! The edges and nodes whose loss splits a component, by one depth-first search in O(n + m).

use super::Graph;
use crate::NodeId;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct WeakPoints {
    /// Sorted, each with its lesser node first.
    pub bridges: Vec<(NodeId, NodeId)>,
    /// Sorted.
    pub cut_nodes: Vec<NodeId>,
}

/// The biconnected components. Two edges of a node are in one block just if their far ends stay
/// connected without that node.
#[derive(Clone, Debug)]
pub struct Blocks {
    entered: Vec<u32>,
    /// For each node, the block of the edge by which the search came to it.
    of_entry: Vec<u32>,
}

impl Blocks {
    /// A number for the block of the edge between two nodes.
    pub fn of_edge(&self, a: NodeId, b: NodeId) -> u32 {
        self.of_entry[if self.entered[a] > self.entered[b] { a } else { b }]
    }
}

/// A node on the search's path.
struct Visit {
    node: NodeId,
    scanned: u32,
    /// The earliest entry that the node's subtree reaches without the edge to its parent.
    low: u32,
}

pub fn weak_points(graph: &Graph) -> WeakPoints {
    weak_points_and_blocks(graph).0
}

pub fn weak_points_and_blocks(graph: &Graph) -> (WeakPoints, Blocks) {
    let mut found = WeakPoints::default();
    let (mut of_entry, mut blockless) = (vec![0; graph.node_count()], Vec::new());
    let (mut entered, mut clock) = (vec![0; graph.node_count()], 0);
    let mut path = Vec::new();
    for root in graph.nodes() {
        if entered[root] != 0 {
            continue;
        }
        clock += 1;
        entered[root] = clock;
        path.push(Visit { node: root, scanned: 0, low: clock });
        let mut root_children = 0;
        while let [above @ .., visit] = path.as_mut_slice() {
            let parent = above.last_mut();
            if let Some(&next) = graph.neighbours(visit.node).get(visit.scanned as usize) {
                visit.scanned += 1;
                if entered[next] == 0 {
                    clock += 1;
                    entered[next] = clock;
                    blockless.push(next);
                    path.push(Visit { node: next, scanned: 0, low: clock });
                } else if parent.is_none_or(|parent| parent.node != next) {
                    visit.low = visit.low.min(entered[next]);
                }
                continue;
            }
            if let Some(parent) = parent {
                parent.low = parent.low.min(visit.low);
                if visit.low > entered[parent.node] {
                    found.bridges.push((parent.node.min(visit.node), parent.node.max(visit.node)));
                }
                if visit.low >= entered[parent.node] {
                    while let Some(node) =
                        blockless.pop_if(|node| entered[*node] >= entered[visit.node])
                    {
                        of_entry[node] = entered[visit.node];
                    }
                }
                root_children += usize::from(parent.node == root);
                if visit.low >= entered[parent.node] && (parent.node != root || root_children > 1) {
                    found.cut_nodes.push(parent.node);
                }
            }
            path.pop();
        }
    }
    found.bridges.sort_unstable();
    found.cut_nodes.sort_unstable();
    found.cut_nodes.dedup();
    (found, Blocks { entered, of_entry })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::components::Components;
    use crate::rng::Rng;

    #[test]
    fn weak_points_are_those_whose_removal_adds_a_component() {
        let mut rng = Rng::new(3);
        for _ in 0..500 {
            let (nodes, edges) = (1 + rng.below(12), rng.below(16));
            let mut node = || NodeId::new(rng.below(nodes));
            let edges: Vec<_> = (0..edges).map(|_| (node(), node())).collect();
            let graph = Graph::from_edges(nodes, edges.into_iter());
            let count_without = |gone: &dyn Fn(NodeId, NodeId) -> bool| {
                let kept = graph.edges().filter(|&(a, b)| !gone(a, b));
                Components::of(&Graph::from_edges(nodes, kept)).count()
            };
            let whole = count_without(&|_, _| false);
            let bridges =
                graph.edges().filter(|&edge| count_without(&|a, b| (a, b) == edge) > whole);
            // The removed node stays behind as a component of its own.
            let cuts =
                graph.nodes().filter(|&v| count_without(&|a, b| a == v || b == v) > whole + 1);
            let expected = WeakPoints { bridges: bridges.collect(), cut_nodes: cuts.collect() };
            let (found, blocks) = weak_points_and_blocks(&graph);
            assert_eq!(found, expected);
            for v in graph.nodes() {
                let kept = graph.edges().filter(|&(a, b)| a != v && b != v);
                let parts = Components::of(&Graph::from_edges(nodes, kept));
                for (&a, &b) in graph.neighbours(v).iter().zip(graph.neighbours(v).iter().skip(1)) {
                    let are_joined = parts.number(a) == parts.number(b);
                    assert_eq!(blocks.of_edge(v, a) == blocks.of_edge(v, b), are_joined);
                }
            }
        }
    }
}
