//! The left-right planarity test of de Fraysseix and Rosenstiehl, in the form that Brandes gives it.
//!
//! A depth-first search turns the links into a tree and back edges. The graph is planar exactly
//! when each back edge can be sent round the left or the right of the tree without a crossing.
//! A second search gathers those constraints, and a third turns the sides into an order of the
//! links round each node. Time and space are linear.

use super::groups::Groups;
use super::palm_tree::{NONE, PalmTree, Step};

/// Back edges that must lie on one side, chained through `Sides::reference` from the one that
/// returns highest in the tree to the one that returns lowest.
#[derive(Clone, Copy)]
struct Interval {
    high: u32,
    low: u32,
}

impl Interval {
    const EMPTY: Self = Self { high: NONE, low: NONE };

    fn is_empty(self) -> bool {
        self.high == NONE
    }
}

/// Two intervals that must lie on opposite sides.
#[derive(Clone, Copy)]
struct Conflict {
    left: Interval,
    right: Interval,
}

impl Conflict {
    fn swapped(self) -> Self {
        Self { left: self.right, right: self.left }
    }
}

/// A side for every edge of a palm tree, each given relative to another edge's.
pub(super) struct Sides<'a> {
    tree: &'a PalmTree,
    /// The edge whose side decides this edge's side.
    reference: Vec<u32>,
    /// Whether the edge lies opposite its reference, or on the left if it has none.
    flipped: Vec<bool>,
    /// The back edge that returns lowest from the edge's subtree.
    lowest_return: Vec<u32>,
    conflicts: Vec<Conflict>,
}

impl<'a> Sides<'a> {
    /// Chooses the sides, or gives `None` if the graph is not planar.
    pub(super) fn choose(tree: &'a PalmTree) -> Option<Self> {
        let edges = tree.edge_count();
        let mut sides = Self {
            tree,
            reference: vec![NONE; edges],
            flipped: vec![false; edges],
            lowest_return: vec![NONE; edges],
            conflicts: Vec::new(),
        };
        let outgoing = tree.outgoing_by(tree.nesting_limit(), |edge| tree.nesting(edge));
        let mut conflicts_before = vec![0; edges];
        for step in tree.walk(&outgoing) {
            let edge = match step {
                Step::Down(edge) => {
                    conflicts_before[edge as usize] = sides.conflicts.len();
                    continue;
                }
                Step::Back(edge) => {
                    conflicts_before[edge as usize] = sides.conflicts.len();
                    sides.open(edge);
                    edge
                }
                Step::Up(edge) => {
                    sides.close(edge);
                    edge
                }
            };
            let node = tree.source(edge);
            if tree.lowpoint(edge) < tree.height(node) {
                let parent = tree.parent_edge(node);
                if outgoing.of(node)[0] == edge {
                    sides.lowest_return[parent as usize] = sides.lowest_return[edge as usize];
                } else {
                    sides.constrain(edge, parent, conflicts_before[edge as usize])?;
                }
            }
        }
        Some(sides)
    }

    fn open(&mut self, back_edge: u32) {
        self.lowest_return[back_edge as usize] = back_edge;
        self.conflicts.push(Conflict {
            left: Interval::EMPTY,
            right: Interval { high: back_edge, low: back_edge },
        });
    }

    /// Puts all of `edge`'s returns on one side, and those of its elder siblings that they would
    /// cross on the other.
    fn constrain(&mut self, edge: u32, parent: u32, conflicts_before: usize) -> Option<()> {
        let tree = self.tree;
        let mut merged = Conflict { left: Interval::EMPTY, right: Interval::EMPTY };
        while self.conflicts.len() > conflicts_before {
            let own = self.conflicts.pop()?;
            let own = match (own.left.is_empty(), own.right.is_empty()) {
                (true, _) => own.right,
                (_, true) => own.left,
                _ => return None,
            };
            if tree.lowpoint(own.low) > tree.lowpoint(parent) {
                self.append(&mut merged.right, own);
            } else {
                self.reference[own.low as usize] = self.lowest_return[parent as usize];
            }
        }
        let crosses =
            |side: Interval| !side.is_empty() && tree.lowpoint(side.high) > tree.lowpoint(edge);
        while let Some(elder) = self.conflicts.pop_if(|c| crosses(c.left) || crosses(c.right)) {
            let elder = match (crosses(elder.left), crosses(elder.right)) {
                (_, false) => elder,
                (false, _) => elder.swapped(),
                _ => return None,
            };
            self.append(&mut merged.right, elder.right);
            self.append(&mut merged.left, elder.left);
        }
        if !(merged.left.is_empty() && merged.right.is_empty()) {
            self.conflicts.push(merged);
        }
        Some(())
    }

