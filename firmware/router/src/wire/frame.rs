//! The frame: postcard with a CRC, inside COBS.
//!
//! ```text
//! 00 | COBS( version kind hop_limit table destination source detour payload CRC-32 ) | 00
//! ```
//!
//! The first zero ends whatever noise came before, so that noise never takes a good frame with it.

use serde::{Deserialize, Serialize};

use super::codec::{Put, Reader, Writer};
use super::{CRC_BYTES, Cause, TableId, cobs, without_crc};

/// What a frame is for, and with that what its payload is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Kind {
    /// An application's bytes.
    Data,
    /// Any bytes, which the destination returns.
    Echo,
    /// The bytes of an echo, for the host of the node that sent it.
    EchoReply,
    /// A [`Trace`](super::Trace), to which each node adds itself.
    Trace,
    /// A trace that has ended, for the host of the node that sent it.
    TraceReply,
    /// A hello message, [`Greeting`](super::Greeting), which crosses one cable.
    Greeting,
    /// A management request: an id and a [`Question`](super::Question). In place of addresses it
    /// has the ports that lead to a node and those that lead back, so it needs no labels.
    Question,
    /// A management response: the request's id and an [`Answer`](super::Answer), on its way back
    /// along those ports.
    Answer,
    /// A [`Notice`](super::Notice) from a node to its own host or a neighbour.
    Notice,
    /// An application's bytes for every node. It has no destination.
    Broadcast,
    /// A [`Segment`](super::Segment) from the sender of confirmed messages.
    Confirmed,
    /// A segment from their receiver.
    Receipt,
}

/// A way around one cable: the shortest path to a node, and then one of that node's ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Waypoint<'a> {
    /// That node's address. Empty for the node whose cable it is.
    #[serde(with = "serde_bytes")]
    pub address: &'a [u8],
    /// The port to leave that node by.
    pub port: u16,
}

/// The mark on a packet that has met a dead link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Detour<'a> {
    /// How far the node at the dead link is from the destination.
    pub distance: u32,
    /// Where the packet is heading, until it is past the dead link.
    #[serde(borrow)]
    pub waypoint: Option<Waypoint<'a>>,
}

/// One frame, borrowed from a buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[repr(C)] // A Cortex-M0 reaches only the first 32 bytes of a struct in one instruction.
pub struct Frame<'a> {
    /// What it is for.
    pub kind: Kind,
    /// How many more cables it may cross. In a hello message and a management request, it is
    /// instead the longest frame that may come back, or 0 if that is not known.
    pub hop_limit: u32,
    /// The id of the label set that its addresses belong to.
    pub table: TableId,
    /// Where it is going.
    #[serde(with = "serde_bytes")]
    pub destination: &'a [u8],
    /// Where replies go.
    #[serde(with = "serde_bytes")]
    pub source: &'a [u8],
    /// Set once it has met a dead link.
    #[serde(borrow)]
    pub detour: Option<Detour<'a>>,
    /// What it carries.
    #[serde(with = "serde_bytes")]
    pub payload: &'a [u8],
}

impl<'a> Frame<'a> {
    /// The version that this crate reads and writes.
    pub const VERSION: u8 = 1;

    /// The longest payload of a built-in message, apart from updates. A node with shorter frames
    /// [shortens](super::Abilities::SHORT_FRAMES) its messages.
    pub const MESSAGE_BYTES: usize = 192;

    /// Addresses up to this long need leave only `SHORT_PAYLOAD_BYTES` of a frame for the payload.
    pub(super) const SHORT_ADDRESS_BYTES: usize = 20;
    const SHORT_PAYLOAD_BYTES: usize = 32;

    /// The most that everything but addresses and payload takes, before COBS.
    const FIELD_BYTES: usize = 33;

    /// A frame without addresses, which goes no further than the other end of a link.
    pub const fn local(kind: Kind, payload: &'a [u8]) -> Self {
        let table = TableId([0; 4]);
        Self { kind, hop_limit: 0, table, destination: &[], source: &[], detour: None, payload }
    }

    /// Reads the bytes between two zeros, undoing COBS in place.
    pub fn decode(bytes: &'a mut [u8]) -> Result<Self, Cause> {
        let mut frame = Self::local(Kind::Data, &[]);
        frame.read(bytes).map(|()| frame)
    }

