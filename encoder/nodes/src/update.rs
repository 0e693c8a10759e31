//! Moves a running network to a new label set.
//!
//! 1. Find every board, work out which node of the new table file it is, and check that it can take
//!    its record. Nothing has changed so far.
//! 2. Put each record in its node's spare slot. The network still routes with the old labels.
//! 3. Switch the nodes over, the farthest first, and ask each what it now holds.
//!
//! The host keeps no state. A second run finds out from the nodes what is left to do.

use std::collections::HashSet;

use hoplabel_encoder::graph::Graph;
use hoplabel_encoder::graph::components::Components;
use hoplabel_encoder::network::End;
use hoplabel_encoder::{NodeId, Progress, Table};
use hoplabel_router::wire::{
    Abilities, Answer, Identity, Order, Question, Record, Refusal, Step, slot,
};

use crate::check::{Comparison, shown};
use crate::placement::Placement;
use crate::record::{Peers, add_peer, encoded, node_of, table_id};
use crate::survey::{Board, Survey, ask_status};
use crate::{
    Difference, DifferenceKind, Doubt, Error, Host, Key, Line, Provisioning, Remedy, UpdateOption,
};

/// The most bytes that an update request needs in addition to the record bytes that it carries.
const ORDER_BYTES: usize = 48;
/// Longer parts would gain little, and be lost more often on a noisy cable.
const MAX_PART_BYTES: usize = 512;

/// How to update. The default refuses unless every node can be updated.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct UpdateOptions {
    /// Roles and their nodes in the new table file. With `None`, each node keeps the peers that it
    /// has, and a blank one gets those of the node nearest the host.
    pub peers: Option<Vec<(String, NodeId)>>,
    /// Which node of the new table file the host is attached to. Needed only if all nodes are
    /// blank.
    pub attached: Option<NodeId>,
    /// Go ahead although some nodes cannot be reached, now or by the cables of the new table file.
    pub partial: bool,
    /// Go ahead although some nodes hold neither label set.
    pub any_table: bool,
}

/// What an [`update`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Updated {
    /// How many nodes were given a new record.
    pub switched: usize,
    /// How many had theirs already.
    pub unchanged: usize,
    /// How many nodes the new table file puts in other components, where no cable leads.
    pub out_of_reach: usize,
    /// How the network still differs from the new table file.
    pub differences: Vec<Difference>,
}

/// One node's new record.
struct Delivery {
    board: Board,
    name: String,
    generation: u32,
    record: Vec<u8>,
}

/// Sends every node its record from the `new` table file, blank nodes included, and switches them
/// over.
///
/// ```
/// # use hoplabel_encoder::{EncodeOptions, Silent, encode, generate};
/// # let ring = |size| encode(generate::network("ring", size, 0).unwrap(), &EncodeOptions::default(), &Silent);
/// use hoplabel_nodes::{Emulator, EmulatorOptions, Host, Key, Provisioning, update};
///
/// # let (old, new, key) = (ring("5")?.table, ring("6")?.table, Key([7; 32]));
/// // Five nodes hold the old labels, and a blank sixth has been cabled into their ring.
/// let mut options = EmulatorOptions::default();
/// options.wiring = Some(new.network().clone());
/// let mut emulator = Emulator::native(&Provisioning::new(&old).with_key(key.clone()), options)?;
///
/// let mut host = Host::new(emulator.line(emulator.find("0")?), std::time::Duration::from_secs(5));
/// let updated = update(&mut host, &old, &new, &key, &Default::default(), &Silent)?;
/// assert_eq!(updated.switched, 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Whatever stops it, each node holds its old record or its new one, and it can be run again.
pub fn update(
    host: &mut Host<impl Line>,
    old: &Table,
    new: &Table,
    key: &Key,
    options: &UpdateOptions,
    progress: &dyn Progress,
) -> Result<Updated, Error> {
    // Programs match on the variants that this function has always given for a doubt.
    let plan = UpdatePlan::new(host, old, new, options, progress).map_err(|error| match error {
        Error::Doubt(doubt) if doubt.overruled_by == Some(UpdateOption::Peers) => {
            Error::Request(doubt.to_string())
        }
        Error::Doubt(doubt) => Error::Network(doubt.to_string()),
        other => other,
    })?;
    plan.run(host, key, progress)
}

