//! Pictures of networks, as SVG.
//!
//! ```
//! use hoplabel::draw::{DrawOptions, Picture};
//! use hoplabel::{EncodeOptions, Silent, encode, generate};
//!
//! let network = generate::network("hex", "3x2", 0)?;
//! let table = encode(network, &EncodeOptions::default(), &Silent)?.table;
//! let mut options = DrawOptions::default();
//! options.route = Some((table.network().find("0_0")?, table.network().find("6_2")?));
//! let mut svg = Vec::new();
//! Picture::new(&table, &options, &Silent)?.write_svg(&mut svg)?;
//! assert!(String::from_utf8(svg)?.contains("0_0 to 6_2: 8 hops"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod coordinates;
mod geometry;
mod lattice;
mod layout;
mod lettering;
mod scene;
mod stress;
mod svg;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use hoplabel_encoder::decoder::Route;
use hoplabel_encoder::network::End;
use hoplabel_encoder::{NodeId, Progress, Table};

use lettering::Text;
use scene::Scene;

/// The most nodes in a picture.
pub const MAX_NODES: usize = 2_000_000;

/// How much is written into a picture. Every node's name is also its tooltip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Detail {
    /// Only the names along the route.
    Dots,
    /// The names of the nodes, and the ports along the route.
    Names,
    /// The names of the nodes, and the ports at both ends of each cable.
    Ports,
}

/// What a picture shows.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DrawOptions {
    /// Highlight the route that the labels give from the first node to the second.
    pub route: Option<(NodeId, NodeId)>,
    /// `None` for as much as stays readable.
    pub detail: Option<Detail>,
    /// Compute a layout even if the topology file had coordinates.
    pub ignore_coordinates: bool,
}

/// Why there is no picture.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// The network has this many nodes, which is more than [`MAX_NODES`].
    #[error("the network has {0} nodes, and a picture holds at most {MAX_NODES}")]
    TooLarge(usize),
    /// The ends of the route, whose names these are, lie in different components.
    #[error("there is no route from {0:?} to {1:?}: no chain of cables joins them")]
    NoRoute(String, String),
    /// The labels along the route gave no answer.
    #[error("the route cannot be followed: {0}")]
    Labels(#[from] hoplabel_encoder::decoder::Error),
}

/// A network that is laid out. The same table and options give the same picture on any machine.
#[derive(Debug)]
pub struct Picture<'a> {
    scene: Scene<'a>,
    texts: Vec<Text>,
}

impl<'a> Picture<'a> {
    /// Places the nodes by the file's coordinates, on a lattice, or else by stress, in near-linear
    /// time.
    ///
    /// # Errors
    ///
    /// If the network is too large, or the route does not exist.
    pub fn new(
        table: &'a Table,
        options: &DrawOptions,
        progress: &dyn Progress,
    ) -> Result<Self, DrawError> {
        let network = table.network();
        if network.node_count() > MAX_NODES {
            return Err(DrawError::TooLarge(network.node_count()));
        }
        let trip = options.route.map(|(from, to)| Trip::follow(table, from, to)).transpose()?;
        let points = layout::place(network, options.ignore_coordinates, progress);
        let scene = Scene::new(network, points, trip, options.detail);
        Ok(Self { texts: lettering::place(&scene), scene })
    }

    /// Writes a whole SVG document, which needs no fonts, scripts or styles from elsewhere.
    pub fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        svg::write(&self.scene, &self.texts, out)
    }
}

/// The way that a packet takes.
#[derive(Debug)]
struct Trip {
    nodes: Vec<NodeId>,
    /// The port by which it leaves each node but the last.
    exits: Vec<End>,
    distance: u32,
}

impl Trip {
    fn follow(table: &Table, from: NodeId, to: NodeId) -> Result<Self, DrawError> {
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
