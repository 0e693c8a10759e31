//! Far-apart nodes, which stand in for the coordinates that a cable list lacks.

use super::distances::hops_from;
use crate::NodeId;
use crate::graph::Graph;

/// A bisector is only taken as a cut if each side has one node in this many.
const LEAST_SHARE: usize = 4;

/// A few nodes on the rim of a connected graph, and the hops from each to every node.
#[derive(Clone, Debug)]
pub(crate) struct Landmarks {
    nodes: Vec<NodeId>,
    hops: Vec<Vec<u32>>,
}

impl Landmarks {
    /// Takes `count` + 1 searches, for `count` landmarks from 2 to 8. In a rectangle, the first
    /// four tend to be the corners.
    pub fn new(graph: &Graph, count: usize) -> Self {
        let mut queue = Vec::with_capacity(graph.node_count());
        let mut landmarks = Self { nodes: Vec::new(), hops: Vec::new() };
        hops_from(graph, NodeId(0), &mut queue);
        let mut nearest = vec![u32::MAX; graph.node_count()];
        for round in 0..count.min(graph.node_count()) {
            // The far end of the last search is on the rim; a node far from all opens a new axis.
            let far_end = queue.last().copied().filter(|&node| round != 2 && nearest[node] > 0);
            let node = far_end.or_else(|| graph.nodes().max_by_key(|&node| nearest[node]));
            let node = node.expect("a graph has a node");
            let hops = hops_from(graph, node, &mut queue);
            nearest.iter_mut().zip(&hops).for_each(|(least, &hops)| *least = hops.min(*least));
            landmarks.nodes.push(node);
            landmarks.hops.push(hops);
        }
        landmarks
    }

    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// For each landmark, the hops to every node.
    pub fn hops(&self) -> &[Vec<u32>] {
        &self.hops
    }

    /// The bisectors of all pairs of landmarks, those that the fewest edges cross first.
    pub fn bisectors(&self, graph: &Graph) -> Vec<Bisector<'_>> {
        let pairs = (0..self.nodes.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let bisectors: Vec<_> = pairs
            .map(|(a, b)| Bisector::new(&self.hops[a], &self.hops[b], self.hops[a][self.nodes[b]]))
            .collect();
        // One bit for each bisector, so that one pass over the edges serves them all.
        let mut sides = vec![0u32; graph.node_count()];
        for (bit, bisector) in bisectors.iter().enumerate() {
            for (side, key) in sides.iter_mut().zip(bisector.keys()) {
                *side |= u32::from(key > bisector.middle) << bit;
            }
        }
        let mut crossings = vec![0u64; bisectors.len()];
        for node in graph.nodes() {
            for &neighbour in graph.neighbours(node) {
                let mut crossed = sides[node] & !sides[neighbour];
                while crossed != 0 {
                    crossings[crossed.trailing_zeros() as usize] += 1;
                    crossed &= crossed - 1;
                }
            }
        }
        let mut ranked: Vec<_> = crossings.into_iter().zip(bisectors).collect();
        ranked.sort_by_key(|(edges, bisector)| (edges << 32) / bisector.smaller_side() as u64);
        ranked.into_iter().map(|(_, bisector)| bisector).collect()
    }

    /// A node at one end of `cut`: the farthest from the landmark that sees it most lengthwise.
    pub fn end_of(&self, cut: &[NodeId]) -> NodeId {
        let extremes = self.hops.iter().filter_map(|hops| {
            let farthest = cut.iter().copied().max_by_key(|&node| hops[node])?;
            Some((hops[farthest] - cut.iter().map(|&node| hops[node]).min()?, farthest))
        });
        extremes.max().expect("a cut has a node").1
    }
}

/// Orders the nodes by how much nearer they are to one landmark than to another.
#[derive(Clone, Debug)]
pub(crate) struct Bisector<'a> {
    from_first: &'a [u32],
    from_second: &'a [u32],
    apart: u32,
    /// For each key, how many nodes have it or a lower one.
    up_to: Vec<u32>,
    /// The last key on the first landmark's side.
    middle: u32,
}

impl<'a> Bisector<'a> {
    fn new(from_first: &'a [u32], from_second: &'a [u32], apart: u32) -> Self {
        let mut bisector = Self { from_first, from_second, apart, up_to: Vec::new(), middle: 0 };
        let mut up_to = vec![0u32; 2 * apart as usize + 1];
        bisector.keys().for_each(|key| up_to[key as usize] += 1);
        (1..up_to.len()).for_each(|key| up_to[key] += up_to[key - 1]);
        let imbalance = |&key: &u32| (2 * up_to[key as usize]).abs_diff(from_first.len() as u32);
        bisector.middle = (0..2 * apart).min_by_key(imbalance).unwrap_or(0);
        bisector.up_to = up_to;
        bisector
    }

    /// For each node: 0 at the first landmark, and rising toward the second.
    fn keys(&self) -> impl Iterator<Item = u32> {
        self.from_first.iter().zip(self.from_second).map(|(a, b)| a + self.apart - b)
    }

    /// Where `node` lies between the two landmarks.
    pub fn key(&self, node: NodeId) -> u32 {
        self.from_first[node] + self.apart - self.from_second[node]
    }

    /// How many nodes have a key up to the one that splits the graph most evenly.
    pub fn first_side(&self) -> usize {
        self.up_to[self.middle as usize] as usize
    }

    fn smaller_side(&self) -> usize {
        self.first_side().min(self.from_first.len() - self.first_side())
    }

    /// The nodes of the larger side that touch the other, unless the sides are far from even.
    pub fn cut(&self, graph: &Graph) -> Option<Vec<NodeId>> {
        let first_is_larger = self.first_side() > self.smaller_side();
        let in_larger = |node| (self.key(node) <= self.middle) == first_is_larger;
        // Keys of neighbours differ by 2 at most.
        let near = graph.nodes().zip(self.keys()).filter(|(_, key)| key.abs_diff(self.middle) <= 2);
        let touching = near.map(|(node, _)| node).filter(|&node| {
            in_larger(node) && graph.neighbours(node).iter().any(|&other| !in_larger(other))
        });
        (LEAST_SHARE * self.smaller_side() >= graph.node_count()).then(|| touching.collect())
    }

    /// Marks about `percent` of the nodes at each end, and leaves the rest between them.
    pub fn ends(&self, percent: usize) -> Vec<Zone> {
        let nodes = self.from_first.len();
        let key_at = |rank: usize| self.up_to.partition_point(|&count| count as usize <= rank);
        let wanted = nodes * percent / 100;
        let (mut low, mut high) = (key_at(wanted) as u32, key_at(nodes - 1 - wanted) as u32);
        if low == high {
            (low, high) = (low.saturating_sub(1), (2 * self.apart).min(high + 1));
        }
        let zone = |key| match key {
            _ if key <= low => Zone::Source,
            _ if key >= high => Zone::Sink,
            _ => Zone::Between,
        };
        self.keys().map(zone).collect()
    }
}

/// Where a node lies between the two ends of a bisector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Zone {
    Source,
    Between,
    Sink,
}
