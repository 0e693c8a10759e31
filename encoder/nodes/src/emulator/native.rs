//! Nodes that are the router library, running in this process.
//!
//! The nodes that have something to do take turns, which take no time. When none has, the clock
//! moves to the next event. So a run is the same every time and on every machine.
//!
//! Without a baud rate, bytes cross a cable within a turn. With one they cross it in runs, and the
//! end of each run is an event.

mod agenda;
mod board;
mod flash;
mod node;
mod wall;
mod wire;

use std::collections::VecDeque;
use std::time::Duration;

use hoplabel_encoder::NodeId;
use hoplabel_encoder::network::End;
use hoplabel_encoder::rng::Rng;

use self::agenda::Agenda;
use self::board::Memory;
pub(super) use self::flash::Flash;
use self::node::{Node, Sender};
use self::wall::Wall;
use self::wire::Run;
use super::machines::{Machines, Pace, ToHost, serial_of};
use super::options::EmulatorOptions;
use super::panel::Panel;
use crate::image::slot_bytes;
use crate::{Error, ModelError, Provisioning};

/// A node takes about 50 KB.
pub(super) const MAX_NODES: usize = 1 << 15;
/// The ports that every node has, as the STM32F405 does.
const COMMON_PORTS: u16 = 5;
/// The step of the clock that all nodes share if there is no baud rate.
const SHARED_TICK: Duration = Duration::from_millis(100);
/// With a baud rate, the step of each node's own clock, as on the STM32F405.
const BOARD_TICK: Duration = Duration::from_millis(64);
/// With a baud rate, the longest that a host waits for bytes.
const MOMENT: Duration = Duration::from_millis(5);
/// A start bit, eight data bits and a stop bit.
const BITS_PER_BYTE: u64 = 10;
/// How many frames a packet may have to wait for, there and back.
const FRAMES_AHEAD: u32 = 16;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    EraseEnds(NodeId),
    SharedTick,
    BoardTick(NodeId),
    RunEnds(NodeId, Sender),
}

pub(super) struct Native {
    pub nodes: Vec<Node>,
    /// The time that each node's router sees.
    clocks_ms: Vec<u32>,
    /// The nodes that may have something to do.
    ready: VecDeque<NodeId>,
    is_ready: Vec<bool>,
    agenda: Agenda<Event>,
    now: Duration,
    /// Set while time passes as on the wall.
    wall: Option<Wall>,
    memory: Memory,
    baud: Option<u32>,
    erase: Duration,
    rng: Rng,
}

impl Native {
    pub fn new(
        provisioning: &Provisioning<'_>,
        panel: &Panel,
        options: &EmulatorOptions,
    ) -> Result<Self, Error> {
        if options.baud == Some(0) {
            return Err(ModelError::ZeroBaud.into());
        }
        let network = provisioning.table.network();
        let (memory, records) = fit(provisioning, options)?;
        let nodes = panel.nodes().map(|node| {
            let record = records.get(node.index());
            let planned =
                record.into_iter().flat_map(|_| network.ports(node)).map(|port| port.number);
            let cabled = panel.cables_of(node).map(|(near, _)| near.port);
            let mut ports: Vec<_> = (0..COMMON_PORTS).chain(planned).chain(cabled).collect();
            ports.sort_unstable();
            ports.dedup();
            let record = record.filter(|_| !options.blank.contains(&node)).map(Vec::as_slice);
            let flash =
                Flash::new(slot_bytes(provisioning.key.as_ref(), provisioning.generation, record));
            Node::new(flash, &ports, byte_time(options.baud))
        });
        let nodes: Vec<_> = nodes.collect();

        let (mut agenda, mut rng) = (Agenda::new(), Rng::new(options.seed));
        if options.baud.is_some() {
            for node in panel.nodes() {
                let phase = rng.below(BOARD_TICK.as_nanos() as usize);
                agenda.add(Duration::from_nanos(phase as u64), Event::BoardTick(node));
            }
        } else {
            agenda.add(SHARED_TICK, Event::SharedTick);
        }
        Ok(Self {
            clocks_ms: vec![0; nodes.len()],
            ready: VecDeque::new(),
            is_ready: vec![false; nodes.len()],
            nodes,
            agenda,
            now: Duration::ZERO,
            wall: None,
            memory,
            baud: options.baud,
            erase: options.erase,
            rng,
        })
    }

