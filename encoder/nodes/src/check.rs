//! Compares the real network with the table file.

mod troubles;

use std::fmt;

use hoplabel_encoder::graph::Graph;
use hoplabel_encoder::graph::components::Components;
use hoplabel_encoder::network::End;
use hoplabel_encoder::{NodeId, Progress, Table};
use hoplabel_router::wire::{Abilities, Fault, Greeting, LinkState, PortReport};
use serde::Serialize;

use crate::error::shown;
use crate::placement::Placement;
use crate::record::node_of;
use crate::survey::{Board, Survey};
use crate::{Error, Host, Line, health};

/// What [`check`] found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Checked {
    /// How many boards responded.
    pub reached: usize,
    /// How many nodes the table file puts in other components, where no cable leads.
    pub out_of_reach: usize,
    /// Every difference from the table file, sorted by node and port.
    pub differences: Vec<Difference>,
    /// The size of the shortest frames among those boards, which every packet should keep to.
    pub smallest_frame_bytes: u32,
    /// How many boards have longer frames than that.
    pub with_longer_frames: usize,
    /// How many boards lack the feature `wiring`. A cable between two of them is not checked.
    pub without_wiring: usize,
    /// The nodes that do not pass broadcasts on.
    pub without_broadcast: Vec<String>,
    /// The nodes that take no confirmed messages.
    pub without_confirm: Vec<String>,
    /// The nodes with the first release's firmware, which do not even pass those on.
    pub with_first_firmware: Vec<String>,
}

/// One difference between the network and the table file. It displays as a sentence.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The node's name, or a description of a board that is not in the table file.
    pub node: String,
    /// The port, unless it is the node itself that differs.
    pub port: Option<u16>,
    /// What differs.
    pub kind: DifferenceKind,
    message: String,
}

/// What differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DifferenceKind {
    /// A cable goes to another node or port than it should.
    Miswired,
    /// A port that should have a cable hears nothing.
    MissingCable,
    /// A port that should be free has a cable.
    ExtraCable,
    /// A cable carries one direction only.
    OneWay,
    /// A node is blank, or cannot use its record.
    NoRecord,
    /// A node holds a record from another table file.
    OtherTable,
    /// Two boards hold the record of one node.
    Duplicate,
    /// A node cannot be reached by any cable.
    Unreached,
    /// A cable loses frames.
    LossyCable,
    /// A node was last reset by its watchdog, a panic or a fault.
    Reset,
}

impl DifferenceKind {
    /// Whether a new record puts it right.
    pub(crate) fn is_of_record(self) -> bool {
        matches!(self, Self::NoRecord | Self::OtherTable)
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Asks every node in reach what is behind each of its ports, and compares that with the table
/// file. Then it has the nodes test their cables, and say why they last started.
///
/// ```
/// # use hoplabel_encoder::{EncodeOptions, Silent, encode, generate};
/// # let ring = |size| encode(generate::network("ring", size, 0).unwrap(), &EncodeOptions::default(), &Silent);
/// use hoplabel_nodes::{DifferenceKind, Emulator, Host, Provisioning, check};
///
/// # let table = ring("5")?.table;
/// let mut emulator = Emulator::native(&Provisioning::new(&table), Default::default())?;
/// let (first, second) = (emulator.find("0")?, emulator.find("1")?);
/// emulator.cut(first, second)?;
/// emulator.settle()?;
///
/// // With real nodes, the line is a `SerialLine`.
/// let mut host = Host::new(emulator.line(first), std::time::Duration::from_secs(5));
/// let checked = check(&mut host, &table, &Silent)?;
/// assert_eq!(checked.differences[0].kind, DifferenceKind::MissingCable);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check(
    host: &mut Host<impl Line>,
    table: &Table,
    progress: &dyn Progress,
) -> Result<Checked, Error> {
    let survey = Survey::take(host, &[table], progress)?;
    survey.require_greetings()?;
    let placement = Placement::new(&survey, table, None, None);
    let comparison = Comparison { survey: &survey, placement: &placement, table };
    let mut checked = comparison.run();

    progress.begin("testing cables", 1);
    let boards: Vec<_> = survey.boards.iter().collect();
    let test = health::test_cables(host, &boards)?;
    checked.differences.extend(comparison.troubles(&health::read(host, &boards)?, test));
    checked.differences.sort();
    progress.advance(1);
    Ok(checked)
}

pub(crate) struct Comparison<'a> {
    pub survey: &'a Survey,
    pub placement: &'a Placement,
    pub table: &'a Table,
}

