//! Finds the node that a user names.

use std::fmt;

use unicode_normalization::UnicodeNormalization;

use super::{Network, NodeId};

/// How many names an error lists.
const SUGGESTIONS: usize = 3;

/// A name that does not pick one node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownNode {
    name: String,
    /// How many nodes have the name as their display label.
    labelled: usize,
    candidates: Vec<String>,
}

impl Network {
    /// The node of exactly this name.
    pub fn node(&self, name: &str) -> Option<NodeId> {
        let (mut low, mut high) = (0, self.node_count());
        while low < high {
            let middle = NodeId::new(low.midpoint(high));
            match self.name(middle).cmp(name) {
                std::cmp::Ordering::Less => low = middle.index() + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => high = middle.index(),
            }
        }
        None
    }

    /// The node of this name in either Unicode form, or else the only node with this display label.
    ///
    /// # Errors
    ///
    /// The error suggests near names, or lists nodes that share the label.
    pub fn find(&self, name: &str) -> Result<NodeId, UnknownNode> {
        // An accent may be typed as part of its letter or after it, and both look the same.
        let in_form = |form: String| self.node(&form);
        let in_other_form =
            || in_form(name.nfc().collect()).or_else(|| in_form(name.nfd().collect()));
        if let Some(node) = self.node(name).or_else(in_other_form) {
            return Ok(node);
        }
        let labelled = self.nodes_labelled(name);
        let candidates = match labelled {
            &[node] => return Ok(node),
            [] => self.near_names(name),
            nodes => nodes.iter().take(SUGGESTIONS).map(|&node| self.name(node).into()).collect(),
        };
        Err(UnknownNode { name: name.to_owned(), labelled: labelled.len(), candidates })
    }

    fn nodes_labelled(&self, label: &str) -> &[NodeId] {
        let sorted = self.notes.by_display_label.get_or_init(|| {
            let mut nodes: Vec<_> = NodeId::all(self.notes.display_labels.len()).collect();
            nodes.sort_by_key(|&node| self.display_label(node));
            nodes
        });
        let start = sorted.partition_point(|&node| self.display_label(node) < Some(label));
        let end = sorted.partition_point(|&node| self.display_label(node) <= Some(label));
        &sorted[start..end]
    }

    fn near_names(&self, name: &str) -> Vec<String> {
        // The edit distance is quadratic, and a typing error shows in the first letters too.
        let fold = |text: &str| text.trim().chars().take(64).flat_map(char::to_lowercase).collect();
        let wanted: String = fold(name);
        let tolerance = wanted.chars().count().div_ceil(3);
        let mut near: Vec<_> = (self.names.iter().chain(self.notes.display_labels.iter()))
            .filter(|text| !text.is_empty())
            .map(|text| (strsim::osa_distance(&wanted, &fold(text)), text))
            .filter(|&(edits, _)| edits <= tolerance)
            .collect();
        near.sort_unstable();
        near.dedup();
        near.into_iter().take(SUGGESTIONS).map(|(_, text)| text.to_owned()).collect()
    }
}

impl UnknownNode {
    /// The names that the user may have meant.
    pub fn candidates(&self) -> &[String] {
        &self.candidates
    }
}

impl fmt::Display for UnknownNode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, labelled, candidates } = self;
        let list = candidates.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>();
        let list = list.join(" or ");
        if *labelled > 0 {
            write!(f, "{labelled} nodes are labelled {name:?}; name one by its id, such as {list}")
        } else if candidates.is_empty() {
            write!(f, "no node is named {name:?}")
        } else {
            write!(f, "no node is named {name:?}; did you mean {list}?")
        }
    }
}

impl std::error::Error for UnknownNode {}
