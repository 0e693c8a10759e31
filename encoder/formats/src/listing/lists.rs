//! Cells that name several neighbours, such as `left, right`.
//!
//! A name may hold a comma too, so the other rows must show that its parts are nodes.

use hashbrown::HashMap;
use hoplabel_encoder::NodeId;

use super::draft::Draft;
use super::record::{Record, pieces};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::remedy::Setting;
use crate::text::trim;
use crate::warnings::Warnings;

const MARKS: [&str; 9] = [",", ";", "|", "\n", "&", " and ", " und ", " + ", " / "];
/// These are so common inside names that every part of some cell must be a node.
const WEAK_MARKS: [&str; 3] = [" ", "/", "+"];

type Lists = Vec<(NodeId, Vec<String>)>;

/// Makes a link of each part. `is_expected` says that the column's heading speaks of several.
pub(super) fn split(
    draft: &mut Draft,
    separator: Option<char>,
    is_expected: bool,
    warnings: &mut Warnings,
) -> Result<()> {
    let lists = match separator {
        Some(separator) => lists_by(&[&separator.to_string()], draft),
        None => guess(draft, is_expected, warnings)?,
    };
    let Some((first, parts)) = lists.first() else { return Ok(()) };
    if separator.is_none() {
        let name = quoted(draft.nodes.name(*first));
        warnings.guessed(format!(
            "read a cell such as {name} as {} nodes, each with a cable",
            parts.len()
        ));
    }
    let by_node: HashMap<_, _> = lists.iter().map(|(node, parts)| (*node, parts)).collect();
    let (records, costs) = (std::mem::take(&mut draft.records), std::mem::take(&mut draft.costs));
    for (index, record) in records.into_iter().enumerate() {
        let mut ends = [0, 1].map(|end| vec![record.nodes[end]]);
        for (end, node) in ends.iter_mut().zip(record.nodes) {
            if let Some(parts) = by_node.get(&node) {
                *end = parts
                    .iter()
                    .map(|part| draft.nodes.mention(part, record.line))
                    .collect::<Result<_>>()?;
            }
        }
        let is_list = ends.each_ref().map(|end| end.len() > 1);
        if is_list == [true; 2] || (is_list.contains(&true) && record.ports != [None; 2]) {
            let cause = "this row names several nodes in one cell, and which cable has which \
                         port or end is not clear; write one cable in each row";
            return Err(Error::at(record.line, cause));
        }
        for nodes in ends[0].iter().flat_map(|&from| ends[1].iter().map(move |&to| [from, to])) {
            limits::check_cable_count(draft.records.len() + 1, record.line)?;
            if nodes[0] != nodes[1] || record.ports[0] != record.ports[1] {
                draft.records.push(Record { nodes, ..record });
                draft.costs.extend(costs.get(index));
            }
        }
    }
    draft.remove_nodes(lists.iter().map(|(node, _)| *node));
    Ok(())
}

fn lists_by(marks: &[&str], draft: &Draft) -> Lists {
    let list = |node| {
        let name = draft.nodes.name(node);
        marks.iter().find(|mark| name.contains(**mark))?;
        let cut = |parts: Vec<_>, mark: &&str| -> Vec<_> {
            parts.into_iter().flat_map(|part| str::split(part, *mark)).collect()
        };
        let parts =
            marks.iter().fold(vec![name.trim_matches(['[', ']'])], cut).into_iter().map(trim);
        let parts: Vec<_> = parts.filter(|part| !part.is_empty()).map(str::to_owned).collect();
        // networkx names a lattice's nodes `(0, 1)`.
        (parts.len() > 1 && !name.starts_with('(')).then_some((node, parts))
    };
    NodeId::all(draft.nodes.count())
        .filter(|&node| !draft.nodes.is_declared(node))
        .filter_map(list)
        .collect()
}

fn guess(draft: &Draft, is_expected: bool, warnings: &mut Warnings) -> Result<Lists> {
    let known =
        |parts: &[String]| parts.iter().filter(|part| draft.nodes.find(part).is_some()).count();
    let is_all_known = |(_, parts): &(NodeId, Vec<String>)| known(parts) == parts.len();
    let is_partly_known = |(_, parts): &(NodeId, Vec<String>)| known(parts) > 0;

    let lists = lists_by(&MARKS, draft);
    if is_in_one_column(&lists, draft) {
        let joins = || lists.iter().any(is_partly_known) && joins_pieces(&lists, draft);
        if is_expected || lists.iter().any(is_all_known) || joins() {
            return Ok(lists);
        }
        let longest = lists.iter().max_by_key(|(_, parts)| parts.len());
        let is_all_there_is = 2 * lists.len() > draft.records.len();
        if let Some((node, parts)) = longest.filter(|(_, parts)| parts.len() > 2 && is_all_there_is)
        {
            let cause =
                format!("{} may be one node or {}", quoted(draft.nodes.name(*node)), parts.len());
            let doubt = Error::at(draft.line_of(*node), cause)
                .or_set("if the cell names several", [Setting::ListSeparator])
                .or_set("if it is one name", [Setting::Literal]);
            warnings.doubt(doubt)?;
        }
    }
    let mut readings = WEAK_MARKS.iter().map(|&mark| lists_by(&[mark], draft));
    let is_likely = |lists: &Lists| {
        lists.iter().any(|list| is_all_known(list) || (is_expected && is_partly_known(list)))
            && (is_expected || lists.iter().all(is_partly_known))
            && is_in_one_column(lists, draft)
            && (lists.len() > 1 || joins_pieces(lists, draft))
    };
    Ok(readings.find(is_likely).unwrap_or_default())
}

/// Lists stand on one side of their rows, while names with commas stand on both.
fn is_in_one_column(lists: &Lists, draft: &Draft) -> bool {
    if lists.is_empty() {
        return false;
    }
    let mut is_list = vec![false; draft.nodes.count()];
    lists.iter().for_each(|(node, _)| is_list[*node] = true);
    (0..2).any(|end| draft.records.iter().all(|record| !is_list[record.nodes[end]]))
}

fn joins_pieces(lists: &Lists, draft: &Draft) -> bool {
    let links = draft.records.iter().map(|record| record.nodes);
    let to_parts = lists.iter().flat_map(|(node, parts)| {
        parts.iter().filter_map(|part| Some([*node, draft.nodes.find(part)?]))
    });
    let count = draft.nodes.count();
    pieces(count, links.clone().chain(to_parts)) < pieces(count, links)
}
