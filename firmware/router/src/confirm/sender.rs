//! The sending end.
//!
//! ```text
//!          a message waits             Accept
//! Closed ──────────────────► Opening ─────────► Open ─┐ Arrived: send more
//!   ▲                           │                │ ▲  │ Gap, time-out: go back to the oldest
//!   ├── silence: give all up ───┴────────────────┤ └──┘ Busy: send one at each time-out
//!   ├── Reset: give up those that have left ─────┤
//!   └── nothing waits: send Close ───────────────┘
//! ```

use core::ops::DerefMut;

use heapless::VecView;

use super::ledger::{ENTRY_BYTES, Entry, Ledger};
use super::{MessageId, Outcome, fresh};
use crate::wire::{Segment, Verb, as_u32};

/// For the steps of both clocks, and for nodes that are busy.
const LEAST_TIMEOUT_MS: u32 = 250;
/// How many time-outs in a row mean that the receiver is gone. They outlast a detour's start.
const MOST_TIMEOUTS: u8 = 24;
/// How often the oldest message is sent again to a receiver that responds, but never to it.
const MOST_ATTEMPTS: u8 = 200;
/// How long a session stays open with nothing to send. It takes a place at the receiver.
const LINGER_MS: u32 = 250;
const MOST_UNDER_WAY: u16 = 64;
/// A frame's bytes beside its addresses and payload, roughly.
const FRAME_BYTES: u32 = 20;

/// The way to a receiver, which sets the time-outs and how many messages may be under way.
#[derive(Clone, Copy, Debug, Default)]
pub struct Path {
    /// How many cables it has, at most.
    pub hops: u32,
    /// How long a byte takes on each, in microseconds.
    pub byte_us: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Closed,
    Opening,
    Open,
}

/// Sends messages to one receiver at a time, and keeps them until it knows what became of them.
pub struct Sender<Buffer> {
    ledger: Ledger<Buffer>,
    /// It may be corrected at any time.
    pub path: Path,
    /// While opening, the nonce.
    session: u32,
    /// When the wait for a receipt began, or the last message arrived.
    since_ms: u32,
    /// The number of the oldest message without an outcome.
    oldest: u16,
    /// How many have been sent since it last went back to that one.
    sent: u16,
    /// How many more `Gap`s may be about messages from before then.
    stale_gaps: u16,
    phase: Phase,
    is_hosts: bool,
    is_held_up: bool,
    timeouts: u8,
    attempts: u8,
}

impl<Buffer: DerefMut<Target = VecView<u8>>> Sender<Buffer> {
    /// What a message takes of the buffer beside its bytes. The address takes its length, once.
    pub const MESSAGE_BYTES: usize = ENTRY_BYTES;

    /// `entropy` should differ at each start, and `is_hosts` says who sends.
    pub fn new(buffer: Buffer, entropy: u32, is_hosts: bool) -> Self {
        Self {
            ledger: Ledger::new(buffer),
            path: Path::default(),
            session: entropy,
            since_ms: 0,
            oldest: 0,
            sent: 0,
            stale_gaps: 0,
            phase: Phase::Closed,
            is_hosts,
            is_held_up: false,
            timeouts: 0,
            attempts: 0,
        }
    }

    /// The receiver's address.
    pub fn destination(&self) -> &[u8] {
        self.ledger.address()
    }

    /// Whether it has no message, with or without an outcome.
    pub fn is_empty(&self) -> bool {
        self.ledger.is_empty()
    }

    /// Whether it has no session either.
    pub fn is_idle(&self) -> bool {
        self.is_empty() && self.phase == Phase::Closed
    }

    /// Whether a message of that length to that address would ever fit.
    pub fn could_hold(&self, to: &[u8], message_bytes: usize) -> bool {
        to.len() + ENTRY_BYTES + message_bytes <= self.ledger.capacity()
    }

    /// Turns an [idle](Self::is_idle) sender to another receiver.
    pub fn aim(&mut self, to: &[u8], path: Path) {
        self.ledger.reset(to);
        (self.path, self.phase) = (path, Phase::Closed);
    }

    /// Takes a message, and says whether there was room.
    #[must_use]
    pub fn push(&mut self, id: MessageId, message: &[u8]) -> bool {
        self.ledger.push(id, message).is_some()
    }

    /// The oldest message's outcome, if it has one. That frees its room.
    pub fn take_outcome(&mut self) -> Option<(MessageId, Outcome)> {
        self.ledger.take_outcome()
    }

    /// Sends what is due. `emit` takes an address and a payload, and says whether it had room.
    pub fn poll(&mut self, now_ms: u32, emit: &mut dyn FnMut(&[u8], &[u8]) -> bool) {
        let waited_ms = now_ms.wrapping_sub(self.since_ms);
        if self.ledger.open_entries().1.next().is_none() {
            if waited_ms >= LINGER_MS {
                self.close(emit);
            }
            return;
        }
        if self.phase == Phase::Closed {
            self.reopen(now_ms);
        } else if self.sent > 0 && waited_ms >= self.timeout_ms() {
            self.timeouts += 1;
            self.go_back();
            self.stale_gaps = 0;
        }
        if self.timeouts >= MOST_TIMEOUTS || self.attempts >= MOST_ATTEMPTS {
            self.ledger.open_entries().1.for_each(Entry::give_up);
            self.phase = Phase::Closed;
            return;
        }
        if self.sent == 0 {
            self.since_ms = now_ms;
        }
        if self.phase == Phase::Open {
            self.send_messages(emit);
        } else if self.sent == 0 && emit(self.destination(), &self.segment(Verb::Open).encode()) {
            self.sent = 1;
        }
    }

