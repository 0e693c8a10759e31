//! A host's end of the line.

use std::hash::BuildHasher;
use std::time::Duration;

use hoplabel_router::wire::Frame;

use super::frames::Deframer;
use super::line::Line;
use crate::Error;
use crate::record::encoded;

/// A client of one node's host port.
pub struct Host<L> {
    pub(super) line: L,
    pub(super) timeout: Duration,
    pub(super) deframer: Deframer,
    last_id: u32,
}

impl<L: Line> Host<L> {
    /// A host that waits for an echo or a trace no longer than `timeout`. It repeats a management
    /// request for three times as long, and longer by the time that its path takes.
    pub fn new(line: L, timeout: Duration) -> Self {
        // A late reply to an earlier host must not pass for a reply to this one.
        let last_id = std::hash::RandomState::new().hash_one(()) as u32;
        Self { line, timeout, deframer: Deframer::default(), last_id }
    }

    /// The time on the line's clock.
    pub(crate) fn now(&self) -> Duration {
        self.line.elapsed()
    }

    pub(crate) fn baud(&self) -> u32 {
        self.line.baud()
    }

    pub(crate) fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.line.send(bytes)
    }

    /// Waits a moment, and gives the frames that have come, each in postcard.
    pub(crate) fn receive_frames(&mut self) -> Result<Vec<Vec<u8>>, Error> {
        let mut frames = Vec::new();
        self.deframer.feed(&self.line.receive()?, |frame| frames.push(encoded(&frame)));
        Ok(frames)
    }

    /// Lets the network run until the line's clock reads `end`.
    pub(crate) fn wait_until(&mut self, end: Duration) -> Result<(), Error> {
        while self.now() < end {
            self.deframer.feed(&self.line.receive()?, |_| {});
        }
        Ok(())
    }

    /// Sends a frame, and waits for one that `pick` takes.
    pub(super) fn exchange<T>(
        &mut self,
        bytes: &[u8],
        mut pick: impl FnMut(Frame<'_>) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        self.line.send(bytes)?;
        let deadline = self.line.elapsed().saturating_add(self.timeout);
        let mut picked = None;
        while picked.is_none() && self.line.elapsed() <= deadline {
            self.deframer.feed(&self.line.receive()?, |frame| {
                picked = picked.take().or_else(|| pick(frame));
            });
        }
        Ok(picked)
    }

    pub(crate) fn next_id(&mut self) -> u32 {
        self.last_id = self.last_id.wrapping_add(1);
        self.last_id
    }
}
