//! Packets that wait for the application.

use core::fmt;

use heapless::VecView;
use hoplabel_decoder::Address;

use crate::bytes::move_to_front;
use crate::wire::{Cause, Frame, Kind, TableId};

/// Each packet starts with its table id and the lengths of its source and payload.
const HEADER_BYTES: usize = 8;
/// In the length of the source.
const BROADCAST: u16 = if cfg!(feature = "broadcast") { 0x8000 } else { 0 };

/// A packet that has arrived, in the application's buffer.
#[derive(Clone, Copy, Debug)]
pub struct Packet<'a> {
    pub(crate) table: TableId,
    pub(crate) source: &'a [u8],
    payload: &'a [u8],
    #[cfg(feature = "broadcast")]
    is_broadcast: bool,
}

impl<'a> Packet<'a> {
    /// The sender's address.
    pub fn source(&self) -> Address<'a> {
        Address::new(self.source)
    }

    /// What it sent.
    pub fn payload(&self) -> &'a [u8] {
        self.payload
    }

    /// Whether it was sent to every node.
    #[cfg(feature = "broadcast")]
    pub fn is_broadcast(&self) -> bool {
        self.is_broadcast
    }
}

/// A packet did not fit in the application's buffer, and has been discarded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct BufferTooSmall {
    /// The length of its source address and payload together.
    pub needed: usize,
}

impl fmt::Display for BufferTooSmall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a packet needs a buffer of {} bytes", self.needed)
    }
}

impl core::error::Error for BufferTooSmall {}

pub(crate) fn push(inbox: &mut VecView<u8>, frame: &Frame<'_>) -> Result<(), Cause> {
    let length = |bytes: &[u8]| u16::try_from(bytes.len()).map_err(|_| Cause::Oversized);
    let mark = if frame.kind == Kind::Broadcast { BROADCAST } else { 0 };
    let source = Some(length(frame.source)?).filter(|&length| length & !BROADCAST == length);
    let lengths = [
        (source.ok_or(Cause::Oversized)? | mark).to_le_bytes(),
        length(frame.payload)?.to_le_bytes(),
    ];
    let start = inbox.len();
    for part in [&frame.table.0, lengths.as_flattened(), frame.source, frame.payload] {
        if inbox.extend_from_slice(part).is_err() {
            inbox.truncate(start);
            return Err(Cause::InboxFull);
        }
    }
    Ok(())
}

pub(crate) fn pop<'a>(
    inbox: &mut VecView<u8>,
    buffer: &'a mut [u8],
) -> Result<Option<Packet<'a>>, BufferTooSmall> {
    let Some((&[table @ .., s0, s1, p0, p1], rest)) = inbox.split_first_chunk::<HEADER_BYTES>()
    else {
        return Ok(None);
    };
    let source_bytes = usize::from(u16::from_le_bytes([s0, s1]) & !BROADCAST);
    let needed = source_bytes + usize::from(u16::from_le_bytes([p0, p1]));
    let packet = buffer.get_mut(..needed).map(|buffer| {
        buffer.copy_from_slice(&rest[..needed]);
        let (source, payload) = buffer.split_at(source_bytes);
        Packet {
            table: TableId(table),
            source,
            payload,
            #[cfg(feature = "broadcast")]
            is_broadcast: u16::from_le_bytes([s0, s1]) & BROADCAST != 0,
        }
    });
    let left = HEADER_BYTES + needed..inbox.len();
    move_to_front(inbox, left.clone());
    inbox.truncate(left.len());
    packet.map(Some).ok_or(BufferTooSmall { needed })
}
