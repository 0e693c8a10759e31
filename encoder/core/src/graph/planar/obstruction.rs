//! Finds a few nodes that show why a graph is not planar.
//!
//! By Kuratowski's theorem such a graph holds K₅ or K₃,₃, with paths in place of links. This drops
//! ever smaller runs of links as long as the rest stays non-planar, until only that is left.

use std::collections::BTreeSet;

use super::embedding::{can_be_drawn, links_of};
use crate::NodeId;
use crate::graph::Graph;

/// The search gives up once its planarity tests have read this many links, beside a few passes
/// over the whole graph. An error message is not worth a longer wait.
const LINK_BUDGET: usize = 1 << 23;

/// Nodes joined by paths that share no node but their ends.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Obstruction {
    /// Each is joined to the other four.
    FiveNodes([NodeId; 5]),
    /// Each of one three is joined to each of the other.
    ThreeAndThree([NodeId; 3], [NodeId; 3]),
}

impl Obstruction {
    /// `None` means that the graph is planar, or that the search took too long.
    pub(crate) fn find(graph: &Graph) -> Option<Self> {
        let mut rest = Remainder { nodes: graph.nodes().collect(), links: links_of(graph) };
        if can_be_drawn(rest.nodes.len(), &rest.links) {
            return None;
        }
        let mut budget = LINK_BUDGET + 4 * rest.links.len();
        let mut run = usize::MAX;
        while run > 1 {
            run = run.min(rest.links.len()).div_ceil(2);
            let mut start = 0;
            while start < rest.links.len() {
                let after = rest.links.get(start + run..).unwrap_or_default();
                let fewer = [&rest.links[..start], after].concat();
                budget = budget.checked_sub(fewer.len().max(rest.nodes.len()))?;
                if can_be_drawn(rest.nodes.len(), &fewer) {
                    start += run;
                } else {
                    rest.links = fewer;
                }
            }
            rest = rest.smoothed();
        }
        rest.obstruction()
    }
}

/// What is left of the graph. A link may stand for a path.
struct Remainder {
    /// The number that each node has in the whole graph.
    nodes: Vec<NodeId>,
    links: Vec<[u32; 2]>,
}

impl Remainder {
    /// Removes every node of fewer than three links, joining its neighbours if it has two.
    fn smoothed(self) -> Self {
        let mut neighbours = vec![BTreeSet::new(); self.nodes.len()];
        for [a, b] in self.links.iter().map(|link| link.map(|node| node as usize)) {
            neighbours[a].insert(b);
            neighbours[b].insert(a);
        }
        let mut pending: Vec<usize> = (0..self.nodes.len()).collect();
        while let Some(node) = pending.pop() {
            if neighbours[node].len() > 2 {
                continue;
            }
            let ends = std::mem::take(&mut neighbours[node]);
            for &end in &ends {
                neighbours[end].remove(&node);
                neighbours[end].extend(ends.iter().filter(|&&other| other != end));
                pending.push(end);
            }
        }
        let kept: Vec<usize> =
            (0..self.nodes.len()).filter(|&node| !neighbours[node].is_empty()).collect();
        let renumber = |node: usize| kept.partition_point(|&other| other < node) as u32;
        let links = kept.iter().flat_map(|&a| neighbours[a].range(a..).map(move |&b| [a, b]));
        Self {
            links: links.map(|link| link.map(renumber)).collect(),
            nodes: kept.iter().map(|&node| self.nodes[node]).collect(),
        }
    }

    /// Reads off K₅ or K₃,₃.
    fn obstruction(&self) -> Option<Obstruction> {
        if let Ok(nodes) = self.nodes[..].try_into() {
            return Some(Obstruction::FiveNodes(nodes));
        }
        let side = |opposite_first: bool| {
            let nodes = (0..).zip(&self.nodes);
            let side = nodes.filter(|&(node, _)| self.links.contains(&[0, node]) == opposite_first);
            side.map(|(_, &node)| node).collect::<Vec<_>>().try_into().ok()
        };
        Some(Obstruction::ThreeAndThree(side(false)?, side(true)?))
    }
}
