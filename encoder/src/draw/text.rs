//! The words in a picture, and the room that they take.

use hoplabel_encoder::network::End;
use hoplabel_encoder::{Network, NodeId};

use super::geometry::{Point, Rect};

/// Longer texts are cut short. The tooltip has all of them.
const MAX_LETTERS: usize = 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Name,
    RouteName,
    Port,
    RoutePort,
    Caption,
}

impl Role {
    pub fn font_size(self) -> f64 {
        match self {
            Self::Port | Self::RoutePort => 10.0,
            Self::Name => 12.0,
            Self::RouteName | Self::Caption => 13.0,
        }
    }

    /// The box that `words` take around `centre`, in about the widest common sans-serif font.
    pub fn measure(self, words: &str, centre: Point) -> Rect {
        let ems = |letter: char| match letter {
            'i' | 'j' | 'l' | 't' | 'f' | 'r' | '.' | ',' | ':' | '-' | '/' | ' ' => 0.38,
            'm' | 'w' | 'A'..='Z' => 0.78,
            '\u{2E80}'.. => 1.0,
            _ => 0.64,
        };
        let boldness = if self == Self::RouteName { 1.12 } else { 1.0 };
        let width = words.chars().map(ems).sum::<f64>() * boldness * self.font_size();
        Rect::centred(centre, width + 4.0, self.font_size() + 3.0)
    }
}

#[derive(Debug)]
pub(super) struct Text {
    pub role: Role,
    pub words: String,
    pub bounds: Rect,
}

/// What a node is called in the picture: its display label if that names it alone, or else its id.
pub(super) fn shown_name(network: &Network, node: NodeId) -> String {
    let label = network.display_label(node).filter(|&label| network.find(label) == Ok(node));
    shortened(label.unwrap_or(network.name(node)))
}

pub(super) fn shown_port(network: &Network, end: End) -> String {
    network.port_name(end).map_or_else(|| end.port.to_string(), shortened)
}

fn shortened(text: &str) -> String {
    match text.chars().nth(MAX_LETTERS) {
        None => text.to_owned(),
        Some(_) => text.chars().take(MAX_LETTERS - 1).chain(['…']).collect(),
    }
}
