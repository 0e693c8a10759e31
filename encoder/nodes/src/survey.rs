//! Finds every board that a host can reach, by the cables that are really there.
//!
//! It is a breadth-first search that asks each board who is behind its ports. It uses no label, so
//! miswired cables and blank nodes are as good a way as any.

use std::collections::{BTreeMap, VecDeque};

use hoplabel_encoder::{NodeId, Progress, Table};
use hoplabel_router::wire::{
    Abilities, Answer, Fault, Frame, Held, LinkState, PortReport, Question, Serial,
};

use crate::host::{PortPath, no_node};
use crate::placement::Placement;
use crate::{Counters, Error, Host, Line};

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
}

/// The boards in reach, the attached one first and the farthest last.
pub(crate) struct Survey {
    pub boards: Vec<Board>,
    by_serial: BTreeMap<Serial, usize>,
}

impl Survey {
    /// `expected` is how many boards there should be, for the progress report.
    pub fn take(
        host: &mut Host<impl Line>,
        expected: usize,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        progress.begin("finding nodes", expected as u64);
        let mut survey = Self { boards: Vec::new(), by_serial: BTreeMap::new() };
        let mut leads = VecDeque::from([(None, PortPath::default())]);
        while let Some((serial, path)) = leads.pop_front() {
            if serial.is_some_and(|serial| survey.index_of(serial).is_some()) {
                continue;
            }
            if let Some(first) = survey.boards.first() {
                check_depth(&path, &first.abilities)?;
            }
            // A board that does not respond on one path may still do so on another.
            let Some(board) = visit(host, &path)? else { continue };
            if survey.index_of(board.serial).is_some() {
                continue;
            }
            for report in &board.ports {
                if let Some(heard) = report.heard.filter(|heard| heard.state != LinkState::Silent) {
                    leads.push_back((Some(heard.serial), path.extended(report.port, heard.port)));
                }
            }
            survey.by_serial.insert(board.serial, survey.boards.len());
            survey.boards.push(board);
            progress.advance(1);
        }
        if survey.boards.is_empty() { Err(no_node()) } else { Ok(survey) }
    }

    pub fn index_of(&self, serial: Serial) -> Option<usize> {
        self.by_serial.get(&serial).copied()
    }

    /// Whether the boards exchange hello messages. If not, only the attached one has been found.
    pub fn has_greetings(&self) -> bool {
        self.boards[0].abilities.has(Abilities::WIRING)
    }
}

fn check_depth(path: &PortPath, abilities: &Abilities) -> Result<(), Error> {
    if path.payload_room(abilities.frame_bytes) >= Frame::MESSAGE_BYTES {
        return Ok(());
    }
    Err(Error::Network(format!(
        "some nodes are too many hops away for the way there and back to fit in a frame of {} \
         bytes; attach the host nearer the middle, or use a firmware with longer frames",
        abilities.frame_bytes
    )))
}

/// Asks a board who it is, but not yet about its ports.
pub(crate) fn ask_status(
    host: &mut Host<impl Line>,
    path: &PortPath,
) -> Result<Option<Board>, Error> {
    host.ask(path, &Question::Status, |answer| match answer {
        Answer::Status(status) => Some(Board {
            serial: status.serial,
            abilities: status.abilities,
            has_key: status.has_key,
            record: status.record,
            name: status.name.to_owned(),
            ports: Vec::new(),
            path: path.clone(),
        }),
        _ => None,
    })
}

fn visit(host: &mut Host<impl Line>, path: &PortPath) -> Result<Option<Board>, Error> {
    let Some(mut board) = ask_status(host, path)? else { return Ok(None) };
    let ports = (board.abilities.ports as usize).min(hoplabel_encoder::limits::MAX_PORTS);
    while board.ports.len() < ports {
        let question = Question::Ports { skip: board.ports.len() as u32 };
        let reports = host.ask(path, &question, |answer| match answer {
            Answer::Ports(reports) => Some(reports),
            _ => None,
        })?;
        match reports {
            None => return Ok(None),
            Some(reports) if reports.is_empty() => break,
            Some(reports) => board.ports.extend(reports),
        }
    }
    Ok(Some(board))
}

/// Reads the counters of `nodes`, with `None` for each that cannot be reached.
pub fn read_counters(
    host: &mut Host<impl Line>,
    table: &Table,
    nodes: &[NodeId],
    progress: &dyn Progress,
) -> Result<Vec<Option<Counters>>, Error> {
    let survey = Survey::take(host, table.network().node_count(), progress)?;
    let paths = if survey.has_greetings() {
        let placement = Placement::new(&survey, table, None, None);
        let path = |node| Some(survey.boards[placement.board_of(node)?].path.clone());
        table.network().nodes().map(path).collect()
    } else {
        planned_paths(table, host.attached(table)?)
    };
    progress.begin("reading counters", nodes.len() as u64);
    let read = |&node: &NodeId| {
        progress.advance(1);
        let Some(path) = &paths[node] else { return Ok(None) };
        check_depth(path, &survey.boards[0].abilities)?;
        host.ask(path, &Question::Counters, |answer| match answer {
            Answer::Counters(counters) => Some(counters),
            _ => None,
        })
    };
    nodes.iter().map(read).collect()
}

/// Paths of the fewest hops by the planned cables, for nodes that cannot say what theirs are.
fn planned_paths(table: &Table, attached: NodeId) -> Vec<Option<PortPath>> {
    let mut paths = vec![None; table.network().node_count()];
    let mut leads = VecDeque::from([(attached, PortPath::default())]);
    while let Some((node, path)) = leads.pop_front() {
        if paths[node].is_none() {
            let ports = table.network().ports(node);
            leads.extend(
                ports.map(|port| (port.peer.node, path.extended(port.number, port.peer.port))),
            );
            paths[node] = Some(path);
        }
    }
    paths
}
