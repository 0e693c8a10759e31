//! Packets that are routed by labels: data, echoes and traces.

use hoplabel_decoder::{Address, Error, Hop, Label};

use super::outlets::Outlets;
use crate::store::{Store, Summary};
use crate::wire::{self, Cause, Frame, Kind, TableId, Trace};
use crate::{Board, inbox, port};

/// A node that has a record, for the time that it takes to handle one packet.
pub(super) struct Forwarder<'a, B: Board> {
    #[cfg(feature = "wiring")]
    pub(super) store: &'a Store<B>,
    pub(super) label: Label<'a>,
    summary: &'a Summary,
    outlets: &'a mut Outlets<B>,
}

/// What became of a packet that was not dropped.
#[derive(PartialEq)]
enum Fate {
    Queued,
    Arrived,
}

impl<'a, B: Board> Forwarder<'a, B> {
    fn new(store: &'a Store<B>, outlets: &'a mut Outlets<B>) -> Result<Self, Cause> {
        Ok(Self {
            #[cfg(feature = "wiring")]
            store,
            label: store.label().ok_or(Cause::NoRecord)?,
            summary: store.summary.as_ref().map_err(|_| Cause::NoRecord)?,
            outlets,
        })
    }

    /// Starts an application's packet, and counts it if it is dropped. Unless `table` says
    /// otherwise, the address is taken to be of this node's label set.
    pub(super) fn send(
        store: &Store<B>,
        outlets: &mut Outlets<B>,
        table: Option<TableId>,
        destination: &[u8],
        payload: &[u8],
    ) -> Result<(), Cause> {
        let mut frame =
            Frame { destination, hop_limit: u32::MAX, ..Frame::local(Kind::Data, payload) };
        if let Ok(summary) = &store.summary {
            frame.table = table.unwrap_or(summary.held.identity.table);
        }
        Forwarder::start(store, outlets, &frame)
            .inspect_err(|&cause| outlets.counters.count_drop(cause))
    }

    /// Starts a packet here, with this node as its source.
    pub(super) fn start(
        store: &'a Store<B>,
        outlets: &'a mut Outlets<B>,
        frame: &Frame<'_>,
    ) -> Result<(), Cause> {
        increment(&mut outlets.counters.sent);
        let mut this = Self::new(store, outlets)?;
        if frame.payload.len() > this.summary.max_payload {
            return Err(Cause::Oversized);
        }
        let source = this.label.address().as_bytes();
        let hop_limit = frame.hop_limit.min(this.summary.hop_limit);
        this.handle(&Frame { source, hop_limit, detour: None, ..*frame }).map(drop)
    }

    /// Handles a packet that came from a neighbour.
    pub(super) fn pass(
        store: &'a Store<B>,
        outlets: &'a mut Outlets<B>,
        frame: &Frame<'_>,
    ) -> Result<(), Cause> {
        let mut this = Self::new(store, outlets)?;
        if this.handle(frame)? == Fate::Queued {
            increment(&mut this.outlets.counters.forwarded);
        }
        Ok(())
    }

    fn handle(&mut self, frame: &Frame<'_>) -> Result<Fate, Cause> {
        if frame.table != self.summary.held.identity.table {
            return Err(Cause::OtherTable);
        }
        if frame.kind == Kind::Trace {
            return self.trace(frame);
        }
        let fate = self.route(frame)?;
        if frame.kind == Kind::Echo && fate == Fate::Arrived {
            self.reply(frame, Kind::EchoReply, frame.payload);
        }
        Ok(fate)
    }

    /// Adds this node to a trace, and sends the trace back if it ends here, delivered or dropped.
    #[inline(never)] // Keeps its buffers off the stack of every other packet.
    fn trace(&mut self, frame: &Frame<'_>) -> Result<Fate, Cause> {
        let mut trace: Trace = wire::parse(frame.payload).ok_or(Cause::Malformed)?;
        if trace.passed >= trace.skip {
            // When the stretch is full, the host sees from `passed` that there is more.
            let _ = trace.nodes.push(self.summary.held.identity.node);
        }
        trace.passed = trace.passed.saturating_add(1);

        let mut buffer = [0; Frame::MESSAGE_BYTES];
        let payload = postcard::to_slice(&trace, &mut buffer).map_err(|_| Cause::Oversized)?;
        let fate = self.route(&Frame { payload, ..*frame });
        if fate != Ok(Fate::Queued) {
            trace.lost = fate.as_ref().err().copied();
            if let Ok(payload) = postcard::to_slice(&trace, &mut buffer) {
                self.reply(frame, Kind::TraceReply, payload);
            }
        }
        fate
    }

    fn reply(&mut self, to: &Frame<'_>, kind: Kind, payload: &[u8]) {
        increment(&mut self.outlets.counters.sent);
        let reply = Frame {
            kind,
            hop_limit: self.summary.hop_limit,
            table: to.table,
            destination: to.source,
            source: self.label.address().as_bytes(),
            detour: None,
            payload,
        };
        if let Err(cause) = self.route(&reply) {
            self.outlets.counters.count_drop(cause);
        }
    }

    fn route(&mut self, frame: &Frame<'_>) -> Result<Fate, Cause> {
        let mut frame = *frame;
        #[cfg(feature = "repair")]
        let next = self.next_port_with_repair(&mut frame)?;
        #[cfg(not(feature = "repair"))]
        let next = self.next_port(frame.destination)?;

        let Some(number) = next else {
            self.deliver(&frame)?;
            return Ok(Fate::Arrived);
        };
        frame.hop_limit = frame.hop_limit.checked_sub(1).ok_or(Cause::HopLimit)?;
        let queue = &mut self.live_port(number).ok_or(Cause::LinkDown)?.queue;
        match queue.push(&frame) {
            #[cfg(feature = "repair")]
            Err(Cause::QueueFull) if queue.is_held() => self.bypass(number, frame)?,
            outcome => outcome?,
        }
        Ok(Fate::Queued)
    }

    fn deliver(&mut self, frame: &Frame<'_>) -> Result<(), Cause> {
        match frame.kind {
            Kind::Data => inbox::push(&mut self.outlets.inbox, frame)?,
            Kind::EchoReply | Kind::TraceReply => {
                self.outlets.host.as_mut().ok_or(Cause::LinkDown)?.queue.push(frame)?;
            }
            _ => {}
        }
        increment(&mut self.outlets.counters.delivered);
        Ok(())
    }

    /// The first port of a shortest path to an address, or `None` if it is this node's.
    pub(super) fn next_port(&self, to: &[u8]) -> Result<Option<u16>, Cause> {
        match self.label.next_port(Address::new(to)).map_err(cause_of)? {
            Hop::Here => Ok(None),
            Hop::Port(port) => Ok(Some(port)),
            Hop::Unreachable => Err(Cause::Unreachable),
        }
    }

    pub(super) fn live_port(&mut self, number: u16) -> Option<&mut port::Port<B>> {
        let port = port::find(self.outlets.ports.as_mut(), number);
        #[cfg(feature = "wiring")]
        let port = port.filter(|port| {
            let takes = port.neighbour.takes_packets;
            if self.store.is_on_spare { takes.spare } else { takes.current }
        });
        port
    }
}

pub(super) fn cause_of(error: Error) -> Cause {
    match error {
        Error::OtherNetwork => Cause::OtherTable,
        _ => Cause::BadAddress,
    }
}

fn increment(count: &mut u32) {
    *count = count.wrapping_add(1);
}
