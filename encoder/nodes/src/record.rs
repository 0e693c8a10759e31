//! Makes each node's record, and checks that a firmware can hold it.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use hoplabel_encoder::graph::Graph;
use hoplabel_encoder::graph::bridges::weak_points_and_blocks;
use hoplabel_encoder::network::End;
use hoplabel_encoder::{Capacity, Network, NodeId, Scheme, Table};
use hoplabel_router::wire::{
    Abilities, Bypass, Cable, Identity, List, Peer, Record, Status, TableId, Waypoint, slot,
};
use rayon::prelude::*;

use crate::bypass::Bypasses;
use crate::repair::Repairs;
use crate::{Error, Key, Remedy};

/// Roles, each with the node that has it.
pub(crate) type Peers = Vec<(String, NodeId)>;

/// A label set, and the other data that goes into its nodes' records.
pub struct Provisioning<'a> {
    pub(crate) table: &'a Table,
    pub(crate) key: Option<Key>,
    repairs: Repairs<'a>,
    bypasses: Bypasses<'a>,
    unprotected: Mutex<BTreeSet<NodeId>>,
    peers: Peers,
    pub(crate) generation: u32,
}

impl<'a> Provisioning<'a> {
    /// Records of generation 1, with no peers and no key.
    pub fn new(table: &'a Table) -> Self {
        let network = table.network();
        let (weak_points, blocks) = weak_points_and_blocks(&Graph::of_network(network));
        let (repairs, bypasses) =
            (Repairs::new(network, weak_points.bridges), Bypasses { network, blocks });
        Self {
            table,
            key: None,
            repairs,
            bypasses,
            unprotected: Mutex::default(),
            peers: Vec::new(),
            generation: 1,
        }
    }

    /// Gives the nodes a key, without which they refuse updates.
    #[must_use]
    pub fn with_key(self, key: Key) -> Self {
        Self { key: Some(key), ..self }
    }

    /// Sets the generation, at or below which a node refuses updates.
    #[must_use]
    pub fn with_generation(self, generation: u32) -> Self {
        Self { generation, ..self }
    }

    /// Gives every node the address of `node`, for applications to find under `role`.
    pub fn with_peer(mut self, role: &str, node: NodeId) -> Result<Self, Error> {
        add_peer(&mut self.peers, role, node)?;
        Ok(self)
    }

    /// The node's record.
    pub fn record(&self, node: NodeId) -> Vec<u8> {
        self.record_with(node, self.generation, &self.peers)
    }

    pub(crate) fn record_with(&self, node: NodeId, generation: u32, peers: &Peers) -> Vec<u8> {
        let (table, network) = (self.table, self.table.network());
        let address = |node| table.address(node).as_bytes();
        let peers = list(peers.iter().map(|(role, peer)| Peer {
            role,
            node: (*peer).into(),
            address: address(*peer),
        }));
        let cables = list(self.repairs.of(node).into_iter().map(|(port, repair)| Cable {
            port: port.number,
            neighbour: port.peer.node.into(),
            neighbour_port: port.peer.port,
            repair: repair.map(|end| self.waypoint(node, end)),
        }));
        let record = Record {
            generation,
            identity: Identity { table: table_id(table), node: node.into() },
            hop_limit: hop_limit(network),
            longest_address: table.max_address_bytes() as u32,
            name: network.name(node),
            peers: List::new(&peers),
            cables: List::new(&cables),
            label: table.label_bytes(node),
        };
        let mut bytes = vec![0; record.encoded_length()];
        record.encode(&mut bytes).expect("the buffer has the record's length");
        bytes
    }

