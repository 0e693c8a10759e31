//! Connected components, in near-linear time.

use std::borrow::Cow;

use super::union_find::UnionFind;
use super::{Graph, group_by_key};
use crate::NodeId;

/// The components of a graph, numbered in the order of their least nodes.
#[derive(Clone, Debug)]
pub struct Components {
    numbers: Vec<u32>,
    starts: Vec<u32>,
    members: Vec<NodeId>,
    places: Vec<NodeId>,
}

impl Components {
    pub fn of(graph: &Graph) -> Self {
        let mut sets = UnionFind::new(graph.node_count());
        graph.edges().for_each(|(a, b)| _ = sets.unite(a.index(), b.index()));
        let (numbers, count) = sets.into_numbers();
        let keyed = graph.nodes().map(|node| (numbers[node] as usize, node));
        let (starts, members) = group_by_key(count, keyed);
        let mut places = vec![NodeId::default(); members.len()];
        for (&node, index) in members.iter().zip(0..) {
            places[node] = NodeId(index - starts[numbers[node] as usize]);
        }
        Self { numbers, starts, members, places }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of the component that holds `node`.
    pub fn number(&self, node: NodeId) -> usize {
        self.numbers[node] as usize
    }

    /// The nodes of a component, sorted.
    pub fn members(&self, component: usize) -> &[NodeId] {
        &self.members[self.starts[component] as usize..self.starts[component + 1] as usize]
    }

    /// What `node` is called in its component's [`subgraph`](Self::subgraph).
    pub fn place(&self, node: NodeId) -> NodeId {
        self.places[node]
    }

    /// The component with the most nodes; of several, the first.
    pub fn largest(&self) -> usize {
        (0..self.count()).rev().max_by_key(|&component| self.members(component).len()).unwrap_or(0)
    }

    /// One component of `graph` as a graph of its own.
    pub fn subgraph<'a>(&self, graph: &'a Graph, component: usize) -> Cow<'a, Graph> {
        if self.count() == 1 {
            return Cow::Borrowed(graph);
        }
        Cow::Owned(graph.induced(self.members(component), |node| Some(self.place(node))))
    }
}
