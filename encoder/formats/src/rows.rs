//! Rows of cells, from delimited text or from lines of words.
//!
//! The `csv` crate accepts any input: it keeps the quotes of `a, "b"` and lets an unclosed quote
//! swallow the rest of the file. Either would change a network without a word.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::limits;
use crate::text::trim;
use crate::vocabulary::is_arrow;

/// A row with at least one cell that is not empty.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row<'a> {
    pub line: u32,
    /// Trimmed, and without the empty ones at the end.
    pub cells: Vec<Cow<'a, str>>,
    /// The cells that separators mark off, empty ones too. 0 in a worksheet, where none can shift.
    pub width: usize,
    /// The line starts with `#`, so it is a comment unless that is part of a name.
    pub hashed: bool,
    /// The columns whose text is struck through.
    pub struck: Vec<usize>,
}

impl Row<'_> {
    /// The cell in `column`; empty past the end.
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// Whether it can only be a comment, or the rule under a printed table's header.
    pub(crate) fn is_remark(&self) -> bool {
        let first = self.cell(0);
        let is_rule =
            |cell: &Cow<str>| cell.len() != 1 && cell.bytes().all(|byte| b"-=:+".contains(&byte));
        self.cells.iter().all(is_rule)
            || (self.cells.len() == 1 && (first.starts_with(['#', '%']) || first.starts_with("//")))
            || (self.hashed && first.trim_start_matches('#').starts_with(' '))
    }
}

/// A position in a table. A clone reads the same rows again.
pub(crate) trait Rows<'a>: Clone {
    /// Puts the next row in `row`; `false` at the end.
    fn next(&mut self, row: &mut Row<'a>) -> Result<bool>;

    /// Whether spaces separate the cells.
    fn is_spaced(&self) -> bool {
        false
    }

    /// The first rows, by which a table's layout is told. It stops at a row that cannot be read.
    fn sample(&self) -> Vec<Row<'a>> {
        const ROWS: usize = 200;
        let (mut rows, mut row) = (self.clone(), Row::default());
        let (mut sample, mut plain) = (Vec::<Row>::new(), 0);
        while plain < ROWS && rows.next(&mut row).unwrap_or(false) {
            if !row.hashed || sample.len() < 2 * ROWS {
                sample.push(row.clone());
            }
            plain += usize::from(!row.hashed);
        }
        sample
    }

    /// The rows of the sample that are not comments.
    fn plain_sample(&self) -> Vec<Row<'a>> {
        let mut sample = self.sample();
        sample.retain(|row| !row.hashed && !row.is_remark());
        sample
    }
}

/// What stands between two cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    /// An ASCII character.
    Byte(u8),
    Spaces,
}

/// The rows of a text.
#[derive(Debug, Clone)]
pub(crate) struct TextRows<'a> {
    rest: &'a str,
    line: u32,
    separator: Separator,
}

impl<'a> TextRows<'a> {
    pub(crate) fn new(text: &'a str, separator: Separator) -> Self {
        Self { rest: text, line: 1, separator }
    }

    /// Splits one line, or more if a quoted cell holds a line break, and stops at its end.
    fn split(&mut self, row: &mut Row<'a>) -> Result<()> {
        loop {
            self.skip_padding();
            let cell = match self.rest.as_bytes() {
                [b'"', ..] if self.is_lone_quote() => self.take(1).into(),
                [b'"', ..] => self.quoted()?,
                // networkx ends a line with the link's attributes, as a Python dictionary.
                [b'{', b'\'' | b'"' | b'}', ..] if row.cells.len() == 2 => {
                    trim(self.take_line()).into()
                }
                [b'#', ..] if self.is_spaced() && row.cells.len() >= 2 => {
                    self.take_line();
                    return Ok(());
                }
                _ => trim(self.take(self.bare_length())).into(),
            };
            if row.cells.len() < limits::COLUMNS {
                row.cells.push(cell);
            } else if !cell.is_empty() {
                return Err(limits::too_many_columns(row.line));
            }
            match self.separator {
                _ if self.rest.is_empty() || self.rest.starts_with('\n') => return Ok(()),
                Separator::Byte(_) => self.rest = &self.rest[1..],
                Separator::Spaces => {}
            }
        }
    }

    fn skip_padding(&mut self) {
        if self.rest.as_bytes().first().is_some_and(|byte| !byte.is_ascii_graphic()) {
            let tabs_separate = self.separator == Separator::Byte(b'\t');
            self.rest = self.rest.trim_start_matches(|c: char| match c {
                '\n' => false,
                '\t' => !tabs_separate,
                _ => c.is_whitespace() || c == '\u{feff}',
            });
        }
    }

