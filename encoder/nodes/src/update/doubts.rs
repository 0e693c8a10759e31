//! Reasons not to begin an update.

use std::collections::HashSet;

use hoplabel_encoder::graph::Graph;
use hoplabel_encoder::graph::components::Components;
use hoplabel_encoder::network::End;
use hoplabel_encoder::{NodeId, Table};
use hoplabel_router::wire::Identity;

use super::options::UpdateOptions;
use crate::check::Comparison;
use crate::error::shown;
use crate::record::node_of;
use crate::{Difference, DifferenceKind, Doubt, UpdateOption};

/// Refuses a network that may not be the one that is meant, or that would be left in two parts.
pub(super) fn refuse_doubt(
    comparison: &Comparison<'_>,
    differences: &[Difference],
    old: &Table,
    options: &UpdateOptions,
) -> Result<(), Doubt> {
    let Comparison { survey, placement, table: new } = *comparison;
    let is_known = |identity: Identity| node_of(old, identity).or(node_of(new, identity)).is_some();
    let stranger = (0..survey.boards.len()).find(|&index| {
        let is_strange = survey.boards[index].record.is_ok_and(|held| !is_known(held.identity));
        is_strange && (index == 0 || placement.node_of(index).is_some())
    });
    let mut unreached =
        differences.iter().filter(|difference| difference.kind == DifferenceKind::Unreached);
    let (problem, overruled_by) = if !survey.has_greetings() {
        ("the attached node's firmware was built without updates".to_owned(), None)
    } else if let Some(index) = stranger.filter(|_| !options.any_table) {
        let name = shown(&comparison.board_name(index));
        (
            format!("{name} holds labels from neither of the two table files"),
            Some(UpdateOption::AnyTable),
        )
    } else if let Some(&(index, node)) = placement.doubles.first() {
        let [name, copy] = [new.network().name(node), &comparison.board_name(index)].map(shown);
        (format!("two boards hold the record of {name}; flash {copy} again"), None)
    } else if (0..survey.boards.len()).all(|index| placement.node_of(index).is_none()) {
        (
            "no board is known to be a node of the new network".to_owned(),
            Some(UpdateOption::Attached),
        )
    } else if let Some(first) = unreached.next().filter(|_| !options.partial) {
        let others = match unreached.count() {
            0 => String::new(),
            count => format!(", nor can {count} more"),
        };
        (format!("{first}{others}"), Some(UpdateOption::Partial))
    } else if let Some(node) = cut_off(comparison, differences).filter(|_| !options.partial) {
        let name = shown(new.network().name(node));
        let problem = format!("as the network is wired, the new labels would cut off {name}");
        (problem, Some(UpdateOption::Partial))
    } else {
        return Ok(());
    };
    Err(Doubt { problem, overruled_by })
}

/// A node that the new table file joins to others only by cables that are not as it says.
fn cut_off(comparison: &Comparison<'_>, differences: &[Difference]) -> Option<NodeId> {
    let network = comparison.table.network();
    let end = |difference: &Difference| {
        Some(End { node: network.node(&difference.node)?, port: difference.port? })
    };
    let faulty: HashSet<End> = differences.iter().filter_map(end).collect();
    let cables = network.cables().iter().map(|cable| cable.ends);
    let sound = cables.clone().filter(|ends| !ends.iter().any(|end| faulty.contains(end)));
    let graph = Graph::from_edges(network.node_count(), sound.map(|[a, b]| (a.node, b.node)));
    let parts = Components::of(&graph);
    let mut links = cables.map(|ends| ends.map(|end| end.node));
    let parted = links.find(|&[a, b]| parts.number(a) != parts.number(b))?;
    parted.into_iter().min_by_key(|&node| parts.members(parts.number(node)).len())
}