    /// Ends the session now, if it has one. No message may wait for an outcome.
    pub fn close(&mut self, emit: &mut dyn FnMut(&[u8], &[u8]) -> bool) {
        if core::mem::replace(&mut self.phase, Phase::Closed) == Phase::Open {
            // If this is lost, the receiver finds the place unused in time.
            emit(self.destination(), &self.segment(Verb::Close).encode());
        }
    }

    /// Takes in a receipt, and says whether it was for this sender.
    pub fn hear(&mut self, receipt: Segment, now_ms: u32) -> bool {
        if receipt.session != self.session || receipt.is_hosts != self.is_hosts {
            return false;
        }
        match (self.phase, receipt.verb) {
            (Phase::Opening, Verb::Accept) => {
                self.session = Segment::session_of(self.session, receipt.number);
                (self.phase, self.sent, self.attempts) = (Phase::Open, 0, 0);
            }
            (Phase::Opening, Verb::Full) => self.attempts = 0,
            (Phase::Open, Verb::Reset) => {
                self.ledger.open_entries().1.filter(Entry::has_left).for_each(Entry::give_up);
                self.phase = Phase::Closed;
            }
            (Phase::Open, Verb::Arrived | Verb::Gap | Verb::Busy) => self.advance(receipt, now_ms),
            _ => return false,
        }
        self.timeouts = 0;
        true
    }

    fn reopen(&mut self, now_ms: u32) {
        (self.phase, self.session) = (Phase::Opening, fresh(self.session, now_ms));
        (self.oldest, self.sent, self.stale_gaps) = (0, 0, 0);
        (self.is_held_up, self.timeouts, self.attempts) = (false, 0, 0);
    }

    fn send_messages(&mut self, emit: &mut dyn FnMut(&[u8], &[u8]) -> bool) {
        // Enough to keep every cable busy while the first receipt comes back.
        let filling = u16::try_from(self.path.hops.saturating_mul(2)).unwrap_or(u16::MAX);
        let window =
            if self.is_held_up { 1 } else { filling.saturating_add(4).min(MOST_UNDER_WAY) };
        let mut segment = self.segment(Verb::Message);
        let (address, entries) = self.ledger.open_entries();
        for entry in entries.take(window.into()).skip(self.sent.into()) {
            segment.number = self.oldest.wrapping_add(self.sent);
            entry.payload[..Segment::BYTES].copy_from_slice(&segment.encode());
            if !emit(address, entry.payload) {
                break;
            }
            entry.leave();
            self.sent += 1;
        }
    }

    fn advance(&mut self, receipt: Segment, now_ms: u32) {
        let arrived = receipt.number.wrapping_sub(self.oldest);
        let under_way = self.ledger.open_entries().1.filter(Entry::has_left).count();
        if usize::from(arrived) > under_way {
            // A later receipt has overtaken it.
            return;
        }
        if arrived > 0 {
            self.ledger.open_entries().1.take(arrived.into()).for_each(Entry::arrive);
            (self.oldest, self.sent) = (receipt.number, self.sent.saturating_sub(arrived));
            (self.since_ms, self.stale_gaps, self.attempts, self.is_held_up) =
                (now_ms, 0, 0, false);
        }
        match receipt.verb {
            Verb::Busy => (self.is_held_up, self.sent, self.attempts) = (true, 1, 0),
            Verb::Gap if self.stale_gaps > 0 => self.stale_gaps -= 1,
            Verb::Gap if !self.is_held_up => self.go_back(),
            _ => {}
        }
    }

    fn go_back(&mut self) {
        // The oldest was lost, and the next has just been heard of.
        self.stale_gaps = self.sent.saturating_sub(2);
        (self.sent, self.attempts) = (0, self.attempts.saturating_add(1));
    }

    /// Twice what the messages take to leave, and the longest to get there and its receipt back.
    fn timeout_ms(&mut self) -> u32 {
        let (address, entries) = self.ledger.open_entries();
        let receipt = FRAME_BYTES + as_u32(2 * address.len() + Segment::BYTES);
        let (mut all, mut longest) = (0_u32, 0);
        for entry in entries.take(self.sent.into()) {
            let bytes = receipt + as_u32(entry.payload.len());
            (all, longest) = (all.saturating_add(bytes), longest.max(bytes));
        }
        let bytes =
            self.path.hops.saturating_add(1).saturating_mul(longest + receipt).saturating_add(all);
        // A division by 512 is a shift.
        LEAST_TIMEOUT_MS + bytes.saturating_mul(self.path.byte_us) / 512
    }

    fn segment(&self, verb: Verb) -> Segment {
        Segment { verb, is_hosts: self.is_hosts, session: self.session, number: 0 }
    }
}
