//! The median set and the Wiener index, from the weights of the halfspaces.
//!
//! The paper weighs the halfspaces by contracting them one by one. The search tree does the same in
//! one pass: a node's path from the root crosses a class once if the node is beyond it, and never
//! otherwise. So a far halfspace is the union of the subtrees under its class's edges.

use std::cmp::Ordering;

use super::Theta;
use crate::NodeId;

impl Theta {
    /// The nodes with the least sum of weight × distance to all nodes, in rising order. `weights`
    /// has an entry for each node; if all are 0, every node is a median. O(n).
    pub fn median_set(&self, weights: &[u64]) -> Vec<NodeId> {
        let layers = &self.layers;
        let (far_weights, total) = self.weigh_halfspaces(weights);
        let far_side = |class: usize| (2 * far_weights[class]).cmp(&total);
        // The medians are the nodes that lie in no halfspace with less than half of the weight.
        let mut minorities = Vec::with_capacity(layers.node_count());
        minorities.push((0..self.class_count).filter(|&class| far_side(class).is_gt()).count());
        for place in 1..layers.node_count() {
            let before = minorities[layers.father(place)];
            minorities.push(match far_side(self.class(layers.father_edge(place))) {
                Ordering::Less => before + 1,
                Ordering::Equal => before,
                Ordering::Greater => before - 1,
            });
        }
        let mut is_median = vec![false; layers.node_count()];
        for (place, count) in minorities.into_iter().enumerate() {
            is_median[layers.node(place)] = count == 0;
        }
        NodeId::all(layers.node_count()).filter(|&node| is_median[node]).collect()
    }

    /// The sum of weight × weight × distance over unordered pairs of nodes, or `None` if that is
    /// above `u128::MAX`. `weights` has an entry for each node. O(n).
    pub fn wiener_index(&self, weights: &[u64]) -> Option<u128> {
        let (far_weights, total) = self.weigh_halfspaces(weights);
        let add = |sum: u128, &far: &u128| sum.checked_add(far.checked_mul(total - far)?);
        far_weights.iter().try_fold(0, add)
    }

    /// For each class, the weight on its far side from the root; and the total weight.
    fn weigh_halfspaces(&self, weights: &[u64]) -> (Vec<u128>, u128) {
        let layers = &self.layers;
        assert_eq!(weights.len(), layers.node_count());
        let own_weight = |place| u128::from(weights[layers.node(place)]);
        let mut subtrees: Vec<u128> = (0..layers.node_count()).map(own_weight).collect();
        let mut far_weights = vec![0; self.class_count];
        for place in (1..layers.node_count()).rev() {
            far_weights[self.class(layers.father_edge(place))] += subtrees[place];
            subtrees[layers.father(place)] += subtrees[place];
        }
        (far_weights, subtrees[0])
    }
}
