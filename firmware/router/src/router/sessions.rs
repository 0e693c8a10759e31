//! [Confirmed delivery](crate::confirm) in a router.

use hoplabel_decoder::Address;

use super::forward::{Forwarder, cause_of};
use super::outlets::Outlets;
use super::{Router, peer_address};
use crate::confirm::{Intake, MessageId, Outcome, Path, Receiver, Sender};
use crate::store::Store;
use crate::wire::{Cause, Frame, Kind, Segment, TableId};
use crate::{Board, inbox};

/// How many nodes can send to this one at a time.
const SENDERS: usize = 8;
/// How many outboxes a router can be given.
const OUTBOXES: usize = 4;

pub(super) struct Sessions<B: Board> {
    receiver: Receiver<SENDERS>,
    outboxes: [Option<Outbox<B>>; OUTBOXES],
    /// A receipt for an outbox that was in use, as when a node sends to itself.
    stray: Option<Segment>,
    /// Set with the first outbox. A program that adds none is so linked without the code for them.
    sending: Option<Sending<B>>,
    next_id: u32,
    /// Whether an outbox may have something to send before the clock moves.
    is_due: bool,
}

struct Sending<B: Board> {
    serve: fn(&mut Router<B>, u32),
    hear: fn(&mut Sessions<B>, Segment, Option<u32>, u32),
}

struct Outbox<B: Board> {
    sender: Sender<B::Buffer>,
    /// The label set of its destination.
    table: TableId,
}

impl<B: Board> Sessions<B> {
    pub(super) const fn new() -> Self {
        Self {
            receiver: Receiver::new(0),
            outboxes: [const { None }; _],
            stray: None,
            sending: None,
            next_id: 0,
            is_due: false,
        }
    }

    fn push(&mut self, store: &Store<B>, to: &[u8], message: &[u8]) -> Result<MessageId, Cause> {
        let (Ok(summary), Ok(label)) = (store.summary(), store.label()) else {
            return Err(Cause::NoRecord);
        };
        let distance =
            label.distance(Address::new(to)).map_err(cause_of)?.ok_or(Cause::Unreachable)?;
        let fits = |outbox: &&mut Outbox<B>| outbox.sender.could_hold(to, message.len());
        if Segment::BYTES + message.len() > summary.max_payload
            || !self.outboxes.iter_mut().flatten().any(|it| fits(&it))
        {
            return Err(Cause::Oversized);
        }
        let table = summary.held.identity.table;
        let is_aimed = |it: &Outbox<B>| {
            it.table == table && it.sender.destination() == to && !it.sender.is_idle()
        };
        let aimed = self.outboxes.iter().position(|outbox| outbox.as_ref().is_some_and(is_aimed));
        let outbox = match aimed {
            Some(index) => self.outboxes[index].as_mut(),
            None => self.outboxes.iter_mut().flatten().filter(fits).find(|it| it.sender.is_idle()),
        };
        let outbox = outbox.ok_or(Cause::QueueFull)?;
        if aimed.is_none() {
            // With costs, the distance is above the hops. The first receipt tells better.
            let hops = distance.min(summary.hop_limit / 3);
            outbox.sender.aim(to, Path { hops, byte_us: B::BYTE_US });
            outbox.table = table;
        }
        let id = MessageId(self.next_id);
        if !outbox.sender.push(id, message) {
            return Err(Cause::QueueFull);
        }
        (self.next_id, self.is_due) = (id.0.wrapping_add(1), true);
        Ok(id)
    }

    /// `hops` is how many cables the receipt has crossed, if that is known.
    fn hear_receipt(&mut self, receipt: Segment, hops: Option<u32>, now_ms: u32) {
        for Outbox { sender, .. } in self.outboxes.iter_mut().flatten() {
            if sender.hear(receipt, now_ms) {
                (sender.path.hops, self.is_due) = (hops.unwrap_or(sender.path.hops), true);
                return;
            }
        }
        self.stray = Some(receipt);
    }
}

impl<B: Board> Router<B> {
    /// Mixes in a number that differs at each start, such as a random one or a count of starts. Call it
    /// first. Without it, a confirmed message may be mistaken for one from just before a restart.
    pub fn stir(&mut self, entropy: u32) {
        self.outlets.sessions.receiver.stir(entropy);
    }

