//! Labels the cable list, and writes one node's label and every address as Rust constants.

use std::error::Error;
use std::fs::File;
use std::path::{Path, PathBuf};

use hoplabel_encoder::export::{Language, export};
use hoplabel_encoder::{EncodeOptions, Silent, encode};
use hoplabel_formats::{Options, Source};

const CABLE_LIST: &str = "../house.csv";
const THIS_NODE: &str = "hall";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={CABLE_LIST}");
    let topology = Source::open(Path::new(CABLE_LIST))?.topology(&Options::default())?;
    for warning in &topology.warnings {
        println!("cargo::warning={CABLE_LIST}: {warning}");
    }

    // The same list and release give the same bytes, so nodes that are built apart still agree.
    let table = encode(topology.network, &EncodeOptions::default(), &Silent)?.table;
    let this_node = table.network().find(THIS_NODE)?;
    let source = PathBuf::from(std::env::var("OUT_DIR")?).join("network.rs");
    Ok(export(&table, Language::Rust, &[this_node], &mut File::create(source)?)?)
}
