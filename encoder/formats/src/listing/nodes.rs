//! The nodes of a listing: their names, display labels and positions.

use std::borrow::Cow;
use std::collections::BTreeMap;

use hoplabel_encoder::NodeId;
use hoplabel_encoder::network::{Builder, Position};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::lookalikes;
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::node_fields::NodeFields;
use crate::warnings::{Tidied, Warnings, counted};

#[derive(Default)]
pub(super) struct Nodes {
    /// Until the end, it holds each name in its composed form, so that `é` is one node however typed.
    pub builder: Builder,
    /// For a node that was ever written in another form: that form, unless there were several.
    spellings: BTreeMap<NodeId, Option<String>>,
    declared: Vec<bool>,
    pub groups: Vec<String>,
    display_labels: Vec<(NodeId, Box<str>)>,
    on_plane: Vec<(NodeId, [f32; 2])>,
    on_globe: Vec<(NodeId, [f32; 2])>,
}

impl Nodes {
    pub(super) fn count(&self) -> usize {
        self.builder.node_count()
    }

    pub(super) fn find(&self, name: &str) -> Option<NodeId> {
        self.builder.find(&composed(name))
    }

    pub(super) fn mention(&mut self, name: &str, line: u32) -> Result<NodeId> {
        if name.is_empty() {
            return Err(Error::at(line, "this node has no id"));
        }
        limits::check_length(name, line)?;
        let (key, count) = (composed(name), self.count());
        let node = self.builder.node(&key).map_err(|error| Error::at(line, error))?;
        if let Some(spelling) = self.spellings.get_mut(&node) {
            spelling.take_if(|spelling| spelling != name);
        } else if let Cow::Owned(_) = key {
            self.spellings.insert(node, (node.index() == count).then(|| name.to_owned()));
        }
        Ok(node)
    }

    /// Marks `node` as one of the file's list of nodes. `false` if it was already.
    pub(super) fn declare(&mut self, node: NodeId) -> bool {
        self.declared.resize(self.count(), false);
        !std::mem::replace(&mut self.declared[node], true)
    }

    pub(super) fn is_declared(&self, node: NodeId) -> bool {
        self.declared.get(node.index()) == Some(&true)
    }

    pub(super) fn name(&self, node: NodeId) -> &str {
        self.builder.name(node)
    }

    pub(super) fn describe(&mut self, node: NodeId, fields: &NodeFields) {
        let place = |at: [f64; 2]| (node, at.map(|coordinate| coordinate as f32));
        self.on_plane.extend(fields.on_plane().map(place));
        self.on_globe.extend(fields.on_globe().map(place));
        let label = fields.label().filter(|&label| label != self.builder.name(node));
        self.display_labels.extend(label.map(|label| (node, label.into())));
    }

    /// Forgets these nodes, and gives the new id of each other one.
    pub(super) fn remove(&mut self, gone: impl IntoIterator<Item = NodeId>) -> Vec<NodeId> {
        let mut stays = vec![true; self.count()];
        gone.into_iter().for_each(|node| stays[node] = false);
        let old = std::mem::take(&mut self.builder);
        let mut new_ids = vec![NodeId::default(); stays.len()];
        for node in NodeId::all(stays.len()).filter(|&node| stays[node]) {
            new_ids[node] = self.builder.node(old.name(node)).expect("it was a node before");
        }
        let renumber = |node: &mut NodeId| stays[std::mem::replace(node, new_ids[*node])];
        self.display_labels.retain_mut(|(node, _)| renumber(node));
        self.on_plane.retain_mut(|(node, _)| renumber(node));
        self.on_globe.retain_mut(|(node, _)| renumber(node));
        let spellings = std::mem::take(&mut self.spellings).into_iter();
        self.spellings = spellings
            .filter(|(node, _)| stays[*node])
            .map(|(node, it)| (new_ids[node], it))
            .collect();
        let mut stays = stays.iter();
        self.declared.retain(|_| stays.next() == Some(&true));
        new_ids
    }

    pub(super) fn finish(mut self, warnings: &mut Warnings) -> Result<Builder> {
        for group in std::mem::take(&mut self.groups) {
            match self.find(&group) {
                Some(node) => _ = self.declare(node),
                None => warnings.count(Tidied::Group, 1),
            }
        }
        self.warn_of_undeclared(warnings);
        self.place();

        let Self { mut builder, spellings, display_labels, .. } = self;
        for (node, label) in display_labels {
            builder.display_label(node, &label).map_err(Error::new)?;
        }
        let name = |index| builder.name(NodeId::new(index));
        lookalikes::warn("node", builder.node_count(), name, warnings);
        if !spellings.is_empty() {
            warnings.count(Tidied::Spelling, spellings.values().filter(|it| it.is_none()).count());
            builder.respell(|node| spellings.get(&node)?.as_deref());
        }
        Ok(builder)
    }

    fn warn_of_undeclared(&self, warnings: &mut Warnings) {
        let is_undeclared = |&node: &NodeId| !self.is_declared(node);
        let listed = if self.declared.is_empty() { 0 } else { self.count() };
        let undeclared = NodeId::all(listed).filter(is_undeclared);
        if let Some(name) = undeclared.clone().map(|node| self.builder.name(node)).min() {
            let nodes = counted(undeclared.count(), "node");
            warnings.push(format!("added {nodes} that only links name, such as {}", quoted(name)));
        }
    }

    /// Uses the kind of coordinates that more nodes have, since the two do not mix.
    fn place(&mut self) {
        let (places, width) = if self.on_globe.len() >= self.on_plane.len() {
            let latitudes = self.on_globe.iter().map(|(_, at)| at[1]);
            let south = latitudes.clone().fold(90.0, f32::min);
            let north = latitudes.fold(-90.0, f32::max);
            (&self.on_globe, degree_of_longitude(south.midpoint(north)))
        } else {
            (&self.on_plane, 1.0)
        };
        for &(node, [x, y]) in places {
            self.builder.position(node, Position { x: x * width, y });
        }
    }
}

/// Its length in degrees of latitude. Bhaskara's cosine, unlike `cos`, is the same on every machine.
fn degree_of_longitude(latitude: f32) -> f32 {
    let square = latitude.clamp(-80.0, 80.0) * latitude.clamp(-80.0, 80.0);
    (32400.0 - 4.0 * square) / (32400.0 + square)
}

fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() || is_nfc(name) {
        name.into()
    } else {
        name.nfc().collect::<String>().into()
    }
}
