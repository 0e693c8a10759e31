//! A node's host port as a pseudo-terminal, which other programs open as they would a serial port.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use hoplabel_encoder::NodeId;
use rustix::fs::{Mode, OFlags};
use rustix::io::FdFlags;
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions};

use super::Emulator;
use super::machines::Pace;
use crate::Error;

/// A pseudo-terminal in raw mode. It goes away when this is dropped.
#[derive(Debug)]
pub struct Terminal {
    master: File,
    /// Held open, so that the terminal does not hang up between two clients.
    _slave: OwnedFd,
    path: PathBuf,
}

impl Terminal {
    /// Makes a new one.
    pub fn open() -> Result<Self, Error> {
        let open = || -> rustix::io::Result<Self> {
            let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
            rustix::io::fcntl_setfd(&master, FdFlags::CLOEXEC)?;
            rustix::io::ioctl_fionbio(&master, true)?;
            pty::grantpt(&master)?;
            pty::unlockpt(&master)?;
            let path =
                PathBuf::from(OsString::from_vec(pty::ptsname(&master, Vec::new())?.into_bytes()));
            let slave = rustix::fs::open(
                &path,
                OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC,
                Mode::empty(),
            )?;
            let mut settings = termios::tcgetattr(&slave)?;
            settings.make_raw();
            termios::tcsetattr(&slave, OptionalActions::Now, &settings)?;
            Ok(Self { master: master.into(), _slave: slave, path })
        };
        open().map_err(Error::io("a pseudo-terminal"))
    }

    /// The device that clients open.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What a client has written, without waiting.
    fn read<'b>(&self, buffer: &'b mut [u8]) -> Result<&'b [u8], Error> {
        match (&self.master).read(buffer) {
            Ok(length) => Ok(&buffer[..length]),
            Err(error) => match error.kind() {
                io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted => Ok(&[]),
                _ => Err(Error::io(self.path.display())(error)),
            },
        }
    }
}

impl Emulator<'_> {
    /// Runs the network in real time for a moment, with a node's host port on the terminal. Call it
    /// in a loop.
    pub fn serve(&mut self, node: NodeId, terminal: &Terminal) -> Result<(), Error> {
        self.serve_all(&[(node, terminal)])
    }

    /// Like [`serve`](Self::serve), for several nodes, each with its terminal.
    pub fn serve_all(&mut self, attached: &[(NodeId, &Terminal)]) -> Result<(), Error> {
        let mut buffer = [0; 4096];
        for &(node, terminal) in attached {
            self.require_host_port(node)?;
            self.taps.entry(node).or_default();
            match terminal.read(&mut buffer)? {
                [] => {}
                bytes => self.inject(node, bytes),
            }
        }
        let masters: Vec<_> = attached.iter().map(|(_, terminal)| &terminal.master).collect();
        self.step(Pace { terminals: &masters, ..Pace::FREE })?;
        self.replies.clear();
        for (node, terminal) in attached {
            // What nobody reads is lost once the terminal is full, as on a real port.
            _ = (&terminal.master).write_all(&self.taps[node]);
        }
        self.taps.values_mut().for_each(Vec::clear);
        Ok(())
    }
}
