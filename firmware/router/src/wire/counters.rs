//! Why frames are dropped, and how many were.

use core::fmt;

use serde::{Deserialize, Serialize};

use super::codec::{Put, Writer};

/// A drop reason: why a frame was dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Cause {
    /// Noise or a cut-off frame: the bytes are not COBS, or too few for a frame.
    Garbled,
    /// It is longer than this board's frames.
    Oversized,
    /// Its CRC is wrong.
    Checksum,
    /// It is of a version that this firmware lacks.
    Version,
    /// Its CRC is right, but its fields make no sense.
    Malformed,
    /// This node has no usable record.
    NoRecord,
    /// It belongs to another network, or to another label set of this one.
    OtherTable,
    /// The decoder cannot read its address.
    BadAddress,
    /// Its destination is in another component.
    Unreachable,
    /// Its hop limit is spent.
    HopLimit,
    /// Its port is down, and there is no way around.
    LinkDown,
    /// Its port's queue is full.
    QueueFull,
    /// The application has not taken earlier packets.
    InboxFull,
    /// It is an update that this node refused.
    Refused,
    /// It is longer than the frames of the next node.
    TooLargeForNext,
}

impl Cause {
    /// Every drop reason, in the order of the wire format.
    pub const ALL: &[Self] = &[
        Self::Garbled,
        Self::Oversized,
        Self::Checksum,
        Self::Version,
        Self::Malformed,
        Self::NoRecord,
        Self::OtherTable,
        Self::BadAddress,
        Self::Unreachable,
        Self::HopLimit,
        Self::LinkDown,
        Self::QueueFull,
        Self::InboxFull,
        Self::Refused,
        Self::TooLargeForNext,
    ];

    /// The name of this drop reason's counter.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Garbled => "garbled",
            Self::Oversized => "oversized",
            Self::Checksum => "checksum",
            Self::Version => "version",
            Self::Malformed => "malformed",
            Self::NoRecord => "no_record",
            Self::OtherTable => "other_table",
            Self::BadAddress => "bad_address",
            Self::Unreachable => "unreachable",
            Self::HopLimit => "hop_limit",
            Self::LinkDown => "link_down",
            Self::QueueFull => "queue_full",
            Self::InboxFull => "inbox_full",
            Self::Refused => "refused",
            Self::TooLargeForNext => "too_large_for_next",
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Garbled => "the bytes are not a frame",
            Self::Oversized => "the frame is too long",
            Self::Checksum => "the CRC is wrong",
            Self::Version => "the frame is of an unknown version",
            Self::Malformed => "the frame is malformed",
            Self::NoRecord => "the node has no usable record",
            Self::OtherTable => "the packet is addressed with labels from another table file",
            Self::BadAddress => "the address cannot be read",
            Self::Unreachable => "the destination is in another component",
            Self::HopLimit => "the hop limit is spent",
            Self::LinkDown => "a link is down, with no way around it",
            Self::QueueFull => "a queue is full",
            Self::InboxFull => "the inbox is full",
            Self::Refused => "the update was refused",
            Self::TooLargeForNext => "the frame is too long for the next node",
        })
    }
}

impl core::error::Error for Cause {}

/// What a node has done since it started. Every count wraps.
///
/// Each packet that is sent is delivered once or dropped once, somewhere in the network.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Counters {
    /// Packets that started here: the application's, the host's, and built-in replies.
    pub sent: u32,
    /// Packets that arrived on one port and were queued on one.
    pub forwarded: u32,
    /// Packets that reached their destination here.
    pub delivered: u32,
    dropped: [u32; FIRST_CAUSES],
    #[serde(skip)]
    pub(crate) dropped_later: [u32; Cause::ALL.len() - FIRST_CAUSES],
}

/// The response with the counters has no length, so it holds just this many drop reasons for good.
const FIRST_CAUSES: usize = 14;

#[expect(clippy::as_conversions, reason = "a cause is a small number")]
impl Counters {
    /// The frames that were dropped for `cause`.
    pub fn dropped(&self, cause: Cause) -> u32 {
        match (cause as usize).checked_sub(FIRST_CAUSES) {
            None => self.dropped[cause as usize],
            Some(index) => self.dropped_later[index],
        }
    }

    /// Adds the counts of [`Answer::LaterCounters`](super::Answer::LaterCounters).
    #[must_use]
    pub fn with_later(mut self, counts: &[u32]) -> Self {
        self.dropped_later.iter_mut().zip(counts).for_each(|(place, &count)| *place = count);
        self
    }

    #[inline(never)]
    pub(crate) fn count_drop(&mut self, cause: Cause) {
        let count = match (cause as usize).checked_sub(FIRST_CAUSES) {
            None => &mut self.dropped[cause as usize],
            Some(index) => &mut self.dropped_later[index],
        };
        *count = count.wrapping_add(1);
    }
}

impl Put for Counters {
    fn put(&self, out: &mut Writer<'_>) {
        out.put(&self.sent).put(&self.forwarded).put(&self.delivered);
        self.dropped.iter().for_each(|count| count.put(out));
    }
}
