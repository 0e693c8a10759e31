//! The route that a picture highlights.

use hoplabel_encoder::decoder::Route;
use hoplabel_encoder::network::End;
use hoplabel_encoder::{NodeId, Table};

use super::error::DrawError;

/// The way that a packet takes.
#[derive(Debug)]
pub(super) struct Trip {
    pub nodes: Vec<NodeId>,
    /// The port by which it leaves each node but the last.
    pub exits: Vec<End>,
    pub distance: u32,
}

impl Trip {
    pub fn follow(table: &Table, from: NodeId, to: NodeId) -> Result<Self, DrawError> {
        let Some(nodes) = table.path(from, to)? else {
            let [from, to] = [from, to].map(|node| table.network().name(node).to_owned());
            return Err(DrawError::NoRoute(from, to));
        };
        let mut exits = Vec::new();
        for &node in &nodes {
            if let Route::Via { port, .. } = table.route(node, to)? {
                exits.push(End { node, port });
            }
        }
        Ok(Self { nodes, exits, distance: table.route(from, to)?.distance().unwrap_or(0) })
    }
}
