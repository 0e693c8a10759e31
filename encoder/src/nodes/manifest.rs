//! The names of image files, and `manifest.csv`, which says whose each is.

use std::io;
use std::path::{Path, PathBuf};

use super::{Error, Format};
use crate::{Network, NodeId};

pub(super) const FILE_NAME: &str = "manifest.csv";

/// The most of a node's name that a file name repeats.
const STEM_CHARS: usize = 48;

/// A plain name in lower case is used as it is. Any other is made plain and followed by a dot and
/// the node's place in the table, which no plain name can imitate and no two nodes share.
pub(super) fn image_name(name: &str, node: NodeId, format: Format) -> String {
    let plain = |(index, char): (usize, char)| match char {
        'a'..='z' | 'A'..='Z' | '0'..='9' => char.to_ascii_lowercase(),
        // In front, it would make the file look like a flag.
        '-' if index > 0 => char,
        _ => '_',
    };
    let mut stem: String = name.chars().take(STEM_CHARS).enumerate().map(plain).collect();
    if stem.is_empty() || is_windows_device(&stem) {
        stem.push('_');
    }
    let extension = format.extension();
    if stem == name {
        format!("{stem}.{extension}")
    } else {
        format!("{stem}.{}.{extension}", node.index())
    }
}

fn is_windows_device(stem: &str) -> bool {
    matches!(stem, "con" | "prn" | "aux" | "nul")
        || matches!(stem.split_at_checked(3), Some(("com" | "lpt", digit)) if digit.len() == 1)
}

/// A name as a cell, with an apostrophe in front if a spreadsheet could take it for a formula. One
/// that starts with an apostrophe gets another, so that taking one off always gives the name back.
fn cell(name: &str) -> String {
    let is_risky = name.starts_with(['\t', '\r', '\n', '\''])
        || name.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_risky { format!("'{name}") } else { name.to_owned() }
}

/// Writes a row for each node's name and file, with the address at which its image starts.
pub(super) fn write<'a>(
    path: &Path,
    rows: impl Iterator<Item = (&'a str, &'a str)>,
    address: u32,
) -> io::Result<()> {
    let mut writer = csv::Writer::from_path(path)?;
    writer.write_record(["node", "file", "flash_address"])?;
    for (name, file) in rows {
        writer.write_record([&cell(name), file, &format!("{address:#010x}")])?;
    }
    writer.flush()
}

/// For each node of the network, its image in `folder`, if the manifest there lists one.
#[cfg(unix)]
pub(super) fn read(folder: &Path, network: &Network) -> Result<Vec<Option<PathBuf>>, Error> {
    let path = folder.join(FILE_NAME);
    let refuse = |error| Error::file(&path, error);
    let mut images = vec![None; network.node_count()];
    for row in csv::Reader::from_path(&path).map_err(refuse)?.records() {
        let row = row.map_err(refuse)?;
        let name = row.get(0).unwrap_or_default();
        let node = network.node(name.strip_prefix('\'').unwrap_or(name));
        let (Some(node), Some(file)) = (node, row.get(1)) else {
            return Err(Error::file(&path, format_args!("{name:?} is not a node of the table")));
        };
        images[node] = Some(folder.join(file));
    }
    Ok(images)
}
