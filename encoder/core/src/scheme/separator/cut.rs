//! A cut as a level of the labels sees it: a set or a walk.
//!
//! In a *set*, a route passes through one cut node. The nodes are ranked, and each is a portal of
//! the nodes to which no shortest path meets a higher one.
//!
//! On a *walk*, a route may enter at one stop and leave at another. A stop is a portal of a node
//! unless another stop and the walk from there are just as short a way to it. What remains are the
//! dips in the node's distances along the walk: on a straight line across a grid, a single one.

use crate::NodeId;
use crate::graph::Graph;
use crate::graph::cut::Tour;

#[derive(Clone, Debug)]
pub(super) struct Cut {
    /// In the order in which labels list them.
    pub nodes: Vec<NodeId>,
    /// One for each node if the cut is a walk, and none if it is a set.
    pub stops: Vec<Stop>,
    /// Whether this is a set that is listed by rank already.
    pub is_ranked: bool,
}

/// A node's place on a walk.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stop {
    /// The length of the walk up to here.
    pub position: u32,
    /// The codes of the ports toward the stop before and the stop after.
    pub ports: [u16; 2],
}

impl Cut {
    pub fn set(nodes: Vec<NodeId>) -> Self {
        Self { nodes, stops: Vec::new(), is_ranked: false }
    }

    /// `None` for a single node, and for a walk so long that a change of distance along it might
    /// not fit in an `i32`.
    pub fn walk(graph: &Graph, tour: &Tour) -> Option<Self> {
        let port = |from, to| graph.port(graph.arc(from, to).expect("a leg follows edges"));
        let mut stops = vec![Stop::default(); tour.stops.len()];
        for (index, leg) in tour.legs.iter().enumerate() {
            let position = i32::try_from(u64::from(stops[index].position) + leg.length).ok()?;
            stops[index].ports[1] = port(tour.stops[index], leg.second);
            stops[index + 1].ports[0] = port(tour.stops[index + 1], leg.last_but_one);
            stops[index + 1].position = position.cast_unsigned();
        }
        (stops.len() > 1).then(|| Self { stops, ..Self::set(tour.stops.clone()) })
    }

    pub fn is_walk(&self) -> bool {
        !self.stops.is_empty()
    }

    /// What labels call the node at `index`.
    #[inline]
    pub fn position(&self, index: usize) -> u32 {
        self.stops.get(index).map_or(index as u32, |stop| stop.position)
    }
}
