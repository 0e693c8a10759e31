//! The attributes of a node, under the names that the graph formats have in common.

use std::borrow::Cow;

use hoplabel_encoder::limits::MAX_NAME_BYTES;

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
