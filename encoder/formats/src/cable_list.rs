//! A table with one cable in each row, from CSV, an edge list or a worksheet.

mod columns;
mod dictionary;
mod doubts;
mod header;
mod layout;

use layout::{CostPlace, Layout, name_the_columns};

use crate::decimal::is_number;
use crate::error::{Error, Result, quoted, quoted_list};
use crate::listing::{Link, Listing};
use crate::options::{HashLines, Options};
use crate::remedy::{Remedy, Setting, Side};
use crate::rows::{Row, Rows};
use crate::warnings::Tidied;

/// Stands for a worksheet's date. No text from a file holds a NUL.
pub(crate) const DATE_CELL: &str = "\0date";

/// Whether a row among the first names the columns of the two ends.
pub(crate) fn has_header<'a>(rows: &impl Rows<'a>, options: &Options) -> bool {
    header::recognised(rows, options).is_some()
}

/// Whether `row` is `A B`, `A B COST` or `A B {ATTRIBUTES}`.
pub(crate) fn is_plain_cable(row: &Row) -> bool {
    match &row.cells[..] {
        // A name and its attributes are a line of an adjacency list.
        [_, second] => second != "{}" && !second.starts_with("{'"),
        [_, _, third] => is_number(third) || third.starts_with('{'),
        _ => false,
    }
}

pub(crate) fn read<'a>(rows: impl Rows<'a>, listing: &mut Listing) -> Result<()> {
    let sample = rows.sample();
    doubts::refuse_matrix(&sample)?;
    let layout = Layout::find(&rows, listing.options, &mut listing.warnings)?;
    let header_line = layout.header.as_ref().map_or(0, |header| header.line);
    let is_cable = |row: &&Row| row.line > header_line && !row.hashed && !row.is_remark();
    let unread = doubts::unread_ports(&layout, &sample.iter().filter(is_cable).collect::<Vec<_>>());
    if let Some([from, to]) = unread.filter(|_| !listing.options.ignore_ports) {
        let columns =
            [Setting::PortColumn(Side::From, Some(from)), Setting::PortColumn(Side::To, Some(to))];
        listing
            .warnings
            .push(format!("columns {from} and {to} were not read"))
            .or_set("if they hold ports", columns);
    }
    let mut sites = doubts::Sites::of(&layout);
    let table = Table { rows, layout, header_line };

    let (mut cables, mut hashed, mut total_line) = (0, false, None);
    table.each_row(|row| {
        if row.hashed {
            hashed = true;
        } else if table.layout.header.as_ref().is_some_and(|header| header.cells == row.cells) {
            listing.warnings.count(Tidied::RepeatedHeader, 1);
        } else {
            cables += 1;
            total_line =
                (doubts::is_total(row) && listing.find(row.cell(0)).is_none()).then_some(row.line);
            table.add(row, listing)?;
            sites.iter_mut().try_for_each(|sites| sites.check(row, table.ends(row)))?;
        }
        Ok(())
    })?;
    if let Some(line) = total_line {
        listing
            .warnings
            .push(format!("line {line} was read as a cable; if it is a total, remove it"));
    }
    if hashed {
        table.add_hashed(listing)?;
    }
    match table.layout.header {
        Some(_) => table.check_titles(listing),
        None => {
            table.doubt_first_row(cables, listing);
            Ok(())
        }
    }
}

struct Table<'a, 'o, R> {
    rows: R,
    layout: Layout<'a, 'o>,
    /// 0 if there is no header.
    header_line: u32,
}

