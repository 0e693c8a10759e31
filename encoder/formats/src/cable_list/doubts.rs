//! What a table holds beyond the columns that were read, and that may change what it means.

use std::collections::{HashMap, HashSet};

use super::layout::Layout;
use crate::error::{Error, Result, quoted};
use crate::headings::{
    PLACE_WORDS, has_port_word, holds_no_ports, is_cable_id, may_hold_ports, names_two_ports,
    pair_of_nouns,
};
use crate::remedy::{Setting, Side};
use crate::rows::Row;
use crate::text::{squash, words};
use crate::vocabulary::{self, Status, is_direction, placeholder};
use crate::warnings::Warnings;

/// Raises an unused column that looks like ports, by its heading or by its cells.
pub(super) fn unread_ports(
    layout: &Layout,
    cables: &[&Row],
    warnings: &mut Warnings,
) -> Result<()> {
    let Some(missing) = layout.ports.iter().position(Option::is_none) else { return Ok(()) };
    let (used, width) = (layout.used_columns(), layout.width(cables.iter().copied()));
    let is_filled = |&column: &usize| cables.iter().any(|row| !row.cell(column).is_empty());
    let unread: Vec<_> =
        (0..width).filter(|column| !used.contains(column)).filter(is_filled).collect();
    let anew = |doubt: Error| doubt.or_set("to number the ports anew", [Setting::IgnorePorts]);
    let line = layout
        .header_line()
        .max(cables.first().map_or(1, |row| row.line) * u32::from(layout.header.is_none()));

    if let Some(pair) = port_pair(layout, &unread, cables).filter(|_| layout.ports == [None; 2]) {
        let [from, to] = pair.map(|column| column + 1);
        let cause = format!("columns {from} and {to} look like ports, and were not read");
        let columns =
            [Setting::PortColumn(Side::From, Some(from)), Setting::PortColumn(Side::To, Some(to))];
        return warnings.doubt(anew(Error::at(line, cause).or_set("if they hold ports", columns)));
    }
    let looks_like_ports = |column: &&usize| {
        let heading = layout.heading(**column);
        // `p1-p2` may also name a cable after its nodes.
        let holds_both = |row: &&Row| {
            let cell = row.cell(**column);
            names_two_ports(cell) && !cell.contains(row.cell(layout.ends[0]))
        };
        may_hold_ports(heading) || (!heading.is_empty() && cables.iter().all(holds_both))
    };
    let Some(&column) = unread.iter().find(looks_like_ports) else { return Ok(()) };
    let cause =
        format!("the column {} was not read, and looks like ports", quoted(layout.heading(column)));
    let mut doubt = Error::at(line, cause);
    for end in (missing..2).filter(|&end| layout.ports[end].is_none()) {
        let occasion = ["if they are the first node's", "if they are the second node's"][end];
        doubt = doubt.or_set(occasion, [Setting::PortColumn(Side::BOTH[end], Some(column + 1))]);
    }
    warnings.doubt(anew(doubt))
}

/// Two of the `unread` columns that give each end something like a port, which no node has twice.
fn port_pair(layout: &Layout, unread: &[usize], cables: &[&Row]) -> Option<[usize; 2]> {
    /// Pairs are tried among this many columns.
    const MOST: usize = 16;
    let is_cable = |row: &&&Row| {
        layout
            .ends
            .iter()
            .all(|&end| !row.cell(end).is_empty() && placeholder(row.cell(end)).is_none())
    };
    let cables: Vec<_> = cables.iter().filter(is_cable).collect();
    // No board has more ports, and the lengths and years of a short list mostly do not pass for them.
    let is_port = |cell: &str| {
        cell.parse::<u8>().is_ok() || has_port_word(cell) || is_direction(&squash(cell))
    };
    let holds_ports = |column: usize| cables.iter().all(|row| is_port(row.cell(column)));
    let are_paired = |[a, b]: [usize; 2]| {
        let [a, b] = [a, b].map(|column| words(layout.heading(column)).collect::<Vec<_>>());
        let names: HashSet<_> =
            cables.iter().flat_map(|row| layout.ends.map(|end| row.cell(end))).collect();
        pair_of_nouns(&a, &b).is_some() && names.len() < 2 * cables.len()
    };
    let are_free = |ports: [usize; 2]| {
        let mut cable_at = HashMap::new();
        let plugs = |row: &&&Row<'_>| {
            [0, 1]
                .map(|end| [layout.ends[end], ports[end]].map(|column| row.cell(column).to_owned()))
        };
        // A cable may be listed from both its ends.
        cables
            .iter()
            .map(plugs)
            .flat_map(|[a, b]| [(a.clone(), b.clone()), (b, a)])
            .all(|(near, far)| *cable_at.entry(near).or_insert_with(|| far.clone()) == far)
    };
    let may_be_port = |column: &usize| {
        !holds_no_ports(layout.heading(*column)) && !is_cable_id(layout.heading(*column))
    };
    let columns: Vec<_> = unread.iter().copied().filter(may_be_port).take(MOST).collect();
    let pairs = columns
        .iter()
        .enumerate()
        .flat_map(|(at, &a)| columns[at + 1..].iter().map(move |&b| [a, b]));
    let mut pairs =
        pairs.map(|[a, b]| if layout.ends[0] < layout.ends[1] { [a, b] } else { [b, a] });
    pairs.find(|&pair| {
        !cables.is_empty()
            && (pair.into_iter().all(holds_ports) || are_paired(pair))
            && are_free(pair)
    })
}

/// For each kind of place that the header has once for each end: its word, and the two columns.
pub(super) fn place_columns(layout: &Layout) -> Vec<(&'static str, [usize; 2])> {
    let place = |word: &'static str| {
        let has_word = |column: &usize| {
            !layout.ends.contains(column) && words(layout.heading(*column)).any(|it| it == word)
        };
        let columns = (0..layout.width([])).filter(has_word).collect::<Vec<_>>();
        let mut columns: [usize; 2] = columns.try_into().ok()?;
        if layout.ends[0] > layout.ends[1] {
            columns.reverse();
        }
        let [a, b] = columns.map(|column| squash(layout.heading(column)));
        // `site` and `site_id` are one site, and `rack_unit` is no rack.
        let is_pair = (a == b
            || b.trim_end_matches(char::is_numeric) == a
            || !(a.contains(&b) || b.contains(&a)))
            && !["unit", "position", "type"].iter().any(|word| a.contains(word));
        is_pair.then_some((word, columns))
    };
    PLACE_WORDS.split_ascii_whitespace().filter_map(place).collect()
}

/// The words in a column of statuses that say neither that a cable is live nor that it is not.
#[derive(Default)]
pub(super) struct Statuses {
    first: Option<String>,
    differ: bool,
    unknown: Option<(String, u32)>,
}

impl Statuses {
    pub(super) fn note(&mut self, status: &str, line: u32) {
        self.differ |= self.first.get_or_insert_with(|| status.to_owned()) != status;
        if self.unknown.is_none() && vocabulary::status(status) == Status::Unknown {
            self.unknown = Some((status.to_owned(), line));
        }
    }

    pub(super) fn warn(self, warnings: &mut Warnings) {
        if let Some((status, line)) = self.unknown.filter(|_| self.differ) {
            warnings.push(format!(
                "the status {} on line {line} is not known, so its cable counts; remove any that carry no traffic",
                quoted(&status)
            ));
        }
    }
}
