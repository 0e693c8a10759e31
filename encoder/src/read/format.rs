//! The formats, and how a file's is told.

use std::path::Path;

use super::error::{Error, Result};
use super::listing::Listing;
use super::{containerlab, delimited, dimacs, dot, gml, graphml, json, map, text, xlsx};

/// A kind of topology file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// A cable list with commas, semicolons or bars
    Csv,
    /// A cable list with tabs
    Tsv,
    /// A cable list in an Excel workbook
    Xlsx,
    /// Lines of two names and perhaps a cost, with spaces between them
    #[value(alias = "edgelist", alias = "edge-list")]
    Edges,
    /// A DIMACS graph
    #[value(alias = "gr")]
    Dimacs,
    /// GraphML
    Graphml,
    /// GML
    Gml,
    /// Graphviz's language
    #[value(alias = "gv")]
    Dot,
    /// Node-link JSON or NetJSON
    #[value(alias = "netjson", alias = "node-link")]
    Json,
    /// A containerlab topology
    #[value(alias = "clab", alias = "yaml", alias = "yml")]
    Containerlab,
    /// A Moving AI map
    #[value(alias = "movingai")]
    Map,
}

impl Format {
    fn from_extension(name: &str) -> Option<Self> {
        clap::ValueEnum::from_str(Path::new(name).extension()?.to_str()?, true).ok()
    }

    /// The format whose opening `text` has. A cable list has none of its own.
    fn from_content(text: &str) -> Option<Self> {
        type Test = fn(&str) -> bool;
        let tests: [(Self, Test); 7] = [
            (Self::Graphml, graphml::is_xml),
            (Self::Json, json::is_json),
            (Self::Dot, dot::is_dot),
            (Self::Gml, gml::is_gml),
            (Self::Map, map::is_map),
            (Self::Dimacs, dimacs::is_dimacs),
            (Self::Containerlab, containerlab::is_containerlab),
        ];
        tests.into_iter().find(|(_, test)| test(text)).map(|(format, _)| format)
    }
}

/// Fills `listing` from the `bytes` of the file `name`.
pub(super) fn read(bytes: Vec<u8>, name: &str, listing: &mut Listing) -> Result<()> {
    let options = listing.options;
    if options.format.map_or_else(|| xlsx::is_zip(&bytes), |format| format == Format::Xlsx) {
        return xlsx::read(&bytes, listing);
    }
    let text = text::decode(bytes, options.encoding.as_deref(), &mut listing.warnings)?;
    if text.trim().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    // Bare edge lists are published as `.gr` too.
    let by_name = || Format::from_extension(name).filter(|&format| format != Format::Dimacs);
    match options.format.or_else(|| Format::from_content(&text)).or_else(by_name) {
        Some(Format::Dimacs) => dimacs::read(&text, listing),
        Some(Format::Graphml) => graphml::read(&text, listing),
        Some(Format::Gml) => gml::read(&text, listing),
        Some(Format::Dot) => dot::read(&text, listing),
        Some(Format::Json) => json::read(&text, listing),
        Some(Format::Containerlab) => containerlab::read(&text, listing),
        Some(Format::Map) => map::read(&text, listing),
        format @ (Some(Format::Csv | Format::Tsv | Format::Xlsx | Format::Edges) | None) => {
            delimited::read(&text, format, listing)
        }
    }
}
