//! One node: a router, and what outlasts it.

use std::ops::Range;
use std::time::Duration;

use hoplabel_router::wire::Serial;
use hoplabel_router::{Parts, Port, Router};

use super::board::{Memory, NativeBoard, UnseenLed};
use super::flash::Flash;
use super::wire::{Run, Wire};

/// One of the transmitters at a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sender {
    /// The port at this index.
    Port(usize),
    /// The node's end of the host's line.
    HostPort,
    /// The host's end of that line.
    Host,
}

pub(in crate::emulator) struct Node {
    /// `None` while it is stopped.
    router: Option<Router<NativeBoard>>,
    pub flash: Flash,
    /// In the order of their numbers.
    ports: Vec<(u16, Wire)>,
    host_port: Wire,
    host: Wire,
    byte_time: Duration,
    /// The last time that it was deaf and mute.
    erasing: Range<Duration>,
}

impl Node {
    /// A stopped node with these ports, which are in order.
    pub(super) fn new(flash: Flash, ports: &[u16], byte_time: Duration) -> Self {
        Self {
            router: None,
            flash,
            ports: ports.iter().map(|&port| (port, Wire::new(byte_time))).collect(),
            host_port: Wire::new(byte_time),
            host: Wire::new(byte_time),
            byte_time,
            erasing: Range::default(),
        }
    }

    pub(super) fn start(&mut self, serial: Serial, memory: Memory) {
        let port = |number, wire: &Wire| {
            Port::new(number, wire.clone(), (memory.frame)(), (memory.queue)())
        };
        self.router = Some(Router::new(Parts::<NativeBoard> {
            ports: self.ports.iter().map(|(number, wire)| port(*number, wire)).collect(),
            host: Some(port(0, &self.host_port)),
            light: Some(UnseenLed),
            flash: self.flash.clone(),
            serial,
            record: (memory.record)(),
            inbox: (memory.queue)(),
        }));
    }

    pub(super) fn stop(&mut self) {
        self.router = None;
        self.erasing = Range::default();
        for wire in self.ports.iter_mut().map(|(_, wire)| wire).chain([&mut self.host_port]) {
            *wire = Wire::new(self.byte_time);
        }
    }

    /// Polls the router once, and says whether any bytes moved.
    pub(super) fn poll(&mut self, now_ms: u32) -> bool {
        let Some(router) = &mut self.router else { return false };
        let moved = router.poll(now_ms);
        // Its application takes every packet, and has no use for any.
        while !matches!(router.receive(&mut []), Ok(None)) {}
        moved
    }

    pub(super) fn stall(&mut self, erasing: Range<Duration>) {
        self.erasing = erasing;
    }

    pub(super) fn is_erasing(&self, now: Duration) -> bool {
        self.erasing.contains(&now)
    }

    /// The transmitters that the router writes to.
    pub(super) fn senders(&self) -> impl Iterator<Item = Sender> + use<> {
        [Sender::HostPort].into_iter().chain((0..self.ports.len()).map(Sender::Port))
    }

    pub(super) fn port_number(&self, index: usize) -> u16 {
        self.ports[index].0
    }

    pub(super) fn find_port(&self, number: u16) -> Option<Sender> {
        self.ports.binary_search_by_key(&number, |(port, _)| *port).ok().map(Sender::Port)
    }

    pub(super) fn wire(&self, sender: Sender) -> &Wire {
        match sender {
            Sender::Port(index) => &self.ports[index].1,
            Sender::HostPort => &self.host_port,
            Sender::Host => &self.host,
        }
    }

    /// Lets a run arrive at the UART of that transmitter, and says whether the node is running.
    pub(super) fn receive(&self, beside: Sender, run: &Run) -> bool {
        let is_running = self.router.is_some();
        if is_running {
            self.wire(beside).arrive(run, &self.erasing);
        }
        is_running
    }
}
