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

mod block;
mod coordinates;
mod error;
mod geometry;
mod lattice;
mod layout;
mod lettering;
mod options;
mod scene;
mod stress;
mod svg;
#[cfg(test)]
mod tests;
mod text;
mod trip;

use std::io::{self, Write};

use hoplabel_encoder::{Progress, Table};

pub use error::{DrawError, MAX_NODES};
pub use options::{Detail, DrawOptions};
use scene::Scene;
use text::Text;
use trip::Trip;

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
