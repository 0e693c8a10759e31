//! Test frames, from whose loss a host learns that a cable is bad.
//!
//! Hello messages are short and few, so most get through a cable that loses most packets. Test
//! frames are queued only when nothing else is, so they crowd nothing out.

use crate::wire::{Frame, Kind, Notice, PortHealth, Probes};
use crate::{Board, Port};

/// Alternating bits, which a slow edge damages first.
const PADDING: u8 = 0x55;

impl<B: Board> Port<B> {
    pub(super) fn begin_cable_test(&mut self, test: u16) {
        if self.health.sent.test != test && self.neighbour.heard.is_some() {
            self.health.sent = Probes { test, count: 0 };
        }
    }

    pub(super) fn continue_cable_test(&mut self) {
        let Probes { test, count } = self.health.sent;
        if test != 0 && count < Probes::BURST && self.queue.is_empty() {
            self.send_probe(Probes { test, count: count + 1 });
        }
    }

    #[cold]
    fn send_probe(&mut self, sent: Probes) {
        let mut payload = [PADDING; Probes::PAYLOAD_BYTES];
        if postcard::to_slice(&Notice::Probe(sent), &mut payload).is_ok()
            && self.queue.push(&Frame::local(Kind::Notice, &payload)).is_ok()
        {
            self.health.sent = sent;
        }
    }

    pub(super) fn hear_probe(&mut self, sent: Probes) {
        let PortHealth { heard, missed, .. } = &mut self.health;
        if heard.test != sent.test {
            (heard.count, *missed) = (0, 0);
        }
        let skipped = sent.count.saturating_sub(heard.count).saturating_sub(1);
        (*heard, *missed) = (sent, missed.saturating_add(skipped));
    }
}
