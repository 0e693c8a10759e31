//! A network of emulated nodes.
//!
//! Every cable runs through the emulator, which can so cut and move it. The emulator is also every
//! node's host. Nodes tell their hosts when they start and when a port changes, and it waits for
//! those notices, never for a length of time.

mod native;
mod packets;
mod panel;
#[cfg(unix)]
mod qemu;
#[cfg(unix)]
mod terminal;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use hoplabel_encoder::network::End;
use hoplabel_encoder::{Network, NodeId, Table};
use hoplabel_router::wire::{Kind, LinkState, Notice, PortReport, Serial};

use self::panel::Panel;
#[cfg(unix)]
pub use self::terminal::Terminal;
use crate::check::shown;
use crate::host::Deframer;
use crate::{Error, Provisioning};

/// How an emulated network differs from its table file, and how it is run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EmulatorOptions {
    /// Cable the nodes like this instead. Its nodes that the table file lacks are blank.
    pub wiring: Option<Network>,
    /// Nodes that start with the key alone.
    pub blank: Vec<NodeId>,
    /// Under QEMU, load the images that [`provision`](super::provision) wrote into this folder.
    pub images: Option<PathBuf>,
    /// The longest wait for the nodes to start, or to notice a change.
    pub timeout: Duration,
    /// Once this is raised, whatever is under way ends with [`Error::Interrupted`].
    pub interrupted: Arc<AtomicBool>,
}

impl Default for EmulatorOptions {
    fn default() -> Self {
        let timeout = Duration::from_secs(120);
        Self { wiring: None, blank: Vec::new(), images: None, timeout, interrupted: Arc::default() }
    }
}

/// What runs the nodes. Each is stopped until it is started.
trait Machines {
    fn start(&mut self, node: NodeId) -> Result<(), Error>;
    fn stop(&mut self, node: NodeId);
    fn has_port(&self, end: End) -> bool;
    /// Sends bytes into a node's host port.
    fn send(&mut self, node: NodeId, bytes: &[u8]);
    /// Lets something happen, or a moment pass, and hands what leaves the host ports to `to_host`.
    ///
    /// With a `terminal`, time passes as on the wall, and a wait ends when it can be read.
    fn step(
        &mut self,
        panel: &Panel,
        terminal: Option<&File>,
        to_host: &mut dyn FnMut(NodeId, &[u8]),
    ) -> Result<(), Error>;
    fn elapsed(&self) -> Duration;
    /// How long after a packet was sent it is known to be lost.
    fn packet_lifetime(&self) -> Duration;
    fn sends_greetings(&self) -> bool;
}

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
    /// The node that a host or a terminal is attached to, and what it has sent.
    tap: Option<(NodeId, Vec<u8>)>,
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
        let machines = native::Native::new(provisioning, &panel, &options.blank)?;
        Self::boot(provisioning.table, Box::new(machines), panel, options)
    }

    /// Runs `firmware` in one QEMU for each node, and waits until the network is up. `log` gets each
    /// line that a node logs, after the node's name.
    #[cfg(unix)]
    pub fn qemu(
        provisioning: &Provisioning<'a>,
        firmware: &super::Firmware,
        options: EmulatorOptions,
        log: impl FnMut(&str, &str) + 'a,
    ) -> Result<Self, Error> {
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
        panel: Panel,
        options: EmulatorOptions,
    ) -> Result<Self, Error> {
        let mut emulator = Self {
            table,
            machines,
            watches: panel.nodes().map(|_| Watch::default()).collect(),
            panel,
            changes: 0,
            replies: Vec::new(),
            tap: None,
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

    /// Waits until every node knows what is behind each of its ports, and says how long that took.
    pub fn settle(&mut self) -> Result<Duration, Error> {
        let begun = self.machines.elapsed();
        while let Some(node) = self.panel.nodes().find(|&node| !self.is_settled(node)) {
            let changes = self.changes;
            while self.changes == changes {
                if self.machines.elapsed() - begun > self.timeout {
                    let what = if self.watches[node].state == Power::Running {
                        "noticed its cables"
                    } else {
                        "started"
                    };
                    let (name, seconds) =
                        (shown(self.panel.name(node)), self.timeout.as_secs_f64());
                    return Err(Error::Network(format!(
                        "{name} has not {what} within the time-out of {seconds} s"
                    )));
                }
                self.step(None)?;
                self.replies.clear();
            }
        }
        Ok(self.machines.elapsed() - begun)
    }

    fn is_settled(&self, node: NodeId) -> bool {
        let watch = &self.watches[node];
        if watch.state != Power::Running || !self.machines.sends_greetings() {
            return watch.state != Power::Starting;
        }
        let mut live = self
            .panel
            .cables_of(node)
            .filter(|(_, far)| self.watches[far.node].state != Power::Off);
        let hearing = watch.ports.values().filter(|report| report.heard.is_some()).count();
        hearing == live.clone().count()
            && live.all(|(near, far)| {
                let Some(PortReport { state, heard: Some(heard), .. }) =
                    watch.ports.get(&near.port)
                else {
                    return false;
                };
                (heard.serial, heard.port) == (serial_of(far.node), far.port)
                    && heard.state != LinkState::Silent
                    && *state != LinkState::OneWay
            })
    }

    fn step(&mut self, terminal: Option<&File>) -> Result<(), Error> {
        if self.interrupted.load(Ordering::Relaxed) {
            return Err(Error::Interrupted);
        }
        self.machines.step(&self.panel, terminal, &mut |node, bytes| {
            if let Some((_, tapped)) = self.tap.as_mut().filter(|(tapped, _)| *tapped == node) {
                tapped.extend(bytes);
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

/// The serial number of the board that a node runs on.
fn serial_of(node: NodeId) -> Serial {
    let mut serial = [0; 12];
    serial[8..].copy_from_slice(&(u32::from(node) + 1).to_be_bytes());
    Serial(serial)
}