    fn wake(&mut self, node: NodeId) {
        if !std::mem::replace(&mut self.is_ready[node], true) {
            self.ready.push_back(node);
        }
    }

    fn take_turns(&mut self, panel: &Panel, to_host: &mut ToHost<'_>) {
        while let Some(node) = self.ready.pop_front() {
            self.is_ready[node] = false;
            self.turn(node, panel, to_host);
        }
    }

    /// Lets a node poll once, and sends what it wrote.
    fn turn(&mut self, node: NodeId, panel: &Panel, to_host: &mut ToHost<'_>) {
        let this = &mut self.nodes[node];
        if this.is_erasing(self.now) {
            return;
        }
        let moved = this.poll(self.clocks_ms[node]);
        let stall = self.erase.saturating_mul(this.flash.take_erases());
        if !stall.is_zero() {
            self.stall(node, stall, panel, to_host);
        } else if moved {
            self.transmit(node, panel, to_host);
            self.wake(node);
        }
    }

    /// Makes a node deaf and mute, even in the middle of a frame.
    fn stall(&mut self, node: NodeId, time: Duration, panel: &Panel, to_host: &mut ToHost<'_>) {
        let end = self.now.saturating_add(time);
        self.nodes[node].stall(self.now..end);
        self.agenda.add(end, Event::EraseEnds(node));
        for sender in self.nodes[node].senders() {
            self.end_run(node, sender, panel, to_host);
        }
    }

    fn transmit(&mut self, node: NodeId, panel: &Panel, to_host: &mut ToHost<'_>) {
        for sender in self.nodes[node].senders() {
            if self.baud.is_some() {
                self.begin_run(node, sender);
            } else if let Some(run) = self.nodes[node].wire(sender).take_written(self.now) {
                self.carry(node, sender, run, panel, to_host);
            }
        }
    }

    fn begin_run(&mut self, node: NodeId, sender: Sender) {
        if let Some(end) = self.nodes[node].wire(sender).begin_run(self.now) {
            self.agenda.add(end, Event::RunEnds(node, sender));
        }
    }

    fn end_run(&mut self, node: NodeId, sender: Sender, panel: &Panel, to_host: &mut ToHost<'_>) {
        if let Some(run) = self.nodes[node].wire(sender).end_run(self.now) {
            self.carry(node, sender, run, panel, to_host);
        }
    }

    /// Brings a run to the other end of its line.
    fn carry(
        &mut self,
        node: NodeId,
        sender: Sender,
        mut run: Run,
        panel: &Panel,
        to_host: &mut ToHost<'_>,
    ) {
        match sender {
            Sender::HostPort => to_host(node, &run.bytes),
            Sender::Host => self.deliver(node, Sender::HostPort, &run),
            Sender::Port(index) => {
                let near = End { node, port: self.nodes[node].port_number(index) };
                if let Some(far) = panel.other_end(near)
                    && let Some(far_port) = self.nodes[far.node].find_port(far.port)
                {
                    panel.note_crossing(near, &run.bytes);
                    panel.noise(node, far.node).damage(&mut run.bytes, &mut self.rng);
                    self.deliver(far.node, far_port, &run);
                }
            }
        }
    }

    fn deliver(&mut self, node: NodeId, port: Sender, run: &Run) {
        if self.nodes[node].receive(port, run) {
            self.wake(node);
        }
    }

    fn tick(&mut self, node: NodeId, step: Duration) {
        self.clocks_ms[node] = self.clocks_ms[node].wrapping_add(step.as_millis() as u32);
        self.wake(node);
    }

    fn handle(&mut self, event: Event, panel: &Panel, to_host: &mut ToHost<'_>) {
        match event {
            Event::SharedTick => {
                self.agenda.add(self.now + SHARED_TICK, event);
                panel.nodes().for_each(|node| self.tick(node, SHARED_TICK));
            }
            Event::BoardTick(node) => {
                self.agenda.add(self.now + BOARD_TICK, event);
                self.tick(node, BOARD_TICK);
            }
            Event::RunEnds(node, sender) if self.nodes[node].wire(sender).run_ends_at(self.now) => {
                self.end_run(node, sender, panel, to_host);
                self.begin_run(node, sender);
                // The router fills the room at this same instant, so the line has no gap.
                self.wake(node);
            }
            Event::EraseEnds(node) if !self.nodes[node].is_erasing(self.now) => {
                self.transmit(node, panel, to_host);
                self.wake(node);
            }
            // An erase or a power cut has overtaken it.
            Event::RunEnds(..) | Event::EraseEnds(_) => {}
        }
    }