    fn append(&mut self, upper: &mut Interval, lower: Interval) {
        if upper.is_empty() {
            *upper = lower;
        } else if !lower.is_empty() {
            self.reference[upper.low as usize] = lower.high;
            upper.low = lower.low;
        }
    }

    /// Drops the back edges that end at the source of `tree_edge`, which then takes the side of
    /// its highest remaining return.
    fn close(&mut self, tree_edge: u32) {
        let tree = self.tree;
        let node = tree.source(tree_edge);
        let ends_here = |side: Interval| side.is_empty() || tree.target(side.low) == node;
        while let Some(done) = self.conflicts.pop_if(|c| ends_here(c.left) && ends_here(c.right)) {
            if !done.left.is_empty() {
                self.flipped[done.left.low as usize] = true;
            }
        }
        let Some(Conflict { left, right }) = self.conflicts.pop() else {
            return;
        };
        let left = self.trim(left, right, node);
        let right = self.trim(right, left, node);
        self.conflicts.push(Conflict { left, right });
        if tree.lowpoint(tree_edge) < tree.height(node) {
            let left_is_higher = right.is_empty()
                || (!left.is_empty() && tree.lowpoint(left.high) > tree.lowpoint(right.high));
            self.reference[tree_edge as usize] = if left_is_higher { left } else { right }.high;
        }
    }

    fn trim(&mut self, mut side: Interval, opposite: Interval, node: u32) -> Interval {
        while !side.is_empty() && self.tree.target(side.high) == node {
            side.high = self.reference[side.high as usize];
        }
        if side.is_empty() && side.low != NONE {
            self.reference[side.low as usize] = opposite.low;
            self.flipped[side.low as usize] = true;
            return Interval::EMPTY;
        }
        side
    }

    /// Follows the references, and says for each edge whether it lies on the left.
    fn resolve(mut self) -> Vec<bool> {
        let mut chain = Vec::new();
        for mut edge in 0..self.reference.len() {
            while self.reference[edge] != NONE {
                chain.push(edge);
                edge = std::mem::replace(&mut self.reference[edge], NONE) as usize;
            }
            while let Some(dependent) = chain.pop() {
                self.flipped[dependent] ^= self.flipped[edge];
                edge = dependent;
            }
        }
        self.flipped
    }

    /// The ends of edges in their order round each node. Edge `e` has end `2e` at its source and
    /// end `2e + 1` at its target.
    pub(super) fn into_rotations(self) -> Groups {
        let tree = self.tree;
        let on_left = self.resolve();
        let middle = tree.nesting_limit();
        let outgoing = tree.outgoing_by(2 * middle, |edge| match on_left[edge as usize] {
            true => middle - tree.nesting(edge),
            false => middle + tree.nesting(edge),
        });

        // A back edge arrives beside the tree edge from whose subtree it comes.
        let mut open_child = vec![NONE; tree.node_count()];
        let mut arrivals = Vec::new();
        for step in tree.walk(&outgoing) {
            match step {
                Step::Down(edge) => open_child[tree.source(edge) as usize] = edge,
                Step::Back(edge) => {
                    let child = open_child[tree.target(edge) as usize];
                    let flank = 2 * child + u32::from(!on_left[edge as usize]);
                    arrivals.push((flank, 2 * edge + 1));
                }
                Step::Up(_) => {}
            }
        }
        let flanks = Groups::new(2 * tree.edge_count(), arrivals.iter().rev().copied());

        let mut rotations = Groups::empty();
        for node in 0..tree.node_count() as u32 {
            if tree.parent_edge(node) != NONE {
                rotations.extend(&[2 * tree.parent_edge(node) + 1]);
            }
            for &edge in outgoing.of(node) {
                rotations.extend(flanks.of(2 * edge));
                rotations.extend(&[2 * edge]);
                rotations.extend(flanks.of(2 * edge + 1));
            }
            rotations.close_group();
        }
        rotations
    }
}