/// An [`update`] that has been checked against the running network, and has changed nothing yet.
pub struct UpdatePlan {
    deliveries: Vec<Delivery>,
    outcome: Updated,
}

impl UpdatePlan {
    /// Finds every board, and makes its record from the `new` table file.
    ///
    /// # Errors
    ///
    /// [`Error::Doubt`] if the network is not as expected, and [`Error::Unfit`] if a node cannot
    /// take its record.
    pub fn new(
        host: &mut Host<impl Line>,
        old: &Table,
        new: &Table,
        options: &UpdateOptions,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        if table_id(old) == table_id(new) && old.fingerprint() != new.fingerprint() {
            return Err(Error::Request(
                "the two table files share their 32-bit id, so nodes could not tell their packets \
                 apart; change anything in the new one, such as a name"
                    .into(),
            ));
        }
        let survey = Survey::take(host, new.network().node_count(), progress)?;
        let placement = Placement::new(&survey, new, Some(old), options.attached);
        let comparison = Comparison { survey: &survey, placement: &placement, table: new };
        let checked = comparison.run();
        refuse_doubt(&comparison, &checked.differences, old, options)?;

        let targets: Vec<(&Board, NodeId)> = (survey.boards.iter().enumerate())
            .filter_map(|(index, board)| Some((board, placement.node_of(index)?)))
            .collect();
        let peers = choose_peers(host, &targets, [old, new], options)?;
        let provisioning = Provisioning::new(new);
        let mut deliveries = Vec::new();
        for (&(board, node), peers) in targets.iter().zip(&peers) {
            deliveries.extend(Delivery::plan(&provisioning, board, node, peers)?);
        }

        let mut differences = checked.differences;
        differences.retain(|difference| {
            let is_record =
                matches!(difference.kind, DifferenceKind::NoRecord | DifferenceKind::OtherTable);
            !is_record || new.network().node(&difference.node).is_none()
        });
        let (switched, out_of_reach) = (deliveries.len(), checked.out_of_reach);
        let unchanged = targets.len() - switched;
        Ok(Self { deliveries, outcome: Updated { switched, unchanged, out_of_reach, differences } })
    }

    /// Sends the records, and switches the nodes over.
    ///
    /// # Errors
    ///
    /// As [`update`].
    pub fn run(
        self,
        host: &mut Host<impl Line>,
        key: &Key,
        progress: &dyn Progress,
    ) -> Result<Updated, Error> {
        progress.begin("sending records", self.deliveries.len() as u64);
        for delivery in &self.deliveries {
            delivery
                .stage(host, key)
                .map_err(|error| with_advice(error, "no node has been switched by this run"))?;
            progress.advance(1);
        }
        progress.begin("switching", self.deliveries.len() as u64);
        for delivery in self.deliveries.iter().rev() {
            delivery
                .switch(host, key)
                .map_err(|error| with_advice(error, "run the update again to finish it"))?;
            progress.advance(1);
        }
        Ok(self.outcome)
    }
}

