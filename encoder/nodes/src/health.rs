//! Asks boards how they and their links are doing.

use hoplabel_router::wire::{Abilities, Answer, Health, PortHealth, Probes, Question};

use crate::Error;
use crate::host::{Host, Line, Pipeline, Request, wire_time};
use crate::survey::Board;

/// A test frame on the wire, at most.
const PROBE_BYTES: usize = Probes::PAYLOAD_BYTES + 20;

/// One board's health.
#[derive(Clone)]
pub(crate) struct Report {
    /// Its `ports` are not all.
    pub node: Health,
    pub ports: Vec<PortHealth>,
}

/// Each board's health, unless its firmware cannot tell or it does not respond.
pub(crate) fn read(
    host: &mut Host<impl Line>,
    boards: &[&Board],
) -> Result<Vec<Option<Report>>, Error> {
    let mut requests = Pipeline::from_iter(able(boards).flat_map(|(index, board)| {
        let request = |skip| Request::new(&board.path, &Question::Health { skip, test: None });
        board.port_pages().map(move |skip| (index, request(skip)))
    }));
    let mut reports: Vec<Option<Report>> = vec![None; boards.len()];
    while let Some((index, response)) = requests.next(host)? {
        if let Some(Answer::Health(node)) = response.answer() {
            let page = node.ports.clone();
            reports[index].get_or_insert(Report { node, ports: Vec::new() }).ports.extend(page);
        }
    }
    for Report { ports, .. } in reports.iter_mut().flatten() {
        ports.sort_by_key(|port| port.port);
        // A response may hold more than was counted on.
        ports.dedup_by_key(|port| port.port);
    }
    Ok(reports)
}

/// Has the boards send test frames on all their cables, and gives the number of that test once
/// they have had time to.
pub(crate) fn test_cables(host: &mut Host<impl Line>, boards: &[&Board]) -> Result<u16, Error> {
    let test = (host.next_id() as u16).max(1);
    let question = Question::Health { skip: u32::MAX, test: Some(test) };
    // The farthest first, so that no request has to share a cable with test frames.
    let requests = able(boards).rev().map(|(_, board)| ((), Request::new(&board.path, &question)));
    let mut requests = Pipeline::from_iter(requests);
    let mut is_begun = false;
    while requests.next(host)?.is_some() {
        is_begun = true;
    }
    if is_begun {
        let burst = wire_time(usize::from(Probes::BURST) * PROBE_BYTES, host.baud());
        host.wait_until(host.now() + burst)?;
    }
    Ok(test)
}

fn able<'a>(boards: &[&'a Board]) -> impl DoubleEndedIterator<Item = (usize, &'a Board)> {
    boards.iter().copied().enumerate().filter(|(_, board)| board.abilities.has(Abilities::HEALTH))
}
