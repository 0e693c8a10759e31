//! The bytes that nodes and hosts share: frames, messages, records, and the firmware's descriptor.
//!
//! `docs/wire-format.md` specifies them. No reader here panics, whatever bytes it is given.

mod cobs;
mod counters;
mod descriptor;
mod frame;
mod health;
mod identity;
mod message;
mod order;
mod record;
pub mod slot;

pub use counters::{Cause, Counters};
pub use descriptor::{Abilities, Descriptor};
pub use frame::{Detour, Frame, Kind, Waypoint};
pub use health::{Health, LinkErrors, PortHealth, Probes, ResetCause};
pub use identity::{Identity, Serial, TableId};
pub use message::{Answer, Greeting, Held, LinkState, Notice, PortReport, Question, Status, Trace};
pub use order::{Key, Order, Refusal, Revision, Step};
pub use record::{Cable, Fault, List, Peer, Record};

static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
const CRC_BYTES: usize = 4;

/// What precedes the CRC that `bytes` end with, if that CRC is right.
fn without_crc(bytes: &[u8]) -> Option<&[u8]> {
    let (body, crc) = bytes.split_last_chunk()?;
    (CRC.checksum(body) == u32::from_le_bytes(*crc)).then_some(body)
}

/// Reads a value that takes up all of `bytes`.
pub(crate) fn parse<'a, T: serde::Deserialize<'a>>(bytes: &'a [u8]) -> Option<T> {
    match postcard::take_from_bytes(bytes) {
        Ok((value, [])) => Some(value),
        _ => None,
    }
}
