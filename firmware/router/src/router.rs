//! The router: its life cycle, and what an application can ask of it.

#[cfg(feature = "broadcast")]
mod broadcast;
#[cfg(feature = "wiring")]
mod cable_test;
#[cfg(feature = "update")]
mod erase;
mod forward;
#[cfg(feature = "wiring")]
mod hold;
mod light;
#[cfg(feature = "listen")]
mod listen;
mod manage;
mod outlets;
#[cfg(feature = "repair")]
mod repair;
mod response;
#[cfg(feature = "confirm")]
mod sessions;
#[cfg(feature = "repair")]
mod tour;
#[cfg(feature = "update")]
mod transfer;
#[cfg(feature = "update")]
mod update;
#[cfg(feature = "wiring")]
mod wiring;

use hoplabel_decoder::Address;

use self::forward::Forwarder;
use self::light::Light;
use self::outlets::Outlets;
use crate::store::Store;
use crate::wire::{Cause, Counters, Fault, Frame, Kind, Serial, TableId};
use crate::{Board, BufferTooSmall, Packet, Parts, Port, inbox};

/// [`Notice::Started`](crate::wire::Notice::Started), without the code that writes every notice.
const STARTED: u8 = 0;

/// One node of a network.
#[repr(C)] // What is used most comes first, where a Cortex-M0 reaches it in fewer instructions.
pub struct Router<B: Board> {
    store: Store<B>,
    outlets: Outlets<B>,
    light: Light<B::Pin>,
    serial: Serial,
    #[cfg(feature = "update")]
    transfer: Option<transfer::Transfer>,
    #[cfg(feature = "update")]
    erase: transfer::Erase,
}

impl<B: Board> Router<B> {
    /// Reads the record and starts. The links must be listening already.
    ///
    /// A node without a usable record starts too: it says so, routes no packets, and stays within
    /// reach of a host that checks the wiring or brings it a record.
    #[inline(always)] // Lets the caller build the parts where they stay, which saves stack.
    pub fn new(parts: Parts<B>) -> Self {
        let mut router = Self::assemble(parts);
        router.start();
        router
    }

    /// The first half of [`new`](Self::new), for a chip whose stack has no room for the router.
    /// Put the result in a `static`, and [`start`](Self::start) it there.
    #[inline(always)]
    pub fn assemble(parts: Parts<B>) -> Self {
        let Parts { ports, host, light, flash, serial, record, inbox } = parts;
        Self {
            store: Store::new(flash, record),
            outlets: Outlets {
                ports,
                host,
                inbox,
                counters: Counters::default(),
                polled_at: None,
                #[cfg(feature = "listen")]
                lease: Default::default(),
                #[cfg(feature = "confirm")]
                sessions: sessions::Sessions::new(),
            },
            light: Light::new(light),
            serial,
            #[cfg(feature = "update")]
            transfer: None,
            #[cfg(feature = "update")]
            erase: transfer::Erase::Idle,
        }
    }

    /// The second half of [`new`](Self::new): reads the record, and tells the host.
    #[inline(never)]
    pub fn start(&mut self) {
        self.outlets.inbox.clear();
        let mut frame_bytes = usize::MAX;
        for index in 0..self.outlets.host_index() + 1 {
            let Some(port) = self.outlets.link(index) else { break };
            frame_bytes = frame_bytes.min(port.queue.frame_bytes);
        }
        self.store.frame_bytes = frame_bytes;
        if let Some(host) = &mut self.outlets.host {
            host.tell(&STARTED);
        }
        load(&mut self.store, self.outlets.ports.as_mut());
    }

    /// Does what there is to do without waiting, and says whether any bytes moved. Call it until it
    /// returns `false`, and then sleep until a link is ready or the clock has moved.
    ///
    /// `now_ms` may start anywhere and wrap, and should move in steps of at most 100 ms.
    pub fn poll(&mut self, now_ms: u32) -> bool {
        let clock_moved = self.outlets.polled_at.replace(now_ms) != Some(now_ms);
        let mut moved = false;
        #[cfg(feature = "update")]
        if clock_moved {
            self.excuse_stall(now_ms);
        }
        let mut next = 0;
        while let Some(index) = self.outlets.readable_from(next) {
            moved |= self.read(index);
            next = index + 1;
        }
        if clock_moved {
            self.tick(now_ms);
        }
        #[cfg(feature = "confirm")]
        {
            moved |= self.serve_outboxes(now_ms, clock_moved);
        }
        for index in 0..self.outlets.host_index() + 1 {
            let Some(port) = self.outlets.link(index) else { break };
            #[cfg(feature = "wiring")]
            port.continue_cable_test();
            moved |= port.transmit(now_ms);
        }
        moved
    }

