//! The router: its life cycle, and what an application can ask of it.

mod forward;
mod manage;
#[cfg(feature = "repair")]
mod repair;
#[cfg(feature = "update")]
mod update;
#[cfg(feature = "wiring")]
pub(crate) mod wiring;

use embedded_hal::digital::OutputPin;
use hoplabel_decoder::Address;

use self::forward::Forwarder;
use crate::store::Store;
use crate::wire::{Cause, Counters, Fault, Frame, Kind, Notice, ResetCause, Serial};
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
    reset_cause: ResetCause,
    #[cfg(feature = "update")]
    transfer: Option<update::Transfer>,
}

/// Everywhere that a frame can end up. It stands apart from the store, which frames borrow from.
struct Outlets<B: Board> {
    ports: B::Ports,
    host: Option<Port<B>>,
    inbox: B::Buffer,
    counters: Counters,
}

/// Which link a frame came in on.
#[derive(Clone, Copy, PartialEq)]
enum Ingress {
    /// The port at this index.
    Port(usize),
    Host,
}

impl<B: Board> Outlets<B> {
    fn link(&mut self, ingress: Ingress) -> Option<&mut Port<B>> {
        match ingress {
            Ingress::Port(index) => self.ports.as_mut().get_mut(index),
            Ingress::Host => self.host.as_mut(),
        }
    }

    fn links(&mut self) -> impl Iterator<Item = &mut Port<B>> {
        self.ports.as_mut().iter_mut().chain(&mut self.host)
    }

    /// Queues a frame for the host.
    fn tell_host(&mut self, frame: &Frame<'_>) -> Result<(), Cause> {
        self.host.as_mut().ok_or(Cause::LinkDown)?.enqueue(frame)
    }
}

impl<B: Board> Router<B> {
    /// Reads the record and starts. The links must be listening already.
    ///
    /// A node without a usable record starts too: it says so, routes no packets, and stays within
    /// reach of a host that checks the wiring or brings it a record.
    pub fn new(parts: Parts<B>) -> Self {
        let Parts { ports, host, light, flash, serial, record, mut inbox } = parts;
        inbox.clear();
        let mut outlets = Outlets::<B> { ports, host, inbox, counters: Counters::default() };
        let frame_bytes = outlets.links().map(|port| port.frame_bytes()).min().unwrap_or(0);
        if let Some(host) = &mut outlets.host {
            host.tell(Kind::Notice, &Notice::Started);
        }
        let mut router = Self {
            store: Store::new(flash, record, outlets.ports.as_ref().len(), frame_bytes),
            outlets,
            light,
            serial,
            now_ms: None,
            reset_cause: ResetCause::Normal,
            #[cfg(feature = "update")]
            transfer: None,
        };
        router.load();
        router
    }

    /// Tells the router why the board last started, for a host to read.
    pub fn set_reset_cause(&mut self, cause: ResetCause) {
        self.reset_cause = cause;
    }

    /// Does what there is to do without waiting, and says whether any bytes moved. Call it until it
    /// returns `false`, and then sleep until a link is ready or the clock has moved.
    ///
    /// `now_ms` may start anywhere and wrap, and should move in steps of at most 100 ms.
    pub fn poll(&mut self, now_ms: u32) -> bool {
        let clock_moved = self.now_ms.replace(now_ms) != Some(now_ms);
        let mut moved = false;
        for index in 0..self.outlets.ports.as_ref().len() {
            moved |= self.read(Ingress::Port(index));
        }
        moved |= self.read(Ingress::Host);
        if clock_moved {
            self.tick(now_ms);
        }
        for port in self.outlets.links() {
            moved |= port.transmit(now_ms);
        }
        moved
    }

    /// Sends `payload` to the node with that address. Delivery is not acknowledged.
    ///
    /// An address belongs to one label set. Discard saved addresses after an
    /// [update](Self::generation).
    ///
    /// # Errors
    ///
    /// Why the packet was dropped before it left this node. It is counted too.
    pub fn send(&mut self, to: Address<'_>, payload: &[u8]) -> Result<(), Cause> {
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
    /// [`Cause::OtherTable`] if this node has switched label sets since it arrived, and those of
    /// `send`.
    pub fn reply(&mut self, packet: &Packet<'_>, payload: &[u8]) -> Result<(), Cause> {
        Forwarder::send(&self.store, &mut self.outlets, Some(packet.table), packet.source, payload)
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
        self.store.summary?;
        self.store.record().map(|record| record.name).ok_or(Fault::Damaged)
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

    /// Takes the newest record in flash into use.
    fn load(&mut self) {
        self.store.load(self.outlets.ports.as_mut());
        #[cfg(feature = "defmt")]
        match self.name() {
            Ok(name) => defmt::info!("up as {=str}", name),
            Err(fault) => defmt::error!("not routing: the record {=str}", fault.describe()),
        }
        #[cfg(feature = "wiring")]
        self.plan_ports();
    }

    fn read(&mut self, ingress: Ingress) -> bool {
        let Some(mut input) = self.outlets.link(ingress).and_then(Port::read) else { return false };
        input.frames(|bytes| {
            if let Err(cause) = self.decode_and_handle(ingress, bytes) {
                self.outlets.counters.count_drop(cause);
            }
        });
        if let Some(port) = self.outlets.link(ingress) {
            port.input = Some(input);
        }
        true
    }

    fn decode_and_handle(
        &mut self,
        ingress: Ingress,
        bytes: Option<&mut [u8]>,
    ) -> Result<(), Cause> {
        // By reference, since each move of a frame takes over a hundred instructions.
        let decoded = Frame::decode(bytes.ok_or(Cause::Oversized)?);
        let frame = decoded.as_ref().map_err(|&cause| cause)?;
        match (frame.kind, ingress) {
            (Kind::Question | Kind::Answer, _) => self.steer(frame),
            #[cfg(feature = "wiring")]
            (Kind::Greeting, Ingress::Port(index)) => self.hear(index, frame.payload),
            (Kind::Greeting | Kind::Notice, _) => Ok(()),
            (_, Ingress::Host) => Forwarder::start(&self.store, &mut self.outlets, frame),
            (_, Ingress::Port(_)) => Forwarder::pass(&self.store, &mut self.outlets, frame),
        }
    }

    fn tick(&mut self, now_ms: u32) {
        #[cfg(feature = "wiring")]
        let cables_up = self.watch_ports(now_ms);
        #[cfg(not(feature = "wiring"))]
        let cables_up = true;

        for port in self.outlets.links() {
            port.rest_transceiver(now_ms);
        }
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

fn peer_address<'a, B: Board>(store: &'a Store<B>, role: &str) -> Option<&'a [u8]> {
    store.record()?.peers.find(|peer| peer.role == role).map(|peer| peer.address)
}
