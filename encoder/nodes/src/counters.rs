//! Reads what nodes have counted.

use std::collections::VecDeque;

use hoplabel_encoder::{NodeId, Progress, Table};
use hoplabel_router::Counters;
use hoplabel_router::wire::{Answer, LinkErrors, PortHealth, Question};

use crate::host::{Host, Line, Pipeline, PortPath, Request};
use crate::placement::Placement;
use crate::survey::{Board, Survey, check_depth};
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
            Some((index, Request::new(&board.as_ref()?.path, &Question::Counters)))
        }));
    let mut all = vec![None; nodes.len()];
    while let Some((index, response)) = requests.next(host)? {
        if let Some(Answer::Counters(counters)) = response.answer() {
            all[index] = Some(counters);
        }
        progress.advance(1);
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

/// The board that each of `nodes` is. Boards without hello messages are taken to be cabled as
/// planned, and to be like the attached one.
fn find_boards(
    host: &mut Host<impl Line>,
    table: &Table,
    nodes: &[NodeId],
    progress: &dyn Progress,
) -> Result<Vec<Option<Board>>, Error> {
    let survey = Survey::take(host, table.network().node_count(), progress)?;
    if survey.has_greetings() {
        let placement = Placement::new(&survey, table, None, None);
        let board = |&node| Some(survey.boards[placement.board_of(node)?].clone());
        return Ok(nodes.iter().map(board).collect());
    }
    let (attached, paths) = (&survey.boards[0], planned_paths(table, host.attached(table)?));
    let board = |&node: &NodeId| {
        let Some(path) = paths[node].clone() else { return Ok(None) };
        check_depth(&path, &attached.abilities)?;
        Ok(Some(Board { path, ..attached.clone() }))
    };
    nodes.iter().map(board).collect()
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
