//! The bytes that nodes and hosts share: frames, messages, records, and the firmware's descriptor.
//!
//! `docs/wire-format.md` specifies them. No reader here panics, whatever bytes it is given.

mod annex;
mod checksum;
mod cobs;
pub(crate) mod codec;
mod counters;
mod descriptor;
mod frame;
mod health;
mod identity;
mod layout;
mod message;
mod order;
mod record;
mod segment;
pub mod slot;
mod stretch;

pub use annex::Bypass;
pub use counters::{Cause, Counters};
pub use descriptor::{Abilities, Descriptor};
pub use frame::{Detour, Frame, Kind, Waypoint};
pub use health::{Health, LinkErrors, PortHealth, Probes, ResetCause};
pub use identity::{Identity, Serial, TableId};
pub use message::{Answer, Greeting, Held, LinkState, Notice, PortReport, Question, Status, Trace};
pub use order::{Key, Order, Refusal, Revision, Step};
pub use record::{Cable, Fault, List, Peer, Record};
pub use segment::{Segment, Verb};

pub(crate) use self::checksum::crc;
use self::checksum::{CRC_BYTES, without_crc};
pub(crate) use self::codec::parse;
pub(crate) use self::record::Contents;
pub(crate) use self::stretch::Stretch;

/// A count from the wire. One that a 16-bit chip cannot hold becomes one that nothing there reaches.
pub(crate) fn as_usize(count: u32) -> usize {
    count.try_into().unwrap_or(usize::MAX)
}

/// A count for the wire, capped at the most that it holds.
pub(crate) fn as_u32(count: usize) -> u32 {
    count.try_into().unwrap_or(u32::MAX)
}
