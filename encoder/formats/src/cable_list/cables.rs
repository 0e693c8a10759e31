//! Makes cables of a table's rows.

use super::doubts::{Statuses, place_columns};
use super::layout::{CostPlace, Layout, name_the_columns};
use super::tidy::Tidier;
use super::{dictionary, header};
use crate::decimal::is_number;
use crate::error::{Error, Result, quoted, quoted_list};
use crate::headings::ends_in_port;
use crate::listing::{Link, Listing, patch_panel_doubt};
use crate::options::HashLines;
use crate::places::Sighting;
use crate::remedy::{Remedy, Setting};
use crate::rows::{Row, Rows};
use crate::units;
use crate::vocabulary::{self, Status};
use crate::warnings::Tidied;

/// Stands for a worksheet's date. No text from a file holds a NUL.
pub(crate) const DATE_CELL: &str = "\0date";

/// Whether `row` is `A B`, `A B COST` or `A B {ATTRIBUTES}`.
pub(crate) fn is_plain_cable(row: &Row) -> bool {
    match &row.cells[..] {
        // A name and its attributes are a line of an adjacency list.
        [_, second] => second != "{}" && !second.starts_with("{'"),
        [_, _, third] => is_number(units::split(third).0) || third.starts_with('{'),
        _ => false,
    }
}

pub(super) struct Table<'a, 'o, R> {
    pub rows: R,
    pub layout: Layout<'a, 'o>,
}

impl<'a, R: Rows<'a>> Table<'a, '_, R> {
    /// `sample` is the first rows below the header.
    pub(super) fn read(&self, sample: &[&Row], listing: &mut Listing) -> Result<()> {
        let mut tidier = Tidier::new(&self.layout, sample, listing.options);
        let (places, mut statuses) = (place_columns(&self.layout), Statuses::default());
        let (mut cables, mut has_hashed) = (0, false);
        self.each_row(|row| {
            has_hashed |= row.hashed;
            if row.hashed || !tidier.tidy(row, &mut listing.warnings)? {
                return Ok(());
            }
            cables += 1;
            self.add(row, listing)?;
            if let Some(column) = self.layout.status {
                statuses.note(row.cell(column), row.line);
            }
            if self.idle(row).is_none() {
                self.note_places(row, &places, listing)?;
            }
            Ok(())
        })?;
        tidier.finish(listing)?;
        statuses.warn(&mut listing.warnings);
        if has_hashed {
            self.add_hashed(listing)?;
        }
        if self.layout.header.is_some() {
            return self.check_titles(listing);
        }
        self.doubt_first_row(cables, listing);
        Ok(())
    }

    /// Visits the rows below the header.
    fn each_row(&self, mut visit: impl FnMut(&mut Row<'a>) -> Result<()>) -> Result<()> {
        let (mut rows, mut row) = (self.rows.clone(), Row::default());
        while rows.next(&mut row)? {
            if row.line > self.layout.header_line() && (row.hashed || !row.is_remark()) {
                visit(&mut row)?;
            }
        }
        Ok(())
    }

    fn ends<'r>(&self, row: &'r Row) -> [&'r str; 2] {
        let ends = self.layout.ends.map(|column| row.cell(column));
        ends.map(|name| if is_spreadsheet_error(name) { "" } else { name })
    }

    /// Why the row's status, type or remark says that its cable carries no traffic.
    fn idle(&self, row: &Row) -> Option<Tidied> {
        let remarks = self.layout.remarks.iter().map(|&column| row.cell(column));
        let mut types = self.layout.types.iter().map(|&column| row.cell(column));
        match self.layout.status.map(|column| vocabulary::status(row.cell(column))) {
            _ if types.any(vocabulary::is_without_data) => Some(Tidied::NoData),
            Some(Status::Idle(why)) => Some(why),
            // A short word there, such as `no`, could be about anything.
            _ => remarks.filter(|cell| cell.len() > 5).find_map(|cell| {
                match vocabulary::status(cell) {
                    Status::Idle(why) => Some(why),
                    _ => None,
                }
            }),
        }
    }

    /// Tells the listing where the row's two devices stand, for each kind of place and its columns.
    fn note_places(
        &self,
        row: &Row,
        places: &[(&'static str, [usize; 2])],
        listing: &mut Listing,
    ) -> Result<()> {
        for &(kind, columns) in places {
            for (device, column) in self.ends(row).into_iter().zip(columns) {
                listing.saw(Sighting { device, kind, place: row.cell(column), line: row.line })?;
            }
        }
        Ok(())
    }

    /// Raises a cable whose type says that it ends at a patch panel.
    fn doubt_patch_panel(&self, row: &Row, listing: &mut Listing) -> Result<()> {
        let is_panel = |column: &&usize| vocabulary::is_panel_port(row.cell(**column));
        let Some(&column) = self.layout.types.iter().find(is_panel) else { return Ok(()) };
        let panel = self.ends(row)[self.layout.end_of(column)];
        match listing.find(panel) {
            None => listing.warnings.doubt(patch_panel_doubt(panel, row.line)),
            Some(_) => Ok(()),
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
        let cell = |column: Option<usize>| column.map_or("", |column| row.cell(column));
        let unit = match cell(self.layout.unit) {
            unit if units::is_known(unit) => unit,
            _ => &self.layout.unit_in_heading,
        };
        let (id, idle) = (cell(self.layout.id), self.idle(row));
        if idle.is_none() {
            self.doubt_patch_panel(row, listing)?;
        }
        listing.link(&Link { nodes, ports, cost, unit, id, idle, line: row.line })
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
             put quotes around a name that holds the separator, or write an adjacency list \
             as `a: b c d`",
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
                None if self.layout.header_line() > 0 && known_before == 0 => true,
                None if self.layout.header_line() == 0 && !ends.into_iter().any(is_known) => false,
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
            if was_cable {
                listing.warnings.skip(Tidied::CommentedCable, row.line);
            }
            Ok(())
        })
    }

    /// Counts the rows above the header, and refuses one that is a cable: the file was sorted.
    fn check_titles(&self, listing: &mut Listing) -> Result<()> {
        let sample = self.rows.sample();
        let above = sample.iter().take_while(|row| {
            row.line < self.layout.header_line() && !self.layout.is_header_row(row)
        });
        for row in above.filter(|row| !row.hashed && !row.is_remark()) {
            let ends = self.ends(row);
            if !ends.contains(&"") && ends.into_iter().any(|name| listing.find(name).is_some()) {
                let cause = format!(
                    "this looks like a cable, but the header is below it, on line {}; \
                     move the header up, or put # before a title",
                    self.layout.header_line()
                );
                return Err(Error::at(row.line, cause)
                    .or_set("if there is no header", [Setting::Header(false)]));
            }
            listing.warnings.skip(Tidied::Title, row.line);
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
            // An end with its port inside, such as `sw1:3`, stands in one row only.
            let is_numbered = |end: &str| is_number(end) || ends_in_port(end);
            let has_numbers = |row: &Row| self.ends(row).into_iter().any(is_numbered);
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
