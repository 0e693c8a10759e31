//! The nodes' host ports, for a program in this process.

use std::time::Duration;

use hoplabel_encoder::NodeId;

use super::Emulator;
use super::machines::Pace;
use crate::{Error, Line};

/// The speed that is claimed for links on which bytes take no time.
const NOMINAL_BAUD: u32 = 115_200;

impl<'a> Emulator<'a> {
    /// A node's host port, for a [`Host`](crate::Host) in this process.
    pub fn line(&mut self, node: NodeId) -> impl Line {
        self.host_port(node)
    }

    /// Like [`line`](Self::line), with the emulator still within reach.
    pub fn host_port(&mut self, node: NodeId) -> HostPort<'_, 'a> {
        self.taps.insert(node, Vec::new());
        HostPort { emulator: self, node }
    }

    /// Sends bytes into a node's host port, after any that are still on their way there.
    pub fn inject(&mut self, node: NodeId, bytes: &[u8]) {
        self.machines.send(node, bytes);
    }

    /// What has left a node's host port since the last call for that node. The first call starts
    /// the collecting, and gives nothing. It takes nothing away from a line or a terminal.
    pub fn take_host_output(&mut self, node: NodeId) -> Vec<u8> {
        std::mem::take(self.recordings.entry(node).or_default())
    }
}

/// The [`Line`] to one emulated node.
pub struct HostPort<'e, 'a> {
    emulator: &'e mut Emulator<'a>,
    node: NodeId,
}

impl<'a> HostPort<'_, 'a> {
    /// The emulator, to change the network while the line is in use.
    pub fn emulator(&mut self) -> &mut Emulator<'a> {
        self.emulator
    }

    fn unread(&mut self) -> &mut Vec<u8> {
        self.emulator.taps.entry(self.node).or_default()
    }
}

impl Line for HostPort<'_, '_> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.emulator.inject(self.node, bytes);
        Ok(())
    }

    fn receive(&mut self) -> Result<Vec<u8>, Error> {
        if self.unread().is_empty() {
            self.emulator.step(Pace::FREE)?;
            self.emulator.replies.clear();
        }
        Ok(std::mem::take(self.unread()))
    }

    fn elapsed(&self) -> Duration {
        self.emulator.elapsed()
    }

    fn baud(&self) -> u32 {
        self.emulator.machines.baud().unwrap_or(NOMINAL_BAUD)
    }
}

impl Drop for HostPort<'_, '_> {
    fn drop(&mut self) {
        self.emulator.taps.remove(&self.node);
    }
}