    /// How far the clock may move in this step. In real time, that takes a wait.
    fn horizon(&mut self, pace: Pace<'_>) -> Result<Duration, Error> {
        let due = self.agenda.next_time();
        let horizon = if pace.terminals.is_empty() {
            self.wall = None;
            if self.baud.is_some() { self.now + MOMENT } else { due }
        } else {
            let wall = self.wall.get_or_insert_with(|| Wall::starting_at(self.now));
            wall.wait(due, pace.terminals)?
        };
        Ok(horizon.min(pace.until).max(self.now))
    }
}

impl Machines for Native {
    fn start(&mut self, node: NodeId) -> Result<(), Error> {
        self.nodes[node].start(serial_of(node), self.memory);
        self.wake(node);
        Ok(())
    }

    fn stop(&mut self, node: NodeId) {
        self.nodes[node].stop();
    }

    fn has_port(&self, end: End) -> bool {
        self.nodes[end.node].find_port(end.port).is_some()
    }

    fn send(&mut self, node: NodeId, bytes: &[u8]) {
        if self.baud.is_some() {
            self.nodes[node].wire(Sender::Host).queue(bytes);
            self.begin_run(node, Sender::Host);
        } else {
            self.deliver(node, Sender::HostPort, &Run { bytes: bytes.to_vec(), begun: self.now });
        }
    }

    fn step(
        &mut self,
        panel: &Panel,
        pace: Pace<'_>,
        to_host: &mut ToHost<'_>,
    ) -> Result<(), Error> {
        if !self.ready.is_empty() {
            self.take_turns(panel, to_host);
            return Ok(());
        }
        let mut horizon = self.horizon(pace)?;
        while let Some((time, event)) = self.agenda.take_due(horizon) {
            self.now = time;
            // The clock stops when a host gets bytes, so that it can answer them at once.
            let to_host = &mut |node, bytes: &[u8]| {
                horizon = time;
                to_host(node, bytes);
            };
            self.handle(event, panel, to_host);
            self.take_turns(panel, to_host);
        }
        self.now = horizon;
        Ok(())
    }

    fn elapsed(&self) -> Duration {
        self.now
    }

    /// Enough for the longest frame to pass every node and come back. Without a baud rate, only an
    /// erase keeps a frame under way while the clock moves.
    fn packet_lifetime(&self) -> Duration {
        let frame_time = byte_time(self.baud) * self.memory.abilities.frame_bytes;
        (frame_time * (2 * self.nodes.len() as u32 + FRAMES_AHEAD)).saturating_add(self.erase)
    }

    fn has_host_port(&self, _: NodeId) -> bool {
        true
    }

    fn sends_greetings(&self, _: NodeId) -> bool {
        true
    }

    fn baud(&self) -> Option<u32> {
        self.baud
    }

    fn has_noise(&self) -> bool {
        true
    }
}

/// Chooses the boards' memory, and gives the records of the table file's nodes.
fn fit(
    provisioning: &Provisioning<'_>,
    options: &EmulatorOptions,
) -> Result<(Memory, Vec<Vec<u8>>), Error> {
    let nodes: Vec<_> = provisioning.table.network().nodes().collect();
    let fit_into =
        |memory: Memory| Ok((memory, provisioning.fitted_records(&nodes, &memory.abilities)?));
    if options.small_buffers {
        fit_into(Memory::SMALL)
    } else if options.baud.is_some() {
        // At a real speed, the size of the queues decides what is lost.
        fit_into(Memory::SMALL).or_else(|_| fit_into(Memory::LARGE))
    } else {
        fit_into(Memory::LARGE)
    }
}

fn byte_time(baud: Option<u32>) -> Duration {
    baud.map_or(Duration::ZERO, |baud| Duration::from_secs(BITS_PER_BYTE) / baud)
}
