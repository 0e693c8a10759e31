//! The provisioning record: all that makes one node differ from the next.
//!
//! ```text
//! "HLR" | version | length: u32 | postcard( Record ) | CRC-32
//! ```
//!
//! The length counts all of it, and the CRC covers all before it. Every version keeps this
//! envelope, so a node can tell a record that is too new from one that is damaged.

use core::fmt;
use core::marker::PhantomData;

use serde::{Deserialize, Serialize};

use super::codec::{Reader, Take, fields};
use super::{CRC_BYTES, Identity, Waypoint, parse, without_crc};

const MAGIC: [u8; 3] = *b"HLR";
const HEADER_BYTES: usize = 8;

/// A record error: why a node has no usable record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Fault {
    /// None was ever written.
    Blank,
    /// Its CRC is wrong, or it cannot be read.
    Damaged,
    /// The record or its label is of a version that this firmware lacks.
    Version,
    /// Its label is of a scheme that this firmware lacks.
    Scheme,
    /// It, or the network's addresses, are too long for this firmware's buffers.
    TooLarge,
    /// It has a cable on a port that this board lacks.
    Port,
}

impl Fault {
    pub(crate) const fn describe(self) -> &'static str {
        match self {
            Self::Blank => "is blank",
            Self::Damaged => "is damaged",
            Self::Version => "is of a version that the firmware lacks",
            Self::Scheme => "is of a scheme that the firmware lacks",
            Self::TooLarge => "is too large for the firmware",
            Self::Port => "uses a port that the board lacks",
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the record {}", self.describe())
    }
}

impl core::error::Error for Fault {}

/// A node that the application knows by its role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Peer<'a> {
    /// What the application calls it, such as `gateway`.
    pub role: &'a str,
    /// Its node index.
    pub node: u32,
    /// Its address.
    #[serde(with = "serde_bytes")]
    pub address: &'a [u8],
}

/// The planned cable on one port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cable<'a> {
    /// The port.
    pub port: u16,
    /// The node index of the neighbour at the other end.
    pub neighbour: u32,
    /// The port at the other end.
    pub neighbour_port: u16,
    /// The way around this cable, if there is one.
    #[serde(borrow)]
    pub repair: Option<Waypoint<'a>>,
}

/// Items in postcard, one after the other, that are read only when they are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct List<'a, T> {
    #[serde(borrow, with = "serde_bytes")]
    bytes: &'a [u8],
    item: PhantomData<T>,
}

impl<'a, T: Deserialize<'a>> List<'a, T> {
    /// A view of items that are already encoded.
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, item: PhantomData }
    }
}

impl<'a, T: Deserialize<'a>> Iterator for List<'a, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let (item, rest) = postcard::take_from_bytes(self.bytes).ok()?;
        self.bytes = rest;
        Some(item)
    }
}

/// A provisioning record, borrowed from a buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Record<'a> {
    /// Rises with every update. Of two valid records, a node loads the one with the higher
    /// generation.
    pub generation: u32,
    /// The table id and this node's index.
    pub identity: Identity,
    /// The hop limit of the packets that it sends.
    pub hop_limit: u32,
    /// The length of the label set's longest address, for which every packet leaves room.
    pub longest_address: u32,
    /// The node's name.
    pub name: &'a str,
    /// The nodes that the application can find by role.
    #[serde(borrow)]
    pub peers: List<'a, Peer<'a>>,
    /// Its cables, in the order of their ports.
    #[serde(borrow)]
    pub cables: List<'a, Cable<'a>>,
    /// Its label.
    #[serde(with = "serde_bytes")]
    pub label: &'a [u8],
}

impl<'a> Record<'a> {
    /// The version that this crate reads and writes.
    pub const VERSION: u8 = 1;

    /// Reads the record that `bytes` start with.
    pub fn decode(bytes: &'a [u8]) -> Result<Self, Fault> {
        let whole = bytes.get(..Self::length(bytes)?).ok_or(Fault::Damaged)?;
        Self::check(whole)?;
        let contents = Contents::read(whole).ok_or(Fault::Damaged)?;
        let text = |bytes| core::str::from_utf8(bytes).map_err(|_| Fault::Damaged);
        contents.peers().try_for_each(|peer| text(peer.ok_or(Fault::Damaged)?.role).map(drop))?;
        contents.cables().try_for_each(|cable| cable.map(drop)).ok_or(Fault::Damaged)?;
        Ok(Self {
            generation: contents.generation,
            identity: contents.identity,
            hop_limit: contents.hop_limit,
            longest_address: contents.longest_address,
            name: text(contents.name)?,
            peers: List::new(contents.peers),
            cables: List::new(contents.cables),
            label: contents.label,
        })
    }

    /// Checks the CRC and the version of a record of exactly these bytes.
    pub(crate) fn check(whole: &[u8]) -> Result<(), Fault> {
        let covered = without_crc(whole).ok_or(Fault::Damaged)?;
        if covered.get(MAGIC.len()) == Some(&Self::VERSION) { Ok(()) } else { Err(Fault::Version) }
    }

    /// The length of the record that `bytes` start with, from its header alone.
    pub(crate) fn length(bytes: &[u8]) -> Result<usize, Fault> {
        match *bytes.first_chunk::<HEADER_BYTES>().ok_or(Fault::Damaged)? {
            [a, b, c, _version, length @ ..] if [a, b, c] == MAGIC => {
                usize::try_from(u32::from_le_bytes(length)).map_err(|_| Fault::TooLarge)
            }
            // Real flash is erased to ones; QEMU's reads as zeros.
            [0xFF, 0xFF, 0xFF, 0xFF, ..] | [0, 0, 0, 0, ..] => Err(Fault::Blank),
            _ => Err(Fault::Damaged),
        }
    }

