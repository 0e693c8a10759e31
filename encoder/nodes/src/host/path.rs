//! The way of a management request.

use hoplabel_router::wire::{Frame, Kind};

use super::frames::framed;
use crate::record::encoded;

/// The ports that lead from the attached node to another and back, in postcard.
#[derive(Clone, Debug, Default)]
pub(crate) struct PortPath {
    out: Vec<u8>,
    back: Vec<u8>,
    /// The number of cables.
    pub hops: u32,
}

impl PortPath {
    /// The path to a neighbour of the node that this one leads to.
    pub fn extended(&self, port: u16, neighbour_port: u16) -> Self {
        Self {
            out: [&self.out[..], &encoded(&port)].concat(),
            back: [&encoded(&neighbour_port)[..], &self.back].concat(),
            hops: self.hops + 1,
        }
    }

    /// The payload for which this path leaves room in a frame.
    pub fn payload_room(&self, frame_bytes: u32) -> usize {
        Frame::payload_room(frame_bytes as usize, self.out.len() + self.back.len())
    }

    /// The bytes of a request that takes this path.
    pub(super) fn frame(&self, payload: &[u8]) -> Vec<u8> {
        let (destination, source) = (&self.out[..], &self.back[..]);
        framed(&Frame { destination, source, ..Frame::local(Kind::Question, payload) })
    }
}
