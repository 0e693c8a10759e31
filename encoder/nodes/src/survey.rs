//! Finds every board that a host can reach, by the cables that are really there.
//!
//! It is a breadth-first search that asks each board who is behind its ports, many boards at once.
//! It uses no label, so miswired cables and blank nodes are as good a way as any. A board without
//! the feature `wiring` cannot tell, and is taken to be cabled as planned.

mod search;

use std::collections::BTreeMap;

use hoplabel_encoder::limits::MAX_PORTS;
use hoplabel_encoder::{Progress, Table};
use hoplabel_router::wire::{Abilities, Fault, Held, Identity, PortReport, Serial, Status};

use self::search::Search;
pub(crate) use self::search::too_deep;
use crate::Error;
use crate::host::{Host, Line, PortPath, no_node};

/// The most ports that one response tells of.
const PORTS_PER_PAGE: usize = 5;
/// The most that such a response takes: once, and for each port.
const PAGE_BYTES: usize = 20;
const PORT_BYTES: usize = 34;

/// A board that has responded.
#[derive(Clone, Debug)]
pub(crate) struct Board {
    pub serial: Serial,
    pub abilities: Abilities,
    pub has_key: bool,
    pub record: Result<Held, Fault>,
    /// From its record; a long one is cut off.
    pub name: String,
    pub ports: Vec<PortReport>,
    pub path: PortPath,
    /// The node that the plan puts here, if it was reached by a planned cable.
    pub planned: Option<Identity>,
}

impl Board {
    fn new(status: &Status<'_>, path: &PortPath, planned: Option<Identity>) -> Self {
        Self {
            serial: status.serial,
            abilities: status.abilities,
            has_key: status.has_key,
            record: status.record,
            name: status.name.to_owned(),
            ports: Vec::new(),
            path: path.through(status.abilities.frame_bytes),
            planned,
        }
    }

    /// Whether the status had room for all of the name.
    pub fn has_whole_name(&self) -> bool {
        self.name.len() + char::MAX.len_utf8() <= Status::name_room(self.path.response_room())
    }

    /// The ports to skip in each of the requests that together cover them all.
    pub fn port_pages(&self) -> impl Iterator<Item = u32> + use<> {
        let fitting = self.path.response_room().saturating_sub(PAGE_BYTES) / PORT_BYTES;
        (0..self.abilities.ports.clamp(1, MAX_PORTS as u32))
            .step_by(fitting.clamp(1, PORTS_PER_PAGE))
    }
}

/// The boards in reach, the attached one first and the farthest last.
pub(crate) struct Survey {
    pub boards: Vec<Board>,
    by_serial: BTreeMap<Serial, usize>,
}

impl Survey {
    /// `tables` are the label sets that boards may hold. The first says how many to expect.
    pub fn take(
        host: &mut Host<impl Line>,
        tables: &[&Table],
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        progress.begin(
            "finding nodes",
            tables.first().map_or(0, |table| table.network().node_count() as u64),
        );
        Self::of(Search::new(tables).run(host, progress)?)
    }

    pub fn of(mut boards: Vec<Board>) -> Result<Self, Error> {
        boards.sort_by_key(|board| board.path.hops);
        let by_serial = boards.iter().map(|board| board.serial).zip(0..).collect();
        if boards.is_empty() { Err(no_node()) } else { Ok(Self { boards, by_serial }) }
    }

    pub fn index_of(&self, serial: Serial) -> Option<usize> {
        self.by_serial.get(&serial).copied()
    }

    pub fn require_greetings(&self) -> Result<(), Error> {
        let problem = "the attached node's firmware was built without the feature `wiring`";
        if self.has_greetings() { Ok(()) } else { Err(Error::Network(problem.into())) }
    }

    /// Whether the attached board exchanges hello messages.
    pub fn has_greetings(&self) -> bool {
        self.boards[0].abilities.has(Abilities::WIRING)
    }
}
