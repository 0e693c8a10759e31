//! The way of a management request.

use hoplabel_router::wire::{Frame, Kind};

use super::frames::framed;
use crate::record::encoded;

/// The ports that lead from the attached node to another and back, in postcard.
#[derive(Clone, Debug)]
pub(crate) struct PortPath {
    out: Vec<u8>,
    back: Vec<u8>,
    /// The number of cables.
    pub hops: u32,
    /// The longest frame that all the nodes on it take, as far as they are known.
    pub frame_bytes: u32,
}

impl Default for PortPath {
    fn default() -> Self {
        Self { out: Vec::new(), back: Vec::new(), hops: 0, frame_bytes: u32::MAX }
    }
}

impl PortPath {
    /// The path to a neighbour of the node that this one leads to.
    pub fn extended(&self, port: u16, neighbour_port: u16) -> Self {
        Self {
            out: [&self.out[..], &encoded(&port)].concat(),
            back: [&encoded(&neighbour_port)[..], &self.back].concat(),
            hops: self.hops + 1,
            frame_bytes: self.frame_bytes,
        }
    }

    /// The same path, now that a node on it is known to have frames of that size.
    pub fn through(&self, frame_bytes: u32) -> Self {
        Self { frame_bytes: self.frame_bytes.min(frame_bytes), ..self.clone() }
    }

    /// The longest payload of a request.
    pub fn request_room(&self) -> usize {
        Frame::message_room(self.frame_bytes as usize, self.out.len() + self.back.len())
    }

    /// The longest payload of a response.
    pub fn response_room(&self) -> usize {
        Frame::message_room(self.frame_bytes as usize, self.back.len())
    }

    /// The bytes of a request that takes this path.
    pub fn frame(&self, payload: &[u8]) -> Vec<u8> {
        let (destination, source) = (&self.out[..], &self.back[..]);
        let is_tight = self.response_room() < Frame::MESSAGE_BYTES;
        let hop_limit = if is_tight { self.frame_bytes } else { 0 };
        framed(&Frame { hop_limit, destination, source, ..Frame::local(Kind::Question, payload) })
    }
}
