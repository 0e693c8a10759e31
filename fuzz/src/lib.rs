//! Each target takes any bytes, and panics only on a fault.

mod labels;
mod readers;
mod wire;

use hoplabel::read::Format;

/// One thing to fuzz.
pub struct Target {
    /// Its name for `cargo xtask fuzz`, and its folder under `faults`.
    pub name: &'static str,
    /// Tries one input.
    pub run: fn(&[u8]),
    /// Valid inputs to start from.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

macro_rules! reader {
    ($name:literal, $format:expr, $seeds:expr) => {
        Target {
            name: $name,
            run: |bytes| readers::topology($format, bytes),
            seeds: || readers::with_options($seeds),
        }
    };
}

/// All targets.
pub const TARGETS: &[Target] = &[
    Target { name: "decoder", run: labels::decoder, seeds: labels::decoder_seeds },
    Target { name: "table", run: labels::table_file, seeds: labels::table_file_seeds },
    Target { name: "schemes", run: labels::schemes, seeds: labels::scheme_seeds },
    Target { name: "frame", run: wire::frame, seeds: wire::frame_seeds },
    Target { name: "record", run: wire::record, seeds: wire::record_seeds },
    reader!("cables", None, readers::CABLE_LISTS),
    reader!("dimacs", Some(Format::Dimacs), readers::DIMACS),
    reader!("dot", Some(Format::Dot), readers::DOT),
    reader!("gml", Some(Format::Gml), readers::GML),
    reader!("graphml", Some(Format::Graphml), readers::GRAPHML),
    reader!("json", Some(Format::Json), readers::JSON),
    reader!("containerlab", Some(Format::Containerlab), readers::CONTAINERLAB),
    reader!("map", Some(Format::Map), readers::MAP),
];

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::TARGETS;

    #[test]
    fn seeds_and_past_faults_pass() {
        for target in TARGETS {
            (target.seeds)().iter().for_each(|seed| (target.run)(seed));
            let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("faults").join(target.name);
            for fault in folder.read_dir().into_iter().flatten() {
                (target.run)(&std::fs::read(fault.unwrap().path()).unwrap());
            }
        }
    }
}
