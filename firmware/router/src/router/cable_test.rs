//! Test frames, from whose loss a host learns that a cable is bad.
//!
//! Hello messages are short and few, so most get through a cable that loses most packets. Test
//! frames are queued only when nothing else is, so they crowd nothing out.

use crate::wire::codec::{Put, Writer};
use crate::wire::{Notice, PortHealth, Probes};
use crate::{Board, Port};

/// Alternating bits, which a slow edge damages first.
const PADDING: u8 = 0x55;

/// A notice at the length of a test frame.
struct Padded(Notice);

impl Put for Padded {
    fn put(&self, out: &mut Writer<'_>) {
        let end = out.length() + Probes::PAYLOAD_BYTES;
        (out.put(&self.0).length()..end).for_each(|_| PADDING.put(out));
    }
}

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
        if self.tell(&Padded(Notice::Probe(sent))) {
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
