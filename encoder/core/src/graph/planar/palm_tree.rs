//! A depth-first forest with its back edges: the first pass of the planarity test.

use super::groups::Groups;

/// No edge, or no height yet.
pub(super) const NONE: u32 = u32::MAX;

/// Every link as a directed edge of the same number: down the tree, or back to an ancestor.
pub(super) struct PalmTree {
    /// Each edge's source and target.
    ends: Vec<[u32; 2]>,
    /// The two lowest heights among an edge's source and the returns from its subtree.
    lowpoints: Vec<[u32; 2]>,
    heights: Vec<u32>,
    parent_edges: Vec<u32>,
}

/// One step of a walk round the forest, with the edge that it takes.
pub(super) enum Step {
    Down(u32),
    Back(u32),
    /// The walk has finished the subtree below this edge.
    Up(u32),
}

impl PalmTree {
    pub(super) fn new(node_count: usize, links: &[[u32; 2]]) -> Self {
        let ends = links.as_flattened().iter().zip(0u32..);
        let incident = Groups::new(node_count, ends.map(|(&node, end)| (node, end)));
        let mut tree = Self {
            ends: links.to_vec(),
            lowpoints: vec![[NONE; 2]; links.len()],
            heights: vec![NONE; node_count],
            parent_edges: vec![NONE; node_count],
        };
        let mut path = Vec::new();
        for root in 0..node_count as u32 {
            if tree.height(root) != NONE {
                continue;
            }
            tree.heights[root as usize] = 0;
            path.push((root, incident.of(root).iter()));
            while let Some((node, unseen)) = path.last_mut() {
                let node = *node;
                let Some(&end) = unseen.next() else {
                    path.pop();
                    if tree.parent_edge(node) != NONE {
                        tree.pass_lowpoints_up(tree.parent_edge(node));
                    }
                    continue;
                };
                let (edge, neighbour) = (end / 2, links.as_flattened()[end as usize ^ 1]);
                if tree.lowpoint(edge) != NONE {
                    continue;
                }
                let height = tree.height(node);
                tree.ends[edge as usize] = [node, neighbour];
                tree.lowpoints[edge as usize] = [height.min(tree.height(neighbour)), height];
                if tree.height(neighbour) == NONE {
                    tree.heights[neighbour as usize] = height + 1;
                    tree.parent_edges[neighbour as usize] = edge;
                    path.push((neighbour, incident.of(neighbour).iter()));
                } else {
                    tree.pass_lowpoints_up(edge);
                }
            }
        }
        tree
    }

    fn pass_lowpoints_up(&mut self, edge: u32) {
        let parent = self.parent_edge(self.source(edge));
        if parent == NONE {
            return;
        }
        for height in self.lowpoints[edge as usize] {
            let [lowest, second] = &mut self.lowpoints[parent as usize];
            if height < *lowest {
                *second = std::mem::replace(lowest, height);
            } else if height > *lowest {
                *second = height.min(*second);
            }
        }
    }

    pub(super) fn node_count(&self) -> usize {
        self.heights.len()
    }

    pub(super) fn edge_count(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn source(&self, edge: u32) -> u32 {
        self.ends[edge as usize][0]
    }

    pub(super) fn target(&self, edge: u32) -> u32 {
        self.ends[edge as usize][1]
    }

    pub(super) fn height(&self, node: u32) -> u32 {
        self.heights[node as usize]
    }

    pub(super) fn parent_edge(&self, node: u32) -> u32 {
        self.parent_edges[node as usize]
    }

    pub(super) fn lowpoint(&self, edge: u32) -> u32 {
        self.lowpoints[edge as usize][0]
    }

    /// Of two edges that leave a node on one side, the one with the greater value lies inside.
    pub(super) fn nesting(&self, edge: u32) -> u32 {
        let [lowest, second] = self.lowpoints[edge as usize];
        2 * lowest + u32::from(second < self.height(self.source(edge)))
    }

    /// A bound above every `nesting`.
    pub(super) fn nesting_limit(&self) -> u32 {
        2 * self.heights.iter().max().map_or(0, |height| height + 1)
    }

    /// The edges that leave each node, sorted by a key below `limit`.
    pub(super) fn outgoing_by(&self, limit: u32, key: impl Fn(u32) -> u32) -> Groups {
        let edges = 0..self.edge_count() as u32;
        let sorted = Groups::new(limit as usize, edges.map(|edge| (key(edge), edge)));
        let sorted = sorted.values().iter();
        Groups::new(self.node_count(), sorted.map(|&edge| (self.source(edge), edge)))
    }

    /// Walks round every tree, taking each node's edges in the order of `outgoing`.
    pub(super) fn walk(&self, outgoing: &Groups) -> impl Iterator<Item = Step> {
        let mut roots = (0..self.node_count() as u32).filter(|&node| self.height(node) == 0);
        let mut path: Vec<(u32, std::slice::Iter<'_, u32>)> = Vec::new();
        std::iter::from_fn(move || {
            loop {
                let Some((parent_edge, unseen)) = path.last_mut() else {
                    path.push((NONE, outgoing.of(roots.next()?).iter()));
                    continue;
                };
                if let Some(&edge) = unseen.next() {
                    if self.parent_edge(self.target(edge)) != edge {
                        return Some(Step::Back(edge));
                    }
                    path.push((edge, outgoing.of(self.target(edge)).iter()));
                    return Some(Step::Down(edge));
                }
                let parent_edge = *parent_edge;
                path.pop();
                if parent_edge != NONE {
                    return Some(Step::Up(parent_edge));
                }
            }
        })
    }
}
