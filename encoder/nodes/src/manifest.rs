//! The names of image files, and `manifest.csv`, which says whose each is.

use std::io;
use std::path::Path;
#[cfg(unix)]
use std::path::PathBuf;

use hoplabel_encoder::{NodeId, Table};
use serde::{Deserialize, Serialize};

use crate::{Error, Format};

pub(crate) const FILE_NAME: &str = "manifest.csv";

/// The most of a node's name that a file name repeats.
const STEM_CHARS: usize = 48;

/// A plain name in lower case is used as it is. Any other is made plain and followed by a dot and
/// the node index, which no plain name can imitate and no two nodes share.
fn image_name(name: &str, node: NodeId, format: Format) -> String {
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

/// One row of the manifest.
#[derive(Serialize, Deserialize)]
pub(crate) struct Row {
    node: String,
    pub file: String,
    flash_address: String,
    /// The fingerprint of the table file that the image was made from.
    table: String,
}

impl Row {
    /// `address` is where the image starts.
    pub fn new(table: &Table, node: NodeId, format: Format, address: u32) -> Self {
        let name = table.network().name(node);
        Self {
            node: cell(name),
            file: image_name(name, node, format),
            flash_address: format!("{address:#010x}"),
            table: fingerprint(table),
        }
    }

    /// Its node, unless it is from another table file.
    pub fn node_in(&self, table: &Table) -> Option<NodeId> {
        let name = self.node.strip_prefix('\'').unwrap_or(&self.node);
        table.network().node(name).filter(|_| self.table == fingerprint(table))
    }
}

fn fingerprint(table: &Table) -> String {
    format!("{:032x}", table.fingerprint())
}

pub(crate) fn write<'a>(path: &Path, mut rows: impl Iterator<Item = &'a Row>) -> io::Result<()> {
    let mut writer = csv::Writer::from_path(path)?;
    rows.try_for_each(|row| writer.serialize(row))?;
    writer.flush()
}

pub(crate) fn read(folder: &Path) -> Result<Vec<Row>, Error> {
    let path = folder.join(FILE_NAME);
    let rows = csv::Reader::from_path(&path).and_then(|rows| rows.into_deserialize().collect());
    rows.map_err(|error| Error::file(&path, error))
}

/// For each node of the table file, its image in `folder`, if the manifest there lists one.
#[cfg(unix)]
pub(crate) fn images(folder: &Path, table: &Table) -> Result<Vec<Option<PathBuf>>, Error> {
    let mut images = vec![None; table.network().node_count()];
    for row in read(folder)? {
        let path = folder.join(&row.file);
        let node =
            row.node_in(table).ok_or_else(|| Error::file(&path, "it is of another table"))?;
        images[node] = Some(path);
    }
    Ok(images)
}
