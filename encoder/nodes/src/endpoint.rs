//! A program on the host, as a sender and receiver of an application's data.
//!
//! It has the address of the node that it is attached to. Confirmed messages are confirmed from end
//! to end, so the host's own line is covered too.

mod outboxes;
mod port;

use std::collections::HashMap;
use std::time::Duration;

use hoplabel_encoder::{NodeId, Table};
use hoplabel_router::confirm::{Intake, MessageId, Outcome, Receiver};
use hoplabel_router::wire::{Abilities, Frame, Kind, Question, Segment};

use self::outboxes::Outboxes;
use self::port::Port;
use crate::host::{Host, Line, PortPath};
use crate::record::{encoded, table_id};
use crate::{Error, Lack};

/// How long the attached node goes on with a host that has died, and how often one renews that.
const LEASE: Duration = Duration::from_secs(3);
const RENEWAL: Duration = Duration::from_millis(500);
/// How many nodes can send it confirmed messages at a time.
const SENDERS: usize = 1024;

/// A packet that has reached the attached node.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Received<'a> {
    /// Its sender, unless that has labels from another table file.
    pub from: Option<NodeId>,
    /// What it carries.
    pub payload: &'a [u8],
    /// Whether it was sent to every node.
    pub is_broadcast: bool,
    /// Whether its sender is told that it has arrived.
    pub is_confirmed: bool,
}

/// Sends and receives through the attached node. Nothing happens unless [`step`](Self::step) is called.
///
/// ```
/// # use hoplabel_encoder::{EncodeOptions, Silent, encode, generate};
/// # let table = encode(generate::network("ring", "5", 0)?, &EncodeOptions::default(), &Silent)?.table;
/// use hoplabel_nodes::{Emulator, Endpoint, Host, Outcome, Provisioning};
///
/// let mut emulator = Emulator::native(&Provisioning::new(&table), Default::default())?;
/// let (attached, to) = (emulator.find("0")?, emulator.find("2")?);
/// let host = Host::new(emulator.line(attached), std::time::Duration::from_secs(5));
/// let mut endpoint = Endpoint::open(host, &table)?;
///
/// let id = endpoint.send_confirmed(to, b"open the valve")?.expect("there is room");
/// let outcome = loop {
///     endpoint.step(|_| true)?;
///     if let Some(outcome) = endpoint.outcome() {
///         break outcome;
///     }
/// };
/// assert_eq!(outcome, (id, Outcome::Arrived));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Endpoint<'a, L> {
    port: Port<'a, L>,
    attached: NodeId,
    abilities: Abilities,
    outboxes: Outboxes,
    listener: Option<Listener<'a>>,
}

struct Listener<'a> {
    nodes: HashMap<&'a [u8], NodeId>,
    receiver: Box<Receiver<SENDERS>>,
    renewed_at: Duration,
}

impl<'a, L: Line> Endpoint<'a, L> {
    /// Asks the attached node who it is. It must have its labels from `table`.
    pub fn open(mut host: Host<L>, table: &'a Table) -> Result<Self, Error> {
        let (attached, abilities) = host.attached_with_abilities(table)?;
        let outboxes = Outboxes::new(host.next_id());
        Ok(Self { port: Port::new(host, table), attached, abilities, outboxes, listener: None })
    }

    /// The longest payload. A confirmed message has 7 bytes less.
    pub fn max_payload(&self) -> usize {
        Frame::payload_room(
            self.abilities.frame_bytes as usize,
            3 * self.port.table.max_address_bytes(),
        )
    }

    /// Has [`step`](Self::step) give the packets that reach the attached node. Its application still
    /// gets them too, but for confirmed messages.
    pub fn listen(&mut self) -> Result<(), Error> {
        self.require(Abilities::LISTEN, "listen")?;
        self.port.host.ask_attached(&lease(LEASE), |_| ())?;
        let (table, host) = (self.port.table, &mut self.port.host);
        self.listener = Some(Listener {
            nodes: table
                .network()
                .nodes()
                .map(|node| (table.address(node).as_bytes(), node))
                .collect(),
            receiver: Box::new(Receiver::new(host.next_id())),
            renewed_at: host.now(),
        });
        Ok(())
    }

    /// Sends a packet, unless the line or the node is busy, and says whether it did. Delivery is not
    /// acknowledged.
    pub fn send(&mut self, to: NodeId, payload: &[u8]) -> Result<bool, Error> {
        self.hops_to(to)?;
        self.send_plain(Kind::Data, self.port.table.address(to).as_bytes(), payload)
    }

    /// Like [`send`](Self::send), to every node.
    pub fn broadcast(&mut self, payload: &[u8]) -> Result<bool, Error> {
        self.require(Abilities::BROADCAST, "broadcast")?;
        self.send_plain(Kind::Broadcast, &[], payload)
    }

