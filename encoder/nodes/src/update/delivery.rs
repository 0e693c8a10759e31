//! One node's new record, and the requests that bring it there.

use std::time::Duration;

use hoplabel_encoder::NodeId;
use hoplabel_router::wire::{
    Abilities, Answer, Health, Order, Question, Record, Refusal, Step, slot,
};

use crate::error::shown;
use crate::host::Request;
use crate::record::{Peers, encoded, node_of};
use crate::survey::{Board, too_deep};
use crate::{Error, Key, Provisioning, Remedy};

/// The most bytes that an update request needs in addition to the record bytes that it carries.
const ORDER_BYTES: usize = 41;
/// Longer parts would gain little, and be lost more often on a noisy cable.
const MAX_PART_BYTES: usize = 512;

pub(super) struct Delivery {
    board: Board,
    name: String,
    generation: u32,
    checksum: u32,
    /// With its annex.
    record: Vec<u8>,
}

impl Delivery {
    /// `None` if the board holds this very record already.
    pub fn plan(
        provisioning: &Provisioning<'_>,
        board: &Board,
        node: NodeId,
        peers: &Peers,
        health: Option<&Health>,
    ) -> Result<Option<Self>, Error> {
        let name = provisioning.table.network().name(node).to_owned();
        if let Ok(held) = board.record
            && node_of(provisioning.table, held.identity) == Some(node)
        {
            let record = provisioning.record_with(node, held.generation, peers);
            let (checksum, bytes) = (Record::checksum(&record), record.len());
            let lacks_annex = || {
                !board.abilities.has(Abilities::HOLDS_ANNEX)
                    && provisioning.with_annex(node, record, &board.abilities).len() > bytes
            };
            if checksum == held.checksum && !(board.has_key && lacks_annex()) {
                return Ok(None);
            }
        }
        let unfit = |problem: &str| Err(Error::unfit(&name, problem, None));
        if !board.abilities.has(Abilities::UPDATE) {
            return unfit("its firmware was built without the feature `update`");
        }
        if !board.has_key {
            let problem = "it has no key, so it refuses updates";
            return Err(Error::unfit(&name, problem, Some(Remedy::FlashKey)));
        }
        if board.path.request_room() < ORDER_BYTES + slot::UNIT {
            return Err(too_deep(&board.path));
        }
        let held = board.record.map_or(0, |held| held.generation);
        let staging = health.and_then(|health| health.staging);
        // An interrupted update of this very record goes on where it stopped, without an erase.
        let resumed = staging.filter(|staging| {
            Record::checksum(&provisioning.record_with(node, staging.generation, peers))
                == staging.checksum
        });
        let floor = health.map_or(0, |health| health.generation_floor);
        let highest = held.max(floor).max(staging.map_or(0, |staging| staging.generation));
        let Some(generation) = resumed.map(|staging| staging.generation).or(highest.checked_add(1))
        else {
            return unfit("its generation cannot rise any further; flash it again");
        };
        let record = provisioning.record_with(node, generation, peers);
        let has_port = |port| board.ports.iter().any(|report| report.port == port);
        provisioning.check_fit(node, record.len(), &board.abilities, has_port)?;
        let checksum = Record::checksum(&record);
        let record = provisioning.with_annex(node, record, &board.abilities);
        Ok(Some(Self { board: board.clone(), name, generation, checksum, record }))
    }

    /// Whether the node puts off its erase, and routes by both records.
    pub fn is_live(&self) -> bool {
        self.board.abilities.has(Abilities::LIVE_UPDATE)
    }

    /// The request that has the node erase its spare slot when the line's clock reads `erase_at`.
    pub fn begin(&self, key: &Key, erase_at: Duration) -> Request<'static> {
        self.order(key, Step::Begin { length: self.record.len() as u32 }, erase_at)
    }

    /// The request with that part of the record, from 0, unless it has fewer.
    pub fn part(&self, key: &Key, number: usize) -> Option<Request<'static>> {
        let room = self.board.path.request_room() - ORDER_BYTES;
        let part_bytes = room.min(MAX_PART_BYTES) / slot::UNIT * slot::UNIT;
        let mut bytes = self.record.chunks(part_bytes).nth(number)?.to_vec();
        bytes.resize(bytes.len().next_multiple_of(slot::UNIT), slot::ERASED);
        let step = Step::Part { offset: (number * part_bytes) as u32, bytes: &bytes };
        Some(self.order(key, step, Duration::ZERO))
    }

    pub fn switch(&self, key: &Key) -> Request<'static> {
        self.order(key, Step::Switch, Duration::ZERO)
    }

    pub fn status(&self) -> Request<'static> {
        Request::new(&self.board.path, &Question::Status)
    }

    fn order(&self, key: &Key, step: Step<'_>, erase_at: Duration) -> Request<'static> {
        let order = encoded(&Order { generation: self.generation, checksum: self.checksum, step });
        let holds = self.board.record.ok().map(|held| held.identity);
        let signature = key.sign(self.board.serial, holds, &order);
        let path = &self.board.path;
        if !self.is_live() {
            return Request::new(path, &Question::Update { order: &order, signature });
        }
        Request::timed(path, move |arrives_at| {
            let erase_in_ms = erase_at.saturating_sub(arrives_at).as_millis() as u32;
            encoded(&Question::LiveUpdate { order: &order, signature, erase_in_ms })
        })
    }

    /// Fails unless the response says that an update command was carried out.
    pub fn obeyed(&self, answer: Option<Answer<'_>>) -> Result<(), Error> {
        match answer {
            Some(Answer::Update(outcome)) => outcome.map_err(|refusal| self.refused(refusal)),
            _ => Err(silence(&self.name)),
        }
    }

    /// Fails unless the response is the status of a node that routes by the new record.
    pub fn arrived(&self, answer: Option<Answer<'_>>, refusal: Refusal) -> Result<(), Error> {
        let Some(Answer::Status(status)) = answer else { return Err(silence(&self.name)) };
        let wanted = (self.generation, self.checksum);
        let has_arrived =
            status.record.is_ok_and(|held| (held.generation, held.checksum) == wanted);
        if has_arrived { Ok(()) } else { Err(self.refused(refusal)) }
    }

    fn refused(&self, refusal: Refusal) -> Error {
        Error::Network(format!("{} refused the update: {refusal}", shown(&self.name)))
    }
}

pub(crate) fn silence(name: &str) -> Error {
    Error::Network(format!("{} has stopped responding", shown(name)))
}
