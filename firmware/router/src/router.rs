//! The router: its life cycle, and what an application can ask of it.

#[cfg(feature = "wiring")]
mod cable_test;
#[cfg(feature = "update")]
mod erase;
mod forward;
#[cfg(feature = "wiring")]
mod hold;
mod manage;
mod outlets;
#[cfg(feature = "repair")]
mod repair;
#[cfg(feature = "update")]
mod transfer;
#[cfg(feature = "update")]
mod update;
#[cfg(feature = "wiring")]
mod wiring;

use embedded_hal::digital::OutputPin;
use hoplabel_decoder::Address;

use self::forward::Forwarder;
use self::outlets::{Outlets, Side};
use crate::store::Store;
use crate::wire::{Cause, Counters, Fault, Frame, Kind, Notice, Serial, TableId};
use crate::{Board, BufferTooSmall, Packet, Parts, Port, inbox};

/// How long the status LED is on, and then off, on a node without a usable record.
const QUICK_BLINK_MS: u32 = 128;
/// The same while a planned cable is down.
const SLOW_BLINK_MS: u32 = 1024;

/// One node of a network.
pub struct Router<B: Board> {
    store: Store<B>,
    outlets: Outlets<B>,
    light: Option<B::Pin>,
    serial: Serial,
    now_ms: Option<u32>,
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
    pub fn new(mut parts: Parts<B>) -> Self {
        // The parts are readied where they are: each move of the ports takes a kilobyte of stack.
        parts.inbox.clear();
        let links = parts.ports.as_ref().iter().chain(&parts.host);
        let frame_bytes = links.map(|port| port.queue.frame_bytes).min().unwrap_or(0);
        if let Some(host) = &mut parts.host {
            host.tell(Kind::Notice, &Notice::Started);
        }
        let ports = parts.ports.as_mut();
        let mut store = Store::new(parts.flash, parts.record, ports.len(), frame_bytes);
        load(&mut store, ports);
        let counters = Counters::default();
        Self {
            store,
            outlets: Outlets { ports: parts.ports, host: parts.host, inbox: parts.inbox, counters },
            light: parts.light,
            serial: parts.serial,
            now_ms: None,
            #[cfg(feature = "update")]
            transfer: None,
            #[cfg(feature = "update")]
            erase: transfer::Erase::Idle,
        }
    }

    /// Does what there is to do without waiting, and says whether any bytes moved. Call it until it
    /// returns `false`, and then sleep until a link is ready or the clock has moved.
    ///
    /// `now_ms` may start anywhere and wrap, and should move in steps of at most 100 ms.
    pub fn poll(&mut self, now_ms: u32) -> bool {
        let clock_moved = self.now_ms.replace(now_ms) != Some(now_ms);
        let mut moved = false;
        #[cfg(feature = "update")]
        if clock_moved {
            self.excuse_stall(now_ms);
        }
        for index in 0..self.outlets.ports.as_ref().len() {
            moved |= self.read(Side::Port(index));
        }
        moved |= self.read(Side::Host);
        if clock_moved {
            self.tick(now_ms);
        }
        for port in self.outlets.links() {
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
            return self.send_by(spare.held.identity.table, to.as_bytes(), payload);
        }
        Forwarder::send(&self.store, &mut self.outlets, None, to.as_bytes(), payload)
    }

    /// Like [`send`](Self::send), to the [peer](Self::peer) with that role.
    ///
    /// # Errors
    ///
    /// [`Cause::BadAddress`] if the record has no such peer, and those of `send`.
    pub fn send_to_peer(&mut self, role: &str, payload: &[u8]) -> Result<(), Cause> {
        let to = peer_address(&self.store, role).unwrap_or_default();
        Forwarder::send(&self.store, &mut self.outlets, None, to, payload)
    }

    /// Like [`send`](Self::send), to the node that `packet` came from.
    ///
    /// # Errors
    ///
    /// [`Cause::OtherTable`] if this node no longer has the packet's label set, and those of
    /// `send`.
    pub fn reply(&mut self, packet: &Packet<'_>, payload: &[u8]) -> Result<(), Cause> {
        self.send_by(packet.table, packet.source, payload)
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
        self.store.label().ok_or(Cause::NoRecord)?.distance(to).map_err(forward::cause_of)
    }

    /// This node's name, or why it has no usable record.
    pub fn name(&self) -> Result<&str, Fault> {
        self.store.name()
    }