/// Refuses a network that may not be the one that is meant, or that would be left in two parts.
fn refuse_doubt(
    comparison: &Comparison<'_>,
    differences: &[Difference],
    old: &Table,
    options: &UpdateOptions,
) -> Result<(), Doubt> {
    let Comparison { survey, placement, table: new } = *comparison;
    let is_known = |identity: Identity| node_of(old, identity).or(node_of(new, identity)).is_some();
    let stranger = (0..survey.boards.len()).find(|&index| {
        let is_strange = survey.boards[index].record.is_ok_and(|held| !is_known(held.identity));
        is_strange && (index == 0 || placement.node_of(index).is_some())
    });
    let mut unreached =
        differences.iter().filter(|difference| difference.kind == DifferenceKind::Unreached);
    let (problem, overruled_by) = if !survey.has_greetings() {
        ("the attached node's firmware was built without updates".to_owned(), None)
    } else if let Some(index) = stranger.filter(|_| !options.any_table) {
        let name = shown(&comparison.board_name(index));
        (
            format!("{name} holds labels from neither of the two table files"),
            Some(UpdateOption::AnyTable),
        )
    } else if let Some(&(_, node)) = placement.doubles.first() {
        let name = shown(new.network().name(node));
        (format!("two boards hold the record of {name}; flash one of them again"), None)
    } else if (0..survey.boards.len()).all(|index| placement.node_of(index).is_none()) {
        (
            "no board is known to be a node of the new network".to_owned(),
            Some(UpdateOption::Attached),
        )
    } else if let Some(first) = unreached.next().filter(|_| !options.partial) {
        let others = match unreached.count() {
            0 => String::new(),
            count => format!(", nor can {count} more"),
        };
        (format!("{first}{others}"), Some(UpdateOption::Partial))
    } else if let Some(node) = cut_off(comparison, differences).filter(|_| !options.partial) {
        let name = shown(new.network().name(node));
        let problem = format!("as the network is wired, the new labels would cut off {name}");
        (problem, Some(UpdateOption::Partial))
    } else {
        return Ok(());
    };
    Err(Doubt { problem, overruled_by })
}

/// A node that the new table file joins to others only by cables that are not as it says.
fn cut_off(comparison: &Comparison<'_>, differences: &[Difference]) -> Option<NodeId> {
    let network = comparison.table.network();
    let end = |difference: &Difference| {
        Some(End { node: network.node(&difference.node)?, port: difference.port? })
    };
    let faulty: HashSet<End> = differences.iter().filter_map(end).collect();
    let cables = network.cables().iter().map(|cable| cable.ends);
    let sound = cables.clone().filter(|ends| !ends.iter().any(|end| faulty.contains(end)));
    let graph = Graph::from_edges(network.node_count(), sound.map(|[a, b]| (a.node, b.node)));
    let parts = Components::of(&graph);
    let mut links = cables.map(|ends| ends.map(|end| end.node));
    let parted = links.find(|&[a, b]| parts.number(a) != parts.number(b))?;
    parted.into_iter().min_by_key(|&node| parts.members(parts.number(node)).len())
}

/// The peers of each target in the new table file.
fn choose_peers(
    host: &mut Host<impl Line>,
    targets: &[(&Board, NodeId)],
    tables: [&Table; 2],
    options: &UpdateOptions,
) -> Result<Vec<Peers>, Error> {
    if let Some(given) = &options.peers {
        let mut peers = Peers::new();
        given.iter().try_for_each(|(role, node)| add_peer(&mut peers, role, *node))?;
        return Ok(vec![peers; targets.len()]);
    }
    let kept = targets.iter().map(|(board, _)| read_peers(host, board, tables));
    let kept = kept.collect::<Result<Vec<_>, _>>()?;
    let usual = kept.iter().flatten().next().cloned().unwrap_or_default();
    Ok(kept.into_iter().map(|peers| peers.unwrap_or_else(|| usual.clone())).collect())
}

/// The peers in a board's record, as nodes of the new table file; or `None` if it has no record.
fn read_peers(
    host: &mut Host<impl Line>,
    board: &Board,
    tables: [&Table; 2],
) -> Result<Option<Peers>, Error> {
    let Ok(held) = board.record else { return Ok(None) };
    let [_, new] = tables;
    let mut peers = Peers::new();
    loop {
        let question = Question::Peer { index: peers.len() as u32 };
        let peer = host.ask(&board.path, &question, |answer| match answer {
            Answer::Peer(peer) => Some(peer.map(|(role, node)| (role.to_owned(), node))),
            _ => None,
        })?;
        let Some((role, node)) = peer.ok_or_else(|| silence(&board.name))? else {
            return Ok(Some(peers));
        };
        let identity = Identity { node, ..held.identity };
        let name =
            tables.iter().find_map(|table| Some(table.network().name(node_of(table, identity)?)));
        let node = name.and_then(|name| new.network().node(name)).ok_or_else(|| Doubt {
            problem: format!("the peer {role:?} is not known in the new network"),
            overruled_by: Some(UpdateOption::Peers),
        })?;
        add_peer(&mut peers, &role, node)?;
    }
}

