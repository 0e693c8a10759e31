//! Graph search that shares no code with the encoder: the source of expected answers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hoplabel::{Network, NodeId};

/// A network's adjacency lists, in flat arrays.
#[derive(Debug)]
pub struct Oracle<'a> {
    network: &'a Network,
    starts: Vec<u32>,
    heads: Vec<u32>,
}

/// Shortest paths to one node.
#[derive(Debug)]
pub struct Paths<'a> {
    network: &'a Network,
    distances: Vec<Option<u64>>,
}

impl<'a> Oracle<'a> {
    /// Prepares searches in `network`.
    pub fn new(network: &'a Network) -> Self {
        let (mut starts, mut heads) = (vec![0], Vec::new());
        for node in network.nodes() {
            heads.extend(network.ports(node).map(|port| port.peer.node.index() as u32));
            starts.push(heads.len() as u32);
        }
        Self { network, starts, heads }
    }

    /// The neighbours of the node with this index.
    pub fn neighbours(&self, node: usize) -> &[u32] {
        &self.heads[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// A plain breadth-first search, the benchmark's unit of time. It leaves the hops to each node
    /// in `hops`, `u32::MAX` for none, and the nodes that it reached in `queue`.
    pub fn breadth_first(&self, source: usize, hops: &mut Vec<u32>, queue: &mut Vec<u32>) {
        hops.clear();
        hops.resize(self.network.node_count(), u32::MAX);
        queue.clear();
        queue.push(source as u32);
        hops[source] = 0;
        let mut next = 0;
        while let Some(&node) = queue.get(next) {
            next += 1;
            let farther = hops[node as usize] + 1;
            for &head in self.neighbours(node as usize) {
                if hops[head as usize] == u32::MAX {
                    hops[head as usize] = farther;
                    queue.push(head);
                }
            }
        }
    }

    /// Shortest paths to `to`, in hops or in cost as the network says.
    pub fn paths_to(&self, to: NodeId) -> Paths<'a> {
        let network = self.network;
        if network.cost_scale().is_none() {
            let mut hops = Vec::new();
            self.breadth_first(to.index(), &mut hops, &mut Vec::new());
            let distances = hops.iter().map(|&hops| (hops != u32::MAX).then_some(hops.into()));
            return Paths { network, distances: distances.collect() };
        }
        let mut distances = vec![None; network.node_count()];
        let mut heap = BinaryHeap::from([Reverse((0, to))]);
        while let Some(Reverse((distance, node))) = heap.pop() {
            if distances[node].is_none() {
                distances[node] = Some(distance);
                let ports = network.ports(node);
                heap.extend(
                    ports.map(|port| Reverse((distance + u64::from(port.cost), port.peer.node))),
                );
            }
        }
        Paths { network, distances }
    }
}

impl Paths<'_> {
    /// The distance from `from`, if there is a path.
    pub fn distance(&self, from: NodeId) -> Option<u64> {
        self.distances[from]
    }

    /// The ports of `from` that start a shortest path.
    pub fn ports(&self, from: NodeId) -> impl Iterator<Item = u16> {
        let starts_one = move |port: &hoplabel::network::Port| {
            self.distance(port.peer.node)
                .is_some_and(|rest| Some(rest + u64::from(port.cost)) == self.distance(from))
        };
        self.network.ports(from).filter(starts_one).map(|port| port.number)
    }
}
