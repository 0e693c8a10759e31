//! A host that takes part beside the application.
//!
//! ```text
//!            Listen { for_ms }
//! no lease ─────────────────────► lease ─┐ Listen: renew it
//!    ▲                              │ ▲  │
//!    └── it runs out, or Listen 0 ──┘ └──┘
//! ```
//!
//! During a lease, the host gets a copy of each packet and broadcast for this node. Only one party can
//! confirm a message, so it gets those in the application's place. A host that dies loses its lease.

use super::outlets::Outlets;
use crate::Board;
use crate::wire::{Cause, Frame, Kind, Segment};

#[derive(Clone, Copy, Default)]
pub(super) struct Lease {
    pub(super) since_ms: u32,
    pub(super) for_ms: u32,
}

impl Lease {
    pub(super) fn age(&mut self, now_ms: u32) {
        if now_ms.wrapping_sub(self.since_ms) >= self.for_ms {
            self.for_ms = 0;
        }
    }
}

impl<B: Board> Outlets<B> {
    /// Hands the host a packet for this node, unless it does not want it.
    pub(super) fn offer_to_host(&mut self, frame: &Frame<'_>) -> Option<Result<(), Cause>> {
        let is_wanted = match frame.kind {
            Kind::Receipt => Segment::decode(frame.payload)?.0.is_hosts,
            Kind::Data | Kind::Broadcast | Kind::Confirmed => self.lease.for_ms > 0,
            _ => false,
        };
        // Without a destination it goes no further, should the host's port echo it.
        let copy = Frame { destination: &[], detour: None, ..*frame };
        Some(self.host.as_mut().filter(|_| is_wanted)?.queue.push(&copy, None))
    }
}