impl<'a, R: Rows<'a>> Table<'a, '_, R> {
    /// Visits the rows below the header.
    fn each_row(&self, mut visit: impl FnMut(&Row<'a>) -> Result<()>) -> Result<()> {
        let (mut rows, mut row) = (self.rows.clone(), Row::default());
        while rows.next(&mut row)? {
            if row.line > self.header_line && (row.hashed || !row.is_remark()) {
                visit(&row)?;
            }
        }
        Ok(())
    }

    fn ends<'r>(&self, row: &'r Row) -> [&'r str; 2] {
        match self.layout.ends.map(|column| row.cell(column)) {
            // A row of units under the header.
            ["-", "-"] => ["", ""],
            ends => ends.map(|name| if is_spreadsheet_error(name) { "" } else { name }),
        }
    }

    fn add(&self, row: &Row, listing: &mut Listing) -> Result<()> {
        self.check_shape(row)?;
        let port = |column: Option<usize>| match column.map_or("", |column| row.cell(column)) {
            "-" | "–" | "—" => "",
            port => port,
        };
        let cost = match self.layout.cost {
            None => "",
            Some(CostPlace::Column(column)) => row.cell(column),
            Some(CostPlace::Key(key)) => {
                let entries = dictionary::entries(row.cell(2));
                let mut entries = entries.inspect(|&(name, _)| listing.saw_field(name));
                entries
                    .find(|&(name, _)| name.eq_ignore_ascii_case(key))
                    .map_or("", |entry| entry.1)
            }
        };
        let ports = self.layout.ports.map(port);
        let nodes = self.ends(row);
        if nodes.contains(&DATE_CELL) || ports.contains(&DATE_CELL) || cost == DATE_CELL {
            let cause = "the spreadsheet has turned a node, port or cost into a date; \
                         format the column as text and type it again";
            return Err(Error::at(row.line, cause));
        }
        if let Some(port) = ports.into_iter().find(|port| is_spreadsheet_error(port)) {
            return Err(Error::at(row.line, format!("a port is the spreadsheet error {port}")));
        }
        let mut cells = self.layout.ends.into_iter().map(|column| row.cell(column));
        if let Some(error) = cells.find(|cell| is_spreadsheet_error(cell)) {
            return listing.incomplete_link(
                &format!("the link with the error {error}"),
                nodes,
                row.line,
            );
        }
        listing.link(&Link { nodes, ports, cost, line: row.line })
    }

    /// Refuses a row whose cells may not be in the columns where they are looked for.
    fn check_shape(&self, row: &Row) -> Result<()> {
        let width = row.cells.len();
        if let Some(header) = self.layout.header.as_ref().filter(|it| width > it.cells.len()) {
            if row.width <= header.width || row.cell(header.cells.len()).starts_with('#') {
                return Ok(());
            }
            let cause = format!(
                "the row has {width} cells and the header {}; \
                 put quotes around a cell that holds the separator, or give every column a heading",
                header.cells.len()
            );
            return Err(Error::at(row.line, cause));
        }
        if !self.layout.assumed || width < 2 || is_plain_cable(row) {
            return Ok(());
        }
        // `a 1 b 2` has ports, and so may `0 1 2 3`, but `a b 1 2` has none.
        let [first, second, third] = [0, 1, 2].map(|column| is_number(row.cell(column)));
        let clear = match self.layout.cost {
            Some(CostPlace::Column(2)) => width == 3 || third,
            Some(CostPlace::Column(3)) => third,
            _ => false,
        };
        if clear || (third && !first && !second) {
            return Ok(());
        }
        let cause = format!(
            "the file has no header that is known, and {} is not two nodes and perhaps a cost; \
             put quotes around a name that holds the separator",
            quoted_list(&row.cells)
        );
        Err(name_the_columns(Error::at(row.line, cause)))
    }

