//! Reads what nodes have counted.

use hoplabel_encoder::{NodeId, Progress, Table};
use hoplabel_router::Counters;
use hoplabel_router::wire::{Abilities, Answer, LinkErrors, PortHealth, Question};

use crate::host::{Host, Line, Pipeline, Request};
use crate::placement::Placement;
use crate::record::node_of;
use crate::survey::{Board, Survey};
use crate::{Error, health};

/// What has gone wrong on the links of one node.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinkCounters {
    /// Its ports, in order.
    pub ports: Vec<PortHealth>,
    /// Its link to a host.
    pub host: LinkErrors,
}

/// Reads the counters of `nodes`, with `None` for each that cannot be reached.
pub fn read_counters(
    host: &mut Host<impl Line>,
    table: &Table,
    nodes: &[NodeId],
    progress: &dyn Progress,
) -> Result<Vec<Option<Counters>>, Error> {
    let boards = find_boards(host, table, nodes, progress)?;
    progress.begin("reading counters", nodes.len() as u64);
    let mut requests =
        Pipeline::from_iter(boards.iter().enumerate().filter_map(|(index, board)| {
            let board = board.as_ref()?;
            Some(((index, board), Request::new(&board.path, &Question::Counters)))
        }));
    let mut all = vec![None; nodes.len()];
    while let Some(((index, board), response)) = requests.next(host)? {
        all[index] = match (response.answer(), all[index].take()) {
            (Some(Answer::Counters(counters)), _) => {
                progress.advance(1);
                if board.abilities.has(Abilities::HEALTH) {
                    requests
                        .push((index, board), Request::new(&board.path, &Question::LaterCounters));
                }
                Some(counters)
            }
            (Some(Answer::LaterCounters(later)), Some(first)) => Some(first.with_later(&later)),
            _ => None,
        };
    }
    Ok(all)
}

/// Reads the link errors of `nodes`, with `None` for each that cannot be reached, or whose firmware
/// does not count them.
pub fn read_link_counters(
    host: &mut Host<impl Line>,
    table: &Table,
    nodes: &[NodeId],
    progress: &dyn Progress,
) -> Result<Vec<Option<LinkCounters>>, Error> {
    let boards = find_boards(host, table, nodes, progress)?;
    let mut reports = health::read(host, &boards.iter().flatten().collect::<Vec<_>>())?.into_iter();
    let counters = |board: &Option<Board>| {
        let report = board.as_ref().and_then(|_| reports.next())??;
        Some(LinkCounters { ports: report.ports, host: report.node.host })
    };
    Ok(boards.iter().map(counters).collect())
}

/// The board that each of `nodes` is.
fn find_boards(
    host: &mut Host<impl Line>,
    table: &Table,
    nodes: &[NodeId],
    progress: &dyn Progress,
) -> Result<Vec<Option<Board>>, Error> {
    let survey = Survey::take(host, &[table], progress)?;
    if !survey.has_greetings() {
        // Only its record leads on from there.
        host.attached(table)?;
    }
    let mut at_planned_place = vec![None; table.network().node_count()];
    for (index, board) in survey.boards.iter().enumerate() {
        if let Some(node) = board.planned.and_then(|planned| node_of(table, planned)) {
            at_planned_place[node] = Some(index);
        }
    }
    let placement = Placement::new(&survey, table, None, None);
    let unplaced =
        |node: NodeId| at_planned_place[node].filter(|&index| placement.node_of(index).is_none());
    let board = |&node| Some(survey.boards[placement.board_of(node).or(unplaced(node))?].clone());
    Ok(nodes.iter().map(board).collect())
}
