//! Frames as a host makes and reads them.

use hoplabel_encoder::{NodeId, Table};
use hoplabel_router::wire::{Frame, Kind};

use crate::record::table_id;

/// Longer than any board's frames. Noise without a zero takes no more memory than this.
const MAX_FRAME_BYTES: usize = 1 << 16;

/// Cuts a stream of bytes into frames.
#[derive(Default)]
pub(crate) struct Deframer(Vec<u8>);

impl Deframer {
    /// Adds bytes, and calls `handle` for each sound frame that they end.
    pub fn feed(&mut self, bytes: &[u8], mut handle: impl FnMut(Frame<'_>)) {
        for &byte in bytes {
            if byte == 0 {
                Frame::decode(&mut self.0).into_iter().for_each(&mut handle);
                self.0.clear();
            } else if self.0.len() < MAX_FRAME_BYTES {
                self.0.push(byte);
            }
        }
    }
}

/// The bytes that make the attached node send a packet. It fills in the source and the hop limit.
pub(crate) fn packet(table: &Table, to: NodeId, kind: Kind, payload: &[u8]) -> Vec<u8> {
    framed(&addressed(table, to, kind, payload))
}

pub(super) fn addressed<'a>(
    table: &'a Table,
    to: NodeId,
    kind: Kind,
    payload: &'a [u8],
) -> Frame<'a> {
    let (destination, table) = (table.address(to).as_bytes(), table_id(table));
    Frame { table, destination, hop_limit: u32::MAX, ..Frame::local(kind, payload) }
}

pub(crate) fn framed(frame: &Frame<'_>) -> Vec<u8> {
    let mut buffer = vec![0; frame.encoded_bound()];
    let length = frame.encode(&mut buffer).expect("the buffer is long enough").len();
    buffer.truncate(length);
    buffer
}
