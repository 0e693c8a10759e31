//! The sizes past which a file is refused, before its memory is taken.

use hoplabel_encoder::limits::{MAX_CABLES, MAX_NAME_BYTES, MAX_NODES};

use crate::error::{Error, Result, quoted};

/// Bytes in a file.
pub(crate) const FILE_BYTES: u64 = 1 << 30;
/// Bytes in a YAML file, which is held as a tree.
pub(crate) const YAML_BYTES: u64 = 64 << 20;
/// Values in a YAML file, each alias counted as what it stands for.
pub(crate) const YAML_VALUES: usize = 5_000_000;
/// Bytes in a workbook once it is unpacked.
pub(crate) const WORKBOOK_BYTES: u64 = 256 << 20;
/// Sheets among which the cable list is looked for.
pub(crate) const SHEETS: usize = 256;
/// Cables that edges between DOT subgraphs add to those that are written out.
pub(crate) const DOT_EXPANSION: u64 = 2_000_000;
/// Levels of brackets, elements or indentation.
pub(crate) const NESTING: usize = 64;
/// Cells in a row.
pub(crate) const COLUMNS: usize = 1024;

/// Refuses a `depth` past [`NESTING`].
pub(crate) fn check_nesting(depth: usize, line: impl FnOnce() -> u32) -> Result<()> {
    if depth > NESTING {
        return Err(Error::at(line(), format!("nesting goes past the limit of {NESTING} levels")));
    }
    Ok(())
}

/// Refuses `what` if its size in bytes is past `limit`.
pub(crate) fn check_size(what: &str, size: u64, limit: u64) -> Result<()> {
    if size > limit {
        return Err(Error::new(format!("{what} is larger than the limit of {} MiB", limit >> 20)));
    }
    Ok(())
}

/// Refuses a name or a value past [`MAX_NAME_BYTES`].
pub(crate) fn check_length(text: &str, line: u32) -> Result<()> {
    if text.len() > MAX_NAME_BYTES {
        let cause = format!("{} is longer than the limit of {MAX_NAME_BYTES} bytes", quoted(text));
        return Err(Error::at(line, cause));
    }
    Ok(())
}

pub(crate) fn too_many_columns(line: u32) -> Error {
    Error::at(line, format!("the row goes past the limit of {COLUMNS} columns"))
}

/// Refuses a `count` past [`MAX_CABLES`].
pub(crate) fn check_cable_count(count: usize, line: u32) -> Result<()> {
    if count > MAX_CABLES {
        return Err(Error::at(line, format!("the file goes past the limit of {MAX_CABLES} links")));
    }
    Ok(())
}

/// Refuses a `count` past [`MAX_NODES`].
pub(crate) fn check_node_count(count: usize, line: u32) -> Result<()> {
    if count > MAX_NODES {
        return Err(Error::at(line, format!("the file goes past the limit of {MAX_NODES} nodes")));
    }
    Ok(())
}