    /// Sends `payload` to the node with that address. Delivery is not acknowledged.
    ///
    /// An address belongs to one label set. Discard saved addresses after an
    /// [update](Self::generation): those of the old set work only until a node restarts.
    ///
    /// # Errors
    ///
    /// Why the packet was dropped before it left this node. It is counted too.
    pub fn send(&mut self, to: Address<'_>, payload: &[u8]) -> Result<(), Cause> {
        #[cfg(feature = "update")]
        if let Some(spare) = self.store.spare
            && self.distance(to) == Err(Cause::OtherTable)
        {
            return self.send_by(Kind::Data, spare.held.identity.table, to.as_bytes(), payload);
        }
        Forwarder::send(&self.store, &mut self.outlets, Kind::Data, None, to.as_bytes(), payload)
    }

    /// Like [`send`](Self::send), to the [peer](Self::peer) with that role.
    ///
    /// # Errors
    ///
    /// [`Cause::BadAddress`] if the record has no such peer, and those of `send`.
    pub fn send_to_peer(&mut self, role: &str, payload: &[u8]) -> Result<(), Cause> {
        let to = peer_address(&self.store, role).unwrap_or_default();
        Forwarder::send(&self.store, &mut self.outlets, Kind::Data, None, to, payload)
    }

    /// Like [`send`](Self::send), to the node that `packet` came from.
    ///
    /// # Errors
    ///
    /// [`Cause::OtherTable`] if this node no longer has the packet's label set, and those of
    /// `send`.
    pub fn reply(&mut self, packet: &Packet<'_>, payload: &[u8]) -> Result<(), Cause> {
        self.send_by(Kind::Data, packet.table, packet.source, payload)
    }

