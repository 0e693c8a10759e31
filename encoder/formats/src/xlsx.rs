//! Excel workbooks: the sheet that holds the cable list.

mod markup;

use std::fmt::Write;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use markup::Markup;

use crate::cable_list::{self, has_header};
use crate::error::{Error, Result, printable, quoted, quoted_list};
use crate::limits;
use crate::listing::Listing;
use crate::options::Options;
use crate::remedy::Setting;
use crate::rows::{Row, Rows};
use crate::text::trim;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub(crate) fn read(bytes: &[u8], listing: &mut Listing) -> Result<()> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let name = choose_sheet(&mut workbook, listing.options)?;
    let mut sheet = Sheet::load(&mut workbook, &name, usize::MAX)?;
    if !listing.options.literal {
        sheet.markup = Markup::of_sheet(bytes, &name).map_err(unreadable)?;
    }
    cable_list::read(sheet.rows(), listing)
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "this cannot be read as an .xlsx workbook: {}",
        printable(&cause.to_string())
    ))
}

/// The sizes that the archive states refuse most at once. They can lie, so it is unpacked too.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let check = |size| limits::check_size("the unpacked workbook", size, limits::WORKBOOK_BYTES);
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut total = 0u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        check(total.saturating_add(part.size()))?;
        let mut part = part.take(limits::WORKBOOK_BYTES - total + 1);
        total += io::copy(&mut part, &mut io::sink()).map_err(unreadable)?;
        check(total)?;
    }
    Ok(())
}

/// The sheet that the options name, else the only one with a known header or with anything in it.
fn choose_sheet(workbook: &mut Workbook, options: &Options) -> Result<String> {
    /// More rows than a header is looked for in.
    const TOP_ROWS: usize = 500;

    let sheets = workbook.sheets_metadata().to_vec();
    if let Some(wanted) = &options.sheet {
        let found = sheets.iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
        return found.map(|sheet| sheet.name.clone()).ok_or_else(|| {
            let names = quoted_list(sheets.iter().map(|sheet| &sheet.name));
            Error::new(format!(
                "no sheet is named {}; the workbook has only {names}",
                quoted(wanted)
            ))
            .or_set("to choose one", [Setting::Sheet])
        });
    }
    if sheets.len() > limits::SHEETS {
        let cause = format!("the workbook has more than {} sheets", limits::SHEETS);
        return Err(Error::new(cause).or_set("to choose one", [Setting::Sheet]));
    }
    let (mut filled, mut headed) = (Vec::new(), Vec::new());
    for sheet in sheets {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let top = Sheet::load(workbook, &sheet.name, TOP_ROWS)?;
            if has_header(&top.rows(), options) {
                headed.push(sheet.name);
            } else if top.cells.iter().any(|cell| cell.column > 0) {
                filled.push(sheet.name);
            }
        }
    }
    match if headed.is_empty() { &filled[..] } else { &headed[..] } {
        [] => Err(Error::new("no sheet of the workbook has two columns")),
        [name] => Ok(name.clone()),
        names => Err(Error::new(format!(
            "the sheets {} could each be the cable list",
            quoted_list(names)
        ))
        .or_set("to choose one", [Setting::Sheet])),
    }
}

/// A cell that is not empty. Its text ends at `end`, and starts where that of the last one ends.
#[derive(Debug, Clone, Copy)]
struct Cell {
    row: u32,
    column: u32,
    end: u32,
}

/// Only the cells that are there: a stray one in the far corner takes no room.
#[derive(Debug, Default)]
struct Sheet {
    text: String,
    cells: Vec<Cell>,
    markup: Markup,
}

impl Sheet {
    fn load(workbook: &mut Workbook, name: &str, most_rows: usize) -> Result<Self> {
        let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
        let (mut sheet, mut rows) = (Self::default(), 0);
        while let Some(cell) = reader.next_cell().map_err(unreadable)? {
            let (row, column) = cell.get_position();
            let start = sheet.text.len();
            write_value(&mut sheet.text, cell.get_value());
            if sheet.text.len() == start {
                continue;
            }
            let size = sheet.text.len() as u64;
            limits::check_size("the text of the sheet", size, limits::WORKBOOK_BYTES)?;
            let last = sheet.cells.last().map(|last| (last.row, last.column));
            if last >= Some((row, column)) {
                return Err(unreadable("its cells are out of order"));
            }
            rows += usize::from(last.is_none_or(|last| last.0 != row));
            if rows > most_rows {
                break;
            }
            sheet.cells.push(Cell { row, column, end: size as u32 });
        }
        Ok(sheet)
    }

    fn rows(&self) -> SheetRows<'_> {
        let margin = self.cells.iter().map(|cell| cell.column).min().unwrap_or(0);
        SheetRows { sheet: self, next: 0, margin, merged: Vec::new() }
    }

    fn text_of(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.cells[before].end);
        &self.text[start as usize..self.cells[index].end as usize]
    }
}

fn write_value(text: &mut String, value: &DataRef) {
    // Writing to a `String` cannot fail.
    let _ = match value {
        DataRef::Empty => Ok(()),
        DataRef::SharedString(cell) => text.write_str(trim(cell)),
        DataRef::String(cell) => text.write_str(trim(cell)),
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) => write!(text, "{}", as_excel_shows(*number)),
        DataRef::Bool(truth) => text.write_str(if *truth { "TRUE" } else { "FALSE" }),
        DataRef::Error(error) => write!(text, "{error}"),
        // Excel turns the port `1/2` into a date, and what was typed is lost.
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            text.write_str(cable_list::DATE_CELL)
        }
    };
}

/// Excel keeps 15 digits, so that 0.1 + 0.2 is 0.3.
fn as_excel_shows(number: f64) -> f64 {
    if number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) }
}

#[derive(Debug, Clone)]
struct SheetRows<'a> {
    sheet: &'a Sheet,
    /// The index of the next cell.
    next: usize,
    /// The empty columns to the left of the table.
    margin: u32,
    /// The cells that are merged over rows still to come: each one's index and its last row.
    merged: Vec<(usize, u32)>,
}

impl<'a> Rows<'a> for SheetRows<'a> {
    fn next(&mut self, row: &mut Row<'a>) -> Result<bool> {
        let Sheet { cells, markup, .. } = self.sheet;
        let Some(own) = cells[self.next..].chunk_by(|a, b| a.row == b.row).next() else {
            return Ok(false);
        };
        let (number, own) = (own[0].row, self.next..self.next + own.len());
        self.next = own.end;
        self.merged.retain(|&(_, last_row)| last_row >= number);
        row.line = number.saturating_add(1);
        row.cells.clear();
        row.struck.clear();
        for index in self.merged.iter().map(|&(index, _)| index).chain(own.clone()) {
            let place = (cells[index].row, cells[index].column);
            let column = (place.1 - self.margin) as usize;
            if column >= limits::COLUMNS {
                return Err(limits::too_many_columns(row.line));
            }
            row.cells.resize(row.cells.len().max(column + 1), "".into());
            row.cells[column] = self.sheet.text_of(index).into();
            row.struck.extend(markup.struck.contains(&place).then_some(column));
        }
        for index in own {
            if let Some(&last_row) = markup.merged_down_to.get(&(number, cells[index].column)) {
                // Ranges that overlap must not pile up.
                self.merged.retain(|&(other, _)| cells[other].column != cells[index].column);
                self.merged.push((index, last_row));
            }
        }
        row.hashed = row.cell(0).starts_with("# ");
        Ok(true)
    }
}
