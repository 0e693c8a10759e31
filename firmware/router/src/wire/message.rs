//! The payloads of the built-in kinds of frame, each in postcard.

use heapless::Vec;
use serde::{Deserialize, Serialize};

use super::{Abilities, Cause, Counters, Fault, Health, Identity, Probes, Refusal, Serial};

/// A stretch of a packet's path, as the nodes on it recorded it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trace {
    /// The host's number for it.
    pub id: u32,
    /// How many nodes to pass before recording. A long path is traced a stretch at a time.
    pub skip: u32,
    /// How many nodes it has passed, the first included.
    pub passed: u32,
    /// The drop reason, if the last node dropped the packet.
    pub lost: Option<Cause>,
    /// The node indices of the recorded nodes.
    pub nodes: Vec<u32, { Trace::NODES }>,
}

impl Trace {
    /// The most nodes in one stretch.
    pub const NODES: usize = 32;
}

/// The state of a port, as its node sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum LinkState {
    /// No hello messages arrive.
    Silent,
    /// Hello messages arrive, but not from the node and port that the record expects.
    Unexpected,
    /// It hears the planned neighbour, which does not hear it.
    OneWay,
    /// Both ends hear what they should. Packets are sent in this state only.
    Up,
}

/// A hello message, which a node sends periodically on every port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Greeting {
    /// The sender's serial number.
    pub serial: Serial,
    /// The sender's port.
    pub port: u16,
    /// Who the sender is, if it has a record.
    pub identity: Option<Identity>,
    /// The state of that port, as the sender sees it.
    pub state: LinkState,
    /// Milliseconds until the sender's next hello message.
    pub period_ms: u16,
}

/// The state of one port, and the neighbour on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PortReport {
    /// The port.
    pub port: u16,
    /// The port's state.
    pub state: LinkState,
    /// The last hello message received on the port, unless the port is silent.
    pub heard: Option<Greeting>,
}

/// A notification that a node sends to its own host or a neighbour, without a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Notice {
    /// It has started, and its ports are listening.
    Started,
    /// Something has changed behind a port.
    Port(PortReport),
    /// The board with this serial number is about to erase flash, and will not listen until it says
    /// [`Resume`](Self::Resume).
    Pause(Serial),
    /// It has heard [`Pause`](Self::Pause), and this is its last frame for now.
    Holding,
    /// It listens again.
    Resume,
    /// It routes by two records, with these identities.
    Identities([Identity; 2]),
    /// A frame of a cable test, with the count of those sent so far. Padding follows it.
    Probe(Probes),
}

/// A management request from a host to any node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Question<'a> {
    /// Requests the node's status.
    Status,
    /// Requests the node's counters.
    Counters,
    /// Requests the node's port reports.
    Ports {
        /// How many ports to skip, since one response holds only a few.
        skip: u32,
    },
    /// Requests one of the peers in the node's record.
    Peer {
        /// Which one, from 0.
        index: u32,
    },
    /// Carries a signed update command.
    Update {
        /// An encoded [`Order`](super::Order).
        #[serde(with = "serde_bytes")]
        order: &'a [u8],
        /// Its signature.
        signature: [u8; 16],
    },
    /// Requests the node's [`Health`].
    Health {
        /// How many ports to skip, since one response holds only a few.
        skip: u32,
        /// Begins the cable test with this number, which is not 0, unless it has been begun.
        test: Option<u16>,
    },
    /// Like [`Update`](Self::Update), without stopping the traffic: the node has its neighbours
    /// hold their frames while it erases, and routes by the old record as well as the new one.
    LiveUpdate {
        /// An encoded [`Order`](super::Order).
        #[serde(with = "serde_bytes")]
        order: &'a [u8],
        /// Its signature.
        signature: [u8; 16],
        /// For the first step, how long to put off the erase, so that all nodes stall at once.
        erase_in_ms: u32,
    },
    /// Requests the counts of the drop reasons that [`Answer::Counters`] has no place for.
    LaterCounters,
    /// Requests more of the node's name than its [`Status`] holds.
    Name {
        /// How many bytes of it to skip.
        skip: u32,
    },
    /// Has the node's status LED show where it is, for [`IDENTIFY_MS`](Self::IDENTIFY_MS).
    Identify,
    /// Has the node hand its host the packets that reach it.
    Listen {
        /// For how long. A host asks again before that is over, and 0 ends it.
        for_ms: u32,
    },
}

