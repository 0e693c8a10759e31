//! A network of emulated nodes.
//!
//! Every cable runs through the emulator, which can so cut and move it. The emulator is also every
//! node's host. Nodes tell their hosts when they start and when a port changes, and it waits for
//! those notices, never for a length of time.

mod broadcast;
mod host_port;
mod machines;
mod native;
mod noise;
mod options;
mod packets;
mod panel;
#[cfg(unix)]
mod qemu;
mod settle;
#[cfg(unix)]
mod terminal;
#[cfg(test)]
mod tests;
mod wait;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use hoplabel_encoder::network::End;
use hoplabel_encoder::{NodeId, Table};
use hoplabel_router::wire::{Kind, Notice, PortReport};

pub use self::broadcast::Spread;
pub use self::host_port::HostPort;
use self::machines::{Machines, Pace};
use self::noise::Noise;
pub use self::options::EmulatorOptions;
use self::panel::Panel;
#[cfg(unix)]
pub use self::terminal::Terminal;
use crate::error::shown;
use crate::host::Deframer;
use crate::{Error, Lack, ModelError, Provisioning};

/// What the emulator knows of a node from its host port.
#[derive(Default)]
struct Watch {
    state: Power,
    deframer: Deframer,
    ports: BTreeMap<u16, PortReport>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Power {
    #[default]
    Off,
    Starting,
    Running,
}

/// A running network. Dropping it ends every node.
///
/// The table file's nodes keep their ids. Those that only the wiring has come after them.
pub struct Emulator<'a> {
    table: &'a Table,
    machines: Box<dyn Machines + 'a>,
    panel: Panel,
    watches: Vec<Watch>,
    /// How many notices there have been.
    changes: u64,
    /// Frames other than notices that have left host ports, for whoever is waiting for one.
    replies: Vec<Vec<u8>>,
    /// The nodes that a line or a terminal is attached to, and what each has sent to it.
    taps: BTreeMap<NodeId, Vec<u8>>,
    /// The same for [`take_host_output`](Self::take_host_output).
    recordings: BTreeMap<NodeId, Vec<u8>>,
    last_trace_id: u32,
    timeout: Duration,
    interrupted: Arc<AtomicBool>,
}

impl<'a> Emulator<'a> {
    /// Runs the router library in this process, on a clock of its own, and waits until the network
    /// is up. Each node has ports 0 to 4, and any others that its cables use.
    pub fn native(
        provisioning: &Provisioning<'a>,
        options: EmulatorOptions,
    ) -> Result<Self, Error> {
        let panel = Panel::new(
            provisioning.table.network(),
            options.wiring.as_ref(),
            native::MAX_NODES,
            "in one process",
        )?;
        let machines = native::Native::new(provisioning, &panel, &options)?;
        Self::boot(provisioning.table, Box::new(machines), panel, options)
    }

    /// Runs `firmware` in one QEMU for each node, and waits until the network is up. `log` gets each
    /// line that a node logs, after the node's name. A node whose [image](EmulatorOptions::images)
    /// is an ELF file runs the firmware in that.
    #[cfg(unix)]
    pub fn qemu(
        provisioning: &Provisioning<'a>,
        firmware: &super::Firmware,
        options: EmulatorOptions,
        log: impl FnMut(&str, &str) + 'a,
    ) -> Result<Self, Error> {
        if options.baud.is_some() || options.noise != 0.0 || !options.erase.is_zero() {
            return Err(ModelError::UnderQemu.into());
        }
        let panel = Panel::new(
            provisioning.table.network(),
            options.wiring.as_ref(),
            qemu::MAX_NODES,
            "under QEMU",
        )?;
        let machines = qemu::Qemu::new(provisioning, firmware, &panel, &options, Box::new(log))?;
        Self::boot(provisioning.table, Box::new(machines), panel, options)
    }

    fn boot(
        table: &'a Table,
        machines: Box<dyn Machines + 'a>,
        mut panel: Panel,
        options: EmulatorOptions,
    ) -> Result<Self, Error> {
        panel.set_background_noise(Noise::new(options.noise)?);
        let mut emulator = Self {
            table,
            machines,
            watches: panel.nodes().map(|_| Watch::default()).collect(),
            panel,
            changes: 0,
            replies: Vec::new(),
            taps: BTreeMap::new(),
            recordings: BTreeMap::new(),
            last_trace_id: 0,
            timeout: options.timeout,
            interrupted: options.interrupted,
        };
        emulator.panel.nodes().try_for_each(|node| emulator.start(node))?;
        emulator.settle()?;
        Ok(emulator)
    }

