//! Reads topology files as people save them, and refuses one that has two readings.
//!
//! ```
//! use hoplabel_formats::{Options, Source};
//!
//! let csv = "From;To;Length\r\nhall;kitchen;2,5\r\nkitchen;hall;2,5\r\n";
//! let mut options = Options::default();
//! options.cost = Some("length".into());
//! let topology = Source::from_reader("house.csv", csv.as_bytes())?.topology(&options)?;
//! assert_eq!(topology.network.cables()[0].cost, 25);
//! assert_eq!(topology.warnings, ["merged 1 link listed in both directions"]);
//! # Ok::<(), hoplabel_formats::Error>(())
//! ```
//!
//! Each format is one module. It hands nodes and links, as text, to a listing, which does all that
//! formats have in common: names, ports, costs and repeats. Time is linear in the size of the file,
//! apart from sorting.

mod containerlab;
mod delimited;
mod dimacs;
mod dot;
mod gml;
mod graphml;
mod json;
mod map;
mod xlsx;
mod yaml_list;

mod account;
mod cable_list;
mod decimal;
mod error;
mod fields;
mod foreign;
mod format;
mod headings;
mod limits;
mod listing;
mod node_fields;
mod options;
mod pairs;
mod places;
mod remedy;
mod roles;
mod rows;
mod serials;
mod text;
mod typed;
mod units;
mod vocabulary;
mod warnings;
mod yaml;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use hoplabel_encoder::Network;

pub use account::Account;
pub use error::Error;
pub use listing::Topology;
pub use options::{DecimalMark, Format, HashLines, LinkEnds, Options, TwoCosts};
pub use pairs::Weights;
pub use remedy::{Remedy, Setting, Side};
pub use serials::BoardNames;
pub use text::is_encoding;
pub use warnings::Warning;

use listing::Listing;
use warnings::Warnings;

/// The bytes of a file, and its name.
#[derive(Debug)]
pub struct Source {
    name: String,
    bytes: Vec<u8>,
}

impl Source {
    /// Loads the file at `path`.
    ///
    /// # Errors
    ///
    /// It cannot be read, or is larger than 1 GiB.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let unreadable = |error| Error::new(error).in_file(&name);
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        Self::load(&name, file, size)
    }

    /// Loads all that `reader` gives. Errors start with `name`, and its extension hints at the format.
    ///
    /// # Errors
    ///
    /// It cannot be read, or is larger than 1 GiB.
    pub fn from_reader(name: &str, reader: impl Read) -> Result<Self, Error> {
        Self::load(name, reader, 0)
    }

    fn load(name: &str, reader: impl Read, stated_size: u64) -> Result<Self, Error> {
        let load = || {
            limits::check_size("the file", stated_size, limits::FILE_BYTES)?;
            let mut bytes = Vec::new();
            bytes.try_reserve_exact(stated_size as usize).map_err(Error::new)?;
            let mut reader = reader.take(limits::FILE_BYTES);
            let size = reader.read_to_end(&mut bytes).map_err(Error::new)?;
            reader.set_limit(u64::from(size as u64 == limits::FILE_BYTES));
            let excess = reader.read(&mut [0]).map_err(Error::new)?;
            limits::check_size("the file", (size + excess) as u64, limits::FILE_BYTES)?;
            Ok(Self { name: name.to_owned(), bytes })
        };
        load().map_err(|error: Error| error.in_file(name))
    }

    /// Reads a network, in any [`Format`].
    ///
    /// # Errors
    ///
    /// The file is damaged, passes a limit, or has two readings that `options` do not settle.
    pub fn topology(self, options: &Options) -> Result<Topology, Error> {
        let mut listing = Listing::new(options);
        let listed = format::read(self.bytes, &self.name, &mut listing);
        listed.and_then(|()| listing.finish()).map_err(|error| error.in_file(&self.name))
    }

    /// Reads `NODE,WEIGHT` lines. Of the `options`, the encoding and the decimal mark apply.
    ///
    /// # Errors
    ///
    /// A node is not in `network` or has two weights, or a weight is no number of zero or more.
    pub fn weights(self, network: &Network, options: &Options) -> Result<Weights, Error> {
        let mut warnings = Warnings::default();
        text::decode(self.bytes, options.encoding.as_deref(), &mut warnings)
            .and_then(|text| pairs::weights(&text, network, options, warnings))
            .map_err(|error| error.in_file(&self.name))
    }

    /// Reads `SERIAL,NAME` lines, with each board's serial number in hex. Also gives the warnings.
    ///
    /// # Errors
    ///
    /// A serial number is malformed or has two names, or two have one name.
    pub fn board_names(self, options: &Options) -> Result<(BoardNames, Vec<Warning>), Error> {
        let mut warnings = Warnings::default();
        text::decode(self.bytes, options.encoding.as_deref(), &mut warnings)
            .and_then(|text| Ok((serials::names(&text)?, warnings.finish())))
            .map_err(|error| error.in_file(&self.name))
    }

    /// Reads `NAME,NUMBER` lines for [`Options::port_numbers`].
    ///
    /// # Errors
    ///
    /// A name has two numbers, or a number is no port.
    pub fn port_numbers(self, options: &Options) -> Result<BTreeMap<String, u16>, Error> {
        // A wrong guess at the encoding shows later, as a port that the map lacks.
        text::decode(self.bytes, options.encoding.as_deref(), &mut Warnings::default())
            .and_then(|text| pairs::port_numbers(&text))
            .map_err(|error| error.in_file(&self.name))
    }
}