impl Question<'_> {
    /// For how long a node identifies itself.
    pub const IDENTIFY_MS: u32 = 15_000;
}

/// A management response: a node's reply to a [`Question`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Answer<'a> {
    /// The node's status.
    Status(#[serde(borrow)] Status<'a>),
    /// The node's counters.
    Counters(Counters),
    /// The next few ports.
    Ports(Vec<PortReport, 5>),
    /// The peer's role and node index, or `None` after the last peer.
    Peer(Option<(&'a str, u32)>),
    /// Whether the node carried out the update command.
    Update(Result<(), Refusal>),
    /// The node's health.
    Health(Health),
    /// The counts for [`Counters::with_later`].
    LaterCounters(Vec<u32, 16>),
    /// The next part of the node's name, which is empty after the last.
    Name(&'a str),
    /// Whether the node has a status LED to identify itself with.
    Identify(bool),
    /// The node does as [`Question::Listen`] asks.
    Listen,
}

/// A node's status, as it reports it to a host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Status<'a> {
    /// Its board's serial number.
    pub serial: Serial,
    /// Its firmware's capabilities.
    pub abilities: Abilities,
    /// Whether it has a key.
    pub has_key: bool,
    /// The record that it routes by.
    pub record: Result<Held, Fault>,
    /// The name in that record, cut to its [room](Self::name_room).
    pub name: &'a str,
}

impl Status<'_> {
    /// The most bytes of a name that a response holds, and the longest role of a peer.
    pub const NAME_BYTES: usize = 96;
    /// The most that the rest of the response takes.
    const FIELD_BYTES: usize = 54;

    /// The most bytes of a name in a response of that [room](super::Frame::message_room).
    pub fn name_room(message_room: usize) -> usize {
        message_room.saturating_sub(Self::FIELD_BYTES).min(Self::NAME_BYTES)
    }
}

/// Which record a node holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Held {
    /// The table id and node index that the record is for.
    pub identity: Identity,
    /// Its generation.
    pub generation: u32,
    /// Its CRC.
    pub checksum: u32,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::{Frame, Kind, LinkErrors, PortHealth, ResetCause, Revision, TableId};

    #[test]
    fn the_longest_messages_fit() {
        let (most, serial) = (u32::MAX, Serial([0xFF; 12]));
        let identity = Identity { table: TableId([0xFF; 4]), node: most };
        let (port, state) = (u16::MAX, LinkState::Up);
        let heard = Greeting { serial, port, identity: Some(identity), state, period_ms: u16::MAX };
        let name = "n".repeat(Status::NAME_BYTES);
        let record = Ok(Held { identity, generation: most, checksum: most });
        let abilities = Abilities::new(most, most, most);
        let link = LinkErrors { errors: most, overruns: most };
        let probes = Probes { test: u16::MAX, count: u8::MAX };
        let health = Health {
            reset: ResetCause::Fault,
            generation_floor: most,
            staging: Some(Revision { generation: most, checksum: most }),
            host: link,
            ports: [PortHealth {
                port,
                link,
                damaged: most,
                sent: probes,
                heard: probes,
                missed: u8::MAX,
            }; 5]
                .into(),
        };
        let mut buffer = [0; Frame::MESSAGE_BYTES];
        for answer in [
            Answer::Status(Status { serial, abilities, has_key: true, record, name: &name }),
            Answer::Ports([PortReport { port, state, heard: Some(heard) }; 5].into()),
            Answer::Peer(Some((&name, most))),
            Answer::Health(health),
        ] {
            assert!(postcard::to_slice(&(most, &answer), &mut buffer).is_ok(), "{answer:?}");
        }
        let (lost, nodes) = (Some(Cause::Refused), [most; 32].into());
        let trace = Trace { id: most, skip: most, passed: most, lost, nodes };
        assert!(postcard::to_slice(&trace, &mut buffer).is_ok());

        let greeting = postcard::to_slice(&heard, &mut buffer).unwrap();
        let bound = Frame::local(Kind::Greeting, greeting).encoded_bound();
        assert!(bound <= crate::port::queue::GREETING_RESERVE);
    }
}
