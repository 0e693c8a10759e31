//! Files of `SERIAL,NAME` lines, which name boards.

use std::collections::{BTreeMap, HashMap};

use crate::delimited::{best_mark, without_hint};
use crate::error::{Error, Result, quoted};
use crate::rows::{Row, Rows, Separator, TextRows};

const SERIAL_BYTES: usize = 12;
const MOST_TITLES: usize = 32;

/// The name of each board, by its serial number.
pub type BoardNames = BTreeMap<[u8; SERIAL_BYTES], String>;

pub(crate) fn names(text: &str) -> Result<BoardNames> {
    let (text, hint) = without_hint(text);
    let fits =
        |row: &Row| row.cells.len() >= 2 && row.cells.iter().any(|cell| serial(cell).is_some());
    let separator = hint.unwrap_or_else(|| Separator::Byte(best_mark(text, fits)));
    let (mut rows, mut row) = (TextRows::new(text, separator), Row::default());
    let (mut names, mut owners) = (BTreeMap::new(), HashMap::new());
    let (mut columns, mut width, mut titles) = ([0, 1], 2, 0);
    while rows.next(&mut row)? {
        let [number, name] = columns.map(|column| row.cell(column));
        if row.hashed || row.is_remark() {
            continue;
        }
        let Some(serial) = serial(number) else {
            if !names.is_empty()
                || titles == MOST_TITLES
                || number.starts_with(|it: char| it.is_ascii_digit())
            {
                let cause = format!("{} is not a serial number of 24 hex digits", quoted(number));
                return Err(Error::at(row.line, cause));
            }
            let column =
                |word| row.cells.iter().position(|cell| cell.to_lowercase().starts_with(word));
            if let (Some(serial), Some(name)) =
                (column("serial"), column("name").or(column("node")))
            {
                (columns, width) = ([serial, name], row.cells.len());
            }
            titles += 1;
            continue;
        };
        let cause = if name.is_empty() || row.cells.iter().skip(width).any(|cell| !cell.is_empty())
        {
            "expected a serial number and a name; put quotes around a name that holds the separator"
                .to_owned()
        } else if names.entry(serial).or_insert_with(|| name.to_owned()) != name {
            format!("{} has another name above; keep one", quoted(number))
        } else if *owners.entry(name.to_owned()).or_insert(serial) != serial {
            format!("{} is the name of another board above; give each its own", quoted(name))
        } else {
            continue;
        };
        return Err(Error::at(row.line, cause));
    }
    if names.is_empty() { Err(Error::new("the file has no SERIAL,NAME lines")) } else { Ok(names) }
}

/// A spreadsheet drops the leading zeros of a serial number that has only digits.
fn serial(text: &str) -> Option<[u8; SERIAL_BYTES]> {
    let is_whole = text.len() == 2 * SERIAL_BYTES && text.bytes().all(|it| it.is_ascii_hexdigit());
    let is_cut = text.len() < 2 * SERIAL_BYTES && text.bytes().all(|it| it.is_ascii_digit());
    let number = u128::from_str_radix(text, 16).ok().filter(|_| is_whole || is_cut)?;
    number.to_be_bytes().last_chunk().copied()
}
