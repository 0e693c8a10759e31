//! The fewest nodes that part two sets, from a maximum flow with unit capacity on the nodes.

use super::landmarks::Zone;
use crate::NodeId;
use crate::graph::Graph;

/// In `feeders`: no path of the flow passes through the node.
const FREE: NodeId = NodeId(u32::MAX);
/// In `feeders`: a path of the flow starts at the node.
const START: NodeId = NodeId(u32::MAX - 1);

/// A least set of nodes that meets every path from a source to a sink, which it may include.
///
/// Each round searches the nodes between the two, and adds as many paths as it meets. There are at
/// most as many rounds as the cut has nodes, and usually far fewer.
pub(crate) fn least_cut(graph: &Graph, zones: &[Zone]) -> Vec<NodeId> {
    let is_source = |node: &NodeId| zones[*node] == Zone::Source;
    let sources = graph.nodes().filter(is_source);
    let sources: Vec<_> =
        sources.filter(|&node| !graph.neighbours(node).iter().all(is_source)).collect();
    let mut flow = Flow {
        graph,
        zones,
        feeders: vec![FREE; graph.node_count()],
        visits: vec![Visit::default(); graph.node_count()],
        queue: Vec::new(),
        round: 0,
    };
    while flow.add_paths(&sources) > 0 {}
    // The cut is where the last search could enter a node and not get through it.
    let entered = flow.queue.iter().flat_map(|&node| graph.neighbours(node)).chain(&sources);
    let blocked = |&node: &NodeId| flow.feeders[node] != FREE && !flow.is_visited(node);
    let mut cut: Vec<_> = entered.copied().filter(blocked).collect();
    cut.sort_unstable();
    cut.dedup();
    cut
}

/// Node-disjoint paths. Think of each node as an entrance and an exit, joined by a pipe of
/// capacity 1. An entrance has one way on in the residual graph, so the search visits exits only.
struct Flow<'a> {
    graph: &'a Graph,
    zones: &'a [Zone],
    /// For each node, the one before it on its path.
    feeders: Vec<NodeId>,
    visits: Vec<Visit>,
    queue: Vec<NodeId>,
    round: u32,
}

/// How a round reached a node's exit.
#[derive(Clone, Copy, Default)]
struct Visit {
    round: u32,
    /// Which source's tree it is in.
    tree: u32,
    /// The exit before it.
    parent: NodeId,
    /// The node whose entrance lay between the two.
    entrance: NodeId,
}

impl Flow<'_> {
    /// Grows a tree from each unused source at once. Trees share no node, so each may add a path.
    fn add_paths(&mut self, sources: &[NodeId]) -> usize {
        self.round += 1;
        self.queue.clear();
        for (&source, tree) in sources.iter().zip(0..) {
            if self.feeders[source] == FREE {
                self.visit(source, START, source, tree);
            }
        }
        let (mut finished, mut sinks) = (vec![false; sources.len()], Vec::new());
        let mut next = 0;
        while let Some(&node) = self.queue.get(next) {
            next += 1;
            let tree = self.visits[node].tree;
            if finished[tree as usize] {
                continue;
            }
            if self.zones[node] == Zone::Sink {
                finished[tree as usize] = true;
                sinks.push(node);
                continue;
            }
            for &neighbour in self.graph.neighbours(node) {
                self.enter(neighbour, node, tree);
            }
            if self.feeders[node] != FREE {
                self.enter(node, node, tree);
            }
        }
        sinks.iter().for_each(|&sink| self.augment(sink));
        sinks.len()
    }

    /// Goes through a free node, or from a used one back along its path.
    #[inline]
    fn enter(&mut self, entrance: NodeId, parent: NodeId, tree: u32) {
        let feeder = self.feeders[entrance];
        let exit = if feeder == FREE { entrance } else { feeder };
        if self.zones[entrance] != Zone::Source && !self.is_visited(exit) {
            self.visit(exit, parent, entrance, tree);
        }
    }

    fn visit(&mut self, exit: NodeId, parent: NodeId, entrance: NodeId, tree: u32) {
        self.visits[exit] = Visit { round: self.round, tree, parent, entrance };
        self.queue.push(exit);
    }

    fn is_visited(&self, exit: NodeId) -> bool {
        self.visits[exit].round == self.round
    }

    fn augment(&mut self, sink: NodeId) {
        let mut exit = sink;
        while exit != START {
            let Visit { parent, entrance, .. } = self.visits[exit];
            self.feeders[entrance] = if entrance == parent { FREE } else { parent };
            exit = parent;
        }
    }
}
