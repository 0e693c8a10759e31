//! Nodes that are the real firmware, each in a QEMU of its own.
//!
//! Each UART is a socket pair, and one loop carries the bytes between them. That loop never waits
//! to write, so no QEMU can hold up another.

mod process;

use std::fs::File;
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use hoplabel_encoder::NodeId;
use hoplabel_encoder::network::End;
use hoplabel_router::wire::Abilities;
use rustix::event::{PollFd, PollFlags};

use self::process::{Launcher, Load, Process};
use super::machines::{Machines, Pace, ToHost, serial_of};
use super::options::EmulatorOptions;
use super::panel::Panel;
use super::wait;
use crate::image::Image;
use crate::{Error, Firmware, Format, Provisioning, manifest};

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
    loads: Vec<Load>,
    launcher: Launcher,
    abilities: Abilities,
    formats: Option<defmt_decoder::Table>,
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
        if !firmware.is_for_qemu() {
            return Err(Error::file(
                &firmware.path,
                "this build is for real chips; `cargo xtask firmware` builds the one for QEMU",
            ));
        }
        let (board, network) = (firmware.board(), provisioning.table.network());
        let records =
            provisioning.fitted_records(&network.nodes().collect::<Vec<_>>(), &board.abilities)?;
        let mut ends = panel.nodes().flat_map(|node| panel.cables_of(node)).map(|(near, _)| near);
        if let Some(end) = ends.find(|end| u32::from(end.port) >= board.abilities.ports) {
            let problem = format!(
                "the wiring uses its port {}, and the board has {} ports",
                end.port, board.abilities.ports
            );
            return Err(Error::unfit(panel.name(end.node), problem, None));
        }
        let files = options
            .images
            .as_ref()
            .map(|folder| manifest::images(folder, provisioning.table))
            .transpose()?;
        let load = |node: NodeId| {
            let record = records.get(node.index()).filter(|_| !options.blank.contains(&node));
            match (&files, record) {
                (Some(files), Some(_)) => files[node].clone().map(Load::File).ok_or_else(|| {
                    Error::Request(format!(
                        "the manifest lists no image for {:?}",
                        panel.name(node)
                    ))
                }),
                _ => Image::new(&board, provisioning, record.map(Vec::as_slice))
                    .render(Format::Hex, None)
                    .map(Load::Hex),
            }
        };
        Ok(Self {
            processes: panel.nodes().map(|_| None).collect(),
            loads: panel.nodes().map(load).collect::<Result<_, _>>()?,
            formats: defmt_decoder::Table::parse(&firmware.elf).map_err(|error| {
                Error::file(&firmware.path, format_args!("its log cannot be decoded: {error}"))
            })?,
            launcher: Launcher::new(firmware)?,
            abilities: board.abilities,
            log,
            packet_lifetime: PACKET_LIFETIME.min(options.timeout),
            begun: Instant::now(),
        })
    }

    /// The host's UART comes after the ports.
    fn host_uart(&self) -> usize {
        self.abilities.ports as usize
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
        let (Some(process), Some(formats)) = (&mut self.processes[node], &self.formats) else {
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
        let uarts = self.host_uart() + 1;
        self.processes[node] =
            Some(self.launcher.launch(&self.loads[node], serial_of(node), uarts)?);
        Ok(())
    }

    fn stop(&mut self, node: NodeId) {
        self.processes[node] = None;
    }

    fn has_port(&self, end: End) -> bool {
        usize::from(end.port) < self.host_uart()
    }

    fn send(&mut self, node: NodeId, bytes: &[u8]) {
        self.queue(node, self.host_uart(), bytes);
    }

    fn step(
        &mut self,
        panel: &Panel,
        pace: Pace<'_>,
        to_host: &mut ToHost<'_>,
    ) -> Result<(), Error> {
        self.write_backlogs();
        let (mut buffer, host_uart) = ([0; 4096], self.host_uart());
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
                (Source::Uart(index), Ok(bytes)) if index == host_uart => {
                    process.heard_from();
                    to_host(node, bytes);
                }
                (Source::Uart(index), Ok(bytes)) => {
                    if let Some(far) = panel.other_end(End { node, port: index as u16 }) {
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

    fn sends_greetings(&self) -> bool {
        self.abilities.has(Abilities::WIRING)
    }

    fn baud(&self) -> Option<u32> {
        None
    }

    fn has_noise(&self) -> bool {
        false
    }
}
