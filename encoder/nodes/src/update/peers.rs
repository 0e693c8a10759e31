//! Which peers go into the new records.

use hoplabel_encoder::{NodeId, Table};
use hoplabel_router::wire::{Answer, Identity, Question};

use super::delivery::silence;
use crate::host::{Host, Line, Pipeline, Request};
use crate::record::{Peers, add_peer, node_of};
use crate::survey::Board;
use crate::{Doubt, Error, UpdateOption};

/// The peers of each board in the new table file: those `given`, or else those that it has. `find`
/// gives the node of that table file which a peer has become.
pub(super) fn choose_peers(
    host: &mut Host<impl Line>,
    boards: &[&Board],
    given: Option<&[(String, NodeId)]>,
    find: &dyn Fn(Identity) -> Option<NodeId>,
) -> Result<Vec<Peers>, Error> {
    if let Some(given) = given {
        let mut peers = Peers::new();
        given.iter().try_for_each(|(role, node)| add_peer(&mut peers, role, *node))?;
        return Ok(vec![peers; boards.len()]);
    }
    let kept = read_peers(host, boards, find)?;
    let usual = kept.iter().flatten().next().cloned().unwrap_or_default();
    Ok(kept.into_iter().map(|peers| peers.unwrap_or_else(|| usual.clone())).collect())
}

/// The node of the `new` table file with the name that `identity` has in either.
pub(crate) fn namesake(identity: Identity, old: &Table, new: &Table) -> Option<NodeId> {
    let name =
        [old, new].iter().find_map(|table| Some(table.network().name(node_of(table, identity)?)));
    new.network().node(name?)
}

/// The peers in each board's record, as nodes of the new table file; or `None` if it has no record.
fn read_peers(
    host: &mut Host<impl Line>,
    boards: &[&Board],
    find: &dyn Fn(Identity) -> Option<NodeId>,
) -> Result<Vec<Option<Peers>>, Error> {
    let request = |board: usize, index: usize| {
        Request::new(&boards[board].path, &Question::Peer { index: index as u32 })
    };
    let mut requests =
        Pipeline::from_iter(boards.iter().enumerate().filter_map(|(index, board)| {
            Some(((index, board.record.ok()?.identity), request(index, 0)))
        }));
    let mut all = vec![None; boards.len()];
    while let Some(((index, held), response)) = requests.next(host)? {
        let Some(Answer::Peer(peer)) = response.answer() else {
            return Err(silence(&boards[index].name));
        };
        let peers: &mut Peers = all[index].get_or_insert_default();
        let Some((role, node)) = peer else { continue };
        let node = find(Identity { node, ..held }).ok_or_else(|| Doubt {
            problem: format!("the peer {role:?} is not known in the new network"),
            overruled_by: Some(UpdateOption::Peers),
        })?;
        add_peer(peers, role, node)?;
        requests.push((index, held), request(index, peers.len()));
    }
    Ok(all)
}