    fn waypoint(&self, from: NodeId, End { node, port }: End) -> Waypoint<'_> {
        Waypoint {
            address: if node == from { &[] } else { self.table.address(node).as_bytes() },
            port,
        }
    }

    /// The annex that follows the node's record in its slot, with the ways around its neighbours. It
    /// is empty if the node needs none, and `None` if it would be far too long.
    pub fn annex(&self, node: NodeId, record: &[u8]) -> Option<Vec<u8>> {
        let mut bypasses = Vec::new();
        for (port, ends) in self.bypasses.of(node)? {
            let targets = ends.len() as u32;
            // A tour keeps its steps in the hop limit.
            targets.checked_pow(2)?.checked_mul(hop_limit(self.table.network()))?;
            let waypoints =
                list(ends.into_iter().map(|end| end.map(|end| self.waypoint(node, end))));
            bypasses.extend(encoded(&Bypass {
                port: port.number,
                cost: port.cost,
                targets,
                waypoints: &waypoints,
            }));
        }
        if bypasses.is_empty() {
            return Some(bypasses);
        }
        let [before, after] = Bypass::ENVELOPE_BYTES.map(|bytes| vec![0; bytes]);
        let mut annex = [before, bypasses, after].concat();
        Bypass::seal(&mut annex, Record::checksum(record))?;
        Some(annex)
    }

    /// The record, and its annex if that firmware has a use and the room for one.
    pub(crate) fn with_annex(
        &self,
        node: NodeId,
        mut record: Vec<u8>,
        abilities: &Abilities,
    ) -> Vec<u8> {
        if !abilities.has(Abilities::BYPASS) {
            return record;
        }
        let start = record.len().next_multiple_of(slot::UNIT);
        match self.annex(node, &record) {
            Some(annex) if annex.is_empty() => {}
            Some(annex) if start + annex.len() <= abilities.record_bytes as usize => {
                record.resize(start, slot::ERASED);
                record.extend(annex);
            }
            _ => _ = self.unprotected.lock().unwrap_or_else(PoisonError::into_inner).insert(node),
        }
        record
    }

    /// The nodes so far whose firmware had no room for an [annex](Self::annex). They may lose packets
    /// while a neighbour is dead.
    pub fn unprotected(&self) -> Vec<NodeId> {
        self.unprotected.lock().unwrap_or_else(PoisonError::into_inner).iter().copied().collect()
    }

    /// The records of these nodes, with their annexes, if a firmware whose ports count from 0 can use them all.
    pub(crate) fn fitted_records(
        &self,
        nodes: &[NodeId],
        abilities: &Abilities,
    ) -> Result<Vec<Vec<u8>>, Error> {
        let check = |node, bytes| {
            self.check_fit(node, bytes, abilities, |port| u32::from(port) < abilities.ports)
        };
        // What a label alone rules out is refused before any repair is searched for.
        nodes.iter().try_for_each(|&node| check(node, self.table.label_bytes(node).len()))?;
        let records: Vec<_> = nodes.par_iter().map(|&node| self.record(node)).collect();
        nodes.iter().zip(&records).try_for_each(|(&node, record)| check(node, record.len()))?;
        let with_annex = |(&node, record)| self.with_annex(node, record, abilities);
        Ok(nodes.par_iter().zip(records).map(with_annex).collect())
    }

    pub(crate) fn check_fit(
        &self,
        node: NodeId,
        record_bytes: usize,
        abilities: &Abilities,
        has_port: impl Fn(u16) -> bool,
    ) -> Result<(), Error> {
        let table = self.table;
        let address_room = abilities.address_room();
        let label_bytes = table.label_bytes(node).len();
        check_ports(table.network(), node, abilities, has_port)?;
        let (problem, remedy) = if !abilities.reads(table.scheme()) {
            let problem = format!(
                "the firmware cannot read {0} labels, as it was built without the feature `{0}`",
                table.scheme()
            );
            (problem, Remedy::OtherScheme(schemes_of(abilities)))
        } else if table.max_address_bytes() > address_room {
            let problem = format!(
                "the network has addresses of {} bytes, and frames of {} bytes have room for \
                 addresses of {address_room}",
                table.max_address_bytes(),
                abilities.frame_bytes
            );
            (problem, Remedy::SmallerLabels)
        } else if record_bytes > abilities.record_bytes as usize {
            let problem = format!(
                "its label of {label_bytes} bytes makes a record of at least {record_bytes}, and \
                 there is room for {}",
                abilities.record_bytes
            );
            (problem, Remedy::SmallerLabels)
        } else {
            return Ok(());
        };
        Err(Error::unfit(table.network().name(node), problem, Some(remedy)))
    }
}

