//! A way around each cable, worked out in advance, in the manner of TI-LFA.
//!
//! Take a cable of cost `c` from `u` to `v`, and a shortest path from `u` to `v` without it, of
//! length `L`. For a node at `a` along that path:
//!
//! - if `2a + c ≤ L`, no shortest path from `u` to the node uses the cable;
//! - otherwise no shortest path from the node to `v` does, nor one to anything that `u` reaches
//!   through `v`.
//!
//! So a packet can follow labels to the last node of the first kind, cross the path's next cable,
//! and follow labels again. That holds whichever shortest paths a scheme picks.
//!
//! Each cable takes one search, which ends at the radius of the shortest cycle through it: constant
//! time on lattices, and O(n log n) at worst. The cables of a chain, such as a ring, all lie on one
//! such cycle, and so share a search. Bridges are found beforehand.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;
use std::sync::{Mutex, PoisonError};

use hashbrown::{HashMap, HashSet};
use hoplabel_encoder::network::{End, Port};
use hoplabel_encoder::{Network, NodeId};

pub(crate) struct Repairs<'a> {
    network: &'a Network,
    /// Sorted. Parallel cables count as one here.
    bridges: Vec<(NodeId, NodeId)>,
    /// The repairs of the chains that have been asked about.
    chained: Mutex<HashMap<End, Option<End>>>,
}

/// A chain with fewer cables than this gains too little from a shared search.
const LONG_CHAIN: usize = 8;

impl<'a> Repairs<'a> {
    pub fn new(network: &'a Network, bridges: Vec<(NodeId, NodeId)>) -> Self {
        Self { network, bridges, chained: Mutex::default() }
    }

    /// For each of the node's ports, in order, the waypoint and its port. A bridge has none, and
    /// neither has a cable that is on no shortest path.
    pub fn of(&self, node: NodeId) -> Vec<(Port, Option<End>)> {
        let mut ports: Vec<Port> = self.network.ports(node).collect();
        ports.sort_by_key(|port| (port.peer.node, port.cost));
        let mut repairs = Vec::with_capacity(ports.len());
        for parallel in ports.chunk_by(|a, b| a.peer.node == b.peer.node) {
            repairs.extend(parallel.iter().map(|&port| {
                let spare = parallel.iter().find(|other| other.number != port.number);
                let repair = match spare {
                    _ if port.peer.node == node => None,
                    Some(spare) => Some(End { node, port: spare.number }),
                    None => self.around(node, port),
                };
                (port, repair)
            }));
        }
        repairs.sort_by_key(|(port, _)| port.number);
        repairs
    }

    fn around(&self, from: NodeId, dead: Port) -> Option<End> {
        let to = dead.peer.node;
        if self.bridges.binary_search(&(from.min(to), from.max(to))).is_ok() {
            return None;
        }
        let dead = End { node: from, port: dead.number };
        if self.chain(dead).nth(LONG_CHAIN).is_none() {
            return self.repairs_on(&self.cycle(dead)?).next()?.1;
        }
        let mut chained = self.chained.lock().unwrap_or_else(PoisonError::into_inner);
        if !chained.contains_key(&dead) {
            let ends: HashSet<_> =
                self.chain(dead).flat_map(|end| [end, self.cable(end).peer]).collect();
            // Always the same one, so that a record does not depend on which node came first.
            let cycle = self.cycle(*ends.iter().min()?)?;
            let reversed: Vec<_> = cycle.iter().rev().map(|&end| self.cable(end).peer).collect();
            let repairs = self.repairs_on(&cycle).chain(self.repairs_on(&reversed));
            chained.extend(repairs.filter(|(end, _)| ends.contains(end)));
        }
        chained[&dead]
    }

    fn cable(&self, end: End) -> Port {
        self.network.port(end).expect("the port has a cable")
    }

    /// An end of each cable that nodes with two cables join to this one; on a ring, both ends.
    fn chain(&self, end: End) -> impl Iterator<Item = End> {
        [end, self.cable(end).peer].into_iter().flat_map(move |first| {
            successors(Some(first), move |&last| {
                let End { node, port: entry } = self.cable(last).peer;
                let mut ports = Some(self.network.ports(node)).filter(|ports| ports.len() == 2)?;
                let exit = End { node, port: ports.find(|port| port.number != entry)?.number };
                (exit != first).then_some(exit)
            })
        })
    }

    /// A shortest cycle through a cable, as the port by which it leaves each node. It starts at
    /// `dead`'s node, and comes back by that cable.
    fn cycle(&self, dead: End) -> Option<Vec<End>> {
        let (last, reached) = (self.cable(dead).peer, self.search(dead.node, self.cable(dead)));
        reached.get(&last.node)?;
        let before = |step: &End| (step.node != dead.node).then(|| reached[&step.node].1);
        let mut cycle: Vec<_> = successors(Some(last), before).collect();
        cycle.reverse();
        Some(cycle)
    }

