//! How a node and its links are doing.

use heapless::Vec;
use serde::{Deserialize, Serialize};

use super::Revision;

/// What a node knows of its own troubles.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Health {
    /// Why it last started.
    pub reset: ResetCause,
    /// The highest generation that it has ever begun to take, or 0.
    pub generation_floor: u32,
    /// The record of the update that is under way, if it has not restarted since that began.
    pub staging: Option<Revision>,
    /// The errors on its link to a host.
    pub host: LinkErrors,
    /// The next few ports.
    pub ports: Vec<PortHealth, 5>,
}

/// What has gone wrong on one port since its node started. The counts wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct PortHealth {
    /// The port.
    pub port: u16,
    /// Its link's errors.
    pub link: LinkErrors,
    /// The frames that arrived cut off, too long or with a wrong CRC.
    pub damaged: u32,
    /// The test frames that it has sent.
    pub sent: Probes,
    /// The test frames that its neighbour has sent, by the last one that arrived.
    pub heard: Probes,
    /// How many of those did not arrive.
    pub missed: u8,
}

/// A count of the test frames of the latest cable test.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Probes {
    /// The host's number for the test, or 0 before the first.
    pub test: u16,
    /// How many frames.
    pub count: u8,
}

impl Probes {
    /// How many test frames a node sends on each port.
    pub const BURST: u8 = 48;
    /// The payload of each.
    pub const PAYLOAD_BYTES: usize = 80;
}

/// Why a node last started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ResetCause {
    /// It was powered up or reset on purpose, or its board cannot tell.
    #[default]
    Normal,
    /// Its firmware hung, and the watchdog ran out.
    Watchdog,
    /// Its firmware panicked.
    Panic,
    /// Its processor faulted.
    Fault,
    /// Its stack overflowed.
    StackOverflow,
}

/// What has gone wrong on a link, below the frames. The counts wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct LinkErrors {
    /// Framing, parity and noise errors, breaks, and reads and writes that failed.
    pub errors: u32,
    /// The times that bytes were lost because they were not read in time.
    pub overruns: u32,
}
