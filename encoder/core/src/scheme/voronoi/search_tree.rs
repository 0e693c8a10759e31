//! Shortest-path trees that know their place in the plane.

use crate::graph::planar::{Dart, Embedding};
use crate::graph::traversal::breadth_first;

/// A node's way to the root of a search.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub distance: u32,
    /// The first dart of a shortest path. The root has none.
    pub first: Dart,
}

/// Each node's way to `root`, in a connected graph.
pub(super) fn ways_to(graph: &Embedding, root: u32) -> Vec<Way> {
    let unreached = Way { distance: u32::MAX, first: Dart::MAX };
    let mut ways = vec![unreached; graph.node_count()];
    ways[root as usize].distance = 0;
    let mut queue = Vec::with_capacity(graph.node_count());
    queue.push(root);
    let darts = |node| graph.darts_from(node).zip(graph.neighbours(node));
    breadth_first(&mut queue, darts, |node, (dart, &next)| {
        (ways[next as usize].distance == u32::MAX).then(|| {
            let distance = ways[node as usize].distance + 1;
            ways[next as usize] = Way { distance, first: graph.twin(dart) };
            next
        })
    });
    ways
}

/// The shortest paths from one site through its region, numbered by a walk round them that starts
/// and ends in the hole.
pub(super) struct SiteTree {
    pub ways: Vec<Way>,
    pub preorder: Vec<u32>,
    /// For each dart, how many nodes the walk has met when it passes the corner before that dart.
    /// Nodes with a lower preorder number lie on the path to the corner or to its left.
    pub splits: Vec<u32>,
    /// The darts from the site to its children, in preorder.
    pub branches: Vec<Dart>,
}

impl SiteTree {
    pub fn new(region: &Embedding, site: Dart) -> Self {
        let root = region.tail(site);
        let mut tree = Self {
            ways: ways_to(region, root),
            preorder: vec![0; region.node_count()],
            splits: vec![0; region.dart_count()],
            branches: Vec::new(),
        };
        let (mut dart, mut met) = (site, 1);
        for _ in region.darts() {
            tree.splits[dart as usize] = met;
            let (tail, head) = (region.tail(dart), region.head(dart));
            let down = tree.ways[head as usize].first == region.twin(dart);
            if down {
                tree.preorder[head as usize] = met;
                met += 1;
                tree.branches.extend((tail == root).then_some(dart));
            }
            dart = match down || tree.ways[tail as usize].first == dart {
                true => region.next_on_face(dart),
                false => region.next_at_tail(dart),
            };
        }
        tree
    }

    /// The branch that holds `node`, unless it is the site.
    pub fn branch_to(&self, node: u32) -> Option<Dart> {
        let begun = |dart: &Dart| self.splits[*dart as usize] <= self.preorder[node as usize];
        self.branches[..self.branches.partition_point(begun)].last().copied()
    }
}