    /// For each node of a cycle in turn: its port that leads back, and that port's repair, onward.
    fn repairs_on(&self, cycle: &[End]) -> impl Iterator<Item = (End, Option<End>)> {
        let cost = |&end: &End| u64::from(self.cable(end).cost);
        let mut along = vec![0];
        for step in cycle.iter().chain(cycle) {
            along.push(along[along.len() - 1] + cost(step));
        }
        (0..cycle.len()).map(move |start| {
            let entry = &cycle[(start + cycle.len() - 1) % cycle.len()];
            let waypoint = along[cycle.len()].checked_sub(2 * cost(entry)).map(|spare| {
                let is_safe = |&at: &u64| at <= along[start] + spare / 2;
                cycle[(along.partition_point(is_safe) - 1) % cycle.len()]
            });
            (self.cable(*entry).peer, waypoint)
        })
    }

    /// Dijkstra's search without the dead cable, until the distance to its far end is known. Gives
    /// each node's distance, and the port of the node before it.
    fn search(&self, from: NodeId, dead: Port) -> HashMap<NodeId, (u64, End)> {
        let near_end = End { node: from, port: dead.number };
        let mut reached = HashMap::from([(from, (0, near_end))]);
        let mut heap = BinaryHeap::from([Reverse((0, from))]);
        let mut best = u64::MAX;
        // Every cable costs at least 1, so a node at `best - 1` cannot improve on it.
        while let Some(Reverse((along, node))) = heap.pop()
            && along + 1 < best
        {
            if along > reached[&node].0 {
                continue;
            }
            for port in self.network.ports(node).filter(|port| port.peer != dead.peer) {
                let (next, distance) = (port.peer.node, along + u64::from(port.cost));
                if reached.get(&next).is_none_or(|&(known, _)| distance < known) {
                    reached.insert(next, (distance, End { node, port: port.number }));
                    heap.push(Reverse((distance, next)));
                    if next == dead.peer.node {
                        best = distance;
                    }
                }
            }
        }
        reached
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use hoplabel_encoder::graph::Graph;
    use hoplabel_encoder::graph::bridges::weak_points;
    use hoplabel_encoder::testing::{self, Dress, Shape};

    const KINDS: [(&str, &str); 3] = [("planar", "20"), ("regular", "20"), ("ring", "9")];

    fn repairs_of(network: &Network) -> Repairs<'_> {
        Repairs::new(network, weak_points(&Graph::of_network(network)).bridges)
    }

    /// Draws the first three links out into chains of 2, 10 and 15 cables.
    fn with_chains(mut shape: Shape) -> Shape {
        for (link, nodes) in [1, 9, 14].into_iter().enumerate() {
            for node in shape.nodes..shape.nodes + nodes {
                let end = std::mem::replace(&mut shape.edges[link].1, node);
                shape.edges.push((node, end));
            }
            shape.nodes += nodes;
        }
        shape
    }

    #[test]
    fn each_repair_of_a_long_ring_is_halfway_round_whichever_is_asked_first() {
        let network = Dress::PLAIN.network(&testing::shape("ring", "100001", 0));
        let [forward, backward] = [(); 2].map(|()| repairs_of(&network));
        backward.of(NodeId::new(77_777));
        for node in network.nodes() {
            let repairs = forward.of(node);
            for (_, waypoint) in &repairs {
                let apart = waypoint.unwrap().node.index().abs_diff(node.index());
                assert_eq!(apart.min(100_001 - apart), 49_999);
            }
            assert_eq!(repairs, backward.of(node));
        }
    }

    #[test]
    fn no_shortest_path_to_or_from_a_repair_uses_the_dead_cable() {
        for (seed, (kind, size)) in (0..60).zip(KINDS.iter().cycle()) {
            let dress = Dress { max_cost: [1, 3, 50, 2][seed as usize % 4], ..Dress::wild(seed) };
            let network = dress.network(&with_chains(testing::shape(kind, size, seed)));
            let all: Vec<_> =
                network.nodes().map(|node| testing::distances(&network, node)).collect();
            let distance = |a: NodeId, b: NodeId| all[a][b].unwrap();
            let repairs = repairs_of(&network);
            for u in network.nodes() {
                for (port, repair) in repairs.of(u) {
                    let (v, cost) = (port.peer.node, u64::from(port.cost));
                    let Some(waypoint) = repair else {
                        assert!(distance(u, v) < cost, "a cable in use has no repair");
                        continue;
                    };
                    assert_ne!(waypoint, End { node: u, port: port.number });
                    let (x, y) = (waypoint.node, network.port(waypoint).unwrap().peer.node);
                    assert!(distance(u, x) < cost + distance(v, x));
                    assert!(distance(y, v) < distance(y, u) + cost);
                }
            }
        }
    }
}
