//! Nodes that are the router library, running in this process.
//!
//! The nodes that have something to do take turns. The clock moves only when none has, so a run
//! is the same every time and on every machine.

mod board;

use std::collections::VecDeque;
use std::fs::File;
use std::time::{Duration, Instant};

use hoplabel_encoder::NodeId;
use hoplabel_encoder::network::End;
use hoplabel_router::Router;

pub(super) use self::board::Flash;
use self::board::{ABILITIES, NativeBoard, Wire};
use super::{Machines, Panel, serial_of};
use crate::image::slot_bytes;
use crate::{Error, Provisioning};

/// A node takes about 50 KB.
pub(super) const MAX_NODES: usize = 1 << 15;
/// The ports that every node has, as the STM32F405 does.
const COMMON_PORTS: u16 = 5;
const TICK: Duration = Duration::from_millis(100);

pub(super) struct Node {
    /// `None` while it is stopped.
    router: Option<Router<NativeBoard>>,
    pub flash: Flash,
    /// In the order of their numbers.
    ports: Vec<(u16, Wire)>,
    host: Wire,
    is_ready: bool,
}

pub(super) struct Native {
    pub nodes: Vec<Node>,
    /// The nodes that may have something to do.
    ready: VecDeque<NodeId>,
    now: Duration,
    ticked_at: Instant,
}

impl Native {
    pub fn new(
        provisioning: &Provisioning<'_>,
        panel: &Panel,
        blank: &[NodeId],
    ) -> Result<Self, Error> {
        let network = provisioning.table.network();
        let records =
            provisioning.fitted_records(&network.nodes().collect::<Vec<_>>(), &ABILITIES)?;
        let nodes = panel.nodes().map(|node| {
            let record = records.get(node.index());
            let planned =
                record.into_iter().flat_map(|_| network.ports(node)).map(|port| port.number);
            let cabled = panel.cables_of(node).map(|(near, _)| near.port);
            let mut ports: Vec<_> = (0..COMMON_PORTS).chain(planned).chain(cabled).collect();
            ports.sort_unstable();
            ports.dedup();
            let record = record.filter(|_| !blank.contains(&node)).map(Vec::as_slice);
            Node {
                router: None,
                flash: Flash::new(slot_bytes(provisioning.key.as_ref(), record)),
                ports: ports.into_iter().map(|port| (port, Wire::default())).collect(),
                host: Wire::default(),
                is_ready: false,
            }
        });
        Ok(Self {
            nodes: nodes.collect(),
            ready: VecDeque::new(),
            now: Duration::ZERO,
            ticked_at: Instant::now(),
        })
    }

    fn wire(&self, end: End) -> Option<&Wire> {
        let ports = &self.nodes[end.node].ports;
        ports.binary_search_by_key(&end.port, |(port, _)| *port).ok().map(|index| &ports[index].1)
    }

    fn wake(&mut self, node: NodeId) {
        if !std::mem::replace(&mut self.nodes[node].is_ready, true) {
            self.ready.push_back(node);
        }
    }

    /// Lets a node poll once, and carries what it wrote to the other ends of its cables.
    fn turn(&mut self, node: NodeId, panel: &Panel, to_host: &mut dyn FnMut(NodeId, &[u8])) {
        let this = &mut self.nodes[node];
        this.is_ready = false;
        let now_ms = self.now.as_millis() as u32;
        if !this.router.as_mut().is_some_and(|router| router.poll(now_ms)) {
            return;
        }
        if let Some(bytes) = this.host.take_written() {
            to_host(node, &bytes);
        }
        for index in 0..this.ports.len() {
            let (port, wire) = &self.nodes[node].ports[index];
            if let Some(bytes) = wire.take_written()
                && let Some(far) = panel.other_end(End { node, port: *port })
                && let Some(far_wire) =
                    self.wire(far).filter(|_| self.nodes[far.node].router.is_some())
            {
                far_wire.arrive(&bytes);
                self.wake(far.node);
            }
        }
        self.wake(node);
    }

    /// Waits until the wall clock has caught up, and says whether it has.
    fn is_tick_due(&self, terminal: &File) -> Result<bool, Error> {
        #[cfg(unix)]
        super::terminal::wait_for_input(terminal, TICK.saturating_sub(self.ticked_at.elapsed()))?;
        Ok(self.ticked_at.elapsed() >= TICK)
    }
}

impl Machines for Native {
    fn start(&mut self, node: NodeId) -> Result<(), Error> {
        let this = &mut self.nodes[node];
        this.router = Some(board::router(serial_of(node), &this.ports, &this.host, &this.flash));
        self.wake(node);
        Ok(())
    }

    fn stop(&mut self, node: NodeId) {
        let this = &mut self.nodes[node];
        this.router = None;
        this.host = Wire::default();
        this.ports.iter_mut().for_each(|(_, wire)| *wire = Wire::default());
    }

    fn has_port(&self, end: End) -> bool {
        self.wire(end).is_some()
    }

    fn send(&mut self, node: NodeId, bytes: &[u8]) {
        if self.nodes[node].router.is_some() {
            self.nodes[node].host.arrive(bytes);
            self.wake(node);
        }
    }

    fn step(
        &mut self,
        panel: &Panel,
        terminal: Option<&File>,
        to_host: &mut dyn FnMut(NodeId, &[u8]),
    ) -> Result<(), Error> {
        if self.ready.is_empty()
            && terminal.map_or(Ok(true), |terminal| self.is_tick_due(terminal))?
        {
            self.now += TICK;
            panel.nodes().for_each(|node| self.wake(node));
            self.ticked_at = Instant::now();
        }
        while let Some(node) = self.ready.pop_front() {
            self.turn(node, panel, to_host);
        }
        Ok(())
    }

    fn elapsed(&self) -> Duration {
        self.now
    }

    /// The clock moves only when no frame is under way.
    fn packet_lifetime(&self) -> Duration {
        Duration::ZERO
    }

    fn sends_greetings(&self) -> bool {
        true
    }
}
