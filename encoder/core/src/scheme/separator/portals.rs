//! Finds each node's portals in one cut, by searches that stop where they add nothing.
//!
//! A node also needs no portal that it reaches just as fast through a set above, as in pruned
//! landmark labeling (Akiba, Iwata and Yoshida, 2013). Leaving that test out never makes a label
//! wrong, only longer.

mod set;
mod sieve;
mod walk;
mod wave;

use super::cut::Cut;
use super::draft::Draft;
use crate::graph::Graph;
pub(super) use wave::TooMany;
use wave::Wave;

/// Adds at most `room` portals to `drafts`, in the cut's order, and counts them.
pub(super) fn find(
    graph: &Graph,
    cut: &Cut,
    drafts: &mut [Draft],
    first_slot: usize,
    room: u64,
) -> Result<u64, TooMany> {
    let mut wave = Wave::new(graph, first_slot, room);
    if cut.is_walk() {
        walk::search(&mut wave, cut, drafts, first_slot)?;
    } else {
        set::search(&mut wave, graph, cut, drafts, first_slot)?;
    }
    Ok(room - wave.room)
}
