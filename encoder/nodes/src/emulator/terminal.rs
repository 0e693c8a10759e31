//! A node's host port as a pseudo-terminal, which other programs open as they would a serial port.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use hoplabel_encoder::NodeId;
use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::fs::{Mode, OFlags};
use rustix::io::{Errno, FdFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions};

use super::Emulator;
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
}

impl Emulator<'_> {
    /// Runs the network in real time for a moment, with a node's host port on the terminal. Call it
    /// in a loop.
    pub fn serve(&mut self, node: NodeId, terminal: &Terminal) -> Result<(), Error> {
        if self.tap.as_ref().is_none_or(|(tapped, _)| *tapped != node) {
            self.tap = Some((node, Vec::new()));
        }
        let (mut master, mut buffer) = (&terminal.master, [0; 4096]);
        match master.read(&mut buffer) {
            Ok(length) => self.machines.send(node, &buffer[..length]),
            Err(error)
                if matches!(
                    error.kind(),
                    io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted
                ) => {}
            Err(error) => return Err(Error::io(terminal.path.display())(error)),
        }
        self.step(Some(master))?;
        // What nobody reads is lost once the terminal is full, as on a real port.
        _ = master.write_all(&self.take_tapped());
        Ok(())
    }
}

pub(super) fn wait_for_input(file: &File, timeout: Duration) -> Result<(), Error> {
    poll(&mut [PollFd::new(file, PollFlags::IN)], timeout)
}

/// Waits until one of `fds` is ready, the time is up, or a signal comes.
pub(super) fn poll(fds: &mut [PollFd<'_>], timeout: Duration) -> Result<(), Error> {
    match rustix::event::poll(fds, Timespec::try_from(timeout).ok().as_ref()) {
        Ok(_) | Err(Errno::INTR) => Ok(()),
        Err(error) => Err(Error::io("waiting for the nodes")(error)),
    }
}
