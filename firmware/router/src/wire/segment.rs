//! What the frames of confirmed delivery start with.
//!
//! ```text
//! verb: 7 bits, and 1 if the sender is a host | session: 4 | number: 2 | a message's bytes
//! ```

/// What a [`Segment`] says. The first three come from a sender, and the rest from a receiver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verb {
    /// Asks for a session. In place of one, it has the sender's nonce.
    Open,
    /// Carries the message with that number.
    Message,
    /// Ends the session.
    Close,
    /// Grants the session that the nonce and the number [make](Segment::session_of).
    Accept,
    /// There is no room for a session now.
    Full,
    /// All messages before that number have arrived.
    Arrived,
    /// The same, and a later one has come without the next.
    Gap,
    /// The same, and the inbox has no room for the next.
    Busy,
    /// The session is unknown.
    Reset,
}

/// The start of the payload of [`Kind::Confirmed`](super::Kind::Confirmed) and
/// [`Kind::Receipt`](super::Kind::Receipt).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    /// What it says.
    pub verb: Verb,
    /// Whether the sender of the messages is a node's host, and not its application.
    pub is_hosts: bool,
    /// The session, or the nonce that asks for one.
    pub session: u32,
    /// A message's number. They count from 0 in each session, and wrap.
    pub number: u16,
}

const HOSTS: u8 = 0x80;

impl Segment {
    /// The length of a segment without a message.
    pub const BYTES: usize = 7;

    /// Reads a payload, and also gives what follows the segment.
    pub fn decode(payload: &[u8]) -> Option<(Self, &[u8])> {
        use Verb::*;
        let (&[first, session @ .., low, high], rest) =
            payload.split_first_chunk::<{ Self::BYTES }>()?;
        let verbs = [Open, Message, Close, Accept, Full, Arrived, Gap, Busy, Reset];
        let segment = Self {
            verb: *verbs.get(usize::from(first & !HOSTS))?,
            is_hosts: first & HOSTS != 0,
            session: u32::from_le_bytes(session),
            number: u16::from_le_bytes([low, high]),
        };
        Some((segment, rest))
    }

    /// Its bytes.
    #[expect(clippy::as_conversions, reason = "a verb is a small number")]
    pub fn encode(&self) -> [u8; Self::BYTES] {
        let ([a, b, c, d], [low, high]) = (self.session.to_le_bytes(), self.number.to_le_bytes());
        [self.verb as u8 | if self.is_hosts { HOSTS } else { 0 }, a, b, c, d, low, high]
    }

    /// The session to which a sender gives its nonce, and a receiver its salt.
    pub fn session_of(nonce: u32, salt: u16) -> u32 {
        nonce.wrapping_add(u32::from(salt).wrapping_mul(0x9E37_79B1))
    }
}
