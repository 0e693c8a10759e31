//! Lists as people type them outside a spreadsheet: `a -> b`, `1 - 2`, and `a: b c d`.

use std::collections::HashSet;

use crate::decimal::is_number;
use crate::error::{Error, Result};
use crate::headings::has_port_word;
use crate::listing::{Link, Listing};
use crate::remedy::Setting;
use crate::text::trim;
use crate::units;
use crate::vocabulary::{ARROWS, SPACED_ARROWS, is_arrow, is_section};
use crate::warnings::Tidied;

/// The lines that are neither empty nor comments, each with its number.
fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> + Clone {
    let is_comment = |line: &str| line.starts_with(['#', '%']) || line.starts_with("//");
    let lines = (1..).zip(text.lines().map(trim));
    lines.filter(move |&(_, line)| !line.is_empty() && !is_comment(line))
}

/// The first lines, by which a file's kind is told.
fn sample(text: &str) -> impl Iterator<Item = &str> + Clone {
    /// No line that a person types is longer.
    const LONGEST: usize = 1024;
    lines(text).take(200).map(|(_, line)| &line[..line.floor_char_boundary(LONGEST)])
}

/// The nodes of `a -> b -> c`, or `None` if the text has no arrow.
pub(crate) fn chain(line: &str) -> Option<Vec<&str>> {
    let line =
        ["- ", "* ", "• "].iter().find_map(|bullet| line.strip_prefix(bullet)).unwrap_or(line);
    let mut rest = line.split(" #").next().unwrap_or(line).trim_end_matches([';', ' ']);
    let mut nodes = Vec::new();
    while let Some((at, arrow)) = first_arrow(rest) {
        nodes.push(trim(&rest[..at]).trim_matches('"'));
        rest = &rest[at + arrow.len()..];
    }
    nodes.push(trim(rest).trim_matches('"'));
    (nodes.len() > 1 && nodes.iter().any(|node| !node.is_empty())).then_some(nodes)
}

fn first_arrow(text: &str) -> Option<(usize, &'static str)> {
    text.char_indices().find_map(|(at, _)| {
        let mut arrows = ARROWS.into_iter().chain(SPACED_ARROWS);
        arrows.find(|arrow| text[at..].starts_with(arrow)).map(|arrow| (at, arrow))
    })
}

/// `1-2`, in a file that has nothing else between its names.
fn hyphenated(line: &str) -> Option<Vec<&str>> {
    let nodes: Vec<_> = line.split(['-', '–']).collect();
    let is_word = |node: &&str| {
        !node.is_empty() && node.chars().all(|c| c.is_alphanumeric() || "_:./".contains(c))
    };
    (nodes.len() == 2 && nodes.iter().all(is_word)).then_some(nodes)
}

/// Whether most lines are cables with arrows, and not cells that happen to hold some.
pub(crate) fn has_arrows(text: &str) -> bool {
    // `a - x,b - y` is two cells, while `a -> b, c` is a node and its neighbours.
    let is_cable = |line: &&str| {
        let unquoted = line.split('"').step_by(2).collect::<Vec<_>>().join("name");
        chain(&unquoted).is_some_and(|nodes| {
            let firsts = &nodes[..nodes.len() - 1];
            let is_row = firsts.iter().any(|node| node.contains([',', ';', '\t', '|']));
            let is_list = ARROWS.iter().any(|arrow| line.contains(arrow));
            // In `n--1 n--2`, the space is what stands between the names.
            let stands_alone = line.split_whitespace().any(|word| is_arrow(word) || word == "to");
            let is_plain = stands_alone || nodes.len() == 2 || !unquoted.contains(' ');
            !is_row && is_plain && (is_list || !line.contains([',', '\t', '|']))
        })
    };
    let count = sample(text).count();
    2 * sample(text).filter(is_cable).count() > count
        || (count > 0 && sample(text).all(|line| hyphenated(line).is_some()))
}

/// Whether every line is `A ARROW B [COST]` in words, which the reader of edge lists takes as it is.
pub(crate) fn is_edge_list(text: &str, wants_cost: bool) -> bool {
    let rows: Vec<Vec<_>> = sample(text).map(|line| line.split_whitespace().collect()).collect();
    let is_usual = |row: &[&str]| matches!(row[1], "--" | "->" | "<->");
    let firsts: HashSet<_> = rows.iter().map(|row| row[0]).collect();
    // In `hall - room 1`, the number is part of the name, unless `room` is a node of its own.
    let has_costs = wants_cost || rows.iter().any(|row| row.len() == 4 && firsts.contains(row[2]));
    rows.iter().all(|row| match row[..] {
        [_, arrow, name] => is_arrow(arrow) && is_usual(row) && !name.ends_with(';'),
        [_, arrow, _, cost, ..] if cost.starts_with(['#', '{']) => is_arrow(arrow) && is_usual(row),
        [_, arrow, _, cost] => is_arrow(arrow) && is_number(cost) && (has_costs || is_usual(row)),
        _ => false,
    })
}

