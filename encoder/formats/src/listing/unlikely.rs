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
            let (number, is_front) =
                panel_side(draft.nodes.name(node), draft.port_names.name(port?))?;
            seen.insert((node, number, is_front));
            seen.contains(&(node, number, !is_front)).then_some(node)
        });
    let node = by_ports.or_else(|| NodeId::all(draft.nodes.count()).find(is_named))?;
    Some(patch_panel_doubt(draft.nodes.name(node), draft.line_of(node)))
}

/// The number of a port such as `Front 3` or `3 rear`, and whether it is at the front. `F3` and `R3`
/// count only at a node with a name such as `PP1`, since a robot has a front and a rear too.
fn panel_side<'a>(node: &str, port: &'a str) -> Option<(&'a str, bool)> {
    let starts_with = |text: &str, word: &str| {
        text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    let is_of_word = |c: char| !c.is_ascii_digit();
    let number = port.trim_matches(is_of_word);
    let word = port.trim_start_matches(|c: char| !c.is_alphabetic());
    let letter = word.trim_end_matches(|c: char| !c.is_alphabetic());
    let is_side = |long: &str| {
        let is_panel = || ["pp", "patch", "panel"].iter().any(|name| starts_with(node, name));
        starts_with(word, long) || (letter.eq_ignore_ascii_case(&long[..1]) && is_panel())
    };
    let is_front = is_side("front");
    (!number.is_empty() && (is_front || is_side("rear") || is_side("back")))
        .then_some((number, is_front))
}

pub(crate) fn patch_panel_doubt(name: &str, line: u32) -> Error {
    let cause = format!(
        "{} looks like a patch panel, which passes each front port through to a rear port and \
         cannot route; list each run from device to device as one cable",
        quoted(name)
    );
    Error::at(line, cause).or_set("if it is a node that routes", [Setting::Literal])
}
