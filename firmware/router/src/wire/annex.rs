//! The annex of a record: the ways around its dead neighbours.
//!
//! ```text
//! "HLN" | version | length: u32 | the record's CRC | postcard( Bypass )… | CRC-32
//! ```
//!
//! It follows its record in the slot, at the next multiple of [`UNIT`](super::slot::UNIT) bytes. A
//! firmware that does not know it never looks there, and a node without one still routes.

use serde::Serialize;

use super::{CRC_BYTES, crc};

const MAGIC: [u8; 4] = *b"HLN\x01";
const HEADER_BYTES: usize = 12;

/// The ways from a node to the other neighbours of the node behind one of its ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Bypass<'a> {
    /// The port.
    pub port: u16,
    /// The cost of its cable.
    pub cost: u32,
    /// How many of those neighbours a packet is to try.
    pub targets: u32,
    /// For each, in postcard, an optional [`Waypoint`](super::Waypoint) on the way. There is none to this node itself.
    #[serde(with = "serde_bytes")]
    pub waypoints: &'a [u8],
}

impl Bypass<'_> {
    /// The bytes of an annex before its bypasses, and after them.
    pub const ENVELOPE_BYTES: [usize; 2] = [HEADER_BYTES, CRC_BYTES];

    /// Makes an annex of `whole`, which has encoded bypasses where they belong, for the record with
    /// that [checksum](super::Record::checksum). Gives `None` if it is too short or too long.
    pub fn seal(whole: &mut [u8], record_checksum: u32) -> Option<()> {
        let words =
            [MAGIC, u32::try_from(whole.len()).ok()?.to_le_bytes(), record_checksum.to_le_bytes()];
        let (covered, end) = whole.split_last_chunk_mut()?;
        covered.get_mut(..HEADER_BYTES)?.copy_from_slice(words.as_flattened());
        *end = crc(covered).to_le_bytes();
        Some(())
    }
}

#[cfg(feature = "repair")]
mod reading {
    use super::*;
    use crate::wire::Waypoint;
    use crate::wire::codec::fields;
    use crate::wire::record::items;

    fields!(Take for Bypass<'a> { port, cost, targets, waypoints });

    impl<'a> Bypass<'a> {
        /// The length of the annex that `bytes` start with, if there is one.
        pub(crate) fn annex_length(bytes: &[u8]) -> Option<usize> {
            u32::from_le_bytes(*bytes.strip_prefix(&MAGIC)?.first_chunk()?).try_into().ok()
        }

        /// Whether an annex of exactly these bytes is sound, and belongs to that record.
        pub(crate) fn is_annex_of(whole: &[u8], record_checksum: u32) -> bool {
            let header = crate::wire::without_crc(whole).and_then(|it| it.get(..HEADER_BYTES));
            header.is_some_and(|header| header.ends_with(&record_checksum.to_le_bytes()))
        }

        /// The bypass for a port, in a sound annex.
        pub(crate) fn find(whole: &'a [u8], port: u16) -> Option<Self> {
            let bypasses = whole.get(HEADER_BYTES..whole.len().checked_sub(CRC_BYTES)?)?;
            items::<Self>(bypasses).flatten().find(|bypass| bypass.port == port)
        }

        pub(crate) fn waypoint(&self, target: u32) -> Option<Waypoint<'a>> {
            items(self.waypoints).nth(crate::wire::as_usize(target))??
        }
    }
}
