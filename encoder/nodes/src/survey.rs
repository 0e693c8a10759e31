//! Finds every board that a host can reach, by the cables that are really there.
//!
//! It is a breadth-first search that asks each board who is behind its ports, many boards at once. It uses no label, so
//! miswired cables and blank nodes are as good a way as any.

use std::collections::{BTreeMap, VecDeque};

use hoplabel_encoder::Progress;
use hoplabel_encoder::limits::MAX_PORTS;
use hoplabel_router::wire::{
    Abilities, Answer, Fault, Frame, Held, LinkState, PortReport, Question, Serial, Status,
};

use crate::Error;
use crate::host::{Host, Line, Pipeline, PortPath, Request, no_node};

/// How many ports one response tells of.
const PORTS_PER_PAGE: usize = 5;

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

impl Board {
    fn new(status: &Status<'_>, path: &PortPath) -> Self {
        Self {
            serial: status.serial,
            abilities: status.abilities,
            has_key: status.has_key,
            record: status.record,
            name: status.name.to_owned(),
            ports: Vec::new(),
            path: path.clone(),
        }
    }

    /// The ports to skip in each of the requests that together cover them all.
    pub fn port_pages(&self) -> impl Iterator<Item = u32> + use<> {
        (0..self.abilities.ports.clamp(1, MAX_PORTS as u32)).step_by(PORTS_PER_PAGE)
    }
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
        let mut search = Search {
            requests: Pipeline::from_iter([]),
            visits: Vec::new(),
            other_ways: BTreeMap::new(),
            found: BTreeMap::new(),
        };
        search.visit(None, PortPath::default());
        while let Some((tag, response)) = search.requests.next(host)? {
            if let Some(board) = search.absorb(tag, response.answer())
                && !search.found.contains_key(&board.serial)
            {
                search.follow_cables(&board)?;
                search.found.insert(board.serial, board);
                progress.advance(1);
            }
        }
        let mut boards: Vec<_> = search.found.into_values().collect();
        boards.sort_by_key(|board| board.path.hops);
        let by_serial = boards.iter().map(|board| board.serial).zip(0..).collect();
        if boards.is_empty() { Err(no_node()) } else { Ok(Self { boards, by_serial }) }
    }

    pub fn index_of(&self, serial: Serial) -> Option<usize> {
        self.by_serial.get(&serial).copied()
    }

    /// Whether the boards exchange hello messages. If not, only the attached one has been found.
    pub fn has_greetings(&self) -> bool {
        self.boards[0].abilities.has(Abilities::WIRING)
    }
}

pub(crate) fn check_depth(path: &PortPath, abilities: &Abilities) -> Result<(), Error> {
    if path.payload_room(abilities.frame_bytes) >= Frame::MESSAGE_BYTES {
        return Ok(());
    }
    Err(Error::Network(format!(
        "some nodes are too many hops away for the way there and back to fit in a frame of {} \
         bytes; attach the host nearer the middle, or use a firmware with longer frames",
        abilities.frame_bytes
    )))
}

/// A board that is being asked about itself.
struct Visit {
    /// The serial number by which a neighbour knows it.
    expected: Option<Serial>,
    path: PortPath,
    board: Option<Board>,
    /// The port reports so far, by the number of ports before them.
    reports: BTreeMap<u32, Vec<PortReport>>,
    open_requests: usize,
    has_failed: bool,
}

/// A survey under way.
struct Search {
    /// Each request is tagged with its visit, and the ports that it skips.
    requests: Pipeline<'static, (usize, u32)>,
    visits: Vec<Visit>,
    /// For each board that has been heard of, the ways to it that have not been tried. A board
    /// that does not respond on one path may still do so on another.
    other_ways: BTreeMap<Serial, VecDeque<PortPath>>,
    found: BTreeMap<Serial, Board>,
}

impl Search {
    fn visit(&mut self, expected: Option<Serial>, path: PortPath) {
        let index = self.visits.len();
        for question in [Question::Status, Question::Ports { skip: 0 }] {
            self.requests.push((index, 0), Request::new(&path, &question));
        }
        let reports = BTreeMap::new();
        self.visits.push(Visit {
            expected,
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
                let board = visit.board.insert(Board::new(&status, &visit.path));
                for skip in board.port_pages().skip(1) {
                    let request = Request::new(&visit.path, &Question::Ports { skip });
                    self.requests.push((index, skip), request);
                    visit.open_requests += 1;
                }
            }
            Some(Answer::Ports(reports)) => _ = visit.reports.insert(skip, reports.to_vec()),
            _ => visit.has_failed = true,
        }
        if visit.open_requests > 0 {
            return None;
        }
        let ports = std::mem::take(&mut visit.reports).into_values().flatten().collect();
        let board = visit.board.take().filter(|_| !visit.has_failed);
        if board.is_none()
            && let Some(serial) = visit.expected
        {
            match self.other_ways.get_mut(&serial).and_then(VecDeque::pop_front) {
                Some(path) => self.visit(Some(serial), path),
                None => _ = self.other_ways.remove(&serial),
            }
        }
        board.map(|board| Board { ports, ..board })
    }

    /// Visits the boards behind this one's ports, unless that is under way or done.
    fn follow_cables(&mut self, board: &Board) -> Result<(), Error> {
        for report in &board.ports {
            let heard = report.heard.filter(|heard| heard.state != LinkState::Silent);
            let Some(heard) = heard.filter(|heard| !self.found.contains_key(&heard.serial)) else {
                continue;
            };
            let path = board.path.extended(report.port, heard.port);
            if let Some(ways) = self.other_ways.get_mut(&heard.serial) {
                ways.extend(check_depth(&path, &board.abilities).ok().map(|()| path));
            } else if heard.serial != board.serial {
                check_depth(&path, &board.abilities)?;
                self.other_ways.insert(heard.serial, VecDeque::new());
                self.visit(Some(heard.serial), path);
            }
        }
        Ok(())
    }
}