    /// This node's address.
    pub fn address(&self) -> Option<Address<'_>> {
        self.store.label().map(|label| label.address())
    }

    /// The address of the node that was given this role when the network was provisioned.
    pub fn peer(&self, role: &str) -> Option<Address<'_>> {
        peer_address(&self.store, role).map(Address::new)
    }

    /// The generation of the record in use, which rises with each update.
    pub fn generation(&self) -> Option<u32> {
        self.store.summary.ok().map(|summary| summary.held.generation)
    }

    /// The longest payload that reaches every node, on a detour too.
    pub fn max_payload(&self) -> usize {
        self.store.summary.map_or(0, |summary| summary.max_payload)
    }

    /// What this node has sent, forwarded, delivered and dropped.
    pub fn counters(&self) -> &Counters {
        &self.outlets.counters
    }

    fn send_by(&mut self, table: TableId, to: &[u8], payload: &[u8]) -> Result<(), Cause> {
        self.by_table(table, |store, outlets| {
            Forwarder::send(store, outlets, Some(table), to, payload)
        })
    }

    /// Runs `job` with the record of that label set if this node has it, or else the one in use.
    #[cfg_attr(not(feature = "update"), expect(unused_variables))]
    fn by_table<T>(
        &mut self,
        table: TableId,
        job: impl FnOnce(&Store<B>, &mut Outlets<B>) -> T,
    ) -> T {
        #[cfg(feature = "update")]
        if let Some(spare) = &self.store.spare
            && spare.held.identity.table == table
            && !self.store.summary.is_ok_and(|current| current.held.identity.table == table)
        {
            return self.store.on_spare(|store| job(store, &mut self.outlets));
        }
        job(&self.store, &mut self.outlets)
    }

    fn read(&mut self, side: Side) -> bool {
        let Some(mut input) = self.outlets.link(side).and_then(Port::read) else { return false };
        let mut damaged = 0;
        input.frames(|bytes| {
            // By reference, since each move of a frame takes over a hundred instructions.
            let outcome = match &bytes.map_or(Err(Cause::Oversized), Frame::decode) {
                Ok(frame) => self.handle(side, frame),
                &Err(cause) => {
                    damaged += 1;
                    Err(cause)
                }
            };
            if let Err(cause) = outcome {
                self.outlets.counters.count_drop(cause);
            }
        });
        if let Some(port) = self.outlets.link(side) {
            port.input = Some(input);
            port.health.damaged = port.health.damaged.wrapping_add(damaged);
        }
        true
    }

    fn handle(&mut self, from: Side, frame: &Frame<'_>) -> Result<(), Cause> {
        match (frame.kind, from) {
            (Kind::Question, _) | (Kind::Answer, Side::Port(_)) => self.steer(frame),
            #[cfg(feature = "wiring")]
            (Kind::Greeting, Side::Port(index)) => self.hear(index, frame.payload),
            #[cfg(feature = "wiring")]
            (Kind::Notice, Side::Port(index)) => self.note(index, frame.payload),
            (Kind::Greeting | Kind::Notice, _) => Ok(()),
            // A host port that echoes would otherwise make these circulate.
            (Kind::Answer | Kind::EchoReply | Kind::TraceReply, Side::Host) => Ok(()),
            (_, Side::Host) => {
                self.by_table(frame.table, |store, outlets| Forwarder::start(store, outlets, frame))
            }
            (_, Side::Port(_)) => {
                self.by_table(frame.table, |store, outlets| Forwarder::pass(store, outlets, frame))
            }
        }
    }

    fn tick(&mut self, now_ms: u32) {
        #[cfg(feature = "wiring")]
        let cables_up = self.watch_ports(now_ms);
        #[cfg(not(feature = "wiring"))]
        let cables_up = true;

        for port in self.outlets.links() {
            port.collect_errors();
            port.rest_transceiver(now_ms);
        }
        #[cfg(feature = "update")]
        self.continue_erase(now_ms);
        let on = match self.store.summary {
            Ok(_) => cables_up || (now_ms / SLOW_BLINK_MS).is_multiple_of(2),
            Err(_) => (now_ms / QUICK_BLINK_MS).is_multiple_of(2),
        };
        if let Some(light) = &mut self.light {
            // If the status LED fails, there is no way to report it.
            let _ = light.set_state(on.into());
        }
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

fn peer_address<'a, B: Board>(store: &'a Store<B>, role: &str) -> Option<&'a [u8]> {
    store.record()?.peers.find(|peer| peer.role == role).map(|peer| peer.address)
}
