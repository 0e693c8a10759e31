//! Ranks the nodes of a set, so that the first ones lie on the most shortest paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::NodeId;
use crate::graph::Graph;
use crate::graph::search::Search;
use crate::rng::Rng;

const NONE: u32 = u32::MAX;

/// The indexes of `cut`: next always the node on the most sampled paths that no earlier one is on.
pub(super) fn by_coverage(graph: &Graph, cut: &[NodeId]) -> Vec<u32> {
    let indexes = 0..cut.len() as u32;
    if cut.len() <= 2 {
        return indexes.collect();
    }
    let mut index_of = vec![NONE; graph.node_count()];
    cut.iter().zip(0..).for_each(|(&node, index)| index_of[node] = index);
    let (mut rng, mut search) = (Rng::new(0), Search::new(graph));
    let samples = (2 * cut.len().isqrt() + 2).min(64);
    let mut trees: Vec<_> = (0..samples)
        .map(|_| {
            search.run(NodeId::new(rng.below(graph.node_count())));
            Tree::new(graph, &search, &index_of, cut.len())
        })
        .collect();

    let mut is_ranked = vec![false; cut.len()];
    let score = |index: u32, trees: &[Tree], is_ranked: &[bool]| {
        let paths = trees.iter().map(|tree| u64::from(tree.open_paths(index, is_ranked)));
        let (sum, most) = paths.fold((0, 0), |(sum, most), paths| (sum + paths, paths.max(most)));
        // A node next to a tree's root looks busy in that tree only, so its best tree is left out.
        sum - most + (samples * graph.degree(cut[index as usize])) as u64
    };
    let scored = indexes.map(|index| (score(index, &trees, &is_ranked), Reverse(index)));
    let mut heap: BinaryHeap<_> = scored.collect();
    let mut ranking = Vec::with_capacity(cut.len());
    // Scores only fall, so one is brought up to date only when it comes to the top.
    while let Some((old_score, Reverse(index))) = heap.pop() {
        let score = score(index, &trees, &is_ranked);
        if score < old_score {
            heap.push((score, Reverse(index)));
        } else {
            trees.iter_mut().for_each(|tree| tree.cover(index, &is_ranked));
            is_ranked[index as usize] = true;
            ranking.push(index);
        }
    }
    ranking
}

/// A shortest-path tree, reduced to the cut's nodes.
struct Tree {
    /// For each cut node, the next one toward the root.
    above: Vec<u32>,
    /// For each cut node, the paths from the root through it that meet no ranked node below it.
    paths: Vec<u32>,
}

impl Tree {
    fn new(graph: &Graph, search: &Search<'_>, index_of: &[u32], cut_nodes: usize) -> Self {
        let mut tree = Self { above: vec![NONE; cut_nodes], paths: vec![0; cut_nodes] };
        let mut last_met = vec![NONE; graph.node_count()];
        for (node, distance) in search.reached() {
            let tight = graph.arcs(node).filter(|&arc| {
                search.distance(graph.head(arc)) == distance.checked_sub(graph.cost(arc).into())
            });
            // Of equal paths, any one through a portal serves, so take one through a busy node.
            let parent = tight.map(|arc| graph.head(arc)).max_by_key(|&node| graph.degree(node));
            last_met[node] = parent.map_or(NONE, |parent| last_met[parent]);
            if index_of[node] != NONE {
                tree.above[index_of[node] as usize] = last_met[node];
                last_met[node] = index_of[node];
            }
            if let Some(paths) = tree.paths.get_mut(last_met[node] as usize) {
                *paths += 1;
            }
        }
        for index in search.order().iter().rev().map(|&node| index_of[node] as usize) {
            if let Some(&above) = tree.above.get(index).filter(|&&above| above != NONE) {
                tree.paths[above as usize] += tree.paths[index];
            }
        }
        tree
    }

    /// The paths through a node that meet no ranked node at all.
    fn open_paths(&self, index: u32, is_ranked: &[bool]) -> u32 {
        let is_covered = ancestors(&self.above, index).any(|above| is_ranked[above]);
        if is_covered { 0 } else { self.paths[index as usize] }
    }

    fn cover(&mut self, index: u32, is_ranked: &[bool]) {
        let paths = self.open_paths(index, is_ranked);
        ancestors(&self.above, index).for_each(|above| self.paths[above] -= paths);
    }
}

fn ancestors(above: &[u32], index: u32) -> impl Iterator<Item = usize> {
    let up = |&index: &usize| (above[index] != NONE).then_some(above[index] as usize);
    std::iter::successors(up(&(index as usize)), up)
}
