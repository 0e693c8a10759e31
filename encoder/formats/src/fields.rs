//! The attributes of nodes and links, under the names that the graph formats have in common.

use std::borrow::Cow;

use hoplabel_encoder::limits::MAX_NAME_BYTES;

use crate::error::Result;
use crate::limits;
use crate::listing::{Link, Listing};

/// What the attributes of a link say of its ports and its cost.
#[derive(Debug, Clone, Default)]
pub(crate) struct LinkFields<'a> {
    pub ports: [Cow<'a, str>; 2],
    cost: Cow<'a, str>,
    /// The cost's key matched in letter case too, so one that matches less does not replace it.
    exact_cost: bool,
}

impl<'a> LinkFields<'a> {
    pub(crate) fn set(
        &mut self,
        key: &str,
        value: Cow<'a, str>,
        line: u32,
        listing: &mut Listing,
    ) -> Result<()> {
        listing.saw_field(key);
        let options = listing.options;
        let cost = options.cost.as_deref();
        let chosen = options.port_columns();
        let port = (0..2).find(|&end| match chosen[end] {
            Some(chosen) => chosen.eq_ignore_ascii_case(key),
            None => is_port_key(key, end),
        });
        let field = if cost == Some(key) {
            self.exact_cost = true;
            &mut self.cost
        } else if cost.is_some_and(|cost| cost.eq_ignore_ascii_case(key)) && !self.exact_cost {
            &mut self.cost
        } else if let Some(end) = port {
            &mut self.ports[end]
        } else {
            return Ok(());
        };
        limits::check_length(&value, line)?;
        *field = value;
        Ok(())
    }

    /// Takes from `other` what is missing here.
    pub(crate) fn fill_from(&mut self, other: Self) {
        let own = self.ports.iter_mut().chain([&mut self.cost]);
        for (own, other) in own.zip(other.ports.into_iter().chain([other.cost])) {
            if own.is_empty() {
                *own = other;
            }
        }
    }

    pub(crate) fn link<'s>(&'s self, nodes: [&'s str; 2], line: u32) -> Link<'s> {
        Link { nodes, ports: [self.ports[0].trim(), self.ports[1].trim()], cost: &self.cost, line }
    }
}

/// `sourceport`, `src_interface`, `toPort` and the like.
fn is_port_key(key: &str, end: usize) -> bool {
    const SIDES: [&[&str]; 2] =
        [&["source", "src", "from"], &["target", "tgt", "dst", "dest", "to"]];
    const NOUNS: [&str; 4] = ["port", "interface", "iface", "intf"];
    SIDES[end].iter().any(|side| {
        key.split_at_checked(side.len()).is_some_and(|(start, rest)| {
            let noun = rest.strip_prefix(['_', '-', ' ']).unwrap_or(rest);
            start.eq_ignore_ascii_case(side) && is_one_of(noun, &NOUNS)
        })
    })
}

pub(crate) fn is_one_of(key: &str, names: &[&str]) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(key))
}

/// What the attributes of a node say of how to show it.
#[derive(Debug, Clone, Default)]
pub(crate) struct NodeFields<'a> {
    label: Cow<'a, str>,
    name: Cow<'a, str>,
    /// x to the right and y upward.
    pub plane: [Option<f64>; 2],
    /// Longitude and latitude.
    globe: [Option<f64>; 2],
}

impl<'a> NodeFields<'a> {
    pub(crate) fn set(&mut self, key: &str, value: Cow<'a, str>) {
        let is = |names| is_one_of(key, names);
        if is(&["label"]) {
            self.label = value;
        } else if is(&["name", "hostname"]) {
            self.name = value;
        } else if is(&["x"]) {
            self.plane[0] = coordinate(&value);
        } else if is(&["y"]) {
            self.plane[1] = coordinate(&value);
        } else if is(&["longitude", "lon", "lng", "long"]) {
            self.globe[0] = coordinate(&value);
        } else if is(&["latitude", "lat"]) {
            self.globe[1] = coordinate(&value);
        } else if is(&["pos", "position"]) {
            // `1.5,2!` in DOT, `[1.5, 2]` in JSON, `(1.5, 2)` from Python.
            let parts = value.split(|c: char| c.is_whitespace() || "[](),!".contains(c));
            let mut parts = parts.filter(|part| !part.is_empty());
            self.plane = [(); 2].map(|()| parts.next().and_then(coordinate));
        }
    }

    pub(crate) fn label(&self) -> Option<&str> {
        let labels = [self.label.trim(), self.name.trim()];
        labels.into_iter().find(|label| (1..=MAX_NAME_BYTES).contains(&label.len()))
    }

    pub(crate) fn on_plane(&self) -> Option<[f64; 2]> {
        Some([self.plane[0]?, self.plane[1]?])
    }

    pub(crate) fn on_globe(&self) -> Option<[f64; 2]> {
        Some([self.globe[0]?, self.globe[1]?])
    }
}

pub(crate) fn coordinate(text: &str) -> Option<f64> {
    // Far beyond any real coordinate, and small enough that sums of squares stay finite.
    text.trim().parse().ok().filter(|value: &f64| value.abs() < 1e15)
}