    /// Takes a message to send until it has an [outcome](Self::outcome), unless too many wait.
    pub fn send_confirmed(
        &mut self,
        to: NodeId,
        message: &[u8],
    ) -> Result<Option<MessageId>, Error> {
        self.require(Abilities::LISTEN, "listen")?;
        check_length(message, self.max_payload().saturating_sub(Segment::BYTES))?;
        if !self.outboxes.is_open(to) {
            let (hops, table) = (self.hops_to(to)?, self.port.table);
            self.outboxes.open(to, table.address(to).as_bytes(), hops, self.port.host.baud());
        }
        Ok(self.outboxes.push(to, message))
    }

    /// Takes what became of one confirmed message.
    pub fn outcome(&mut self) -> Option<(MessageId, Outcome)> {
        self.outboxes.take_outcome()
    }

    /// Sends what is due, and waits a moment for packets. `take` says whether it had room for each: a
    /// confirmed message that it refuses comes again, and any other packet is lost.
    pub fn step(&mut self, mut take: impl FnMut(Received<'_>) -> bool) -> Result<(), Error> {
        let Self { port, outboxes, listener, .. } = self;
        let now = port.host.now();
        if let Some(Listener { renewed_at, .. }) =
            listener.as_mut().filter(|it| now - it.renewed_at >= RENEWAL)
        {
            *renewed_at = now;
            port.host.send(&PortPath::default().frame(&encoded(&(0_u32, lease(LEASE)))))?;
        }
        outboxes.poll(now, |to, payload| match port.has_room() {
            true => port.send_to(Kind::Confirmed, to, payload).map(|()| true),
            false => Ok(false),
        })?;

        for bytes in port.host.receive_frames()? {
            let Ok(frame) = postcard::from_bytes::<Frame<'_>>(&bytes) else { continue };
            let (now, segment) = (port.host.now(), Segment::decode(frame.payload));
            let mut offer = |nodes: &HashMap<&[u8], NodeId>, payload| {
                let from = nodes
                    .get(frame.source)
                    .copied()
                    .filter(|_| frame.table == table_id(port.table));
                let [is_broadcast, is_confirmed] =
                    [Kind::Broadcast, Kind::Confirmed].map(|kind| frame.kind == kind);
                take(Received { from, payload, is_broadcast, is_confirmed })
            };
            match (frame.kind, listener.as_mut(), segment) {
                (Kind::Notice, ..) => port.note(frame.payload),
                (Kind::Receipt, _, Some((receipt, _))) => outboxes.hear(receipt, now),
                (Kind::Data | Kind::Broadcast, Some(listener), _) => {
                    _ = offer(&listener.nodes, frame.payload)
                }
                (
                    Kind::Confirmed,
                    Some(Listener { nodes, receiver, .. }),
                    Some((segment, message)),
                ) => {
                    let deliver =
                        || if offer(nodes, message) { Intake::Taken } else { Intake::Later };
                    if let Some(receipt) =
                        receiver.hear(frame.source, segment, clock_ms(now), deliver)
                    {
                        let payload = receipt.encode();
                        port.send(&Frame {
                            table: frame.table,
                            destination: frame.source,
                            ..Frame::local(Kind::Receipt, &payload)
                        })?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Ends its sessions and stops listening, and waits until the attached node has taken all that was
    /// sent.
    pub fn close(mut self) -> Result<(), Error> {
        self.outboxes.close(|to, payload| self.port.send_to(Kind::Confirmed, to, payload))?;
        let last = if self.listener.is_some() { lease(Duration::ZERO) } else { Question::Status };
        self.port.host.ask_attached(&last, |_| ())
    }

    fn send_plain(
        &mut self,
        kind: Kind,
        destination: &[u8],
        payload: &[u8],
    ) -> Result<bool, Error> {
        check_length(payload, self.max_payload())?;
        let has_room = self.port.has_room();
        has_room
            .then(|| self.port.send_to(kind, destination, payload))
            .transpose()
            .map(|_| has_room)
    }

    fn hops_to(&self, to: NodeId) -> Result<u32, Error> {
        let table = self.port.table;
        let path = table.path(self.attached, to).ok().flatten().ok_or_else(|| {
            let [from, to] = [self.attached, to].map(|node| table.network().name(node).to_owned());
            Error::NoPath { from, to }
        })?;
        Ok(path.len() as u32 - 1)
    }

    fn require(&self, feature: u32, name: &'static str) -> Result<(), Error> {
        if self.abilities.has(feature) {
            return Ok(());
        }
        Err(Error::unable(self.port.table.network().name(self.attached), Lack::Feature(name)))
    }
}

fn check_length(payload: &[u8], most: usize) -> Result<(), Error> {
    let bytes = payload.len();
    if bytes <= most { Ok(()) } else { Err(Error::TooLong { bytes, most }) }
}

fn lease(time: Duration) -> Question<'static> {
    Question::Listen { for_ms: clock_ms(time) }
}

/// It wraps, as a node's does.
fn clock_ms(time: Duration) -> u32 {
    time.as_millis() as u32
}
