//! Test frames, from whose loss a host learns that a cable is bad.
//!
//! Hello messages are short and few, so most get through a cable that loses most packets. Test
//! frames are queued only when nothing else is, so they crowd nothing out.

use crate::wire::{Frame, Kind, Notice, Probes};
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
            self.send_probe(test);
        }
    }

    #[cold]
    fn send_probe(&mut self, test: u16) {
        let mut payload = [PADDING; Probes::PAYLOAD_BYTES];
        if postcard::to_slice(&Notice::Probe(test), &mut payload).is_ok()
            && self.queue.push(&Frame::local(Kind::Notice, &payload)).is_ok()
        {
            self.health.sent.count += 1;
        }
    }

    pub(super) fn hear_probe(&mut self, test: u16) {
        let heard = &mut self.health.heard;
        let earlier = if heard.test == test { heard.count } else { 0 };
        *heard = Probes { test, count: earlier.saturating_add(1) };
    }
}