impl Comparison<'_> {
    pub fn run(&self) -> Checked {
        let network = self.table.network();
        let mut differences = Vec::new();
        for (index, board) in self.survey.boards.iter().enumerate() {
            differences.extend(self.of_record(index, board));
            if let Some(node) = self.placement.node_of(index) {
                differences
                    .extend(board.ports.iter().filter_map(|report| self.of_port(node, report)));
            }
        }

        let components = Components::of(&Graph::of_network(network));
        let mut is_in_reach = vec![false; components.count()];
        let (found, unfound): (Vec<_>, Vec<_>) =
            network.nodes().partition(|&node| self.placement.board_of(node).is_some());
        found.iter().for_each(|&node| is_in_reach[components.number(node)] = true);
        let (unreached, apart): (Vec<_>, Vec<_>) = unfound
            .into_iter()
            .partition(|&node| found.is_empty() || is_in_reach[components.number(node)]);
        differences.extend(unreached.into_iter().map(|node| {
            about_node(network.name(node), DifferenceKind::Unreached, "cannot be reached")
        }));
        differences.sort();
        let abilities = || self.survey.boards.iter().map(|board| board.abilities);
        let smallest_frame_bytes = abilities().map(|it| it.frame_bytes).min().unwrap_or_default();
        let without = |feature| {
            let lacking = abilities().enumerate().filter(|(_, it)| !it.has(feature));
            let mut names: Vec<_> = lacking.map(|(index, _)| self.board_name(index)).collect();
            names.sort_unstable();
            names
        };
        Checked {
            without_broadcast: without(Abilities::BROADCAST),
            without_confirm: without(Abilities::CONFIRM),
            with_first_firmware: without(Abilities::SHORT_FRAMES),
            reached: self.survey.boards.len(),
            out_of_reach: apart.len(),
            differences,
            smallest_frame_bytes,
            with_longer_frames: abilities()
                .filter(|it| it.frame_bytes > smallest_frame_bytes)
                .count(),
            without_wiring: abilities().filter(|it| !it.has(Abilities::WIRING)).count(),
        }
    }

    fn of_record(&self, index: usize, board: &Board) -> Option<Difference> {
        let name = self.board_name(index);
        let copied = self.placement.doubles.iter().find(|&&(double, _)| double == index);
        if let Some(&(_, node)) = copied {
            let other = shown(self.table.network().name(node));
            let what =
                format!("holds the record of {other}, as another board does; flash it again");
            return Some(about_node(&name, DifferenceKind::Duplicate, &what));
        }
        Some(match board.record {
            Err(Fault::Blank) => about_node(&name, DifferenceKind::NoRecord, "is blank"),
            Err(fault) => {
                about_node(&name, DifferenceKind::NoRecord, &format!("routes nothing: {fault}"))
            }
            Ok(held) if node_of(self.table, held.identity).is_some() => return None,
            Ok(_) if board.name == name => about_node(
                &name,
                DifferenceKind::OtherTable,
                "holds labels from another table file",
            ),
            Ok(_) => about_node(
                &name,
                DifferenceKind::OtherTable,
                &format!("holds labels from another table file, as {:?}", board.name),
            ),
        })
    }

    fn of_port(&self, node: NodeId, report: &PortReport) -> Option<Difference> {
        let here = End { node, port: report.port };
        let planned = self.table.network().port(here).map(|port| port.peer);
        let found = report.heard.and_then(|heard| self.sender(&heard));
        let (kind, what) = match (planned, report.heard) {
            (None, None) => return None,
            (Some(planned), Some(heard)) if found == Some(planned) => {
                if heard.state != LinkState::Silent {
                    return None;
                }
                (
                    DifferenceKind::OneWay,
                    format!("hears {}, which does not hear it", self.end_name(planned)),
                )
            }
            (Some(planned), Some(heard)) => {
                let [planned, found] = [self.end_name(planned), self.sender_name(&heard)];
                (DifferenceKind::Miswired, format!("should go to {planned}, and goes to {found}"))
            }
            // Where both ends would say the same of one cable, the lesser says it.
            (Some(planned), None) if planned < here && self.is_silent(planned) => return None,
            (None, Some(_)) if found.is_some_and(|far| far < here && self.is_extra(far)) => {
                return None;
            }
            (Some(planned), None) => {
                let planned = self.end_name(planned);
                (
                    DifferenceKind::MissingCable,
                    format!(
                        "should go to {planned}, and goes nowhere: the cable is missing or dead"
                    ),
                )
            }
            (None, Some(heard)) => {
                let found = self.sender_name(&heard);
                (
                    DifferenceKind::ExtraCable,
                    format!("should be free, and has an extra cable to {found}"),
                )
            }
        };
        let message = format!("{} {what}", self.end_name(here));
        Some(Difference {
            node: self.table.network().name(node).to_owned(),
            port: Some(here.port),
            kind,
            message,
        })
    }

    fn report(&self, end: End) -> Option<&PortReport> {
        let board = &self.survey.boards[self.placement.board_of(end.node)?];
        board.ports.iter().find(|report| report.port == end.port)
    }

    fn is_silent(&self, end: End) -> bool {
        self.report(end).is_some_and(|report| report.heard.is_none())
    }

    fn is_extra(&self, end: End) -> bool {
        self.table.network().port(end).is_none()
            && self.report(end).is_some_and(|report| report.heard.is_some())
    }

    /// Where a hello message came from. A board that did not respond is identified by its hello
    /// message.
    fn sender(&self, heard: &Greeting) -> Option<End> {
        let node = match self.survey.index_of(heard.serial) {
            Some(index) => self.placement.node_of(index),
            None => node_of(self.table, heard.identity?),
        };
        Some(End { node: node?, port: heard.port })
    }

    fn sender_name(&self, heard: &Greeting) -> String {
        match (self.sender(heard), self.survey.index_of(heard.serial)) {
            (Some(end), _) => self.end_name(end),
            (None, Some(index)) => {
                format!("{} port {}", shown(&self.board_name(index)), heard.port)
            }
            (None, None) => format!("board {} port {}", hex::encode(heard.serial.0), heard.port),
        }
    }

    /// The name of the node that a board is, or else its serial number and what it calls itself.
    pub fn board_name(&self, index: usize) -> String {
        let board = &self.survey.boards[index];
        let serial = hex::encode(board.serial.0);
        match self.placement.node_of(index) {
            Some(node) => self.table.network().name(node).to_owned(),
            None if board.name.is_empty() => format!("board {serial}"),
            None => format!("{} (board {serial})", board.name),
        }
    }

    fn end_name(&self, end: End) -> String {
        let network = self.table.network();
        let plain = format!("{} port {}", shown(network.name(end.node)), end.port);
        match network.port_name(end) {
            Some(name) if name != end.port.to_string() => format!("{plain} ({})", shown(name)),
            _ => plain,
        }
    }
}

fn about_node(name: &str, kind: DifferenceKind, what: &str) -> Difference {
    Difference {
        node: name.to_owned(),
        port: None,
        kind,
        message: format!("{} {what}", shown(name)),
    }
}
