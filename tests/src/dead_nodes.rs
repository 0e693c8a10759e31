//! Stops each node in turn, and measures what the ways around it cost.

use std::collections::VecDeque;

use anyhow::{Result, ensure};
use hoplabel::nodes::{Cause, Emulator, Provisioning};
use hoplabel::{Network, NodeId, Table};

/// Over every packet between living nodes whose path met the one dead node, and that could arrive.
#[derive(Clone, Copy, Debug, Default)]
pub struct Detours {
    /// How many there were. Each arrived.
    pub packets: usize,
    /// Hops above those of the path with the node alive.
    pub mean_extra_hops: f64,
    /// The most of those.
    pub worst_extra_hops: usize,
    /// Hops above the fewest without the node, which no repair could beat.
    pub mean_above_best: f64,
    /// The longest annex of a record, in bytes.
    pub annex_bytes: usize,
}

/// Stops each of `dead` in turn, and sends every packet that would have reached or passed it.
///
/// # Errors
///
/// If a packet is lost although a path is left, or else is not dropped at the dead link.
pub fn stop_each(emulator: &mut Emulator<'_>, table: &Table, dead: &[NodeId]) -> Result<Detours> {
    let (network, provisioning) = (table.network(), Provisioning::new(table));
    let annex =
        |node| provisioning.annex(node, &provisioning.record(node)).map(|annex| annex.len());
    let annex_bytes = network.nodes().filter_map(annex).max().unwrap_or(0);
    let mut detours = Detours { annex_bytes, ..Detours::default() };
    let pairs: Vec<_> =
        network.nodes().flat_map(|from| network.nodes().map(move |to| (from, to))).collect();
    let intact = emulator.trace(&pairs)?;
    for &dead in dead {
        let (met, before): (Vec<_>, Vec<_>) = (pairs.iter().zip(&intact))
            .filter(|&(&(from, _), journey)| from != dead && journey.path.contains(&dead))
            .unzip();
        let without = |from| hops_where(network, from, |_, next| next != dead);
        let best: Vec<_> = network.nodes().map(without).collect();
        emulator.stop(dead);
        for ((&(from, to), before), after) in met.iter().zip(before).zip(emulator.trace(&met)?) {
            let names = [from, to, dead].map(|node| network.name(node));
            let Some(best) = best[from][to] else {
                ensure!(
                    after.lost == Some(Cause::LinkDown),
                    "from, to, dead: {names:?}: {after:?}"
                );
                continue;
            };
            ensure!(after.delivered, "from, to, dead: {names:?}: {after:?}");
            let extra = after.path.len().saturating_sub(before.path.len());
            detours.packets += 1;
            detours.mean_extra_hops += extra as f64;
            detours.worst_extra_hops = detours.worst_extra_hops.max(extra);
            detours.mean_above_best += (after.path.len() - 1 - best) as f64;
        }
        emulator.start(dead)?;
    }
    detours.mean_extra_hops /= detours.packets.max(1) as f64;
    detours.mean_above_best /= detours.packets.max(1) as f64;
    Ok(detours)
}

/// Breadth-first search, over the hops that are `open`.
pub(crate) fn hops_where(
    network: &Network,
    from: NodeId,
    open: impl Fn(NodeId, NodeId) -> bool,
) -> Vec<Option<usize>> {
    let mut hops = vec![None; network.node_count()];
    let mut queue = VecDeque::from([(from, 0)]);
    while let Some((node, distance)) = queue.pop_front() {
        if hops[node].is_none() {
            hops[node] = Some(distance);
            let neighbours = network.ports(node).map(|port| port.peer.node);
            queue.extend(
                neighbours.filter(|&next| open(node, next)).map(|next| (next, distance + 1)),
            );
        }
    }
    hops
}
