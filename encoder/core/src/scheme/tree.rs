//! Heavy paths, from which tree labels are made.
//!
//! A node's path to the root has at most log₂ n light edges. Its label is a code for those edges,
//! and the depth at which it leaves each heavy path. Two nodes' codes give the last heavy path that
//! they share, and the lesser of their depths on it is that of their nearest common ancestor.

mod codes;

pub(super) use codes::{Code, Codes};

use crate::network::id::index_type;

index_type! {
    /// A node of a [`Forest`].
    pub(super) struct TreeNode;
}

/// How many heavy paths start at a root.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arms {
    One,
    /// The root's second heaviest subtree is coded as a tree of its own. A path with its root in
    /// the middle then has no light edge.
    Two,
}

/// Rooted trees, whose memory is kept from use to use. All work on them is O(n).
#[derive(Default)]
pub(super) struct Forest {
    nodes: Vec<Node>,
    /// The first node of each heavy path.
    tops: Vec<TreeNode>,
    codes: Codes,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub parent: Option<TreeNode>,
    pub depth: u32,
    /// The child with the largest subtree.
    pub heavy: Option<TreeNode>,
    /// At a root with two arms, the child with the next largest.
    pub second_arm: Option<TreeNode>,
    pub is_in_second_arm: bool,
    /// Between this node and the root.
    pub light_edges: u32,
    /// The depth at which the way to this node leaves its first heavy path, or ends on it.
    pub first_exit: u32,
    /// The node's rank in a preorder that takes heavy children first.
    pub preorder: u32,
    size: u32,
    /// The first rank in the subtree that no child has yet.
    next_rank: u32,
    path: u32,
}

impl Forest {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.tops.clear();
        self.codes.clear();
    }

    /// Adds a leaf or a root. Until [`finish`](Self::finish), it has only a parent and a depth.
    pub fn add(&mut self, parent: Option<TreeNode>) -> TreeNode {
        let depth = parent.map_or(0, |parent| self.nodes[parent].depth + 1);
        self.nodes.push(Node { parent, depth, size: 1, ..Node::default() });
        TreeNode::new(self.nodes.len() - 1)
    }

    pub fn finish(&mut self, arms: Arms) {
        self.choose_heavy_children(arms);
        for id in (0..self.nodes.len()).map(TreeNode::new) {
            self.place(id);
        }
        self.codes.finish();
    }

    fn choose_heavy_children(&mut self, arms: Arms) {
        for id in (0..self.nodes.len()).map(TreeNode::new).rev() {
            let Node { parent: Some(parent), size, depth, .. } = self.nodes[id] else { continue };
            let outweighs = |rival: Option<TreeNode>| size >= self.size(rival);
            let Node { heavy, second_arm, .. } = self.nodes[parent];
            let (heavy, second_arm) = match (outweighs(heavy), outweighs(second_arm)) {
                (true, _) => (Some(id), heavy),
                (false, true) => (heavy, Some(id)),
                (false, false) => (heavy, second_arm),
            };
            let parent = &mut self.nodes[parent];
            parent.size += size;
            parent.heavy = heavy;
            parent.second_arm = second_arm.filter(|_| arms == Arms::Two && depth == 1);
        }
    }

    /// Gives a node its path and its rank, once its parent has them.
    fn place(&mut self, id: TreeNode) {
        let mut node = self.nodes[id];
        node.first_exit = node.depth;
        match node.parent.map(|parent| (parent, self.nodes[parent])) {
            None => node.path = self.start_path(id, None),
            Some((parent_id, parent)) => {
                (node.is_in_second_arm, node.light_edges) =
                    (parent.is_in_second_arm, parent.light_edges);
                if parent.heavy == Some(id) {
                    (node.path, node.preorder) = (parent.path, parent.preorder + 1);
                } else {
                    let is_arm = parent.second_arm == Some(id);
                    node.path = self.start_path(id, (!is_arm).then_some(parent.path));
                    node.is_in_second_arm |= is_arm;
                    node.light_edges += u32::from(!is_arm);
                    node.preorder = parent.next_rank;
                    self.nodes[parent_id].next_rank += node.size;
                }
                if node.light_edges > 0 {
                    node.first_exit = parent.first_exit;
                }
            }
        }
        node.next_rank = node.preorder + 1 + self.size(node.heavy);
        self.nodes[id] = node;
    }

    fn start_path(&mut self, top: TreeNode, above: Option<u32>) -> u32 {
        self.tops.push(top);
        self.codes.add(above)
    }

    fn size(&self, node: Option<TreeNode>) -> u32 {
        node.map_or(0, |node| self.nodes[node].size)
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The length of the longest code.
    pub fn code_bits(&self) -> u32 {
        self.codes.bits()
    }

    /// The code of the node's heavy path.
    #[inline]
    pub fn code(&self, node: TreeNode) -> Code {
        self.codes.get(self.nodes[node].path)
    }

    /// Whether `upper` is `lower` or an ancestor of it. Both are in one tree.
    #[inline]
    pub fn is_above(&self, upper: TreeNode, lower: TreeNode) -> bool {
        let Node { preorder, size, .. } = self.nodes[upper];
        (preorder..preorder + size).contains(&self.nodes[lower].preorder)
    }

    /// The lower end of light edge number `index`, from 0, on the way from the root to `node`.
    #[inline]
    pub fn light_child(&self, mut node: TreeNode, index: u32) -> Option<TreeNode> {
        while self.nodes[node].light_edges > index {
            let top = self.tops[self.nodes[node].path as usize];
            if self.nodes[top].light_edges == index + 1 {
                return Some(top);
            }
            node = self.nodes[top].parent?;
        }
        None
    }

    /// The depth at which the way to `node` leaves its heavy path number `index`, and the child that
    /// it takes there; or the node's own depth, if the way has ended by then.
    #[inline]
    pub fn exit(&self, node: TreeNode, index: u32) -> (u32, Option<TreeNode>) {
        let child = self.light_child(node, index);
        (child.map_or(self.nodes[node].depth, |child| self.nodes[child].depth - 1), child)
    }
}
