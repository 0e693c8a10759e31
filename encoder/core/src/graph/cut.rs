//! Small sets of nodes whose removal splits a connected graph, planar or not.
//!
//! No one method suits all graphs, so there are three, and the caller judges what they find:
//! bisectors between far-apart [`Landmarks`] for meshes, [`least_cut`]s by maximum flow for
//! graphs with bottlenecks, and the [`busiest`] nodes for trees and graphs with a dense core. A
//! [`Tour`] puts a cut in an order with short steps. All are deterministic.

mod busiest;
mod distances;
mod flow;
mod landmarks;
mod tour;

pub(crate) use busiest::busiest;
pub(crate) use distances::{distances_from, hops_from};
pub(crate) use flow::least_cut;
pub(crate) use landmarks::Landmarks;
pub(crate) use tour::Tour;

use std::hint::select_unpredictable;

use super::Graph;
use crate::NodeId;

const UNPLACED: u32 = u32::MAX;
const IN_CUT: u32 = u32::MAX - 1;

/// The connected pieces that remain of a graph without a cut. O(n + m).
#[derive(Clone, Debug)]
pub(crate) struct Split {
    /// Piece by piece, each in breadth-first order, which keeps neighbours close in memory.
    members: Vec<NodeId>,
    starts: Vec<u32>,
    /// For each node, its index in `members`.
    places: Vec<u32>,
}

impl Split {
    pub fn new(graph: &Graph, cut: &[NodeId]) -> Self {
        let mut places = vec![UNPLACED; graph.node_count()];
        cut.iter().for_each(|&node| places[node] = IN_CUT);
        // As in `hops_from`, each neighbour is written past the end and kept only if it is new.
        let mut members = vec![NodeId::default(); graph.node_count() + 1];
        let (mut starts, mut next, mut end) = (vec![0], 0, 0);
        for root in graph.nodes() {
            if places[root] != UNPLACED {
                continue;
            }
            (places[root], members[end]) = (end as u32, root);
            end += 1;
            while next < end {
                for &neighbour in graph.neighbours(members[next]) {
                    let is_new = places[neighbour] == UNPLACED;
                    members[end] = neighbour;
                    places[neighbour] = select_unpredictable(is_new, end as u32, places[neighbour]);
                    end += usize::from(is_new);
                }
                next += 1;
            }
            starts.push(end as u32);
        }
        Self { members, starts, places }
    }

    /// The nodes of each piece.
    pub fn pieces(&self) -> impl ExactSizeIterator<Item = &[NodeId]> + Clone {
        self.starts.windows(2).map(|range| &self.members[range[0] as usize..range[1] as usize])
    }

    /// How many nodes the largest piece has.
    pub fn largest(&self) -> usize {
        self.pieces().map(<[_]>::len).max().unwrap_or(0)
    }

    /// One of the [`pieces`](Self::pieces) as a graph of its own.
    pub fn subgraph(&self, graph: &Graph, piece: &[NodeId]) -> Graph {
        let start = self.places[piece[0]];
        graph.induced(piece, |node| {
            (self.places[node] != IN_CUT).then(|| NodeId(self.places[node] - start))
        })
    }
}
