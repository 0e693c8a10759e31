//! Small numbers for the ports by which routes leave a cut node.
//!
//! A cut node may have nothing else in common with a destination, so the address must say which port
//! leads there. Toward one side of the cut a node mostly uses one port. It therefore lists its ports
//! for each side, the most used first, and the address holds an index, which is often always 0.

use std::cmp::Reverse;

use hoplabel_decoder::layout::separator::MAX_LISTED_EXITS;

use super::draft::Draft;
use crate::NodeId;
use crate::graph::Graph;

pub(super) struct Exits {
    /// For each cut node, where its arcs start in `indexes`; then their end.
    starts: Vec<usize>,
    /// For each side and arc, the number that stands for it.
    indexes: [Vec<u32>; 2],
    /// For each side and cut node, the codes of the listed ports.
    lists: [Vec<List>; 2],
}

type List = heapless::Vec<u16, { MAX_LISTED_EXITS as usize }>;

impl Exits {
    /// `sides` has the side of each node of `graph`.
    pub fn new(
        graph: &Graph,
        cut: &[NodeId],
        first_slot: usize,
        drafts: &[Draft],
        sides: &[usize],
    ) -> Self {
        let mut starts = vec![0];
        cut.iter().for_each(|&node| starts.push(starts[starts.len() - 1] + graph.degree(node)));
        let mut uses = [(); 2].map(|()| vec![0u32; starts[cut.len()]]);
        for (draft, &side) in drafts.iter().zip(sides) {
            for portal in draft.level().iter().filter(|portal| portal.distance != 0) {
                uses[side][starts[portal.slot as usize - first_slot] + usize::from(portal.exit)] +=
                    1;
            }
        }
        let lists = uses.each_mut().map(|uses| {
            let arcs = starts.windows(2).map(|range| range[0]..range[1]);
            cut.iter().zip(arcs).map(|(&node, arcs)| list(graph, node, &mut uses[arcs])).collect()
        });
        Self { starts, indexes: uses, lists }
    }

    /// What an address on `side` holds for the arc of rank `exit` from the cut's node `stop`.
    #[inline]
    pub fn index(&self, side: usize, stop: usize, exit: u16) -> u32 {
        self.indexes[side][self.starts[stop] + usize::from(exit)]
    }

    pub fn list(&self, side: usize, stop: usize) -> &[u16] {
        &self.lists[side][stop]
    }
}

/// Lists a node's most used ports, and replaces each arc's count of `uses` with its index.
fn list(graph: &Graph, node: NodeId, uses: &mut [u32]) -> List {
    let mut list = List::new();
    for _ in 0..MAX_LISTED_EXITS {
        let arcs = graph.arcs(node).zip(&mut *uses).filter(|(_, uses)| **uses > 0);
        let Some((arc, uses)) = arcs.min_by_key(|(_, uses)| Reverse(**uses)) else { break };
        list.extend([graph.port(arc)]);
        *uses = 0;
    }
    for (arc, index) in graph.arcs(node).zip(uses) {
        let port = graph.port(arc);
        let listed = list.iter().position(|&listed| listed == port);
        *index = listed.unwrap_or(list.len() + usize::from(port)) as u32;
    }
    list
}
