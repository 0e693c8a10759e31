//! Chooses a block's anchors among the sampled sources, by the runs that they spare the others.

use std::collections::BinaryHeap;

use hoplabel_decoder::layout::interval::loadable;

use super::batch::{Batch, MAX_ANCHORS};
use super::sample::{Sample, View};
use crate::NodeId;
use crate::bits::width_of;

/// How many of the sampled sources are tried. Twice as many take a few percent off a label.
const CANDIDATES: usize = 128;

/// What the anchors of a block may cost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    /// For all fields of an address together.
    pub address_bits: u32,
    /// An anchor must spare the whole sample more runs than this for each bit of its field.
    pub runs_per_bit: u32,
}

/// For each anchor, its field in the address of each of `members`. Greedy: the best comes first.
pub(super) fn choose(sample: &Sample, members: &[NodeId], budget: Budget) -> Vec<Vec<u32>> {
    let candidates = &sample.views[..CANDIDATES.min(sample.views.len())];
    let mut batches = Batch::all(&sample.views, candidates, members);
    let mut breaks: u32 = batches.iter().map(Batch::breaks_without_anchors).sum();
    let (mut anchors, mut field_bits) = (Vec::new(), 0);
    // A candidate's gain mostly shrinks as others are chosen, so its last gain serves as a bound,
    // and only the leader is tried again.
    let mut ranking: BinaryHeap<_> = (0..candidates.len()).map(|index| (breaks, index)).collect();
    while anchors.len() < MAX_ANCHORS
        && let Some((bound, leader)) = ranking.pop()
        && bound > budget.runs_per_bit * field_bits
    {
        let gain = breaks - batches.iter().map(|batch| batch.breaks_with(leader)).sum::<u32>();
        if ranking.peek().is_some_and(|&(bound, _)| gain < bound) {
            ranking.push((gain, leader));
            continue;
        }
        let fields = fields(&candidates[leader], members);
        let bits = loadable(fields.iter().map(|&field| width_of(field)).fold(field_bits, u32::max));
        let fits = (anchors.len() as u32 + 1) * bits <= budget.address_bits;
        if fits && gain > budget.runs_per_bit * bits {
            batches.iter_mut().for_each(|batch| batch.adopt(leader));
            anchors.push(fields);
            (breaks, field_bits) = (breaks - gain, bits);
        }
    }
    anchors
}

/// The distances from `anchor` to `members`, less the least of them.
fn fields(anchor: &View, members: &[NodeId]) -> Vec<u32> {
    let distances = members.iter().map(|&node| anchor.distances[node]);
    let least = distances.clone().min().unwrap_or(0);
    distances.map(|distance| distance - least).collect()
}
