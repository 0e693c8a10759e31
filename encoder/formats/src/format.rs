//! Tells a file's format, and hands it to that format's reader.

use std::path::Path;

use crate::error::{Error, Result};
use crate::listing::Listing;
use crate::options::Format;
use crate::{
    containerlab, delimited, dimacs, dot, foreign, gml, graphml, json, map, text, xlsx, yaml_list,
};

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
            "containerlab" | "clab" => Self::Containerlab,
            "yaml" | "yml" => Self::Yaml,
            "map" | "movingai" => Self::Map,
            // Bare edge lists are published as `.gr` too, so DIMACS is told by its content alone.
            _ => return None,
        })
    }

    /// The format whose opening `text` has. A cable list has none of its own.
    fn from_content(text: &str) -> Option<Self> {
        type Test = fn(&str) -> bool;
        let tests: [(Self, Test); 8] = [
            (Self::Graphml, graphml::is_xml),
            (Self::Json, json::is_json),
            (Self::Dot, dot::is_dot),
            (Self::Gml, gml::is_gml),
            (Self::Map, map::is_map),
            (Self::Dimacs, dimacs::is_dimacs),
            (Self::Containerlab, containerlab::is_containerlab),
            (Self::Yaml, yaml_list::is_list),
        ];
        tests.into_iter().find(|(_, test)| test(text)).map(|(format, _)| format)
    }
}

/// Fills `listing` from the `bytes` of the file `name`.
pub(crate) fn read(bytes: Vec<u8>, name: &str, listing: &mut Listing) -> Result<()> {
    let options = listing.options;
    if options.format.map_or_else(|| xlsx::is_zip(&bytes), |format| format == Format::Xlsx) {
        listing.choose_format(Format::Xlsx);
        return xlsx::read(&bytes, listing);
    }
    let text = text::decode(bytes, options.encoding.as_deref(), &mut listing.warnings)?;
    if text.trim().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    if options.format.is_none() {
        foreign::refuse(&text, options)?;
    }
    let format = options.format.or_else(|| Format::from_content(&text));
    let format = format.or_else(|| Format::from_extension(name));
    listing.choose_format(format.unwrap_or(Format::Csv));
    match format {
        Some(Format::Dimacs) => dimacs::read(&text, listing),
        Some(Format::Graphml) => graphml::read(&text, listing),
        Some(Format::Gml) => gml::read(&text, listing),
        Some(Format::Dot) => dot::read(&text, listing),
        Some(Format::Json) => json::read(&text, listing),
        Some(Format::Containerlab | Format::Yaml) => yaml_list::read(&text, listing),
        Some(Format::Map) => map::read(&text, listing),
        Some(Format::Csv | Format::Tsv | Format::Xlsx | Format::Edges) | None => {
            delimited::read(&text, format, listing)
        }
    }
}
