//! Sending a packet around a dead node.
//!
//! One of the dead node's neighbours is next on the packet's shortest path, and from there labels
//! lead on without it. No node knows which, so the packet tries them all, in an order that they share.
//!
//! ```text
//!           ┌──────────────── it meets the dead node again ─────────────────┐
//!           ▼                                                               │
//!   take the next step ──► head for its waypoint ──► cross ──► follow labels ──► arrive
//!           │
//!           └─ no step is left ──► drop
//! ```
//!
//! Each waypoint brings the packet strictly nearer to the neighbour that it is trying, wherever it
//! then meets the dead node. So with `k` neighbours, `k` steps for each are enough.
//!
//! The steps that are left are kept in the hop limit, as multiples of the record's own. That is
//! raised once, when the tour starts, and then only falls: whatever else fails, a tour ends.

use super::forward::Forwarder;
use crate::Board;
use crate::wire::{Bypass, Cause, Detour, Frame};

/// The distance that marks a detour as a tour. No dead link is that near, so no node starts another.
pub(super) const ON_TOUR: u32 = 0;

impl<'a, B: Board> Forwarder<'a, '_, B> {
    /// Takes the next step of a tour, or the first, and gives the port to leave by.
    pub(super) fn tour(&self, bypass: &Bypass<'a>, frame: &mut Frame<'a>) -> Result<u16, Cause> {
        let (targets, hops_per_step) = (bypass.targets, self.summary.hop_limit.max(1));
        let mut steps = targets.saturating_mul(targets);
        if frame.detour.is_some_and(|detour| detour.distance == ON_TOUR) {
            steps = steps.min(frame.hop_limit / hops_per_step);
        }
        if self.distance(frame.destination)? == bypass.cost {
            // It is for the dead node itself.
            steps = 0;
        }
        while let Some(target) = steps.checked_sub(1).and_then(|step| step.checked_div(targets)) {
            if let Some(waypoint) = bypass.waypoint(target) {
                frame.hop_limit = steps.checked_mul(hops_per_step).ok_or(Cause::LinkDown)? - 1;
                let detour = frame.detour.insert(Detour { distance: ON_TOUR, waypoint: None });
                return self.head_for(waypoint, detour);
            }
            // That is this node, whose label has just led to the dead one.
            steps = target * targets;
        }
        Err(Cause::LinkDown)
    }
}
