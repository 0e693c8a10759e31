//! Nodes that are the real firmware, each in a QEMU of its own.
//!
//! Each UART is a socket pair, and one loop carries the bytes between them. That loop never waits
//! to write, so no QEMU can hold up another.

mod build;
mod listener;
mod process;

use std::fs::File;
use std::io::{self, Read, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

use hoplabel_encoder::NodeId;
use hoplabel_encoder::network::End;
use hoplabel_router::wire::Abilities;
use rustix::event::{PollFd, PollFlags};

use self::build::{Build, Load};
use self::process::{Launcher, Process};
use super::machines::{Machines, Pace, ToHost, serial_of};
use super::options::EmulatorOptions;
use super::panel::Panel;
use super::wait;
use crate::{Error, Firmware, Provisioning};

/// A node takes about 40 MB.
pub(super) const MAX_NODES: usize = 256;
/// How long the loop waits when nothing happens.
const MOMENT: Duration = Duration::from_millis(50);
/// Long enough for a machine that is far too busy. A node that drops a trace says so at once.
const PACKET_LIFETIME: Duration = Duration::from_secs(20);
/// What is kept for a UART that is not reading. More is lost, as it would be on a wire.
const BACKLOG_BYTES: usize = 1 << 16;

/// Takes a node's name and a line of its log.
type Log<'a> = Box<dyn FnMut(&str, &str) + 'a>;

pub(super) struct Qemu<'a> {
    /// For each node, `None` while it is stopped. They are ended before the launcher is.
    processes: Vec<Option<Process>>,
    builds: Vec<Rc<Build>>,
    loads: Vec<Load>,
    launcher: Launcher,
    log: Log<'a>,
    packet_lifetime: Duration,
    begun: Instant,
}

/// Something that can be read from a node.
#[derive(Clone, Copy)]
enum Source {
    Uart(usize),
    Log,
}

impl<'a> Qemu<'a> {
    pub fn new(
        provisioning: &Provisioning<'_>,
        firmware: &Firmware,
        panel: &Panel,
        options: &EmulatorOptions,
        log: Log<'a>,
    ) -> Result<Self, Error> {
        let (builds, loads) =
            build::of_nodes(provisioning, firmware, panel, options)?.into_iter().unzip();
        Ok(Self {
            processes: panel.nodes().map(|_| None).collect(),
            builds,
            loads,
            launcher: Launcher::new()?,
            log,
            packet_lifetime: PACKET_LIFETIME.min(options.timeout),
            begun: Instant::now(),
        })
    }

    fn prompt_silent_nodes(&mut self) {
        for (process, build) in self.processes.iter_mut().zip(&self.builds) {
            if let Some(Process { listener: Some(listener), uarts, .. }) = process
                && !build.abilities.has(Abilities::WIRING)
                && let Some(hello) = listener.prompt()
            {
                // If this one is lost, another follows.
                _ = uarts[0].socket.write(&hello);
            }
        }
    }

    fn queue(&mut self, node: NodeId, uart: usize, bytes: &[u8]) {
        if let Some(process) = &mut self.processes[node]
            && process.uarts[uart].backlog.len() < BACKLOG_BYTES
        {
            process.uarts[uart].backlog.extend(bytes);
        }
    }

    /// Writes what the sockets take. A node that is still starting would lose it, and gets nothing.
    fn write_backlogs(&mut self) {
        let listening =
            self.processes.iter_mut().flatten().filter(|process| process.is_listening());
        for uart in listening.flat_map(|process| &mut process.uarts) {
            // A QEMU that has gone is noticed by the end of its log.
            if !uart.backlog.is_empty()
                && let Ok(written) = uart.socket.write(&uart.backlog)
            {
                uart.backlog.drain(..written);
            }
        }
    }

