//! The ways around each dead neighbour, worked out in advance.
//!
//! Take a node `w` with a cable of cost `c` to the dead node `v`. The *targets* are the neighbours
//! of `v` that `w` still reaches, and to which the cable from `v` is the only shortest path. Whatever
//! `w` still reaches has a shortest path from `v` through a target, and no shortest path from that
//! target to it passes `v`.
//!
//! For each target, take a shortest path from `w` without `v`. Its waypoint is the last node `x`
//! that is less than `c + d(v, x)` along it, so that no shortest path from `w` to `x` passes `v`. The
//! packet follows labels to `x`, and crosses to the path's next node `y`. If labels then lead it
//! back to `v`, it stops at a neighbour that is less than `d(v, y)` from `y`, which `w` is not. So
//! that neighbour is nearer to the target, whichever shortest paths a scheme picks.
//!
//! Each cable takes two searches within its block, which end at the farthest target: constant time
//! on lattices.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;

use hashbrown::{HashMap, HashSet};
use hoplabel_encoder::graph::bridges::Blocks;
use hoplabel_encoder::network::{End, Port};
use hoplabel_encoder::{Network, NodeId};

/// A node whose neighbours have more cables than this between them gets no bypasses.
const MAX_NEIGHBOURS_CABLES: usize = 4096;

pub(crate) struct Bypasses<'a> {
    pub network: &'a Network,
    pub blocks: Blocks,
}

/// Each node's distance, and the port of the node before it.
type Reached = HashMap<NodeId, (u64, End)>;

impl Bypasses<'_> {
    /// The node's ports that need a bypass, each with a waypoint for every target but the node
    /// itself. `None` if there would be too many.
    pub fn of(&self, node: NodeId) -> Option<Vec<(Port, Vec<Option<End>>)>> {
        let ports = self.network.ports(node).filter(|port| port.peer.node != node);
        // Nothing lies beyond the only neighbour of a node.
        let first = ports.clone().next().map(|port| port.peer.node);
        if ports.clone().all(|port| Some(port.peer.node) == first) {
            return Some(Vec::new());
        }
        let cables: usize =
            ports.clone().map(|port| self.network.ports(port.peer.node).len()).sum();
        let bypass = |port| Some((port, self.around(node, port)?));
        (cables <= MAX_NEIGHBOURS_CABLES).then(|| ports.filter_map(bypass).collect())
    }

    fn around(&self, from: NodeId, cable: Port) -> Option<Vec<Option<End>>> {
        let (dead, cost) = (cable.peer.node, u64::from(cable.cost));
        let block = self.blocks.of_edge(from, dead);
        let cables: Vec<Port> = self.ports_in(block, dead).collect();
        // On a chain, the way around the cable is a way around the node too.
        if cables.len() <= 2 {
            return None;
        }
        let neighbours: HashSet<NodeId> = cables.iter().map(|port| port.peer.node).collect();
        let without = self.search(block, from, Some(dead), neighbours.clone(), 0);
        let farthest = neighbours.iter().map(|node| without[node].0).max()?;
        let dearest = cables.iter().map(|port| u64::from(port.cost)).max()?;
        let radius = farthest.saturating_sub(cost).max(dearest);
        let from_dead = self.search(block, dead, None, HashSet::new(), radius);
        let distance = |node| from_dead.get(&node).map(|&(distance, _)| distance);
        if distance(from) != Some(cost) {
            // No label leads along this cable.
            return None;
        }

        let is_target = |&node: &NodeId| {
            let mut others = self.ports_in(block, node).filter(|port| port.peer.node != dead);
            others.all(|port| {
                distance(port.peer.node).map(|it| it + u64::from(port.cost)) != distance(node)
            })
        };
        let mut targets: Vec<NodeId> = neighbours.into_iter().filter(is_target).collect();
        targets.sort_unstable();
        let is_safe = |node| distance(node).is_none_or(|beyond| without[&node].0 < cost + beyond);
        let waypoint = |target: NodeId| {
            let before = |node: NodeId| (node != from).then(|| without[&node].1);
            successors(before(target), |step| before(step.node)).find(|step| is_safe(step.node))
        };
        (targets.len() > 1).then(|| targets.into_iter().map(waypoint).collect())
    }

    fn ports_in(&self, block: u32, node: NodeId) -> impl Iterator<Item = Port> {
        let is_inside = move |far| far != node && self.blocks.of_edge(node, far) == block;
        self.network.ports(node).filter(move |port| is_inside(port.peer.node))
    }

    /// Dijkstra's search, until it has settled the `wanted` nodes and all within `radius`.
    fn search(
        &self,
        block: u32,
        from: NodeId,
        avoided: Option<NodeId>,
        mut wanted: HashSet<NodeId>,
        radius: u64,
    ) -> Reached {
        let mut settled = Reached::new();
        let mut heap = BinaryHeap::from([Reverse((0, from, End { node: from, port: 0 }))]);
        while let Some(Reverse((along, node, entry))) = heap.pop()
            && (along <= radius || !wanted.is_empty())
        {
            if settled.try_insert(node, (along, entry)).is_err() {
                continue;
            }
            wanted.remove(&node);
            // Every cable costs at least 1.
            if along < radius || !wanted.is_empty() {
                let is_open = |far| Some(far) != avoided && !settled.contains_key(&far);
                heap.extend(self.ports_in(block, node).filter(|port| is_open(port.peer.node)).map(
                    |port| {
                        Reverse((
                            along + u64::from(port.cost),
                            port.peer.node,
                            End { node, port: port.number },
                        ))
                    },
                ));
            }
        }
        settled
    }
}
