//! CSV, TSV and edge lists: finding what separates the cells.

use std::cmp::Reverse;

use hoplabel_encoder::limits::MAX_CABLES;

use crate::cable_list::{self, has_header, is_plain_cable};
use crate::error::{Error, Result};
use crate::listing::Listing;
use crate::options::{Format, Options};
use crate::rows::{Row, Rows, Separator, TextRows};
use crate::typed;

/// In order of preference: names often hold commas, and seldom tabs.
const MARKS: [u8; 4] = *b"\t;,|";

/// Reads `text` as a cable list. `format` is what the user or the file's name says, if anything.
pub(crate) fn read(text: &str, format: Option<Format>, listing: &mut Listing) -> Result<()> {
    let (text, hint) = without_hint(text);
    let options = listing.options;
    if memchr::memchr_iter(b'\n', text.as_bytes()).count() > MAX_CABLES {
        return Err(Error::new(format!("the file goes past the limit of {MAX_CABLES} lines")));
    }
    let is_open = options.separator.is_none() && hint.is_none() && options.format.is_none();
    if is_open && !options.literal && by_marked_header(text, options).is_none() {
        if typed::is_adjacency_list(text) {
            return typed::read_adjacency_list(text, listing);
        }
        if typed::has_arrows(text) && !typed::is_edge_list(text, options.cost.is_some()) {
            return typed::read_arrows(text, listing);
        }
    }
    let separator = match (options.separator.map(separator).transpose()?, hint, options.format) {
        (Some(separator), ..) | (_, Some(separator), _) => separator,
        (.., Some(Format::Tsv)) => Separator::Byte(b'\t'),
        (.., Some(Format::Edges)) => Separator::Spaces,
        _ => by_header(text, options).unwrap_or_else(|| by_shape(text, format)),
    };
    if separator == Separator::Byte(b';') {
        listing.expect_decimal_commas();
    }
    cable_list::read(TextRows::new(text, separator), listing)
}

fn separator(mark: char) -> Result<Separator> {
    match mark {
        ' ' => Ok(Separator::Spaces),
        _ if mark.is_ascii() && mark != '\n' => Ok(Separator::Byte(mark as u8)),
        _ => Err(Error::new(format!("{mark:?} cannot separate cells"))),
    }
}

/// Takes off the `sep=;` line that tells Excel the separator, and leaves its line end.
pub(crate) fn without_hint(text: &str) -> (&str, Option<Separator>) {
    let (first, rest) = text.split_at(text.find('\n').unwrap_or(text.len()));
    match first.trim_matches(['"', ' ']).as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', mark, padding @ ..]
            if mark.is_ascii() && padding.iter().all(|byte| byte == mark) =>
        {
            (rest, Some(Separator::Byte(*mark)))
        }
        _ => (text, None),
    }
}

fn by_header(text: &str, options: &Options) -> Option<Separator> {
    let spaced = || has_header(&TextRows::new(text, Separator::Spaces), options);
    by_marked_header(text, options).or_else(|| spaced().then_some(Separator::Spaces))
}

fn by_marked_header(text: &str, options: &Options) -> Option<Separator> {
    let mut separators = MARKS.map(Separator::Byte).into_iter();
    separators.find(|&separator| has_header(&TextRows::new(text, separator), options))
}

/// The rows of the sample that are not comments.
pub(crate) fn plain_rows(text: &str, separator: Separator) -> Vec<Row<'_>> {
    TextRows::new(text, separator).plain_sample()
}

/// The mark that splits most rows, and of those the one that gives most rows that `fit`.
pub(crate) fn best_mark(text: &str, fit: impl Fn(&Row) -> bool) -> u8 {
    let score = |&mark: &u8| {
        let rows = plain_rows(text, Separator::Byte(mark));
        // If none splits any, one that fails on the first row has the most to say about it.
        let fails = TextRows::new(text, Separator::Byte(mark)).next(&mut Row::default()).is_err();
        Reverse((count(&rows, is_split), count(&rows, &fit), fails))
    };
    MARKS.into_iter().min_by_key(score).unwrap_or(b',')
}

fn by_shape(text: &str, format: Option<Format>) -> Separator {
    let mark = best_mark(text, is_plain_cable);
    let marked = plain_rows(text, Separator::Byte(mark));
    let spaced = plain_rows(text, Separator::Spaces);
    let (split, rows) = (count(&marked, is_split), marked.len().max(spaced.len()));

    // In `0,0 0,1` both names hold the mark. In `New York,Boston` only one would.
    let marks_in = |cell: &str| cell.bytes().filter(|&byte| byte == mark).count();
    let holds_marks = |row: &Row| {
        let ends = [row.cell(0), row.cell(1)];
        is_plain_cable(row)
            && marks_in(ends[0]) == marks_in(ends[1])
            && row.cells.iter().all(|cell| cell.trim_matches(char::from(mark)) == cell)
    };
    let use_spaces = if mark == b'\t' && split > 0 {
        split < rows && count(&spaced, is_plain_cable) > count(&marked, is_plain_cable)
    } else if split == rows && format == Some(Format::Csv) {
        false
    } else {
        (2 * split <= rows && count(&spaced, is_split) > split)
            || 2 * count(&spaced, holds_marks) > rows
    };
    if use_spaces { Separator::Spaces } else { Separator::Byte(mark) }
}

fn is_split(row: &Row) -> bool {
    row.cells.len() >= 2
}

fn count(rows: &[Row], test: impl Fn(&Row) -> bool) -> usize {
    rows.iter().filter(|row| test(row)).count()
}