    /// [`decode`](Self::decode) in place, since each move of a frame takes dozens of instructions.
    #[cfg_attr(feature = "compact", inline(never))]
    pub(crate) fn read(&mut self, bytes: &'a mut [u8]) -> Result<(), Cause> {
        let bytes = cobs::unstuff(bytes).filter(|bytes| bytes.len() > CRC_BYTES);
        let bytes = bytes.ok_or(Cause::Garbled)?;
        let [Self::VERSION, fields @ ..] = without_crc(bytes).ok_or(Cause::Checksum)? else {
            return Err(Cause::Version);
        };
        let mut from = Reader::new(fields);
        self.kind = from.take();
        self.hop_limit = from.long_number();
        self.table = from.take();
        self.destination = from.take();
        self.source = from.take();
        self.detour = from.take();
        self.payload = from.take();
        if from.is_done() { Ok(()) } else { Err(Cause::Malformed) }
    }

    /// Writes the frame with a zero on each side, and returns those bytes.
    pub fn encode<'b>(&self, buffer: &'b mut [u8]) -> Result<&'b [u8], Cause> {
        let length = self.encode_with(None, buffer).map_err(|_| Cause::Oversized)?;
        buffer.get(..length).ok_or(Cause::Oversized)
    }

    /// Like [`encode`](Self::encode), with `message`, if there is one, in place of the payload.
    /// Gives the number of bytes: those written, or else the least that are needed.
    pub(crate) fn encode_with(
        &self,
        message: Option<&dyn Put>,
        buffer: &mut [u8],
    ) -> Result<usize, usize> {
        // The first zero and the first length of COBS come before the fields.
        let mut out = Writer::new(buffer.get_mut(2..).unwrap_or_default());
        out.put(&Self::VERSION).put(&self.kind).put(&self.hop_limit).put(&self.table.0);
        out.put(&self.destination).put(&self.source).put(&self.detour);
        match message {
            Some(message) => out.nested(message),
            None => self.payload.put(&mut out),
        }
        let length = out.length();
        Self::seal(buffer, length).ok_or(length.saturating_add(CRC_BYTES + 3))
    }

    /// Adds the CRC, COBS and the zeros to `length` bytes of fields, and gives the new length.
    #[cfg_attr(feature = "compact", inline(never))]
    fn seal(buffer: &mut [u8], length: usize) -> Option<usize> {
        let [first, inside @ .., _] = buffer else { return None };
        *first = 0;
        let (fields, rest) = inside.get_mut(1..)?.split_at_mut_checked(length)?;
        *rest.first_chunk_mut()? = super::crc(fields).to_le_bytes();
        let end = cobs::stuff(inside, 1 + length + CRC_BYTES)?;
        *buffer.get_mut(end + 1)? = 0;
        Some(end + 2)
    }

    /// Whether what [`encode`](Self::encode) wrote is a packet, which is routed by labels.
    #[expect(clippy::as_conversions, reason = "a kind is a small number")]
    pub(crate) fn is_encoded_packet(framed: &[u8]) -> bool {
        match *framed {
            // COBS ends its first run after the version, so the kind is 0: data.
            [0, 2, ..] => true,
            [0, _, _, kind, ..] => kind <= Kind::TraceReply as u8 || kind > Kind::Notice as u8,
            _ => false,
        }
    }

    /// A size of buffer that is enough for [`encode`](Self::encode).
    pub fn encoded_bound(&self) -> usize {
        let waypoint = self.detour.and_then(|detour| detour.waypoint);
        let addresses = self.destination.len()
            + self.source.len()
            + waypoint.map_or(0, |waypoint| waypoint.address.len());
        let length = Self::FIELD_BYTES + addresses + self.payload.len();
        length + cobs::overhead(length) + 2
    }

    /// The payload that always fits in frames of `frame_bytes` beside `address_bytes` of addresses.
    pub const fn payload_room(frame_bytes: usize, address_bytes: usize) -> usize {
        let fixed = Self::FIELD_BYTES + cobs::overhead(frame_bytes);
        frame_bytes.saturating_sub(fixed).saturating_sub(address_bytes)
    }

    /// The payload that a management frame has room for, beside `path_bytes` of ports.
    pub const fn message_room(frame_bytes: usize, path_bytes: usize) -> usize {
        // The lengths and COBS take more in a longer frame.
        frame_bytes.saturating_sub(17 + frame_bytes / 64).saturating_sub(path_bytes)
    }

    /// The longest payload beside three addresses of that length, unless it is too short to route.
    pub(crate) const fn max_payload(frame_bytes: usize, address_bytes: usize) -> Option<usize> {
        let is_short = address_bytes <= Self::SHORT_ADDRESS_BYTES;
        let needed = if is_short { Self::SHORT_PAYLOAD_BYTES } else { Self::MESSAGE_BYTES };
        let room = Self::payload_room(frame_bytes, 0).saturating_sub(address_bytes);
        let room = room.saturating_sub(address_bytes).saturating_sub(address_bytes);
        if room >= needed { Some(room) } else { None }
    }

    /// The longest address that leaves frames of `frame_bytes` room for the longest message: a
    /// packet on a detour holds three. See also [`Abilities::address_room`](super::Abilities::address_room).
    pub const fn address_room(frame_bytes: usize) -> usize {
        Self::payload_room(frame_bytes, Self::MESSAGE_BYTES) / 3
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoded(frame: &Frame<'_>) -> Vec<u8> {
        frame.encode(&mut vec![0xAA; frame.encoded_bound()]).unwrap().to_vec()
    }

    fn widest<'a>(address: &'a [u8], payload: &'a [u8]) -> Frame<'a> {
        let waypoint = Some(Waypoint { address, port: u16::MAX });
        Frame {
            kind: Kind::Trace,
            hop_limit: u32::MAX,
            table: TableId([1, 2, 3, 4]),
            destination: address,
            source: address,
            detour: Some(Detour { distance: u32::MAX, waypoint }),
            payload,
        }
    }

    #[test]
    fn the_example_of_the_specification_has_its_bytes() {
        let frame = Frame {
            hop_limit: 48,
            table: TableId([0xA1, 0xA2, 0xA3, 0xA4]),
            destination: &[0xD1, 0xD2],
            source: &[0x51],
            ..Frame::local(Kind::Data, b"hi")
        };
        let expected = [
            0x00, 0x02, 0x01, 0x0B, 0x30, 0xA1, 0xA2, 0xA3, 0xA4, 0x02, 0xD1, 0xD2, 0x01, 0x51,
            0x08, 0x02, 0x68, 0x69, 0xF9, 0xE0, 0x9A, 0xF7, 0x00,
        ];
        assert_eq!(encoded(&frame), expected);
    }

    #[test]
    fn frames_of_every_length_come_back_whole() {
        for (length, fill) in (0..800).flat_map(|length| [(length, 0), (length, 0xFF)]) {
            let payload = vec![fill; length];
            let frame = widest(&[7; 130], &payload);
            let mut bytes = encoded(&frame);
            let [0, inside @ .., 0] = &mut bytes[..] else { panic!("a zero is missing") };
            assert!(!inside.contains(&0));
            assert_eq!(Frame::decode(inside), Ok(frame));
        }
    }

    #[test]
    fn the_promised_room_is_there() {
        for frame_bytes in [256, 509, 768, 4096] {
            let address = vec![0xFF; Frame::address_room(frame_bytes)];
            let payload = vec![0xFF; Frame::payload_room(frame_bytes, 3 * address.len())];
            assert!(payload.len() >= Frame::MESSAGE_BYTES);
            assert!(encoded(&widest(&address, &payload)).len() - 2 <= frame_bytes);
        }
    }

    #[test]
    fn a_short_buffer_is_an_error() {
        let frame = widest(&[7; 20], &[9; 300]);
        for length in 0..encoded(&frame).len() {
            assert_eq!(frame.encode(&mut vec![0; length]), Err(Cause::Oversized), "{length}");
        }
    }

    #[test]
    fn no_flipped_bit_or_cut_goes_unnoticed() {
        let bytes = encoded(&widest(&[7, 0, 8], b"payload"));
        let inside = &bytes[1..bytes.len() - 1];
        for bit in 0..inside.len() * 8 {
            let mut damaged = inside.to_vec();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert!(Frame::decode(&mut damaged).is_err(), "bit {bit}");
            assert!(Frame::decode(&mut inside[..bit / 8].to_vec()).is_err());
        }
    }
}
