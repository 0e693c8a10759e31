//! The receiving end. Each session has a place, which goes through these states.
//!
//! ```text
//!         Open              the first message
//! Free ─────────► Offered ────────────────────► Used ─┐ the next message: take it, or say Busy
//!  ▲                 │                           │ ▲  │ an earlier one: say Arrived again
//!  └─────────────────┴───────────────────────────┘ └──┘ a later one: say Gap
//!    Close; the same sender begins another session;
//!    or it has long been silent, and the place is needed
//! ```

use super::fresh;
use crate::wire::{Segment, Verb, crc};

/// How long a session must have been silent before another may take its place.
const SILENCE_MS: u32 = 10_000;

/// What an inbox does with a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intake {
    /// It has the message now.
    Taken,
    /// It has no room yet.
    Later,
    /// It will never have room.
    Never,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Free,
    Offered,
    Used,
}

#[derive(Clone, Copy)]
struct Place {
    /// A CRC of its address, which is as good as that beside the session's number.
    sender: u32,
    nonce: u32,
    heard_ms: u32,
    salt: u16,
    next: u16,
    state: State,
}

/// Takes messages from up to `SENDERS` senders at a time, in 20 bytes for each. More wait their turn.
pub struct Receiver<const SENDERS: usize> {
    places: [Place; SENDERS],
    entropy: u32,
}

impl<const SENDERS: usize> Receiver<SENDERS> {
    /// `entropy` should differ at each start.
    pub const fn new(entropy: u32) -> Self {
        let free = Place { sender: 0, nonce: 0, heard_ms: 0, salt: 0, next: 0, state: State::Free };
        Self { places: [free; SENDERS], entropy }
    }

    /// Mixes in more entropy, and gives some.
    pub(crate) fn stir(&mut self, entropy: u32) -> u32 {
        self.entropy = fresh(self.entropy, entropy);
        self.entropy
    }

    /// Takes in a segment from the sender with that address, and gives the receipt for it. `deliver`
    /// is called if it carries the next message.
    pub fn hear(
        &mut self,
        source: &[u8],
        segment: Segment,
        now_ms: u32,
        deliver: impl FnOnce() -> Intake,
    ) -> Option<Segment> {
        let sender = crc(source) ^ u32::from(segment.is_hosts);
        let receipt = |verb, number| Some(Segment { verb, number, ..segment });
        if segment.verb == Verb::Open {
            let salt = self.offer(sender, segment.session, now_ms);
            return receipt(
                if salt.is_some() { Verb::Accept } else { Verb::Full },
                salt.unwrap_or(0),
            );
        }
        let is_it = |place: &Place| {
            let session = Segment::session_of(place.nonce, place.salt);
            place.state != State::Free && (place.sender, session) == (sender, segment.session)
        };
        let index = self.places.iter().position(is_it);
        let place = match (segment.verb, index) {
            (Verb::Message, Some(index)) => self.begin(index),
            (Verb::Message, None) => return receipt(Verb::Reset, 0),
            (Verb::Close, Some(index)) => {
                self.places[index].state = State::Free;
                return None;
            }
            _ => return None,
        };
        place.heard_ms = now_ms;
        let verb = match segment.number.wrapping_sub(place.next).cast_signed() {
            ..0 => Verb::Arrived,
            1.. => Verb::Gap,
            0 => match deliver() {
                Intake::Taken => {
                    place.next = place.next.wrapping_add(1);
                    Verb::Arrived
                }
                Intake::Later => Verb::Busy,
                Intake::Never => {
                    place.state = State::Free;
                    Verb::Reset
                }
            },
        };
        receipt(verb, place.next)
    }

    /// Gives the salt of a session that nothing has been sent in, if there is a place for one.
    fn offer(&mut self, sender: u32, nonce: u32, now_ms: u32) -> Option<u16> {
        let [.., low, high] = self.stir(now_ms).to_le_bytes();
        let is_repeat = |place: &Place| {
            (place.state, place.sender, place.nonce) == (State::Offered, sender, nonce)
        };
        let index = self.places.iter().position(is_repeat).or_else(|| {
            let free = self.places.iter().position(|place| place.state == State::Free);
            let is_silent = |place: &Place| now_ms.wrapping_sub(place.heard_ms) >= SILENCE_MS;
            let index = free.or_else(|| self.places.iter().position(is_silent))?;
            let salt = u16::from_le_bytes([low, high]);
            self.places[index] =
                Place { sender, nonce, heard_ms: 0, salt, next: 0, state: State::Offered };
            Some(index)
        })?;
        self.places[index].heard_ms = now_ms;
        Some(self.places[index].salt)
    }

    /// A session's first message ends the sender's others, so that none of theirs comes after it.
    fn begin(&mut self, index: usize) -> &mut Place {
        let Place { sender, state, .. } = self.places[index];
        if state == State::Offered {
            let others = self.places.iter_mut().filter(|place| place.sender == sender);
            others.for_each(|place| place.state = State::Free);
            self.places[index].state = State::Used;
        }
        &mut self.places[index]
    }
}
