//! Turns a row as a person left it into one that stands on its own, or finds that it is no cable.

use std::borrow::Cow;

use super::layout::Layout;
use crate::decimal::is_number;
use crate::error::{Error, Result};
use crate::headings::is_cost;
use crate::listing::Listing;
use crate::options::Options;
use crate::remedy::Setting;
use crate::rows::Row;
use crate::vocabulary::{is_ditto, is_section, is_total, placeholder};
use crate::warnings::{AS_WRITTEN, Tidied, Warnings};

pub(super) struct Tidier<'l, 'a, 'o> {
    layout: &'l Layout<'a, 'o>,
    is_literal: bool,
    /// The left one of the ends' columns, if a blank there means the node of the row above.
    filled_column: Option<usize>,
    /// The columns in which a ditto mark may stand, each with its text in the row above.
    above: Vec<(usize, Cow<'a, str>)>,
    /// The rows of one cell, each with its line. The other rows show whether they name a node.
    lone_cells: Vec<(Cow<'a, str>, u32)>,
    first_line: Option<u32>,
}

impl<'l, 'a, 'o> Tidier<'l, 'a, 'o> {
    pub(super) fn new(layout: &'l Layout<'a, 'o>, sample: &[&Row], options: &Options) -> Self {
        let may_guess = !options.literal && !options.skip_incomplete;
        let fills_down = options.fill_down || (may_guess && names_each_node_once(layout, sample));
        let columns = match &layout.header {
            Some(header) => (0..header.cells.len()).collect(),
            None => layout.used_columns(),
        };
        Self {
            layout,
            is_literal: options.literal,
            filled_column: fills_down.then(|| layout.left_end()),
            above: columns.into_iter().map(|column| (column, Cow::default())).collect(),
            lone_cells: Vec::new(),
            first_line: None,
        }
    }

    /// Fills in what the row leaves to the one above, and says whether it is a cable.
    pub(super) fn tidy(&mut self, row: &mut Row<'a>, warnings: &mut Warnings) -> Result<bool> {
        self.first_line.get_or_insert(row.line);
        if let Some(reason) = self.no_cable(row) {
            warnings.skip(reason, row.line);
            return Ok(false);
        }
        let (is_struck, is_lone) = (self.is_struck(row)?, self.is_lone_cell(row));
        if is_struck {
            warnings.skip(Tidied::Struck, row.line);
        } else if is_lone {
            self.lone_cells.extend(row.cells.last().map(|cell| (cell.clone(), row.line)));
        }
        // Those two may still name the node that the next row repeats.
        self.repeat_above(row, warnings)?;
        Ok(!is_struck && !is_lone)
    }

    fn no_cable(&self, row: &Row) -> Option<Tidied> {
        if self.layout.is_header_row(row) {
            Some(Tidied::RepeatedHeader)
        } else if self.is_literal {
            None
        } else if self.is_sum(row) {
            Some(Tidied::Total)
        } else {
            self.is_dressed_as_heading(row).then_some(Tidied::Section)
        }
    }

    /// A total whose word, if it has one, stands outside the ends.
    fn is_sum(&self, row: &Row) -> bool {
        let ends = self.layout.ends.map(|column| row.cell(column));
        let has_no_link =
            ends.contains(&"") && ends.iter().all(|end| end.is_empty() || is_number(end));
        has_no_link && (row.cells.iter().any(|cell| is_total(cell)) || self.has_only_cost(row))
    }

    fn is_dressed_as_heading(&self, row: &Row) -> bool {
        match &row.cells[..] {
            [only] => is_section(only),
            // A heading that was merged across the table stands in each of its cells.
            [first, rest @ ..] if rest.iter().all(|cell| cell == first) => {
                is_section(first) || (rest.len() > 1 && !is_number(first))
            }
            // Spaces have cut `== first floor ==` into cells, but `[a] [b]` is a cable.
            [_, second, ..] if self.layout.header.is_none() && !second.starts_with('[') => {
                row.cell(row.cells.len() - 1).ends_with([':', ']', '=', '*'])
                    && is_section(&row.cells.join(" "))
            }
            _ => false,
        }
    }

    /// Whether the cable is struck through, by its font or as in Markdown. Half of one is refused.
    fn is_struck(&self, row: &Row) -> Result<bool> {
        let is_struck = |&column: &usize| {
            let inside =
                row.cell(column).strip_prefix("~~").and_then(|cell| cell.strip_suffix("~~"));
            !self.is_literal && (inside.is_some() || row.struck.contains(&column))
        };
        // The left end may be a merged cell or a blank, which the live rows share.
        let is_shared = |&column: &usize| {
            column == self.layout.left_end()
                && (row.cell(column).is_empty() || self.is_as_above(row, column))
        };
        let Layout { ends, ports, .. } = self.layout;
        if !ends.iter().chain(ports.iter().flatten()).any(is_struck) {
            return Ok(false);
        }
        if ends.iter().any(is_struck) && ends.iter().all(|end| is_struck(end) || is_shared(end)) {
            return Ok(true);
        }
        let cause = "only a part of this row is struck through; strike all of it, or correct it";
        Err(Error::at(row.line, cause).or_set(AS_WRITTEN, [Setting::Literal]))
    }

    fn is_as_above(&self, row: &Row, column: usize) -> bool {
        self.above.iter().any(|(at, above)| *at == column && above == row.cell(column))
    }

    /// A sum of lengths, with no word beside it.
    fn has_only_cost(&self, row: &Row) -> bool {
        let (last, before) = row.cells.split_last().expect("a row has a cell");
        let is_cost = is_cost(self.layout.heading(before.len()));
        is_cost && is_number(last) && before.iter().all(|cell| cell.is_empty())
    }

    fn is_lone_cell(&self, row: &Row) -> bool {
        let column = row.cells.len() - 1;
        let is_lone = row.cells[..column].iter().all(|cell| cell.is_empty());
        let is_known = || is_total(row.cell(column)) || placeholder(row.cell(column)).is_some();
        !self.is_literal && is_lone && column <= self.layout.left_end() && !is_known()
    }

    fn repeat_above(&mut self, row: &mut Row<'a>, warnings: &mut Warnings) -> Result<()> {
        if self.is_literal && self.filled_column.is_none() {
            return Ok(());
        }
        for (column, above) in &mut self.above {
            let Some(cell) = row.cells.get_mut(*column) else { continue };
            let is_blank =
                cell.is_empty() && self.filled_column == Some(*column) && !above.is_empty();
            if !(is_blank || (!self.is_literal && is_ditto(cell))) {
                above.clone_from(cell);
            } else if above.is_empty() && self.layout.ends.contains(column) {
                let cause = "this ditto mark has no node above it to stand for";
                return Err(Error::at(row.line, cause).or_set(AS_WRITTEN, [Setting::Literal]));
            } else {
                cell.clone_from(above);
                warnings.count(Tidied::Ditto, 1);
            }
        }
        Ok(())
    }

    /// Sorts the rows of one cell into section headings and cables that lack an end.
    pub(super) fn finish(self, listing: &mut Listing) -> Result<()> {
        let opens_table = self.lone_cells.first().map(|(_, line)| *line) == self.first_line;
        let has_cables = listing.node_count() > 0;
        for (text, line) in &self.lone_cells {
            let is_node = listing.find(text).is_some();
            let is_wide = self.layout.header.as_ref().is_some_and(|header| header.cells.len() > 2);
            let is_heading =
                text.contains(' ') || is_wide || (opens_table && self.layout.header.is_some());
            if is_node && self.filled_column.is_some() {
                continue;
            } else if !is_node && is_heading && has_cables {
                listing.warnings.skip(Tidied::Section, *line);
            } else {
                let nodes = self
                    .layout
                    .ends
                    .map(|end| if end == self.layout.left_end() { &**text } else { "" });
                listing.incomplete_link("the link", nodes, *line)?;
            }
        }
        Ok(())
    }
}

/// Whether the left end is named only in the first row of its group, and left blank in the others.
fn names_each_node_once(layout: &Layout, sample: &[&Row]) -> bool {
    let left = usize::from(layout.ends[1] < layout.ends[0]);
    let [near, far] = [layout.ends[left], layout.ends[1 - left]];
    let rows = sample.iter().filter(|row| !row.cell(far).is_empty());
    let mut blanks = rows.clone().filter(|row| row.cell(near).is_empty());
    let has_port = |row: &&&Row| layout.ports[left].is_some_and(|port| !row.cell(port).is_empty());
    let is_repeated = |(row, next): (&&Row, &&Row)| {
        !row.cell(near).is_empty() && row.cell(near) == next.cell(near)
    };
    // One blank without a port is as likely a name that was forgotten.
    (blanks.clone().nth(1).is_some() || blanks.any(|row| has_port(&row)))
        && !rows.clone().zip(rows.skip(1)).any(is_repeated)
}
