//! What the emulator needs from whatever runs its nodes.

use std::fs::File;
use std::time::Duration;

use hoplabel_encoder::NodeId;
use hoplabel_encoder::network::End;
use hoplabel_router::wire::Serial;

use super::panel::Panel;
use crate::Error;

/// Takes the bytes that leave a node's host port.
pub(super) type ToHost<'a> = dyn FnMut(NodeId, &[u8]) + 'a;

/// What runs the nodes. Each is stopped until it is started.
pub(super) trait Machines {
    fn start(&mut self, node: NodeId) -> Result<(), Error>;
    fn stop(&mut self, node: NodeId);
    fn has_port(&self, end: End) -> bool;
    /// Sends bytes into a node's host port.
    fn send(&mut self, node: NodeId, bytes: &[u8]);
    /// Lets something happen, or a moment pass.
    fn step(
        &mut self,
        panel: &Panel,
        pace: Pace<'_>,
        to_host: &mut ToHost<'_>,
    ) -> Result<(), Error>;
    fn elapsed(&self) -> Duration;
    /// How long after a packet was sent it is known to be lost.
    fn packet_lifetime(&self) -> Duration;
    fn sends_greetings(&self, node: NodeId) -> bool;
    fn has_host_port(&self, node: NodeId) -> bool;
    /// The speed of the links, if bytes take their time on them.
    fn baud(&self) -> Option<u32>;
    /// Whether the cables are as noisy as the panel says.
    fn has_noise(&self) -> bool;
}

/// How time passes during a step.
#[derive(Clone, Copy)]
pub(super) struct Pace<'a> {
    /// An emulated clock goes no further than this.
    pub until: Duration,
    /// If there are any, time passes as on the wall, and a wait ends when one can be read.
    pub terminals: &'a [&'a File],
}

impl Pace<'_> {
    /// As fast as the machine can.
    pub const FREE: Self = Self { until: Duration::MAX, terminals: &[] };
}

/// The serial number of the board that a node runs on.
pub(super) fn serial_of(node: NodeId) -> Serial {
    let mut serial = [0; 12];
    serial[8..].copy_from_slice(&(u32::from(node) + 1).to_be_bytes());
    Serial(serial)
}