    /// `#2,hall` is a cable of the node `#2` or a comment, as the other rows have it.
    fn add_hashed(&self, listing: &mut Listing) -> Result<()> {
        let known_before = listing.node_count();
        self.each_row(|row| {
            if !row.hashed {
                return Ok(());
            }
            let is_known =
                |name: &str| listing.find(name).is_some_and(|at| at.index() < known_before);
            let (first, ends) = (row.cell(0), self.ends(row));
            let starts_with_end = self.layout.ends.contains(&0);
            let bare = first.trim_start_matches(['#', ' ']);
            let is_prose = row.is_remark() || ends.contains(&"") || self.check_shape(row).is_err();
            let is_cable = match listing.options.hash_lines {
                _ if is_spreadsheet_error(first) || (starts_with_end && is_known(first)) => true,
                _ if is_prose || bare.is_empty() => false,
                Some(reading) => reading == HashLines::Cables,
                None if self.rows.is_spaced() || (starts_with_end && is_known(bare)) => false,
                None if self.header_line > 0 && known_before == 0 => true,
                None if self.header_line == 0 && !ends.into_iter().any(is_known) => false,
                None => {
                    let cause = format!("{} may start a comment or a cable", quoted(first));
                    let readings = [HashLines::Comments, HashLines::Cables].map(Setting::HashLines);
                    return Err(Error::at(row.line, cause).with_remedies(Remedy::either(readings)));
                }
            };
            if is_cable {
                return self.add(row, listing);
            }
            let was_cable = !is_prose || row.cells.iter().skip(1).any(|cell| is_known(cell));
            let is_spaced_prose = self.rows.is_spaced() && row.is_remark();
            let was_cable = was_cable && (!is_spaced_prose || is_known(row.cell(1)));
            listing.warnings.count(Tidied::CommentedCable, usize::from(was_cable));
            Ok(())
        })
    }

    /// Counts the rows above the header, and refuses one that is a cable: the file was sorted.
    fn check_titles(&self, listing: &mut Listing) -> Result<()> {
        let sample = self.rows.sample();
        let above = sample.iter().take_while(|row| row.line < self.header_line);
        for row in above.filter(|row| !row.hashed && !row.is_remark()) {
            let ends = self.ends(row);
            if !ends.contains(&"") && ends.into_iter().any(|name| listing.find(name).is_some()) {
                let cause = format!(
                    "this looks like a cable, but the header is below it, on line {}; \
                     move the header up, or put # before a title",
                    self.header_line
                );
                return Err(Error::at(row.line, cause)
                    .or_set("if there is no header", [Setting::Header(false)]));
            }
            listing.warnings.count(Tidied::Title, 1);
        }
        Ok(())
    }

    /// Warns if the first of the file's `cables` may be a header that was not recognised.
    fn doubt_first_row(&self, cables: usize, listing: &mut Listing) {
        let sample = self.rows.sample();
        let first = sample.iter().find(|row| !row.hashed && !row.is_remark());
        let Some(first) = first.filter(|_| cables > 2 && listing.options.header.is_none()) else {
            return;
        };
        let nodes = listing.node_count();
        let gives_counts = match self.ends(first).map(|cell| cell.parse::<usize>()) {
            [Ok(n), Ok(m)] => m + 1 == cables && (n == nodes || n == nodes - 1),
            _ => false,
        };
        let stands_apart = || {
            let has_numbers = |row: &Row| self.ends(row).into_iter().any(is_number);
            // pandas heads unnamed columns with `0,1`.
            let is_among_numbers = sample.iter().filter(|row| has_numbers(row)).nth(1).is_some();
            let looks_like_others = has_numbers(first) && is_among_numbers;
            !(looks_like_others || header::recurs(&self.rows, first, self.layout.ends))
        };
        if gives_counts || stands_apart() {
            listing
                .warnings
                .push(format!(
                    "line {} ({}) was read as a cable",
                    first.line,
                    quoted_list(&first.cells)
                ))
                .or_set("if it is a header", [Setting::Header(true)]);
        }
    }
}

/// What a formula that failed leaves in its cell.
fn is_spreadsheet_error(cell: &str) -> bool {
    matches!(cell, "#N/A" | "#REF!" | "#VALUE!" | "#NAME?" | "#DIV/0!" | "#NULL!" | "#NUM!")
}