pub(crate) fn read_arrows(text: &str, listing: &mut Listing) -> Result<()> {
    refuse_costs(listing)?;
    listing.notes.ends = Some("on either side of each dash or arrow".to_owned());
    let is_hyphenated = sample(text).all(|line| hyphenated(line).is_some());
    let mut last_line = 0;
    for (line, text) in lines(text) {
        let (is_first, follows_gap) = (last_line == 0, line > last_line + 1);
        last_line = line;
        match if is_hyphenated { hyphenated(text) } else { chain(without_remarks(text)) } {
            _ if is_section(text) => listing.warnings.skip(Tidied::Section, line),
            Some(nodes) if is_first && is_header(&nodes) => {}
            Some(nodes) => {
                for pair in nodes.windows(2) {
                    for to in pair[1].split(", ") {
                        listing.link(&Link { nodes: [pair[0], to], line, ..Link::default() })?;
                    }
                }
            }
            None if is_first || follows_gap => listing.warnings.skip(Tidied::Section, line),
            None => {
                let cause =
                    "this line has no dash or arrow, as the others do; put # before a remark";
                return Err(Error::at(line, cause));
            }
        }
    }
    Ok(())
}

/// Takes off the `1.` or `W1:` before a cable, and the `(blue)` or `3m` after it.
fn without_remarks(mut line: &str) -> &str {
    if let Some((first, rest)) = line.split_once(' ')
        && first.ends_with(['.', ')', ':'])
        && !first.starts_with('(')
        && chain(rest).is_some_and(|nodes| !nodes[0].is_empty())
    {
        line = rest;
    }
    let is_port = |text: &str| is_number(text) || has_port_word(text);
    let remark = line.strip_suffix(')').and_then(|line| line.rsplit_once(" ("));
    let length = line.rsplit_once(' ').filter(|(_, last)| units::is_known(units::split(last).1));
    let rest = remark.filter(|(_, inside)| !is_port(inside)).or(length).map(|(rest, _)| rest);
    rest.filter(|rest| chain(rest).is_some_and(|nodes| !nodes.contains(&""))).unwrap_or(line)
}

fn is_header(nodes: &[&str]) -> bool {
    let is =
        |at: usize, words: [&str; 2]| words.iter().any(|word| nodes[at].eq_ignore_ascii_case(word));
    nodes.len() == 2 && is(0, ["from", "source"]) && is(1, ["to", "target"])
}

/// `a: b c d` as `a` and `b c d`.
fn node_and_neighbours(line: &str) -> Option<(&str, &str)> {
    let (node, rest) = line.split_once(": ").or_else(|| Some((line.strip_suffix(':')?, "")))?;
    let rest = trim(rest).trim_start_matches('[').trim_end_matches(']');
    (!node.contains([',', ';', '\t', '|', '{', '"']) && chain(line).is_none())
        .then_some((trim(node), rest))
}

pub(crate) fn is_adjacency_list(text: &str) -> bool {
    let mut rows = sample(text).map(node_and_neighbours);
    rows.clone().all(|row| row.is_some())
        && rows.any(|row| row.is_some_and(|row| !row.1.is_empty()))
}

pub(crate) fn read_adjacency_list(text: &str, listing: &mut Listing) -> Result<()> {
    refuse_costs(listing)?;
    listing.notes.ends = Some("before and after each colon, as in an adjacency list".to_owned());
    // Names may hold spaces only where commas part them.
    let has_commas = lines(text).any(|(_, line)| line.contains([',', ';']))
        || sample(text).filter_map(node_and_neighbours).any(|(node, _)| node.contains(' '));
    let is_gap = |c: char| matches!(c, ',' | ';') || (c.is_whitespace() && !has_commas);
    for (line, text) in lines(text) {
        let malformed = || Error::at(line, "this adjacency list has a line without `NODE:`");
        let (node, neighbours) = node_and_neighbours(text).ok_or_else(malformed)?;
        listing.mention(node, line)?;
        for neighbour in neighbours.split(is_gap).map(trim).filter(|name| !name.is_empty()) {
            listing.link(&Link { nodes: [node, neighbour], line, ..Link::default() })?;
        }
    }
    Ok(())
}

fn refuse_costs(listing: &Listing) -> Result<()> {
    if listing.options.cost.is_none() {
        return Ok(());
    }
    let cause = "a list of this shape has no costs; write each line as A B COST";
    Err(Error::new(cause).or_set("to count hops", [Setting::NoCost]))
}