impl Delivery {
    /// `None` if the board holds this very record already.
    fn plan(
        provisioning: &Provisioning<'_>,
        board: &Board,
        node: NodeId,
        peers: &Peers,
    ) -> Result<Option<Self>, Error> {
        let name = provisioning.table.network().name(node).to_owned();
        if let Ok(held) = board.record
            && node_of(provisioning.table, held.identity) == Some(node)
            && Record::checksum(&provisioning.record_with(node, held.generation, peers))
                == held.checksum
        {
            return Ok(None);
        }
        let unfit = |problem: &str| Err(Error::unfit(&name, problem, None));
        if !board.abilities.has(Abilities::UPDATE) {
            return unfit("its firmware was built without the feature `update`");
        }
        if !board.has_key {
            let problem = "it has no key, so it refuses updates";
            return Err(Error::unfit(&name, problem, Some(Remedy::FlashKey)));
        }
        let Some(generation) = board.record.map_or(0, |held| held.generation).checked_add(1) else {
            return unfit("its generation cannot rise any further; flash it again");
        };
        let record = provisioning.record_with(node, generation, peers);
        let has_port = |port| board.ports.iter().any(|report| report.port == port);
        provisioning.check_fit(node, record.len(), &board.abilities, has_port)?;
        Ok(Some(Self { board: board.clone(), name, generation, record }))
    }

    fn stage(&self, host: &mut Host<impl Line>, key: &Key) -> Result<(), Error> {
        let room = self.board.path.payload_room(self.board.abilities.frame_bytes);
        let part_bytes = room.saturating_sub(ORDER_BYTES).clamp(slot::UNIT, MAX_PART_BYTES)
            / slot::UNIT
            * slot::UNIT;
        let mut padded = self.record.clone();
        padded.resize(padded.len().next_multiple_of(slot::UNIT), slot::ERASED);

        let begin = Step::Begin { length: self.record.len() as u32 };
        let offsets = (0..).step_by(part_bytes);
        let parts = offsets
            .zip(padded.chunks(part_bytes))
            .map(|(offset, bytes)| Step::Part { offset, bytes });
        for step in [begin].into_iter().chain(parts) {
            self.order(host, key, step)?.map_err(|refusal| self.refused(refusal))?;
        }
        Ok(())
    }

    fn switch(&self, host: &mut Host<impl Line>, key: &Key) -> Result<(), Error> {
        // If the first response is lost, a node that has switched refuses the repeated update
        // command. So what counts is the record that it holds afterwards.
        let outcome = self.order(host, key, Step::Switch)?;
        let board = ask_status(host, &self.board.path)?.ok_or_else(|| silence(&self.name))?;
        let wanted = (self.generation, Record::checksum(&self.record));
        if board.record.is_ok_and(|held| (held.generation, held.checksum) == wanted) {
            return Ok(());
        }
        Err(self.refused(outcome.err().unwrap_or(Refusal::Sequence)))
    }

    fn order(
        &self,
        host: &mut Host<impl Line>,
        key: &Key,
        step: Step<'_>,
    ) -> Result<Result<(), Refusal>, Error> {
        let checksum = Record::checksum(&self.record);
        let order = &encoded(&Order { generation: self.generation, checksum, step });
        let holds = self.board.record.ok().map(|held| held.identity);
        let question =
            Question::Update { order, signature: key.sign(self.board.serial, holds, order) };
        let outcome = host.ask(&self.board.path, &question, |answer| match answer {
            Answer::Update(outcome) => Some(outcome),
            _ => None,
        })?;
        outcome.ok_or_else(|| silence(&self.name))
    }

    fn refused(&self, refusal: Refusal) -> Error {
        Error::Network(format!("{} refused the update: {refusal}", shown(&self.name)))
    }
}

fn silence(name: &str) -> Error {
    Error::Network(format!("{} has stopped responding", shown(name)))
}

fn with_advice(error: Error, advice: &str) -> Error {
    match error {
        Error::Network(problem) => Error::Network(format!("{problem}; {advice}")),
        other => other,
    }
}
