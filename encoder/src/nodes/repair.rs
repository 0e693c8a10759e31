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
//! time on lattices, and O(n log n) at worst, as on a ring. Bridges are found beforehand.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use crate::graph::Graph;
use crate::graph::bridges::weak_points;
use crate::network::{End, Port};
use crate::{Network, NodeId};

pub(super) struct Repairs<'a> {
    network: &'a Network,
    /// Sorted. Parallel cables count as one here.
    bridges: Vec<(NodeId, NodeId)>,
}

impl<'a> Repairs<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self { network, bridges: weak_points(&Graph::of_network(network)).bridges }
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
        let reached = self.search(from, dead);
        let (length, mut step) = *reached.get(&to)?;
        let last_safe = length.checked_sub(dead.cost.into())? / 2;
        loop {
            match reached[&step.node] {
                (along, _) if along <= last_safe => return Some(step),
                (_, earlier) => step = earlier,
            }
        }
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
    use crate::testing::{self, Dress};

    #[test]
    fn no_shortest_path_to_or_from_a_repair_uses_the_dead_cable() {
        for (seed, (kind, size)) in
            (0..60).zip([("planar", "20"), ("regular", "20"), ("ring", "9")].iter().cycle())
        {
            let dress = Dress { max_cost: [1, 3, 50, 2][seed as usize % 4], ..Dress::wild(seed) };
            let network = dress.network(&testing::shape(kind, size, seed));
            let all: Vec<_> =
                network.nodes().map(|node| testing::distances(&network, node)).collect();
            let distance = |a: NodeId, b: NodeId| all[a][b].unwrap();
            let repairs = Repairs::new(&network);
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
