//! The formats, and how a file's is told.

use std::path::Path;

use crate::error::{Error, Result};
use crate::listing::Listing;
use crate::{containerlab, delimited, dimacs, dot, gml, graphml, json, map, text, xlsx};

/// A kind of topology file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// A cable list with commas, semicolons or bars
    Csv,
    /// A cable list with tabs
    Tsv,
    /// A cable list in an Excel workbook
    Xlsx,
    /// Lines of two names and perhaps a cost, with spaces between them
    #[cfg_attr(feature = "clap", value(alias = "edgelist", alias = "edge-list"))]
    Edges,
    /// A DIMACS graph
    #[cfg_attr(feature = "clap", value(alias = "gr"))]
    Dimacs,
    /// GraphML
    Graphml,
    /// GML
    Gml,
    /// Graphviz's language
    #[cfg_attr(feature = "clap", value(alias = "gv"))]
    Dot,
    /// Node-link JSON or NetJSON
    #[cfg_attr(feature = "clap", value(alias = "netjson", alias = "node-link"))]
    Json,
    /// A containerlab topology
    #[cfg_attr(feature = "clap", value(alias = "clab", alias = "yaml", alias = "yml"))]
    Containerlab,
    /// A Moving AI map
    #[cfg_attr(feature = "clap", value(alias = "movingai"))]
    Map,
}

impl Format {
    fn from_extension(name: &str) -> Option<Self> {
        Some(match Path::new(name).extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "csv" => Self::Csv,
            "tsv" => Self::Tsv,
            "xlsx" => Self::Xlsx,
            "edges" | "edgelist" | "edge-list" => Self::Edges,
            "graphml" => Self::Graphml,
            "gml" => Self::Gml,
            "dot" | "gv" => Self::Dot,
            "json" | "netjson" | "node-link" => Self::Json,
            "containerlab" | "clab" | "yaml" | "yml" => Self::Containerlab,
            "map" | "movingai" => Self::Map,
            // Bare edge lists are published as `.gr` too, so DIMACS is told by its content alone.
            _ => return None,
        })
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
pub(crate) fn read(bytes: Vec<u8>, name: &str, listing: &mut Listing) -> Result<()> {
    let options = listing.options;
    if options.format.map_or_else(|| xlsx::is_zip(&bytes), |format| format == Format::Xlsx) {
        return xlsx::read(&bytes, listing);
    }
    let text = text::decode(bytes, options.encoding.as_deref(), &mut listing.warnings)?;
    if text.trim().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let by_name = || Format::from_extension(name);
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