    /// The CRC that an encoded record ends with, by which a host recognises it.
    pub fn checksum(whole: &[u8]) -> u32 {
        whole.last_chunk().map_or(0, |crc| u32::from_le_bytes(*crc))
    }

    /// The number of bytes that [`encode`](Self::encode) writes.
    pub fn encoded_length(&self) -> usize {
        // Counting cannot run out of room.
        let body = postcard::serialize_with_flavor(self, postcard::ser_flavors::Size::default());
        HEADER_BYTES + body.unwrap_or(0) + CRC_BYTES
    }

    /// Writes the record and returns its bytes, or `None` if they do not fit.
    pub fn encode<'b>(&self, buffer: &'b mut [u8]) -> Option<&'b [u8]> {
        let whole = buffer.get_mut(..self.encoded_length())?;
        let length = u32::try_from(whole.len()).ok()?.to_le_bytes();
        let (covered, crc) = whole.split_last_chunk_mut()?;
        postcard::to_slice(&(MAGIC, Self::VERSION, length, self), covered).ok()?;
        *crc = crate::wire::crc(covered).to_le_bytes();
        Some(whole)
    }
}

/// A record as a node reads it. Its text is left as bytes, since routing needs none of it.
pub(crate) struct Contents<'a> {
    pub(crate) generation: u32,
    pub(crate) identity: Identity,
    pub(crate) hop_limit: u32,
    pub(crate) longest_address: u32,
    pub(crate) name: &'a [u8],
    peers: &'a [u8],
    cables: &'a [u8],
    pub(crate) label: &'a [u8],
}

/// The same for a [`Peer`].
pub(crate) struct RawPeer<'a> {
    pub(crate) role: &'a [u8],
    pub(crate) node: u32,
    pub(crate) address: &'a [u8],
}

fields!(Take for Contents<'a> {
    generation, identity, hop_limit, longest_address, name, peers, cables, label
});
fields!(Take for RawPeer<'a> { role, node, address });

impl<'a> Contents<'a> {
    /// Reads a record, of exactly these bytes, that has been [checked](Record::check).
    pub(crate) fn read(whole: &'a [u8]) -> Option<Self> {
        parse(whole.get(HEADER_BYTES..whole.len().checked_sub(CRC_BYTES)?)?)
    }

    /// The label of such a record, found without reading it: the label comes last.
    pub(crate) fn read_label(whole: &[u8], label_bytes: usize) -> Option<&[u8]> {
        let end = whole.len().checked_sub(CRC_BYTES)?;
        whole.get(end.checked_sub(label_bytes)?..end)
    }

    pub(crate) fn peers(&self) -> impl Iterator<Item = Option<RawPeer<'a>>> + use<'a> {
        items(self.peers)
    }

    pub(crate) fn peer(&self, index: usize) -> Option<RawPeer<'a>> {
        self.peers().enumerate().find(|&(at, _)| at == index)?.1
    }

    pub(crate) fn cables(&self) -> impl Iterator<Item = Option<Cable<'a>>> + use<'a> {
        items(self.cables)
    }
}

/// The items of a list. If one is damaged, it comes as `None` and is the last.
pub(super) fn items<'a, T: Take<'a>>(bytes: &'a [u8]) -> impl Iterator<Item = Option<T>> {
    let mut from = Reader::new(bytes);
    core::iter::from_fn(move || {
        let item = from.has_more().then(|| from.take())?;
        Some(from.rest().and(Some(item)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::TableId;

    fn example() -> (Record<'static>, Vec<u8>) {
        let record = Record {
            generation: 1,
            identity: Identity { table: TableId([0xA1, 0xA2, 0xA3, 0xA4]), node: 2 },
            hop_limit: 48,
            longest_address: 2,
            name: "hall",
            peers: List::new(&[2, b'g', b'w', 0, 2, 0xD1, 0xD2]),
            cables: List::new(&[3, 5, 1, 1, 1, 0x51, 4]),
            label: &[0xB1, 0xB2, 0xB3],
        };
        (record, record.encode(&mut [0; 99]).unwrap().to_vec())
    }

    #[test]
    fn a_record_comes_back_whatever_follows_it() {
        let (record, mut bytes) = example();
        assert_eq!(Contents::read_label(&bytes, 3), Some(record.label));
        bytes.extend([0xFF; 9]);
        let mut read = Record::decode(&bytes).unwrap();
        assert_eq!(read, record);
        assert_eq!(read.peers.next(), Some(Peer { role: "gw", node: 0, address: &[0xD1, 0xD2] }));
        let repair = Some(Waypoint { address: &[0x51], port: 4 });
        assert_eq!(
            read.cables.next(),
            Some(Cable { port: 3, neighbour: 5, neighbour_port: 1, repair })
        );
    }

    #[test]
    fn any_flipped_bit_or_cut_is_damage() {
        let (_, bytes) = example();
        for bit in 0..bytes.len() * 8 {
            let mut damaged = bytes.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(Record::decode(&damaged), Err(Fault::Damaged), "bit {bit}");
            assert_eq!(Record::decode(&bytes[..bit / 8]), Err(Fault::Damaged));
        }
    }

    #[test]
    fn blank_flash_and_later_versions_are_not_damage() {
        assert_eq!(Record::decode(&[0xFF; 64]), Err(Fault::Blank));
        assert_eq!(Record::decode(&[0x00; 64]), Err(Fault::Blank));
        let (_, mut bytes) = example();
        bytes[3] = 2;
        let (covered, crc) = bytes.split_last_chunk_mut().unwrap();
        *crc = crate::wire::crc(covered).to_le_bytes();
        assert_eq!(Record::decode(&bytes), Err(Fault::Version));
    }
}
