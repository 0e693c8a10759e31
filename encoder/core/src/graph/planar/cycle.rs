//! A short simple cycle that splits a triangulation's weight evenly.
//!
//! Some link closes a balanced cycle with a breadth-first tree (Lipton and Tarjan). That cycle is
//! as long as the tree is deep, so on a deep graph `rings` cuts it short.

use super::embedding::Dart;
use super::palm_tree::NONE;
use super::rings;
use super::triangulation::{Triangle, Triangulation};
use crate::graph::traversal::breadth_first;
use crate::rng::Rng;

/// An original node of a cut goes into labels; an auxiliary node only widens a difference.
const ORIGINAL_NODE_COST: u32 = 4;

/// A simple cycle of a triangulation.
pub(crate) struct Cycle<'a> {
    mesh: &'a Triangulation,
    /// Which triangles lie inside.
    inside: Vec<bool>,
    /// The nodes in order, auxiliary ones too.
    pub(super) nodes: Vec<u32>,
    score: Score,
}

/// How a cycle compares with others: its cost, and the weight on its two sides.
#[derive(Clone, Copy)]
struct Score {
    cost: u32,
    lighter: u64,
    heavier: u64,
}

impl Score {
    fn new(cost: u32, inside: u64, total: u64) -> Self {
        let lighter = inside.min(total - inside);
        Self { cost, lighter, heavier: total - lighter }
    }

    /// Among balanced cycles, the one that costs least for the pairs that it parts is best.
    fn beats(self, other: Self) -> bool {
        if self.heavier > 2 * self.lighter || other.heavier > 2 * other.lighter {
            return (self.heavier, self.cost) < (other.heavier, other.cost);
        }
        let pairs = |score: Self| u128::from(score.lighter) * u128::from(score.heavier);
        u128::from(self.cost) * pairs(other) < u128::from(other.cost) * pairs(self)
    }
}

/// A breadth-first tree.
struct Tree {
    levels: Vec<u32>,
    /// The cost of each node's path from the root.
    costs: Vec<u32>,
    /// The dart from each node to its parent.
    parents: Vec<Dart>,
}

/// The cycle that one link closes with a tree.
struct Fundamental<'a> {
    cycle: Cycle<'a>,
    /// The triangle on that link, on the side away from the root.
    tip: Triangle,
}

