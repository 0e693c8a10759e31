//! The three phases of an update, each of which keeps the host's line full.

use std::time::Duration;

use hoplabel_encoder::Progress;
use hoplabel_router::wire::{Answer, Refusal};

use super::delivery::Delivery;
use crate::host::{Host, Line, Pipeline};
use crate::{Error, Key};

/// What a node takes to get its neighbours to hold, and to erase.
const ERASE_TIME: Duration = Duration::from_millis(1200);
/// Allows for the last request to be a little late.
const MARGIN: Duration = Duration::from_millis(200);

/// The nodes that stay live in an update and those of an older firmware, each in the order in which
/// to ask them. `deliveries` has the farthest last.
///
/// Live ones go nearest first. A request for a nearer node is a shorter frame, so sent later it would
/// catch up hop by hop, until requests filled a cable and left no room for packets. Older ones go
/// farthest first, because one that erases is deaf to the requests for those behind it.
fn live_and_older(deliveries: &[Delivery]) -> (Vec<&Delivery>, Vec<&Delivery>) {
    let (live, mut older): (Vec<_>, Vec<_>) = deliveries.iter().partition(|one| one.is_live());
    older.reverse();
    (live, older)
}

/// Has the nodes erase their spare slots: older ones at once, and live ones all at one time.
pub(super) fn erase(
    host: &mut Host<impl Line>,
    deliveries: &[Delivery],
    key: &Key,
    progress: &dyn Progress,
) -> Result<(), Error> {
    progress.begin("erasing", deliveries.len() as u64);
    let (live, older) = live_and_older(deliveries);
    let requests = older.into_iter().map(|one| (one, one.begin(key, Duration::ZERO)));
    all_obey(host, Pipeline::from_iter(requests), progress)?;
    if live.is_empty() {
        return Ok(());
    }

    let (mut sent_at, mut erase_at) = (host.now(), host.now());
    for request in live.iter().map(|one| one.begin(key, Duration::MAX)) {
        sent_at += request.line_time(host.baud());
        erase_at = erase_at.max(sent_at + request.round_trip(host.baud()) + MARGIN);
    }
    let requests = live.into_iter().map(|one| (one, one.begin(key, erase_at)));
    all_obey(host, Pipeline::from_iter(requests).with_open_window(), progress)?;
    host.wait_until(erase_at + ERASE_TIME)
}

fn all_obey(
    host: &mut Host<impl Line>,
    mut requests: Pipeline<'_, &Delivery>,
    progress: &dyn Progress,
) -> Result<(), Error> {
    while let Some((delivery, response)) = requests.next(host)? {
        delivery.obeyed(response.answer())?;
        progress.advance(1);
    }
    Ok(())
}

/// Puts each record in its node's spare slot.
pub(super) fn send_records(
    host: &mut Host<impl Line>,
    deliveries: &[Delivery],
    key: &Key,
    progress: &dyn Progress,
) -> Result<(), Error> {
    progress.begin("sending records", deliveries.len() as u64);
    let first_parts = deliveries.iter().filter_map(|one| Some(((one, 0), one.part(key, 0)?)));
    let mut requests = Pipeline::from_iter(first_parts);
    while let Some(((delivery, part), response)) = requests.next(host)? {
        delivery.obeyed(response.answer())?;
        match delivery.part(key, part + 1) {
            Some(request) => requests.push((delivery, part + 1), request),
            None => progress.advance(1),
        }
    }
    Ok(())
}

/// Switches the nodes to their new records.
pub(super) fn switch(
    host: &mut Host<impl Line>,
    deliveries: &[Delivery],
    key: &Key,
    progress: &dyn Progress,
) -> Result<(), Error> {
    progress.begin("switching", deliveries.len() as u64);
    let (live, older) = live_and_older(deliveries);
    let requests =
        live.into_iter().chain(older).map(|one| ((one, None::<Refusal>), one.switch(key)));
    let mut requests = Pipeline::from_iter(requests);
    while let Some(((delivery, refusal), response)) = requests.next(host)? {
        match (refusal, response.answer()) {
            // If the first response is lost, a node that has switched refuses the repeated update
            // command. So what counts is the record that it holds afterwards.
            (None, Some(Answer::Update(Err(refusal)))) => {
                requests.push((delivery, Some(refusal)), delivery.status());
                continue;
            }
            (None, answer) => delivery.obeyed(answer)?,
            (Some(refusal), answer) => delivery.arrived(answer, refusal)?,
        }
        progress.advance(1);
    }
    Ok(())
}
