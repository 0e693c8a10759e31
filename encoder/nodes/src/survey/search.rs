//! A survey under way.

use std::collections::{BTreeMap, HashMap, VecDeque};

use hoplabel_encoder::{Progress, Table};
use hoplabel_router::wire::{
    Abilities, Answer, Frame, Identity, LinkState, PortReport, Question, Serial,
};

use super::Board;
use crate::Error;
use crate::host::{Host, Line, Pipeline, PortPath, Request};
use crate::record::node_of;

/// The longest request other than an update.
const REQUEST_BYTES: usize = 16;
/// The longest response, cut as short as a node can.
const SHORT_RESPONSE_BYTES: usize = 61;

/// How a board is known before it has responded.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Lead {
    /// A neighbour hears it.
    Heard(Serial),
    /// A planned cable should end at it.
    Planned(Identity),
}

/// A board that is being asked about itself.
struct Visit {
    /// `None` for the attached board.
    lead: Option<Lead>,
    path: PortPath,
    board: Option<Board>,
    /// The port reports so far, by the number of ports before each. Responses may overlap.
    reports: BTreeMap<u32, PortReport>,
    open_requests: usize,
    has_failed: bool,
}

pub(super) struct Search<'a> {
    tables: &'a [&'a Table],
    /// Each request is tagged with its visit, and the ports that it skips.
    requests: Pipeline<'static, (usize, u32)>,
    visits: Vec<Visit>,
    /// For each lead, the ways to it that have not been tried. A board that does not respond on one
    /// path may still do so on another.
    other_ways: HashMap<Lead, VecDeque<PortPath>>,
    found: BTreeMap<Serial, Board>,
}

impl<'a> Search<'a> {
    pub fn new(tables: &'a [&'a Table]) -> Self {
        Self {
            tables,
            requests: Pipeline::from_iter([]),
            visits: Vec::new(),
            other_ways: HashMap::new(),
            found: BTreeMap::new(),
        }
    }

    pub fn run(
        mut self,
        host: &mut Host<impl Line>,
        progress: &dyn Progress,
    ) -> Result<Vec<Board>, Error> {
        self.visit(None, PortPath::default());
        while let Some((tag, response)) = self.requests.next(host)? {
            if let Some(board) = self.absorb(tag, response.answer())
                && !self.found.contains_key(&board.serial)
            {
                self.follow_cables(&board)?;
                self.found.insert(board.serial, board);
                progress.advance(1);
            }
        }
        Ok(self.found.into_values().collect())
    }

    fn visit(&mut self, lead: Option<Lead>, path: PortPath) {
        let index = self.visits.len();
        for question in [Question::Status, Question::Ports { skip: 0 }] {
            self.requests.push((index, 0), Request::new(&path, &question));
        }
        let reports = BTreeMap::new();
        self.visits.push(Visit {
            lead,
            path,
            board: None,
            reports,
            open_requests: 2,
            has_failed: false,
        });
    }

    /// Takes in a response, and gives the board if that was the last word from it.
    fn absorb(&mut self, (index, skip): (usize, u32), answer: Option<Answer<'_>>) -> Option<Board> {
        let visit = &mut self.visits[index];
        visit.open_requests -= 1;
        match answer {
            Some(Answer::Status(status)) => {
                let planned = match visit.lead {
                    Some(Lead::Planned(identity)) => Some(identity),
                    _ => None,
                };
                let board = visit.board.insert(Board::new(&status, &visit.path, planned));
                for skip in board.port_pages().skip(1) {
                    let request = Request::new(&board.path, &Question::Ports { skip });
                    self.requests.push((index, skip), request);
                    visit.open_requests += 1;
                }
            }
            Some(Answer::Ports(reports)) => visit.reports.extend((skip..).zip(reports)),
            _ => visit.has_failed = true,
        }
        if visit.open_requests > 0 {
            return None;
        }
        let ports = std::mem::take(&mut visit.reports).into_values().collect();
        let board = visit.board.take().filter(|_| !visit.has_failed);
        if board.is_none()
            && let Some(lead) = visit.lead
        {
            match self.other_ways.get_mut(&lead).and_then(VecDeque::pop_front) {
                Some(path) => self.visit(Some(lead), path),
                None => _ = self.other_ways.remove(&lead),
            }
        }
        board.map(|board| Board { ports, ..board })
    }

    /// Visits the boards behind this one's ports, unless that is under way or done.
    fn follow_cables(&mut self, board: &Board) -> Result<(), Error> {
        self.other_ways.entry(Lead::Heard(board.serial)).or_default();
        if let Ok(held) = board.record {
            self.other_ways.entry(Lead::Planned(held.identity)).or_default();
        }
        let cables = match board.abilities.has(Abilities::WIRING) {
            true => heard_cables(board),
            false => self.planned_cables(board).unwrap_or_default(),
        };
        for (lead, path) in cables {
            let depth = check_depth(&path, &board.abilities);
            if let Some(ways) = self.other_ways.get_mut(&lead) {
                ways.extend(depth.ok().map(|()| path));
            } else {
                depth?;
                self.other_ways.insert(lead, VecDeque::new());
                self.visit(Some(lead), path);
            }
        }
        Ok(())
    }

    fn planned_cables(&self, board: &Board) -> Option<Vec<(Lead, PortPath)>> {
        let identities =
            board.record.ok().map(|held| held.identity).into_iter().chain(board.planned);
        let (identity, network, node) = identities.into_iter().find_map(|identity| {
            self.tables
                .iter()
                .find_map(|table| Some((identity, table.network(), node_of(table, identity)?)))
        })?;
        let cables = network.ports(node).map(|port| {
            let lead = Lead::Planned(Identity { node: port.peer.node.into(), ..identity });
            (lead, board.path.extended(port.number, port.peer.port))
        });
        Some(cables.collect())
    }
}

fn heard_cables(board: &Board) -> Vec<(Lead, PortPath)> {
    let cables = board.ports.iter().filter_map(|report| {
        let heard = report.heard.filter(|heard| heard.state != LinkState::Silent)?;
        Some((Lead::Heard(heard.serial), board.path.extended(report.port, heard.port)))
    });
    cables.collect()
}

/// The board at the end of `path` is taken to have the `abilities` of the one before it.
fn check_depth(path: &PortPath, abilities: &Abilities) -> Result<(), Error> {
    let shortens = abilities.has(Abilities::SHORT_FRAMES);
    let response_bytes = if shortens { SHORT_RESPONSE_BYTES } else { Frame::MESSAGE_BYTES };
    if path.request_room() >= REQUEST_BYTES && path.response_room() >= response_bytes {
        return Ok(());
    }
    Err(too_deep(path))
}

pub(crate) fn too_deep(path: &PortPath) -> Error {
    Error::Network(format!(
        "some nodes are too many hops away for the way there and back to fit in a frame of {} \
         bytes; attach the host nearer the middle, or use a firmware with longer frames",
        path.frame_bytes
    ))
}