    /// How many nodes there are, those that only the wiring has included.
    pub fn node_count(&self) -> usize {
        self.watches.len()
    }

    /// The node of this name, in the table file or the wiring.
    pub fn find(&self, name: &str) -> Result<NodeId, Error> {
        self.panel.find(name).map_or_else(|| Ok(self.table.network().find(name)?), Ok)
    }

    /// Cuts one cable between two nodes: of several, the one that `a` routes by. Says how many are left.
    pub fn cut(&mut self, a: NodeId, b: NodeId) -> Result<usize, Error> {
        self.panel.cut(a, b, self.table.network())
    }

    /// Exchanges the plugs in two ports. If one is empty, the other's plug moves there.
    pub fn swap(&mut self, first: End, second: End) -> Result<(), Error> {
        if let Some(end) = [first, second].into_iter().find(|&end| !self.machines.has_port(end)) {
            return Err(Error::Request(format!(
                "{} has no port {}",
                shown(self.panel.name(end.node)),
                end.port
            )));
        }
        self.panel.swap(first, second);
        Ok(())
    }

    /// Puts back the cables that the two nodes started with between them.
    pub fn restore(&mut self, a: NodeId, b: NodeId) -> Result<(), Error> {
        self.panel.restore(a, b)
    }

    /// Puts every cable back where it started.
    pub fn restore_all(&mut self) {
        self.panel.restore_all();
    }

    /// Damages this share of the bytes on the cables between two native nodes, both ways, in place
    /// of [`EmulatorOptions::noise`].
    pub fn set_noise(&mut self, a: NodeId, b: NodeId, rate: f64) -> Result<(), Error> {
        if !self.machines.has_noise() {
            return Err(ModelError::UnderQemu.into());
        }
        self.panel.set_noise(a, b, Noise::new(rate)?)
    }

    /// Cuts a node's power.
    pub fn stop(&mut self, node: NodeId) {
        self.machines.stop(node);
        self.watches[node] = Watch::default();
    }

    /// Starts a node, or starts it again. Under QEMU it starts from its image, without its updates.
    pub fn start(&mut self, node: NodeId) -> Result<(), Error> {
        if self.interrupted.load(Ordering::Relaxed) {
            return Err(Error::Interrupted);
        }
        self.stop(node);
        self.machines.start(node)?;
        self.watches[node].state = Power::Starting;
        Ok(())
    }

    /// The time since the emulator began, on the clock that the nodes go by.
    pub fn elapsed(&self) -> Duration {
        self.machines.elapsed()
    }

    /// Lets this much time pass on that clock. Under QEMU it may be a moment more.
    pub fn run_for(&mut self, duration: Duration) -> Result<(), Error> {
        let until = self.elapsed().saturating_add(duration);
        while self.elapsed() < until {
            self.step(Pace { until, ..Pace::FREE })?;
            self.replies.clear();
        }
        Ok(())
    }

    fn require_host_port(&self, node: NodeId) -> Result<(), Error> {
        if self.machines.has_host_port(node) {
            return Ok(());
        }
        Err(Error::unable(self.panel.name(node), Lack::HostPort))
    }

    fn step(&mut self, pace: Pace<'_>) -> Result<(), Error> {
        if self.interrupted.load(Ordering::Relaxed) {
            return Err(Error::Interrupted);
        }
        self.machines.step(&self.panel, pace, &mut |node, bytes| {
            for listeners in [&mut self.taps, &mut self.recordings] {
                listeners.entry(node).and_modify(|unread| unread.extend(bytes));
            }
            let Watch { state, deframer, ports } = &mut self.watches[node];
            deframer.feed(bytes, |frame| {
                if frame.kind != Kind::Notice {
                    return self.replies.push(super::record::encoded(&frame));
                }
                self.changes += 1;
                match postcard::from_bytes(frame.payload) {
                    Ok(Notice::Started) => *state = Power::Running,
                    Ok(Notice::Port(report)) => _ = ports.insert(report.port, report),
                    _ => {}
                }
            });
        })
    }
}
