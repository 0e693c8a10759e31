//! A drawing in the plane with the ports of its links.

use super::search_tree::Way;
use crate::bits::width_of;
use crate::graph::planar::{Dart, Embedding};

/// A connected part of the network. Its level covers the paths that stay in it.
pub(super) struct Piece {
    pub graph: Embedding,
    /// The port code of each dart.
    pub ports: Vec<u16>,
}

impl Piece {
    /// The code of the port by which a way leaves, or 0 if it goes nowhere.
    pub fn port(&self, way: Way) -> u16 {
        if way.distance == 0 { 0 } else { self.ports[way.first as usize] }
    }

    pub fn port_bits(&self, node: u32) -> u32 {
        let port = |dart: Dart| self.ports[dart as usize];
        width_of(self.graph.darts_from(node).map(port).max().unwrap_or(0))
    }
}