    /// Gives the router memory for confirmed messages to one node at a time. It takes up to four, and
    /// gives any more back. Receiving needs none.
    ///
    /// An outbox holds the address, and each message with 14 bytes more until its
    /// [outcome](Self::outcome) is taken. For full speed, it needs room for two messages per hop.
    pub fn add_outbox(&mut self, buffer: B::Buffer) -> Result<(), B::Buffer> {
        let Sessions { outboxes, receiver, sending, .. } = &mut self.outlets.sessions;
        *sending = Some(Sending { serve: Self::serve_each_outbox, hear: Sessions::hear_receipt });
        let Some(place) = outboxes.iter_mut().find(|place| place.is_none()) else {
            return Err(buffer);
        };
        let sender = Sender::new(buffer, receiver.stir(crate::wire::crc(&self.serial.0)), false);
        *place = Some(Outbox { sender, table: TableId([0; 4]) });
        Ok(())
    }

    /// Sends a message until it has arrived or is given up. The messages to one node reach its
    /// application once each, and in order. The longest is 7 bytes shorter than
    /// [`max_payload`](Self::max_payload).
    ///
    /// # Errors
    ///
    /// [`Cause::QueueFull`] until earlier outcomes have been taken, [`Cause::Oversized`] if no
    /// [outbox](Self::add_outbox) could hold it, or why the address leads nowhere.
    pub fn send_confirmed(&mut self, to: Address<'_>, message: &[u8]) -> Result<MessageId, Cause> {
        self.outlets.sessions.push(&self.store, to.as_bytes(), message)
    }

    /// Like [`send_confirmed`](Self::send_confirmed), to the [peer](Self::peer) with that role.
    pub fn send_confirmed_to_peer(
        &mut self,
        role: &str,
        message: &[u8],
    ) -> Result<MessageId, Cause> {
        let to = peer_address(&self.store, role).unwrap_or_default();
        self.outlets.sessions.push(&self.store, to, message)
    }

    /// Takes what became of one confirmed message. Each has an outcome in the end.
    pub fn outcome(&mut self) -> Option<(MessageId, Outcome)> {
        self.outlets
            .sessions
            .outboxes
            .iter_mut()
            .flatten()
            .find_map(|outbox| outbox.sender.take_outcome())
    }

    /// Lets the outboxes send what is due, and says whether they may have more at once.
    pub(super) fn serve_outboxes(&mut self, now_ms: u32, clock_moved: bool) -> bool {
        if (core::mem::take(&mut self.outlets.sessions.is_due) || clock_moved)
            && let Some(Sending { serve, .. }) = self.outlets.sessions.sending
        {
            serve(self, now_ms);
        }
        self.outlets.sessions.is_due
    }

    fn serve_each_outbox(&mut self, now_ms: u32) {
        for index in 0..OUTBOXES {
            let Some(mut outbox) = self.outlets.sessions.outboxes[index].take() else { break };
            self.outlets.sessions.stray = None;
            outbox.sender.poll(now_ms, &mut |to, payload| {
                let counters = self.outlets.counters.clone();
                let is_full = self.send_by(Kind::Confirmed, outbox.table, to, payload)
                    == Err(Cause::QueueFull);
                if is_full {
                    // It only waits, so it is neither sent nor dropped.
                    self.outlets.counters = counters;
                }
                !is_full
            });
            let sessions = &mut self.outlets.sessions;
            sessions.outboxes[index] = Some(outbox);
            if let Some(receipt) = sessions.stray.take() {
                sessions.hear_receipt(receipt, None, now_ms);
            }
        }
    }
}

impl<B: Board> Forwarder<'_, '_, B> {
    /// Handles a segment that has reached its node.
    pub(super) fn hear_segment(&mut self, frame: &Frame<'_>) -> Result<(), Cause> {
        let (segment, payload) = Segment::decode(frame.payload).ok_or(Cause::Malformed)?;
        let Outlets { sessions, inbox, polled_at, .. } = &mut *self.outlets;
        let now_ms = polled_at.unwrap_or_default();
        if frame.kind == Kind::Receipt {
            let hops = self
                .summary
                .hop_limit
                .checked_sub(frame.hop_limit)
                .filter(|_| frame.detour.is_none());
            if let Some(Sending { hear, .. }) = sessions.sending {
                hear(sessions, segment, hops, now_ms);
            }
            return Ok(());
        }
        let deliver = || match inbox::push(inbox, &Frame { payload, ..*frame }) {
            Ok(()) => Intake::Taken,
            Err(_) if inbox.is_empty() => Intake::Never,
            Err(_) => Intake::Later,
        };
        if let Some(receipt) = sessions.receiver.hear(frame.source, segment, now_ms, deliver) {
            // If it is dropped, that is counted, and the sender asks again.
            _ = Forwarder::send(
                self.store,
                self.outlets,
                Kind::Receipt,
                None,
                frame.source,
                &receipt.encode(),
            );
        }
        Ok(())
    }
}