/// What all of these firmwares leave for the labels of `network`, in records without peers.
pub(crate) fn capacity(network: &Network, all: &[Abilities]) -> Capacity {
    let overhead = network.nodes().map(|node| overhead_bytes(network, node)).max().unwrap_or(0);
    let least = |room: fn(&Abilities) -> usize| all.iter().map(room).min().unwrap_or(0);
    let is_read = |&scheme: &Scheme| all.iter().all(|abilities| abilities.reads(scheme));
    let mut capacity = Capacity::new(
        Scheme::ALL.iter().copied().filter(is_read).collect(),
        least(Abilities::address_room),
        least(|abilities| abilities.record_bytes as usize).saturating_sub(overhead),
    );
    // The repair of each cable names a waypoint.
    capacity.stored_addresses =
        network.nodes().map(|node| network.ports(node).len()).max().unwrap_or(0);
    capacity
}

/// The schemes that a firmware decodes.
fn schemes_of(abilities: &Abilities) -> Vec<Scheme> {
    Scheme::ALL.iter().copied().filter(|&scheme| abilities.reads(scheme)).collect()
}

pub(crate) fn check_ports(
    network: &Network,
    node: NodeId,
    abilities: &Abilities,
    has_port: impl Fn(u16) -> bool,
) -> Result<(), Error> {
    let Some(port) = network.ports(node).find(|port| !has_port(port.number)) else { return Ok(()) };
    let problem = format!(
        "it has a cable on port {}, which is not one of the board's {} ports, counted from 0; move \
         or remove that cable in the topology",
        port.number, abilities.ports
    );
    Err(Error::unfit(network.name(node), problem, None))
}

/// The most that the node's record takes beside its label, its peers and its waypoints' addresses.
fn overhead_bytes(network: &Network, node: NodeId) -> usize {
    /// The lengths of the label and of the list of cables grow by up to two bytes each.
    const LONGER_LENGTHS: usize = 4;
    let widest_repair = Some(Waypoint { address: &[0; 0], port: u16::MAX });
    let cables = list(network.ports(node).map(|port| Cable {
        port: port.number,
        neighbour: port.peer.node.into(),
        neighbour_port: port.peer.port,
        repair: widest_repair,
    }));
    let record = Record {
        generation: u32::MAX,
        identity: Identity { table: TableId([0; 4]), node: node.into() },
        hop_limit: hop_limit(network),
        longest_address: u16::MAX.into(),
        name: network.name(node),
        peers: List::new(&[]),
        cables: List::new(&cables),
        label: &[],
    };
    record.encoded_length() + LONGER_LENGTHS
}

/// Three paths without a repeated node: to a dead link, around it, and on.
fn hop_limit(network: &Network) -> u32 {
    3 * network.node_count() as u32
}

pub(crate) fn add_peer(peers: &mut Peers, role: &str, node: NodeId) -> Result<(), Error> {
    if !(1..=Status::NAME_BYTES).contains(&role.len()) {
        let most = Status::NAME_BYTES;
        return Err(Error::Request(format!("the role {role:?} is not of 1 to {most} bytes")));
    }
    // Kept sorted, so that the order of the flags does not change a record.
    match peers.binary_search_by_key(&role, |(role, _)| role) {
        Ok(_) => return Err(Error::Request(format!("the role {role:?} is given twice"))),
        Err(place) => peers.insert(place, (role.to_owned(), node)),
    }
    Ok(())
}

/// The table id that this label set's records and packets carry.
pub(crate) fn table_id(table: &Table) -> TableId {
    TableId((table.fingerprint() as u32).to_le_bytes())
}

/// The node of `table` that has this identity.
pub(crate) fn node_of(table: &Table, identity: Identity) -> Option<NodeId> {
    let node = NodeId::new(identity.node as usize);
    (identity.table == table_id(table) && node.index() < table.network().node_count())
        .then_some(node)
}

/// The postcard bytes of a value.
pub(crate) fn encoded(value: &impl serde::Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("the wire types all have a postcard form")
}

fn list(items: impl Iterator<Item = impl serde::Serialize>) -> Vec<u8> {
    items.flat_map(|item| encoded(&item)).collect()
}
