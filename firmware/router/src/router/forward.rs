//! Packets that are routed by labels: data, echoes, traces and confirmed messages.

use hoplabel_decoder::{Address, Error, Label, Route};

use super::outlets::Outlets;
use crate::store::{Store, Summary};
use crate::wire::codec::Put;
use crate::wire::{Cause, Frame, Kind, Stretch, TableId};
use crate::{Board, inbox, port};

/// A node that has a record, for the time that it takes to handle one packet.
pub(super) struct Forwarder<'a, 'b, B: Board> {
    #[cfg(any(feature = "wiring", feature = "confirm"))]
    pub(super) store: &'a Store<B>,
    pub(super) label: &'b Label<'a>,
    pub(super) summary: &'a Summary,
    pub(super) outlets: &'b mut Outlets<B>,
    is_transit: bool,
}

/// What became of a packet that was not dropped.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Queued,
    Arrived,
}

impl<'a, B: Board> Forwarder<'a, '_, B> {
    /// Starts an application's packet, and counts it if it is dropped. Unless `table` says
    /// otherwise, the address is taken to be of this node's label set.
    pub(super) fn send(
        store: &Store<B>,
        outlets: &mut Outlets<B>,
        kind: Kind,
        table: Option<TableId>,
        destination: &[u8],
        payload: &[u8],
    ) -> Result<(), Cause> {
        let mut frame = Frame { destination, hop_limit: u32::MAX, ..Frame::local(kind, payload) };
        if let Ok(summary) = store.summary() {
            frame.table = table.unwrap_or(summary.held.identity.table);
        }
        Forwarder::forward(store, outlets, &mut frame, None)
            .inspect_err(|&cause| outlets.counters.count_drop(cause))
    }

    /// Handles a packet, which starts here or else came by the port at `arrived_by`.
    #[inline(never)]
    pub(super) fn forward(
        store: &'a Store<B>,
        outlets: &mut Outlets<B>,
        frame: &mut Frame<'a>,
        arrived_by: Option<usize>,
    ) -> Result<(), Cause> {
        let starts_here = arrived_by.is_none();
        increment(&mut outlets.counters.sent, starts_here);
        let (Ok(summary), Ok(label)) = (store.summary(), &store.label()) else {
            return Err(Cause::NoRecord);
        };
        if starts_here {
            if frame.payload.len() > summary.max_payload {
                return Err(Cause::Oversized);
            }
            frame.source = label.address().as_bytes();
            frame.hop_limit = frame.hop_limit.min(summary.hop_limit);
            frame.detour = None;
        }
        if frame.table != summary.held.identity.table {
            return Err(Cause::OtherTable);
        }
        let mut this = Forwarder {
            #[cfg(any(feature = "wiring", feature = "confirm"))]
            store,
            label,
            summary,
            outlets,
            is_transit: !starts_here,
        };
        #[cfg(feature = "broadcast")]
        if frame.kind == Kind::Broadcast {
            return this.spread(frame, arrived_by);
        }
        let fate = this.pass_on(frame)?;
        increment(&mut this.outlets.counters.forwarded, fate == Fate::Queued && !starts_here);
        Ok(())
    }

    /// Routes a packet. If it is an echo that has arrived, or a trace that ends here, delivered or
    /// dropped, it then turns into the reply.
    fn pass_on(&mut self, frame: &mut Frame<'a>) -> Result<Fate, Cause> {
        if !cfg!(feature = "compact") && !matches!(frame.kind, Kind::Echo | Kind::Trace) {
            return self.route(frame, None);
        }
        let is_trace = frame.kind == Kind::Trace;
        let mut trace = Stretch::through(frame.payload, self.summary.held.identity.node);
        if is_trace && !trace.is_sound() {
            return Err(Cause::Malformed);
        }
        let fate = self.route(frame, is_trace.then_some(&trace));
        frame.kind = match frame.kind {
            Kind::Echo if fate == Ok(Fate::Arrived) => Kind::EchoReply,
            Kind::Trace if fate != Ok(Fate::Queued) => Kind::TraceReply,
            _ => return fate,
        };
        trace.end(fate.err());
        frame.destination = core::mem::replace(&mut frame.source, self.label.address().as_bytes());
        (frame.hop_limit, frame.detour) = (self.summary.hop_limit, None);
        increment(&mut self.outlets.counters.sent, true);
        if let Err(cause) = self.route(frame, is_trace.then_some(&trace)) {
            self.outlets.counters.count_drop(cause);
        }
        fate
    }

    fn route(&mut self, frame: &mut Frame<'a>, trace: Option<&Stretch<'_>>) -> Result<Fate, Cause> {
        #[cfg(feature = "repair")]
        if frame.detour.is_some()
            && let Some(number) = self.continue_detour(frame)?
        {
            return self.enqueue(number, frame, trace);
        }
        let number = match self.label.route(Address::new(frame.destination)).map_err(cause_of)? {
            Route::Via { port, .. } => port,
            Route::Here => return self.deliver(frame, trace),
            Route::Unreachable => return Err(Cause::Unreachable),
        };
        #[cfg(feature = "repair")]
        if self.live_port(number).is_none() {
            let other = self.way_around(number, frame)?;
            return self.enqueue(other, frame, trace);
        }
        self.enqueue(number, frame, trace)
    }

    #[cfg_attr(feature = "compact", inline(never))] // Keeps its values off the decoder's stack.
    #[cfg_attr(not(feature = "compact"), inline(always))]
    fn enqueue(
        &mut self,
        number: u16,
        frame: &mut Frame<'a>,
        trace: Option<&Stretch<'_>>,
    ) -> Result<Fate, Cause> {
        let message = trace.map(|trace| -> &dyn Put { trace });
        frame.hop_limit = frame.hop_limit.checked_sub(1).ok_or(Cause::HopLimit)?;
        let now_ms =
            self.outlets.polled_at.filter(|_| self.is_transit && !cfg!(feature = "compact"));
        let port = self.live_port(number).ok_or(Cause::LinkDown)?;
        match port.queue.push(frame, message) {
            #[cfg(feature = "repair")]
            Err(Cause::QueueFull) if port.queue.is_held() => self.spill(number, frame, message)?,
            Err(cause) => return Err(cause),
            // It need not wait until the other links have been read.
            Ok(()) => _ = now_ms.map(|now_ms| port.transmit(now_ms)),
        }
        Ok(Fate::Queued)
    }

    #[inline(never)]
    pub(super) fn deliver(
        &mut self,
        frame: &Frame<'_>,
        trace: Option<&Stretch<'_>>,
    ) -> Result<Fate, Cause> {
        let message = trace.map(|trace| -> &dyn Put { trace });
        match (frame.kind, self.outlets.offer_to_host(frame)) {
            (Kind::Data | Kind::Broadcast, at_host) => {
                let at_application = inbox::push(&mut self.outlets.inbox, frame);
                at_host.unwrap_or(at_application)?;
            }
            (_, Some(outcome)) => outcome?,
            (Kind::EchoReply | Kind::TraceReply, _) => {
                self.outlets.host.as_mut().ok_or(Cause::LinkDown)?.queue.push(frame, message)?;
            }
            #[cfg(feature = "confirm")]
            (Kind::Confirmed | Kind::Receipt, _) => self.hear_segment(frame)?,
            #[cfg(not(feature = "confirm"))]
            (Kind::Confirmed | Kind::Receipt, _) => return Err(Cause::Malformed),
            _ => {}
        }
        increment(&mut self.outlets.counters.delivered, true);
        Ok(Fate::Arrived)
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

pub(super) fn increment(count: &mut u32, condition: bool) {
    *count = count.wrapping_add(condition.into());
}
