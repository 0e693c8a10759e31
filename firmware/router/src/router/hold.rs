//! Holding frames for a neighbour that is about to erase flash, and is deaf meanwhile.

use crate::wire::Notice;
use crate::{Board, Port};

/// A hold ends by itself after this long, in case the word to resume is lost.
const LONGEST_HOLD_MS: u32 = 3000;

impl<B: Board> Port<B> {
    /// Sends a notice about a hold, even to a neighbour for which frames are held.
    pub(super) fn signal(&mut self, notice: Notice) {
        // If there is no room, the other end goes on after its time-out.
        let _ = self.queue.push_past_hold(&notice);
    }

    pub(super) fn begin_hold(&mut self, now_ms: u32) {
        self.signal(Notice::Holding);
        self.queue.hold();
        self.neighbour.paused_at = now_ms;
        self.neighbour.heard_at = now_ms;
    }

    /// `listens` says that this node is not about to erase.
    pub(super) fn end_hold(&mut self, listens: bool, now_ms: u32) {
        if self.queue.is_held() && listens {
            // If both were erasing, the neighbour may have missed this.
            self.signal(Notice::Resume);
        }
        self.queue.release();
        self.neighbour.heard_at = now_ms;
    }

    /// Whether frames are held, for a neighbour that may yet come back.
    pub(super) fn keeps_holding(&mut self, now_ms: u32) -> bool {
        if self.queue.is_held() && now_ms.wrapping_sub(self.neighbour.paused_at) >= LONGEST_HOLD_MS
        {
            self.queue.release();
        }
        self.queue.is_held()
    }
}
