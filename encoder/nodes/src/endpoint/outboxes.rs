//! The host's senders of confirmed messages, one for each node that has some under way.

use std::collections::BTreeMap;
use std::time::Duration;

use heapless::VecView;
use hoplabel_encoder::NodeId;
use hoplabel_router::confirm::{MessageId, Outcome, Path, Sender};
use hoplabel_router::wire::Segment;

use super::clock_ms;
use crate::Error;
use crate::host::wire_time;

const OUTBOX_BYTES: usize = 16 * 1024;

pub(super) struct Outboxes {
    senders: BTreeMap<NodeId, Sender<Box<VecView<u8>>>>,
    entropy: u32,
    next_id: u32,
    /// The one after that for which the line last had no room goes first, so that all get their turns.
    first: NodeId,
}

impl Outboxes {
    pub fn new(entropy: u32) -> Self {
        Self { senders: BTreeMap::new(), entropy, next_id: 0, first: NodeId::new(0) }
    }

    pub fn is_open(&self, to: NodeId) -> bool {
        self.senders.contains_key(&to)
    }

    pub fn open(&mut self, to: NodeId, address: &[u8], hops: u32, baud: u32) {
        self.entropy = self.entropy.wrapping_add(0x0100_0193);
        let buffer: Box<VecView<u8>> = Box::<heapless::Vec<u8, OUTBOX_BYTES>>::default();
        let mut sender = Sender::new(buffer, self.entropy, true);
        // The host's line is one more hop, and so is that of a host which listens.
        sender.aim(
            address,
            Path { hops: hops + 2, byte_us: wire_time(1, baud).as_micros() as u32 + 1 },
        );
        self.senders.insert(to, sender);
    }

    pub fn push(&mut self, to: NodeId, message: &[u8]) -> Option<MessageId> {
        let id = MessageId(self.next_id);
        self.senders.get_mut(&to)?.push(id, message).then(|| {
            self.next_id = id.0.wrapping_add(1);
            id
        })
    }

    pub fn take_outcome(&mut self) -> Option<(MessageId, Outcome)> {
        self.senders.values_mut().find_map(Sender::take_outcome)
    }

    /// `emit` takes an address and a payload, and says whether the line had room.
    pub fn poll(
        &mut self,
        now: Duration,
        mut emit: impl FnMut(&[u8], &[u8]) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        self.senders.retain(|_, sender| !sender.is_idle());
        let mut turns: Vec<_> = self.senders.iter_mut().collect();
        let first = turns.partition_point(|(node, _)| **node < self.first);
        turns.rotate_left(first);
        let mut outcome = Ok(true);
        for (&node, sender) in turns {
            if !outcome? {
                self.first = node;
                return Ok(());
            }
            outcome = Ok(true);
            sender.poll(clock_ms(now), &mut |to, payload| {
                if outcome.is_ok() {
                    outcome = emit(to, payload);
                }
                matches!(outcome, Ok(true))
            });
        }
        outcome.map(drop)
    }

    pub fn hear(&mut self, receipt: Segment, now: Duration) {
        self.senders.values_mut().any(|sender| sender.hear(receipt, clock_ms(now)));
    }

    pub fn close(
        &mut self,
        mut emit: impl FnMut(&[u8], &[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.senders.values_mut().filter(|sender| sender.is_empty()).try_for_each(|sender| {
            let mut outcome = Ok(());
            sender.close(&mut |to, payload| {
                outcome = emit(to, payload);
                true
            });
            outcome
        })
    }
}