    /// Waits a moment for anything to read, and gives all that there is.
    fn wait(&self, terminals: &[&File]) -> Result<Vec<(NodeId, Source)>, Error> {
        let (mut sources, mut fds) = (Vec::new(), Vec::new());
        for (node, process) in NodeId::all(self.processes.len()).zip(&self.processes) {
            let Some(process) = process else { continue };
            sources.push((node, Source::Log));
            fds.push(PollFd::new(&process.log, PollFlags::IN));
            for (index, uart) in process.uarts.iter().enumerate() {
                sources.push((node, Source::Uart(index)));
                fds.push(PollFd::new(&uart.socket, PollFlags::IN));
            }
        }
        fds.extend(terminals.iter().map(|terminal| PollFd::new(terminal, PollFlags::IN)));
        wait::poll(&mut fds, MOMENT)?;
        let ready = sources.into_iter().zip(&fds).filter(|(_, fd)| !fd.revents().is_empty());
        Ok(ready.map(|(source, _)| source).collect())
    }

    /// Decodes the frames of a node's log, each of which ends with a zero.
    fn print_log(&mut self, node: NodeId, name: &str, bytes: &[u8]) {
        let (Some(process), Some(formats)) =
            (&mut self.processes[node], &self.builds[node].formats)
        else {
            return;
        };
        for piece in bytes.split_inclusive(|&byte| byte == 0) {
            process.log_frame.extend(piece);
            if piece.ends_with(&[0]) {
                let mut decoder = formats.new_stream_decoder();
                decoder.received(&std::mem::take(&mut process.log_frame));
                if let Ok(frame) = decoder.decode() {
                    (self.log)(name, &frame.display_message().to_string());
                }
            }
        }
    }
}

impl Machines for Qemu<'_> {
    fn start(&mut self, node: NodeId) -> Result<(), Error> {
        let process =
            self.launcher.launch(&self.builds[node], &self.loads[node], serial_of(node))?;
        self.processes[node] = Some(process);
        Ok(())
    }

    fn stop(&mut self, node: NodeId) {
        self.processes[node] = None;
    }

    fn has_port(&self, end: End) -> bool {
        u32::from(end.port) < self.builds[end.node].abilities.ports
    }

    fn send(&mut self, node: NodeId, bytes: &[u8]) {
        if let Some(uart) = self.builds[node].host_uart() {
            self.queue(node, uart, bytes);
        }
    }

    fn step(
        &mut self,
        panel: &Panel,
        pace: Pace<'_>,
        to_host: &mut ToHost<'_>,
    ) -> Result<(), Error> {
        self.write_backlogs();
        self.prompt_silent_nodes();
        let mut buffer = [0; 4096];
        for (node, source) in self.wait(pace.terminals)? {
            let Some(process) = &mut self.processes[node] else { continue };
            let read = match source {
                Source::Uart(index) => process.uarts[index].socket.read(&mut buffer),
                Source::Log => process.log.read(&mut buffer),
            };
            match (source, read.map(|length| &buffer[..length])) {
                (_, Err(error)) if error.kind() == io::ErrorKind::Interrupted => {}
                (Source::Log, Ok([]) | Err(_)) => {
                    return Err(self.launcher.obituary(panel.name(node), process));
                }
                (Source::Log, Ok(bytes)) => self.print_log(node, panel.name(node), bytes),
                (Source::Uart(_), Ok([]) | Err(_)) => {}
                (Source::Uart(index), Ok(bytes))
                    if Some(index) == self.builds[node].host_uart() =>
                {
                    process.heard_from();
                    to_host(node, bytes);
                }
                (Source::Uart(index), Ok(bytes)) => {
                    let port = index as u16;
                    let far = panel.other_end(End { node, port });
                    if let Some(listener) = &mut process.listener {
                        to_host(node, &listener.overhear(port, far, bytes));
                        process.heard_from();
                    }
                    if let Some(far) = far {
                        panel.note_crossing(End { node, port }, bytes);
                        self.queue(far.node, far.port.into(), bytes);
                    }
                }
            }
        }
        Ok(())
    }

    fn elapsed(&self) -> Duration {
        self.begun.elapsed()
    }

    fn packet_lifetime(&self) -> Duration {
        self.packet_lifetime
    }

    fn sends_greetings(&self, node: NodeId) -> bool {
        self.builds[node].abilities.has(Abilities::WIRING)
    }

    fn has_host_port(&self, node: NodeId) -> bool {
        self.builds[node].host_uart().is_some()
    }

    fn baud(&self) -> Option<u32> {
        None
    }

    fn has_noise(&self) -> bool {
        false
    }
}
