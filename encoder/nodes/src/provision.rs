//! Writes a folder of images.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use hoplabel_encoder::{NodeId, Progress};

use crate::firmware::DEFAULT_BOARD;
use crate::image::Image;
use crate::key::create_private;
use crate::manifest::Row;
use crate::{Error, Firmware, Format, Key, Provisioning, manifest};

const TAKEN: &str = "an image would take its place; choose another folder";

/// Writes an image for each of `nodes` into `folder`, and a `manifest.csv` that lists them, and
/// those of the same table file that it listed before. Gives the leftover images of other table
/// files.
///
/// Without a firmware, the images are for the STM32F405's record region. Images that hold a key are
/// readable by their owner alone.
///
/// ```
/// # use hoplabel_encoder::{EncodeOptions, Silent, encode, generate};
/// # let ring = |size| encode(generate::network("ring", size, 0).unwrap(), &EncodeOptions::default(), &Silent);
/// use hoplabel_nodes::{Format, Provisioning, provision};
///
/// # let (table, folder) = (ring("5")?.table, tempfile::tempdir()?);
/// let nodes: Vec<_> = table.network().nodes().collect();
/// provision(&Provisioning::new(&table), &nodes, None, Format::Hex, folder.path(), &Silent)?;
/// assert!(folder.path().join("manifest.csv").is_file());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If a record does not fit the firmware or a file cannot be written, no file is replaced.
pub fn provision(
    provisioning: &Provisioning<'_>,
    nodes: &[NodeId],
    firmware: Option<&Firmware>,
    format: Format,
    folder: &Path,
    progress: &dyn Progress,
) -> Result<Vec<PathBuf>, Error> {
    let mut nodes = nodes.to_vec();
    nodes.sort_unstable();
    nodes.dedup();
    let board = firmware.map_or(DEFAULT_BOARD, Firmware::board);
    let records = provisioning.fitted_records(&nodes, &board.abilities)?;
    let table = provisioning.table;
    let row = |&node| (node, Row::new(table, node, format, board.region_address));
    let mut rows: BTreeMap<NodeId, Row> = nodes.iter().map(row).collect();
    let files: Vec<_> = rows.values().map(|row| row.file.clone()).collect();
    let written: HashSet<_> = files.iter().collect();
    let mut stale = Vec::new();
    for row in manifest::read(folder).unwrap_or_default() {
        let path = folder.join(&row.file);
        match row.node_in(table) {
            _ if written.contains(&row.file) || !path.is_file() => {}
            Some(node) => _ = rows.entry(node).or_insert(row),
            None => stale.push(path),
        }
    }

    let in_folder = |error: io::Error| Error::io(folder.display())(error);
    fs::create_dir_all(folder).map_err(in_folder)?;
    let drafts =
        tempfile::Builder::new().prefix(".hoplabel-").tempdir_in(folder).map_err(in_folder)?;
    let key = provisioning.key.as_ref();
    progress.begin("writing images", files.len() as u64);
    for (file, record) in files.iter().zip(&records) {
        let bytes = Image::new(&board, provisioning, Some(record)).render(format, firmware)?;
        let path = drafts.path().join(file);
        let draft = if key.is_some() { create_private(&path) } else { File::create_new(&path) };
        draft.and_then(|mut draft| draft.write_all(&bytes)).map_err(in_folder)?;
        progress.advance(1);
    }
    let files = files.iter().map(String::as_str);
    manifest::write(&drafts.path().join(manifest::FILE_NAME), rows.values()).map_err(in_folder)?;

    let mut moves = files
        .chain([manifest::FILE_NAME])
        .map(|file| (drafts.path().join(file), folder.join(file)));
    if let Some((_, path)) =
        moves.clone().find(|(_, path)| path.is_dir() || is_firmware(path, firmware))
    {
        return Err(Error::file(&path, TAKEN));
    }
    moves.try_for_each(|(draft, path)| {
        fs::rename(draft, &path).map_err(Error::io(path.display()))
    })?;
    Ok(stale)
}

/// Writes one image for any number of boards into `folder`, and gives its path. It has the key and no
/// record, and its boards refuse updates up to `generation`.
pub fn provision_blank(
    key: &Key,
    generation: u32,
    firmware: Option<&Firmware>,
    format: Format,
    folder: &Path,
) -> Result<PathBuf, Error> {
    let board = firmware.map_or(DEFAULT_BOARD, Firmware::board);
    let bytes = Image::blank(&board, key, generation).render(format, firmware)?;
    let name = format!("blank.{}", format.extension());
    let path = folder.join(&name);
    let is_listed = manifest::read(folder).unwrap_or_default().iter().any(|row| row.file == name);
    if is_listed || is_firmware(&path, firmware) {
        return Err(Error::file(&path, TAKEN));
    }
    // A temporary file is readable by its owner alone, as one that holds the key must be.
    let draft = fs::create_dir_all(folder).and_then(|()| tempfile::NamedTempFile::new_in(folder));
    let written = draft.and_then(|mut draft| draft.write_all(&bytes).map(|()| draft));
    written.and_then(|draft| Ok(draft.persist(&path)?)).map_err(Error::io(path.display()))?;
    Ok(path)
}

fn is_firmware(path: &Path, firmware: Option<&Firmware>) -> bool {
    firmware.is_some_and(|firmware| {
        path.exists() && path.canonicalize().ok() == firmware.path.canonicalize().ok()
    })
}