    /// Whether a quote is a ditto mark that fills its cell, and nothing on the line could close it.
    fn is_lone_quote(&self) -> bool {
        let after = &self.rest[1..];
        let ends_cell = match self.separator {
            Separator::Byte(mark) => after.starts_with(char::from(mark)),
            Separator::Spaces => after.starts_with([' ', '\t']),
        };
        ends_cell && after.bytes().find(|byte| b"\"\n".contains(byte)) != Some(b'"')
    }

    fn bare_length(&self) -> usize {
        let bytes = self.rest.as_bytes();
        let start = self.tuple_length().unwrap_or(0);
        let end = match self.separator {
            Separator::Byte(mark) => {
                bytes[start..].iter().position(|&it| it == mark || it == b'\n')
            }
            Separator::Spaces => self.rest[start..].find(char::is_whitespace),
        };
        end.map_or(bytes.len(), |end| start + end)
    }

    /// networkx writes a lattice's nodes as `(0, 1)`, without quotes.
    fn tuple_length(&self) -> Option<usize> {
        const LONGEST: usize = 256;
        let mut depth = 1;
        let inside = self.rest.strip_prefix('(')?.bytes().take(LONGEST);
        let close = inside.take_while(|byte| !b"\n\t;|".contains(byte)).position(|byte| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            depth == 0
        })?;
        Some(close + 2)
    }

    fn quoted(&mut self) -> Result<Cow<'a, str>> {
        let (opened, inside) = (self.line, &self.rest[1..]);
        let (mut close, mut doubled) = (0, false);
        loop {
            let unclosed = || Error::at(opened, "a quote opens here and is never closed");
            close += inside[close..].find('"').ok_or_else(unclosed)?;
            if !inside[close + 1..].starts_with('"') {
                break;
            }
            (close, doubled) = (close + 2, true);
        }
        let cell = &inside[..close];
        self.line += cell.bytes().filter(|&byte| byte == b'\n').count() as u32;
        self.rest = &inside[close + 1..];
        if !self.is_spaced() {
            self.skip_padding();
        }
        if self.bare_length() > 0 {
            let cause = "text follows the closing quote of a cell that starts here; \
                         a quote inside a quoted cell is written twice";
            return Err(Error::at(opened, cause));
        }
        Ok(if doubled { trim(cell).replace("\"\"", "\"").into() } else { trim(cell).into() })
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn take_line(&mut self) -> &'a str {
        self.take(self.rest.find('\n').unwrap_or(self.rest.len()))
    }

    /// Prose may hold stray quotes, so a line that starts with `#` is split on its own.
    fn split_hashed(&mut self, row: &mut Row<'a>) {
        let line = self.take_line();
        if (Self { rest: line, ..*self }).split(row).is_err() {
            row.cells = vec![line.into()];
        }
    }
}

impl<'a> Rows<'a> for TextRows<'a> {
    fn next(&mut self, row: &mut Row<'a>) -> Result<bool> {
        row.cells.clear();
        while row.cells.is_empty() && !self.rest.is_empty() {
            self.skip_padding();
            (row.line, row.hashed) = (self.line, self.rest.starts_with('#'));
            if row.hashed {
                self.split_hashed(row);
            } else if self.rest.starts_with("// ")
                || self.rest.starts_with("% ")
                || (self.is_spaced() && (self.rest.starts_with('%') || self.rest.starts_with("//")))
            {
                self.take_line();
            } else {
                self.split(row)?;
            }
            row.width = row.cells.len();
            while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
            self.rest = self.rest.get(1..).unwrap_or_default();
            self.line += 1;
        }
        if self.is_spaced() && row.cells.len() > 2 && is_arrow(row.cell(1)) {
            row.cells.remove(1);
        }
        Ok(!row.cells.is_empty())
    }

    fn is_spaced(&self) -> bool {
        self.separator == Separator::Spaces
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_back_what_the_csv_crate_writes() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..2000 {
            let mark = rng.choice(*b",;\t|").unwrap();
            let mut cell = || {
                let inside = (0..rng.usize(..5))
                    .map(|_| rng.choice([",", ";", "\t", "|", "\"", "\n", " ", "é", "#"]));
                format!("a{}z", inside.flatten().collect::<String>())
            };
            let table = [(); 3].map(|()| [(); 3].map(|()| cell()));
            let mut writer = csv::WriterBuilder::new().delimiter(mark).from_writer(Vec::new());
            table.iter().for_each(|row| writer.write_record(row).unwrap());
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();

            let rows = TextRows::new(&text, Separator::Byte(mark)).sample();
            assert_eq!(rows.into_iter().map(|row| row.cells).collect::<Vec<_>>(), table, "{text}");
        }
    }
}
