//! Where the links of a file keep their two ends, and the ports inside those.

use std::borrow::Cow;

use super::record::{NAME_KEYS, attributes};
use super::value::Value;
use crate::cable_list::{find_ends, find_ports};
use crate::decimal::is_number;
use crate::error::{Error, Result};
use crate::headings::{Heading, has_port_word, is_cable_id, may_hold_ports};
use crate::listing::Listing;
use crate::node_fields::is_one_of;
use crate::roles::Role;
use crate::rows::Row;

const USUAL_KEYS: [[&[&str]; 2]; 3] =
    [[&["source"], &["target"]], [&["from"], &["to"]], [&["src"], &["dst", "dest"]]];
/// Keys of a list that holds both ends. GNS3 calls it `nodes`.
const PAIR_KEYS: [&str; 5] = ["nodes", "endpoints", "ends", "between", "terminations"];

pub(super) struct Ends {
    /// The keys that the options or the first link give for them, instead of the usual ones.
    keys: [Option<String>; 2],
    /// The key of a cable's own name.
    pub id_key: Option<String>,
    /// d3 puts whole nodes at the ends, and then a `port` there is the node's and not the link's.
    pub nodes_have_ports: bool,
    /// Whether any of GNS3's adapter numbers, and any of its port numbers, is above 0.
    uses: [bool; 2],
}

impl Ends {
    /// Looks at the keys of the first of the `links` as at the headings of a cable list.
    pub(super) fn of(links: Value<'_>, listing: &mut Listing) -> Result<Self> {
        let keys = listing.options.node_columns.clone();
        let mut this = Self { keys, id_key: None, nodes_have_ports: false, uses: [false; 2] };
        let mut first = None;
        links.elements(|link| {
            first = first.or(Some(link));
            Ok(())
        })?;
        let mut header = Row::default();
        attributes(first.unwrap_or(links), &mut |key, _, _| {
            header.cells.extend((header.cells.len() < 64).then(|| key.to_owned().into()));
            Ok(())
        })?;
        this.id_key = header.cells.iter().find(|key| is_cable_id(key)).map(|key| key.to_string());
        let is_usual =
            |key: &Cow<str>| USUAL_KEYS.as_flattened().iter().any(|keys| is_one_of(key, keys));
        if this.keys == [None, None]
            && !header.cells.iter().any(is_usual)
            && let Some(ends) = find_ends(&header).filter(|ends| ends.rival.is_none())
        {
            this.keys = ends.columns.map(|column| Some(header.cell(column).to_owned()));
            ends.columns
                .iter()
                .for_each(|&column| listing.roles.assign(header.cell(column), Role::Structure));
            let ports =
                find_ports(&header, ends.columns).unwrap_or_default().into_iter().enumerate();
            for (end, column) in
                ports.filter(|&(end, _)| listing.options.port_columns[end].is_none())
            {
                column
                    .inspect(|&column| listing.roles.assign(header.cell(column), Role::Port(end)));
            }
        }
        if links.0.contains("adapter_number") {
            links.elements(|link| {
                for end in this.find(link, 0).unwrap_or_default().into_iter().flatten() {
                    let numbers = adapter_and_port(end)?;
                    this.uses =
                        [0, 1].map(|at| this.uses[at] || !matches!(&*numbers[at], "" | "0"));
                }
                Ok(())
            })?;
        }
        Ok(this)
    }

    /// The two ends of a link, as the file gives them.
    pub(super) fn find<'a>(&self, link: Value<'a>, line: u32) -> Result<[Option<Value<'a>>; 2]> {
        if link.is_array() {
            return in_list(link, line);
        }
        let (mut found, mut pair) = ([[None; USUAL_KEYS.len()]; 2], None);
        attributes(link, &mut |key, value, wrapped| {
            pair = pair.or((value.is_array() && is_one_of(key, &PAIR_KEYS)).then_some(value));
            for end in 0..2 {
                let rank = match &self.keys[end] {
                    Some(chosen) => is_one_of(key, &[chosen]).then_some(0),
                    None => USUAL_KEYS.iter().position(|keys| is_one_of(key, keys[end])),
                };
                match rank.map(|rank| &mut found[end][rank]) {
                    Some(Some(_)) if !wrapped => {
                        return Err(Error::at(line, format!("this link gives {key} twice")));
                    }
                    Some(slot) => *slot = slot.or(Some(value)),
                    None => {}
                }
            }
            Ok(())
        })?;
        // A whole pair of keys goes before a stray one: beside `from` and `to`, `source` is a remark.
        let whole = (0..USUAL_KEYS.len()).find(|&rank| found.iter().all(|end| end[rank].is_some()));
        Ok(match (whole, pair) {
            (Some(rank), _) => found.map(|end| end[rank]),
            (None, Some(pair)) => in_list(pair, line)?,
            (None, None) => found.map(|end| end.into_iter().flatten().next()),
        })
    }

    /// The port inside an end that is an object, or nothing.
    pub(super) fn port_in<'a>(
        &self,
        end: Value<'a>,
        line: u32,
        listing: &mut Listing,
    ) -> Result<Cow<'a, str>> {
        if !end.is_object() || self.nodes_have_ports {
            return Ok(Cow::default());
        }
        match (adapter_and_port(end)?, self.uses) {
            ([adapter, _], [true, false]) => return Ok(adapter),
            ([adapter, port], [true, true]) => return Ok(format!("{adapter}/{port}").into()),
            _ => {}
        }
        let mut best = None;
        end.members(|key, value| {
            match Heading::parse(key).filter(|heading| heading.port && !value.is_object()) {
                Some(heading) if best.is_none_or(|(rank, _)| heading.rank() < rank) => {
                    best = Some((heading.rank(), value))
                }
                None if may_hold_ports(key) => {
                    _ = listing.unread_port.get_or_insert_with(|| (key.to_owned(), line))
                }
                None if !is_one_of(key, &NAME_KEYS) => listing.notes.unread_attribute(key),
                _ => {}
            }
            Ok(())
        })?;
        Ok(best.map(|(_, port)| port.text()).unwrap_or_default())
    }
}

pub(super) fn has_port(node: Value<'_>) -> Result<bool> {
    let mut found = false;
    node.members(|key, _| {
        found |= key.eq_ignore_ascii_case("port");
        Ok(())
    })?;
    Ok(found)
}

fn adapter_and_port(end: Value<'_>) -> Result<[Cow<'_, str>; 2]> {
    let mut numbers = [Cow::default(), Cow::default()];
    end.members(|key, value| {
        if let Some(at) = ["adapter_number", "port_number"].iter().position(|&name| name == key) {
            numbers[at] = value.text();
        }
        Ok(())
    })?;
    Ok(numbers)
}

/// The first two elements, unless the list reads as `[node, port, node, port]`.
fn in_list(list: Value<'_>, line: u32) -> Result<[Option<Value<'_>>; 2]> {
    let (mut elements, mut places) = ([None; 5], 0..5);
    list.elements(|element| {
        places.next().into_iter().for_each(|at| elements[at] = Some(element));
        Ok(())
    })?;
    let is_port = |value: Value| is_number(&value.text()) || has_port_word(&value.text());
    let is_name = |value: Value| value.0.starts_with('"') && !is_port(value);
    match elements {
        [Some(a), Some(p), Some(b), Some(q), _]
            if is_name(a) && is_name(b) && is_port(p) && is_port(q) =>
        {
            let cause = "this link looks like [node, port, node, port]; write it as an object with \
                         the keys from, from_port, to and to_port";
            Err(Error::at(line, cause))
        }
        [from, to, ..] => Ok([from, to]),
    }
}
