//! Erasing the spare slot without losing packets.
//!
//! Most chips stall while they erase. So a node first asks its neighbours to hold their frames, and
//! waits until they confirm. A neighbour that has to erase too does so at the same time: a path
//! then stalls once, and not once for each node on it.

use super::Router;
use super::transfer::Erase;
use crate::Board;
use crate::wire::Notice;

/// How long to wait for the neighbours to confirm. Those of an older firmware never do.
const CONFIRMATION_MS: u32 = 250;

impl<B: Board> Router<B> {
    /// Asks for the hold now, if an erase is scheduled and every neighbour listens.
    pub(super) fn announce_erase(&mut self, now_ms: u32) {
        let is_scheduled = matches!(self.erase, Erase::Scheduled { .. });
        if is_scheduled && !self.outlets.links().any(|port| port.queue.is_held()) {
            self.erase = Erase::Announced { since: now_ms };
            for port in self.outlets.links() {
                port.neighbour.owes_confirmation = port.neighbour.heard.is_some();
                port.signal(Notice::Pause(self.serial));
            }
        }
    }

    pub(super) fn continue_erase(&mut self, now_ms: u32) {
        match self.erase {
            Erase::Scheduled { since, delay_ms } if now_ms.wrapping_sub(since) >= delay_ms => {
                self.announce_erase(now_ms);
            }
            Erase::Announced { since }
                if now_ms.wrapping_sub(since) >= CONFIRMATION_MS || self.is_quiet() =>
            {
                self.prepare_slot();
                self.outlets.links().for_each(|port| port.signal(Notice::Resume));
            }
            _ => {}
        }
    }

    /// Whether no frame is on its way here, and every neighbour has had its confirmation.
    fn is_quiet(&self) -> bool {
        self.outlets.ports.as_ref().iter().all(|port| {
            let owes = port.queue.is_held() && !port.queue.ready().is_empty();
            !owes && !port.neighbour.owes_confirmation
        })
    }

    /// Keeps the time that this node was deaf from counting as its neighbours' silence.
    pub(super) fn excuse_stall(&mut self, now_ms: u32) {
        if self.erase == Erase::Done {
            self.erase = Erase::Idle;
            self.outlets.links().for_each(|port| port.neighbour.heard_at = now_ms);
        }
    }
}