impl Triangulation {
    /// A simple cycle of at most `√(8n) + 4` of this triangulation's `n` nodes, in `O(roots · n)`
    /// time. Weight lies on the triangles beside the given darts. Neither side holds more than two
    /// thirds of it plus a third of the heaviest triangle's.
    ///
    /// One root gives these bounds; more roots find shorter cycles.
    pub(crate) fn balanced_cycle(&self, weighted: &[Dart], roots: u32) -> Cycle<'_> {
        let mut weights = vec![0; self.triangle_count()];
        for &dart in weighted {
            weights[self.triangle(dart) as usize] += 1;
        }
        let mut random = Rng::new(0);
        let mut best = self.cycle_from(self.centre(), &weights);
        for _ in 1..roots {
            let root = random.below(self.original_nodes() as usize);
            let cycle = self.cycle_from(root as u32, &weights);
            if cycle.score.beats(best.score) {
                best = cycle;
            }
        }
        best
    }

    fn cycle_from(&self, root: u32, weights: &[u32]) -> Cycle<'_> {
        let tree = self.tree(root);
        let fundamental = self.fundamental_cycle(root, &tree, weights);
        let too_long = fundamental.cycle.nodes.len().pow(2) > 8 * self.node_count();
        let Score { lighter, heavier, .. } = fundamental.cycle.score;
        let least = lighter.min((lighter + heavier).div_ceil(3));
        rings::shorten(
            self,
            &tree.levels,
            &fundamental.cycle.inside,
            fundamental.tip,
            weights,
            least,
        )
        .map(|inside| Cycle::round(self, inside, weights))
        .filter(|short| too_long || short.score.beats(fundamental.cycle.score))
        .unwrap_or(fundamental.cycle)
    }

    fn cost(&self, node: u32) -> u32 {
        if node < self.original_nodes() { ORIGINAL_NODE_COST } else { 1 }
    }

    fn tree(&self, root: u32) -> Tree {
        let mut tree = Tree {
            levels: vec![NONE; self.node_count()],
            costs: vec![self.cost(root); self.node_count()],
            parents: vec![NONE; self.node_count()],
        };
        tree.levels[root as usize] = 0;
        let mut queue = Vec::with_capacity(self.node_count());
        queue.push(root);
        let darts = |node| self.round(self.exit(node));
        breadth_first(&mut queue, darts, |node, dart| {
            let head = self.head(dart);
            let (from, to) = (node as usize, head as usize);
            let (level, cost) = (tree.levels[from] + 1, tree.costs[from] + self.cost(head));
            let is_new = tree.levels[to] == NONE;
            // Of the parents on the level above, a node keeps the one with the cheapest path.
            if is_new || (tree.levels[to] == level && cost < tree.costs[to]) {
                tree.levels[to] = level;
                tree.costs[to] = cost;
                tree.parents[to] = self.twin(dart);
            }
            is_new.then_some(head)
        });
        tree
    }

    /// The links outside `tree` form a tree of triangles, whose subtrees are the insides of the
    /// fundamental cycles. This scores them all in one pass from the leaves.
    fn fundamental_cycle(&self, root: u32, tree: &Tree, weights: &[u32]) -> Fundamental<'_> {
        let in_tree = |dart: Dart| {
            tree.parents[self.head(dart) as usize] == self.twin(dart)
                || tree.parents[self.tail(dart) as usize] == dart
        };
        let cost_at = |dart: Dart| tree.costs[self.head(dart) as usize];

        // Each triangle by the side through which it is entered, with its parent's place, in preorder.
        let mut order: Vec<(Dart, usize)> = Vec::with_capacity(self.triangle_count());
        let mut stack = vec![(self.exit(root), 0)];
        while let Some((entry, parent)) = stack.pop() {
            let exits = [self.next(entry), self.next(self.next(entry))];
            let exits = exits.into_iter().filter(|&dart| !in_tree(dart));
            stack.extend(exits.map(|dart| (self.twin(dart), order.len())));
            if order.is_empty() && !in_tree(entry) {
                stack.push((self.twin(entry), 0));
            }
            order.push((entry, parent));
        }

        let total = weights.iter().copied().map(u64::from).sum();
        let mut below = vec![Subtree::EMPTY; order.len()];
        let mut best: Option<(Score, usize)> = None;
        for (place, &(entry, parent)) in order.iter().enumerate().skip(1).rev() {
            let corners = self.sides(self.triangle(entry)).map(cost_at);
            let subtree = below[place].join(Subtree {
                triangles: 1,
                weight: weights[self.triangle(entry) as usize],
                top_cost: corners.into_iter().fold(NONE, u32::min),
            });
            below[place] = subtree;
            below[parent] = below[parent].join(subtree);
            let paths = cost_at(entry) + cost_at(self.twin(entry)) - 2 * subtree.top_cost;
            let score = Score::new(paths + ORIGINAL_NODE_COST, subtree.weight.into(), total);
            if best.is_none_or(|(best, _)| score.beats(best)) {
                best = Some((score, place));
            }
        }

        let (_, place) = best.expect("a triangulation has two triangles or more");
        let mut inside = vec![false; order.len()];
        for &(entry, _) in &order[place..][..below[place].triangles as usize] {
            inside[self.triangle(entry) as usize] = true;
        }
        Fundamental {
            cycle: Cycle::round(self, inside, weights),
            tip: self.triangle(order[place].0),
        }
    }
}

/// The inside of a fundamental cycle.
#[derive(Clone, Copy)]
struct Subtree {
    triangles: u32,
    weight: u32,
    /// The least path cost of a corner, which is that of the node where the two tree paths meet.
    top_cost: u32,
}

impl Subtree {
    const EMPTY: Self = Self { triangles: 0, weight: 0, top_cost: NONE };

    fn join(self, other: Self) -> Self {
        Self {
            triangles: self.triangles + other.triangles,
            weight: self.weight + other.weight,
            top_cost: self.top_cost.min(other.top_cost),
        }
    }
}

impl<'a> Cycle<'a> {
    /// The edge of a disc of triangles.
    fn round(mesh: &'a Triangulation, inside: Vec<bool>, weights: &[u32]) -> Self {
        let leaves = |dart: &Dart| !inside[mesh.triangle(mesh.twin(*dart)) as usize];
        let disc = (0..inside.len() as Triangle).filter(|&triangle| inside[triangle as usize]);
        let first = disc.clone().flat_map(|triangle| mesh.sides(triangle)).find(leaves);
        let edge = std::iter::successors(first, |&dart| {
            let next = mesh.round(mesh.next(dart)).find(leaves);
            next.filter(|_| next != first)
        });
        let nodes: Vec<u32> = edge.map(|dart| mesh.head(dart)).collect();
        let score = Score::new(
            nodes.iter().map(|&node| mesh.cost(node)).sum(),
            disc.map(|triangle| u64::from(weights[triangle as usize])).sum(),
            weights.iter().copied().map(u64::from).sum(),
        );
        Self { mesh, inside, nodes, score }
    }

    /// Whether the triangle beside `dart` lies inside the cycle.
    pub(crate) fn encloses(&self, dart: Dart) -> bool {
        self.inside[self.mesh.triangle(dart) as usize]
    }

    /// The embedding's own nodes on the cycle, in order.
    pub(super) fn original_nodes(&self) -> impl Iterator<Item = u32> {
        self.nodes.iter().copied().filter(|&node| node < self.mesh.original_nodes())
    }
}