    /// Takes the oldest packet that has arrived for this node. A buffer of a frame's size holds any.
    pub fn receive<'a>(
        &mut self,
        buffer: &'a mut [u8],
    ) -> Result<Option<Packet<'a>>, BufferTooSmall> {
        inbox::pop(&mut self.outlets.inbox, buffer)
    }

    /// The length of a shortest path to that address with every cable up, or `None` if it is in
    /// another component.
    pub fn distance(&self, to: Address<'_>) -> Result<Option<u32>, Cause> {
        self.store.label().map_err(|_| Cause::NoRecord)?.distance(to).map_err(forward::cause_of)
    }

    /// This node's name, or why it has no usable record.
    pub fn name(&self) -> Result<&str, Fault> {
        self.store.name()
    }

    /// This node's address.
    pub fn address(&self) -> Option<Address<'_>> {
        self.store.label().ok().map(|label| label.address())
    }

    /// The address of the node that was given this role when the network was provisioned.
    pub fn peer(&self, role: &str) -> Option<Address<'_>> {
        peer_address(&self.store, role).map(Address::new)
    }

    /// The generation of the record in use, which rises with each update.
    pub fn generation(&self) -> Option<u32> {
        self.store.summary().ok().map(|summary| summary.held.generation)
    }

    /// The longest payload that reaches every node, on a detour too.
    pub fn max_payload(&self) -> usize {
        self.store.summary().map_or(0, |summary| summary.max_payload)
    }

    /// What this node has sent, forwarded, delivered and dropped.
    pub fn counters(&self) -> &Counters {
        &self.outlets.counters
    }

    fn send_by(
        &mut self,
        kind: Kind,
        table: TableId,
        to: &[u8],
        payload: &[u8],
    ) -> Result<(), Cause> {
        #[cfg(feature = "update")]
        if self.store.is_of_spare(table) {
            let outlets = &mut self.outlets;
            return self
                .store
                .on_spare(|store| Forwarder::send(store, outlets, kind, Some(table), to, payload));
        }
        Forwarder::send(&self.store, &mut self.outlets, kind, Some(table), to, payload)
    }

    #[cfg_attr(feature = "compact", inline(never))]
    fn read(&mut self, index: usize) -> bool {
        let Some(port) = self.outlets.link(index) else { return false };
        let Some(mut arrival) = port.input.lend() else { return false };
        let has_come = port.read(&mut arrival);
        while let Some(bytes) = arrival.next_frame() {
            let mut frame = Frame::local(Kind::Data, &[]);
            let is_sound = if bytes.is_empty() { Err(Cause::Oversized) } else { frame.read(bytes) };
            #[cfg(feature = "wiring")]
            if let (Err(_), Some(Port { health, .. })) = (is_sound, self.outlets.link(index)) {
                health.damaged = health.damaged.wrapping_add(1);
            }
            let outcome = is_sound.and_then(|()| self.handle(index, &mut frame));
            if let Err(cause) = outcome {
                self.outlets.counters.count_drop(cause);
            }
        }
        if let Some(port) = self.outlets.link(index) {
            port.input.take_back(arrival);
        }
        has_come
    }

    /// Handles a frame from the link at that index.
    fn handle<'a>(&'a mut self, index: usize, frame: &mut Frame<'a>) -> Result<(), Cause> {
        let arrived_by = Some(index).filter(|&index| index != self.outlets.host_index());
        match frame.kind {
            Kind::Broadcast if !cfg!(feature = "broadcast") => Err(Cause::Malformed),
            // A host port that echoes would otherwise make this circulate, and the replies below.
            Kind::Broadcast if arrived_by.is_none() && !frame.source.is_empty() => Ok(()),
            Kind::Data
            | Kind::Echo
            | Kind::Trace
            | Kind::Broadcast
            | Kind::Confirmed
            | Kind::Receipt => self.route(frame, arrived_by),
            Kind::Question => self.steer(frame),
            _ if arrived_by.is_none() => Ok(()),
            Kind::EchoReply | Kind::TraceReply => self.route(frame, arrived_by),
            Kind::Answer => self.steer(frame),
            Kind::Greeting => self.hear(index, frame),
            #[cfg(feature = "wiring")]
            Kind::Notice => self.note(index, frame.payload),
            #[cfg(not(feature = "wiring"))]
            Kind::Notice => Ok(()),
        }
    }

    #[cfg_attr(not(feature = "compact"), inline(always))]
    fn route<'a>(
        &'a mut self,
        frame: &mut Frame<'a>,
        arrived_by: Option<usize>,
    ) -> Result<(), Cause> {
        #[cfg(feature = "update")]
        if self.store.is_of_spare(frame.table) {
            let outlets = &mut self.outlets;
            return self
                .store
                .on_spare(|store| Forwarder::forward(store, outlets, &mut { *frame }, arrived_by));
        }
        Forwarder::forward(&self.store, &mut self.outlets, frame, arrived_by)
    }

    /// Replies to a hello message, so that a neighbour with `wiring` takes this node for alive.
    #[cfg(not(feature = "wiring"))]
    #[inline(never)] // Keeps its values off the stack of every packet.
    fn hear(&mut self, index: usize, frame: &Frame<'_>) -> Result<(), Cause> {
        if let ([], Some(port)) = (frame.source, self.outlets.link(index)) {
            port.greet(&crate::wire::Greeting {
                serial: self.serial,
                port: port.number,
                identity: self.store.summary().ok().map(|summary| summary.held.identity),
                state: crate::wire::LinkState::Up,
                period_ms: B::GREETING_PERIOD_MS,
            });
        }
        Ok(())
    }

    fn tick(&mut self, now_ms: u32) {
        #[cfg(feature = "wiring")]
        let cables_up = self.watch_ports(now_ms);
        #[cfg(not(feature = "wiring"))]
        let cables_up = true;

        for index in 0..self.outlets.host_index() + 1 {
            let Some(port) = self.outlets.link(index) else { break };
            port.collect_errors();
            port.rest_transceiver(now_ms);
        }
        #[cfg(feature = "update")]
        self.continue_erase(now_ms);
        #[cfg(feature = "listen")]
        self.outlets.lease.age(now_ms);
        self.light.show(now_ms, self.store.summary().is_ok(), cables_up);
    }
}

/// Takes the newest record in flash into use.
fn load<B: Board>(store: &mut Store<B>, ports: &mut [Port<B>]) {
    store.load(ports);
    #[cfg(feature = "defmt")]
    match store.name() {
        Ok(name) => defmt::info!("up as {=str}", name),
        Err(fault) => defmt::error!("not routing: the record {=str}", fault.describe()),
    }
    #[cfg(feature = "wiring")]
    wiring::plan_ports(store, ports);
}

#[inline(never)] // Keeps the record off the stack while a packet is sent.
fn peer_address<'a, B: Board>(store: &'a Store<B>, role: &str) -> Option<&'a [u8]> {
    store
        .record()?
        .peers()
        .flatten()
        .find(|peer| peer.role == role.as_bytes())
        .map(|peer| peer.address)
}
