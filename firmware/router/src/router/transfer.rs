//! The state of an update that is under way.

use crate::store::Slot;
use crate::wire::Revision;

/// A record on its way into the spare slot.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
    pub(super) revision: Revision,
    pub(super) slot: Slot,
    pub(super) length: usize,
    /// Once this reaches the length, the record has been checked too.
    pub(super) written: usize,
    /// Whether the node is to route by both records.
    pub(super) is_live: bool,
    pub(super) has_erase_failed: bool,
}

/// How far the erase of a live update has come.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Erase {
    Idle,
    Scheduled {
        since: u32,
        delay_ms: u32,
    },
    /// The neighbours have been asked to hold.
    Announced {
        since: u32,
    },
    /// The clock has not been read since.
    Done,
}

impl Erase {
    pub(super) fn is_pending(self) -> bool {
        matches!(self, Self::Scheduled { .. } | Self::Announced { .. })
    }
}
