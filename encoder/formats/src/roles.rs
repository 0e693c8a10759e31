//! What an attribute of a link is for, by its name.

use hashbrown::HashMap;

use crate::headings::{self, Heading};
use crate::node_fields::is_one_of;
use crate::options::Options;
use crate::places;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Cost {
        is_exact: bool,
    },
    /// The port at the first or the second end.
    Port(usize),
    Unit,
    Status,
    Type,
    /// It looks like a port, but does not say at which end.
    UnreadPort,
    /// A kind of place, and the end whose device stands there.
    Place(&'static str, usize),
    /// Something unknown of one end, such as `from_hole`.
    OfAnEnd,
    /// It names an end or the link, which the format's reader sees to.
    Structure,
    Other,
}

/// The roles of the names seen so far, since every link of a file has the same few.
#[derive(Debug, Default)]
pub(crate) struct Roles(HashMap<Box<str>, Role>);

impl Roles {
    /// The role of `key`, and whether that is news.
    pub(crate) fn of(&mut self, key: &str, options: &Options) -> (Role, bool) {
        if let Some(&role) = self.0.get(key) {
            return (role, false);
        }
        let role = role_by_name(key, options);
        self.assign(key, role);
        (role, true)
    }

    pub(crate) fn assign(&mut self, key: &str, role: Role) {
        /// A file with more names than this has them for data, and none recurs.
        const KEPT: usize = 1024;
        if self.0.len() < KEPT {
            self.0.insert(key.into(), role);
        }
    }
}

fn role_by_name(key: &str, options: &Options) -> Role {
    let (cost, chosen) = (options.cost.as_deref(), options.port_columns());
    // `port_a` is no use where a tool may have exchanged a link's `source` and `target`.
    let port = Heading::parse(key).filter(|heading| heading.port && heading.has_direction());
    let is_port = |end: &usize| match chosen[*end] {
        Some(chosen) => chosen.eq_ignore_ascii_case(key),
        None => port.and_then(Heading::end) == Some(*end),
    };
    let is_end = |chosen: &&str| chosen.eq_ignore_ascii_case(key);
    if cost.is_some_and(|cost| cost.eq_ignore_ascii_case(key)) {
        Role::Cost { is_exact: cost == Some(key) }
    } else if let Some(end) = (0..2).find(is_port) {
        Role::Port(end)
    } else if cost.is_some_and(|cost| headings::is_unit_of(key, cost)) {
        Role::Unit
    } else if headings::is_status(key) {
        Role::Status
    } else if headings::is_type(key) {
        Role::Type
    } else if headings::may_hold_ports(key) || is_one_of(key, &["sport", "dport"]) {
        Role::UnreadPort
    } else if is_one_of(key, &["source", "target", "from", "to", "src", "dst", "dest", "id"])
        || options.end_columns().iter().flatten().any(is_end)
    {
        Role::Structure
    } else if let Some((kind, end)) = places::of_an_end(key) {
        Role::Place(kind, end)
    } else if headings::is_of_an_end(key) {
        Role::OfAnEnd
    } else {
        Role::Other
    }
}
