//! What each board is called: by its record, by a list, or by its place in a plan.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use hoplabel_encoder::network::End;
use hoplabel_encoder::{Network, NodeId};
use hoplabel_router::wire::{Abilities, Answer, Question, Serial};

use super::Discovery;
use crate::Error;
use crate::error::shown;
use crate::host::{Host, Line, Pipeline, Request};
use crate::survey::Board;
use crate::update::silence;

/// Far more than any record holds.
const MAX_NAME_BYTES: usize = 1 << 20;

/// The name in each board's record, unless it has none or cannot tell all of it.
pub(super) fn read(
    host: &mut Host<impl Line>,
    boards: &[Board],
) -> Result<Vec<Option<String>>, Error> {
    let can_tell = |board: &Board| board.has_whole_name() || board.abilities.has(Abilities::HEALTH);
    let name =
        |board: &Board| (board.record.is_ok() && can_tell(board)).then(|| board.name.clone());
    let mut names: Vec<_> = boards.iter().map(name).collect();
    let rest = |board: &Board, known: &str| {
        Request::new(&board.path, &Question::Name { skip: known.len() as u32 })
    };
    let cut =
        boards.iter().enumerate().filter(|(_, board)| can_tell(board) && !board.has_whole_name());
    let mut requests =
        Pipeline::from_iter(cut.map(|(index, board)| (index, rest(board, &board.name))));
    while let Some((index, response)) = requests.next(host)? {
        match (response.answer(), &mut names[index]) {
            (Some(Answer::Name("")), _) | (_, None) => {}
            (Some(Answer::Name(more)), Some(name)) if name.len() < MAX_NAME_BYTES => {
                name.push_str(more);
                requests.push(index, rest(&boards[index], name));
            }
            _ => return Err(silence(&boards[index].name)),
        }
    }
    Ok(names)
}

impl Discovery {
    /// Gives these boards these names. A board that had one of them is named by its serial number
    /// instead. Gives the serial numbers that no board has.
    pub fn rename(&mut self, given: &BTreeMap<Serial, String>) -> Vec<Serial> {
        let (here, absent): (Vec<_>, Vec<_>) =
            given.iter().partition(|&(&serial, _)| self.survey.index_of(serial).is_some());
        let taken: HashSet<_> = here.iter().map(|&(_, name)| name).collect();
        let mut wanted = Vec::new();
        for (board, name) in self.survey.boards.iter().zip(&self.names) {
            let kept = (!taken.contains(name)).then_some(name);
            wanted.push(given.get(&board.serial).or(kept).cloned());
        }
        self.adopt(wanted);
        absent.into_iter().map(|(&serial, _)| serial).collect()
    }

    /// Names the boards after the nodes of `plan`, by following its ports from the attached board,
    /// which is `at`. A board that no planned cable leads to is named by its serial number.
    pub fn follow_plan(&mut self, plan: &Network, at: NodeId) {
        let mut nodes = vec![None; self.names.len()];
        let mut is_placed = vec![false; plan.node_count()];
        let mut leads = VecDeque::from([(0, at)]);
        while let Some((board, node)) = leads.pop_front() {
            if nodes[board].is_some() || std::mem::replace(&mut is_placed[node], true) {
                continue;
            }
            nodes[board] = Some(node);
            for port in plan.ports(node) {
                let End { node: neighbour, port: planned } = port.peer;
                let far = self.far_end((board, port.number)).filter(|&(_, found)| found == planned);
                leads.extend(far.map(|(board, _)| (board, neighbour)));
            }
        }
        self.name_warnings.clear();
        self.adopt(nodes.into_iter().map(|node| Some(plan.name(node?).to_owned())).collect());
    }

    /// Takes the `wanted` names, but none that two boards want or that is another's serial number.
    pub(super) fn adopt(&mut self, wanted: Vec<Option<String>>) {
        let serials: Vec<_> =
            self.survey.boards.iter().map(|board| hex::encode(board.serial.0)).collect();
        let mut claims = HashMap::<&str, usize>::new();
        for name in wanted.iter().flatten().chain(&serials) {
            *claims.entry(name).or_default() += 1;
        }
        self.names.clear();
        for ((wanted, serial), board) in wanted.iter().zip(&serials).zip(&self.survey.boards) {
            let kept = wanted.as_ref().filter(|&name| name == serial || claims[&**name] == 1);
            self.names.push(kept.unwrap_or(serial).clone());
            let why = match wanted {
                Some(name) if kept.is_none() => {
                    format!("another board is called {} too", shown(name))
                }
                None if board.record.is_ok()
                    && !board.has_whole_name()
                    && !board.abilities.has(Abilities::HEALTH) =>
                {
                    "its firmware cannot tell all of its name".to_owned()
                }
                _ => continue,
            };
            self.name_warnings.push(format!("board {serial} is named by its serial number: {why}"));
        }
    }
}
