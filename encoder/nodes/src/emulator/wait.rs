//! Sleeping until there is something to read.

use std::fs::File;
use std::time::Duration;

#[cfg(unix)]
use rustix::event::{PollFd, PollFlags, Timespec};

use crate::Error;

/// Waits until one of `files` can be read, the time is up, or a signal comes.
#[cfg(unix)]
pub(super) fn for_input(files: &[&File], timeout: Duration) -> Result<(), Error> {
    let mut fds: Vec<_> = files.iter().map(|file| PollFd::new(file, PollFlags::IN)).collect();
    poll(&mut fds, timeout)
}

/// Only Unix has terminals to wait for.
#[cfg(not(unix))]
pub(super) fn for_input(_: &[&File], timeout: Duration) -> Result<(), Error> {
    std::thread::sleep(timeout);
    Ok(())
}

/// Waits until one of `fds` is ready, the time is up, or a signal comes.
#[cfg(unix)]
pub(super) fn poll(fds: &mut [PollFd<'_>], timeout: Duration) -> Result<(), Error> {
    match rustix::event::poll(fds, Timespec::try_from(timeout).ok().as_ref()) {
        Ok(_) | Err(rustix::io::Errno::INTR) => Ok(()),
        Err(error) => Err(Error::io("waiting for the nodes")(error)),
    }
}
