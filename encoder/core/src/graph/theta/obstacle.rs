//! Why a graph is not median, or not cube-free.

use crate::NodeId;

/// A flaw, and the nodes that show it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Obstacle {
    pub(super) flaw: Flaw,
    pub nodes: Vec<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Flaw {
    /// The nodes of the cycle, in order.
    OddCycle,
    /// A cycle, in order. Its first node and the two beside the opposite one have no median.
    Hole,
    /// Two nodes, and then three neighbours of both.
    ThreeSharedNeighbours,
    /// A node, and then the far corners of three squares at it, which have no median.
    OpenCorner,
    /// The eight corners of a cube.
    Cube,
}

impl Obstacle {
    /// A clause for people to read, which the nodes' names can follow.
    pub fn reason(&self) -> &'static str {
        match self.flaw {
            Flaw::OddCycle => "it has a cycle of odd length",
            Flaw::Hole => "it has a hole, with a shortest path on either side",
            Flaw::ThreeSharedNeighbours => "two of its nodes have three neighbours in common",
            Flaw::OpenCorner => "three of its squares make a corner of a cube that is not complete",
            Flaw::Cube => "it contains a cube",
        }
    }
}
