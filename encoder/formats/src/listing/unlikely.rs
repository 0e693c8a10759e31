//! Networks that a file describes without fault, but that are almost never meant.

use hashbrown::HashSet;
use hoplabel_encoder::NodeId;

use super::aside::placeholder_hub;
use super::draft::Draft;
use super::record::{Neighbours, neighbours};
use crate::error::{Error, Result, quoted};
use crate::remedy::Setting;
use crate::text::squash;
use crate::vocabulary::{Placeholder, placeholder};
use crate::warnings::{Warnings, counted};

pub(super) fn doubt(draft: &Draft, warnings: &mut Warnings) -> Result<()> {
    let neighbours = neighbours(draft.nodes.count(), &draft.records);
    let doubts = [
        without_links(draft),
        patch_panel(draft, &neighbours),
        hub(draft, &neighbours),
        single_cables(draft, &neighbours),
    ];
    doubts.into_iter().flatten().try_for_each(|doubt| warnings.doubt(doubt))
}

const IF_MEANT: &str = "if that is the network";

fn without_links(draft: &Draft) -> Option<Error> {
    let count = draft.nodes.count();
    (draft.records.is_empty() && count > 1).then(|| {
        let cause = format!(
            "the file has {} and no links; check where it lists them",
            counted(count, "node")
        );
        Error::new(cause).or_set(IF_MEANT, [Setting::Literal])
    })
}

fn single_cables(draft: &Draft, neighbours: &[Neighbours]) -> Option<Error> {
    let is_single = |node: NodeId| matches!(neighbours[node], Neighbours::One(_));
    let mut singles = draft.records.iter().filter(|record| record.nodes.into_iter().all(is_single));
    let count = singles.clone().count();
    let first = singles.next()?;
    singles.find(|other| !other.nodes.contains(&first.nodes[0]))?;
    (4 * count >= 3 * draft.records.len()).then(|| {
        let cause = format!(
            "the network falls apart into single cables: {} touches no other, and so it is with \
             {count} of {}",
            first.title(&draft.nodes.builder),
            counted(draft.records.len(), "link")
        );
        Error::at(first.line, cause)
            .or_set("if each cell is a node and its port", [Setting::PortSeparator])
            .or_set(IF_MEANT, [Setting::Literal])
    })
}

/// A placeholder that no reader could set aside, because the format has nodes of its own.
fn hub(draft: &Draft, neighbours: &[Neighbours]) -> Option<Error> {
    let is_hub = |&node: &NodeId| {
        neighbours[node] == Neighbours::Several
            && placeholder(draft.nodes.name(node)) == Some(Placeholder::Sure)
    };
    let node = NodeId::all(draft.nodes.count()).find(is_hub)?;
    let links = draft.records.iter().filter(|record| record.nodes.contains(&node)).count();
    Some(placeholder_hub(draft.nodes.name(node), links, draft.line_of(node)))
}

/// A node that is called a patch panel, or that has a front and a rear port of one number.
fn patch_panel(draft: &Draft, neighbours: &[Neighbours]) -> Option<Error> {
    let is_named = |&node: &NodeId| {
        let name = draft.nodes.name(node);
        let has_word = name.as_bytes().windows(5).any(|word| word.eq_ignore_ascii_case(b"patch"));
        neighbours[node] == Neighbours::Several
            && has_word
            && ["patchpanel", "patchfeld", "patchbay"]
                .iter()
                .any(|word| squash(name).contains(word))
    };
    let mut seen = HashSet::new();
    let by_ports =
        draft.records.iter().flat_map(|record| record.plugs()).find_map(|(node, port, _)| {
            let name = draft.port_names.name(port?);
            let (word, number) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
            let starts =
                |side: &str| word.get(..side.len()).is_some_and(|it| it.eq_ignore_ascii_case(side));
            let is_front = starts("front");
            (is_front || starts("rear") || starts("back"))
                .then(|| seen.insert((node, number, is_front)))?;
            seen.contains(&(node, number, !is_front)).then_some(node)
        });
    let node = by_ports.or_else(|| NodeId::all(draft.nodes.count()).find(is_named))?;
    Some(patch_panel_doubt(draft.nodes.name(node), draft.line_of(node)))
}

pub(crate) fn patch_panel_doubt(name: &str, line: u32) -> Error {
    let cause = format!(
        "{} looks like a patch panel, which passes each front port through to a rear port and \
         cannot route; list each run from device to device as one cable",
        quoted(name)
    );
    Error::at(line, cause).or_set("if it is a node that routes", [Setting::Literal])
}
