//! A sender's memory: its destination, and its messages until their outcomes are taken.
//!
//! ```text
//! address | for each message:  state: 1 | id: 4 | length: 2 | room for a segment | bytes
//! ```

use core::ops::DerefMut;

use heapless::VecView;

use super::{MessageId, Outcome};
use crate::bytes::move_to_front;
use crate::wire::Segment;

const HEAD_BYTES: usize = 7;
/// What a message takes beside its bytes.
pub(super) const ENTRY_BYTES: usize = HEAD_BYTES + Segment::BYTES;

const UNSENT: u8 = 0;
const UNDER_WAY: u8 = 1;
const ARRIVED: u8 = 2;
const UNKNOWN: u8 = 3;
const NOT_SENT: u8 = 4;

pub(super) struct Ledger<Buffer> {
    bytes: Buffer,
    address_bytes: usize,
}

/// A message that has no outcome yet.
pub(super) struct Entry<'a> {
    state: &'a mut u8,
    /// A frame's payload, but for the segment at its start.
    pub(super) payload: &'a mut [u8],
}

impl Entry<'_> {
    pub(super) fn has_left(&self) -> bool {
        *self.state == UNDER_WAY
    }

    pub(super) fn leave(self) {
        *self.state = UNDER_WAY;
    }

    pub(super) fn arrive(self) {
        *self.state = ARRIVED;
    }

    pub(super) fn give_up(self) {
        *self.state = if self.has_left() { UNKNOWN } else { NOT_SENT };
    }
}

impl<Buffer: DerefMut<Target = VecView<u8>>> Ledger<Buffer> {
    pub(super) fn new(mut bytes: Buffer) -> Self {
        bytes.clear();
        Self { bytes, address_bytes: 0 }
    }

    pub(super) fn capacity(&self) -> usize {
        self.bytes.capacity()
    }

    pub(super) fn address(&self) -> &[u8] {
        self.bytes.get(..self.address_bytes).unwrap_or_default()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bytes.len() == self.address_bytes
    }

    /// Starts anew. An address that does not fit leaves none.
    pub(super) fn reset(&mut self, address: &[u8]) {
        self.bytes.clear();
        _ = self.bytes.extend_from_slice(address);
        self.address_bytes = self.bytes.len();
    }

    pub(super) fn push(&mut self, id: MessageId, message: &[u8]) -> Option<()> {
        let [low, high] = u16::try_from(Segment::BYTES + message.len()).ok()?.to_le_bytes();
        let [a, b, c, d] = id.0.to_le_bytes();
        self.capacity().checked_sub(self.bytes.len() + ENTRY_BYTES + message.len())?;
        let parts = [&[UNSENT, a, b, c, d, low, high], &[0; Segment::BYTES], message];
        parts.into_iter().try_for_each(|part| self.bytes.extend_from_slice(part).ok())
    }

    /// The address, and the messages without an outcome, oldest first.
    pub(super) fn open_entries(&mut self) -> (&[u8], impl Iterator<Item = Entry<'_>>) {
        let (address, mut rest) = self.bytes.split_at_mut(self.address_bytes);
        let entries = core::iter::from_fn(move || {
            let ([state, .., low, high], after) =
                core::mem::take(&mut rest).split_first_chunk_mut::<HEAD_BYTES>()?;
            let payload;
            (payload, rest) =
                after.split_at_mut_checked(u16::from_le_bytes([*low, *high]).into())?;
            Some(Entry { state, payload })
        });
        (address, entries.filter(|entry| *entry.state <= UNDER_WAY))
    }

    /// Forgets the oldest message, if it has an outcome.
    pub(super) fn take_outcome(&mut self) -> Option<(MessageId, Outcome)> {
        let entries = self.bytes.get_mut(self.address_bytes..)?;
        let &[state, id @ .., low, high] = entries.first_chunk::<HEAD_BYTES>()?;
        let outcome = match state {
            ARRIVED => Outcome::Arrived,
            UNKNOWN => Outcome::Unknown,
            NOT_SENT => Outcome::NotSent,
            _ => return None,
        };
        let rest = HEAD_BYTES + usize::from(u16::from_le_bytes([low, high]))..entries.len();
        move_to_front(entries, rest.clone());
        self.bytes.truncate(self.address_bytes + rest.len());
        Some((MessageId(u32::from_le_bytes(id)), outcome))
    }
}
