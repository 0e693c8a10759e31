//! The payloads of the built-in kinds of frame, each in postcard.

use heapless::Vec;
use serde::{Deserialize, Serialize};

use super::{Abilities, Cause, Counters, Fault, Identity, Refusal};

/// What tells one board from every other, whatever record it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Serial(pub [u8; 12]);

/// A stretch of a packet's path, as the nodes on it recorded it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trace {
    /// The host's number for it.
    pub id: u32,
    /// How many nodes to pass before recording. A long path is traced a stretch at a time.
    pub skip: u32,
    /// How many nodes it has passed, the first included.
    pub passed: u32,
    /// Why the last of them dropped it, if it did.
    pub lost: Option<Cause>,
    /// The recorded nodes, by their places in the table.
    pub nodes: Vec<u32, 32>,
}

/// What a node makes of one of its ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum LinkState {
    /// It hears nobody.
    Silent,
    /// It hears somebody, but not the node and port that its record plans.
    Unexpected,
    /// It hears the planned neighbour, which does not hear it.
    OneWay,
    /// Both ends hear what they should. Packets are sent in this state only.
    Up,
}

/// What a node tells whoever is at the other end of a cable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Greeting {
    /// The sender's board.
    pub serial: Serial,
    /// The sender's port.
    pub port: u16,
    /// Who the sender is, if it has a record.
    pub identity: Option<Identity>,
    /// What the sender makes of that port.
    pub state: LinkState,
    /// Milliseconds until its next greeting.
    pub period_ms: u16,
}

/// What is behind one port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PortReport {
    /// The port.
    pub port: u16,
    /// What the node makes of it.
    pub state: LinkState,
    /// The last greeting on it, unless it has fallen silent.
    pub heard: Option<Greeting>,
}

/// What a node tells its own host unasked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Notice {
    /// It has started, and its ports are listening.
    Started,
    /// Something has changed behind a port.
    Port(PortReport),
}

/// What a host asks of any node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Question<'a> {
    /// Who it is.
    Status,
    /// What it has counted.
    Counters,
    /// What is behind its ports.
    Ports {
        /// How many ports to leave out, since one answer holds only a few.
        skip: u32,
    },
    /// One of the peers in its record.
    Peer {
        /// Which one, from 0.
        index: u32,
    },
    /// That it take a step toward a new record.
    Update {
        /// An encoded [`Order`](super::Order).
        #[serde(with = "serde_bytes")]
        order: &'a [u8],
        /// Its signature.
        signature: [u8; 16],
    },
}

/// What a node answers to a [`Question`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Answer<'a> {
    /// Who it is.
    Status(#[serde(borrow)] Status<'a>),
    /// What it has counted.
    Counters(Counters),
    /// The next few ports.
    Ports(Vec<PortReport, 5>),
    /// That peer's role and place in the table, or `None` after the last.
    Peer(Option<(&'a str, u32)>),
    /// Whether it carried out the order.
    Update(Result<(), Refusal>),
}

/// A node's account of itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Status<'a> {
    /// Its board.
    pub serial: Serial,
    /// What its firmware can do.
    pub abilities: Abilities,
    /// Whether it has a key.
    pub has_key: bool,
    /// The record that it routes by.
    pub record: Result<Held, Fault>,
    /// The name in that record, cut to [`NAME_BYTES`](Self::NAME_BYTES).
    pub name: &'a str,
}

impl Status<'_> {
    /// The most of a name that an answer holds, and the longest role of a peer.
    pub const NAME_BYTES: usize = 96;
}

/// Which record a node holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Held {
    /// Which node of which table it is for.
    pub identity: Identity,
    /// Its generation.
    pub generation: u32,
    /// Its CRC.
    pub checksum: u32,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::{Frame, Kind, TableId};

    #[test]
    fn the_longest_messages_fit() {
        let (most, serial) = (u32::MAX, Serial([0xFF; 12]));
        let identity = Identity { table: TableId([0xFF; 4]), node: most };
        let (port, state) = (u16::MAX, LinkState::Up);
        let heard = Greeting { serial, port, identity: Some(identity), state, period_ms: u16::MAX };
        let name = "n".repeat(Status::NAME_BYTES);
        let record = Ok(Held { identity, generation: most, checksum: most });
        let abilities = Abilities::new(most, most, most);
        let mut buffer = [0; Frame::MESSAGE_BYTES];
        for answer in [
            Answer::Status(Status { serial, abilities, has_key: true, record, name: &name }),
            Answer::Ports([PortReport { port, state, heard: Some(heard) }; 5].into()),
            Answer::Peer(Some((&name, most))),
        ] {
            assert!(postcard::to_slice(&(most, &answer), &mut buffer).is_ok(), "{answer:?}");
        }
        let (lost, nodes) = (Some(Cause::Refused), [most; 32].into());
        let trace = Trace { id: most, skip: most, passed: most, lost, nodes };
        assert!(postcard::to_slice(&trace, &mut buffer).is_ok());

        let greeting = postcard::to_slice(&heard, &mut buffer).unwrap();
        let bound = Frame::local(Kind::Greeting, greeting).encoded_bound();
        assert!(bound <= crate::port::GREETING_RESERVE);
    }
}
