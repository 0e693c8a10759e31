//! Where a cable list keeps what: its header and the options, put together.

use std::cmp::Reverse;

use super::columns::{self, chosen, find_ends, find_ports};
use super::header::{self, Header};
use crate::account::Notes;
use crate::error::{Error, Result, quoted, quoted_list};
use crate::options::Options;
use crate::remedy::{Setting, Side};
use crate::rows::{Row, Rows};
use crate::text::words;
use crate::warnings::Warnings;
use crate::{headings, units};

pub(super) fn name_the_columns(error: Error) -> Error {
    let nodes = Side::BOTH.map(|side| Setting::NodeColumn(side, None));
    let ports = Side::BOTH.map(|side| Setting::PortColumn(side, None));
    error
        .or_set("to name the columns by heading or by number", nodes)
        .or_set("for their ports", ports)
}

#[derive(Debug, Clone, Copy)]
pub(super) enum CostPlace<'o> {
    Column(usize),
    /// A key of the dictionary that networkx writes in the third column.
    Key(&'o str),
}

#[derive(Debug)]
pub(super) struct Layout<'a, 'o> {
    pub header: Option<Row<'a>>,
    pub ends: [usize; 2],
    pub ports: [Option<usize>; 2],
    pub cost: Option<CostPlace<'o>>,
    /// Nothing names the columns, so every row must look like `A B [COST]`.
    pub assumed: bool,
    /// The column with the costs' units.
    pub unit: Option<usize>,
    /// The `m` of `Length (m)`, or nothing.
    pub unit_in_heading: String,
    /// The column with each cable's own name.
    pub id: Option<usize>,
    pub status: Option<usize>,
    /// The columns that say of what kind a cable or a port is.
    pub types: Vec<usize>,
    pub remarks: Vec<usize>,
    /// The rows that the header was made of.
    header_rows: Vec<Row<'a>>,
}

impl<'a, 'o> Layout<'a, 'o> {
    pub(super) fn find(
        rows: &impl Rows<'a>,
        options: &'o Options,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let found =
            header::recognised(rows, options).or_else(|| header::unrecognised(rows, options));
        let (header, doubtful, header_rows) = match found {
            Some(Header { row, doubtful, tiers }) => (Some(row), doubtful, tiers),
            None => (None, false, Vec::new()),
        };
        let choose = |role: Setting, value: Option<&str>| {
            value.map(|value| chosen(header.as_ref(), role, value)).transpose()
        };

        let has_dictionaries = || rows.sample().iter().any(|row| row.cell(2).starts_with('{'));
        let cost = match options.cost.as_deref() {
            Some(key) if header.is_none() && has_dictionaries() => Some(CostPlace::Key(key)),
            cost => choose(Setting::Cost, cost)?.map(CostPlace::Column),
        };
        let [from, to] = options.end_columns();
        let given = [
            choose(Setting::NodeColumn(Side::From, None), from)?,
            choose(Setting::NodeColumn(Side::To, None), to)?,
        ];
        let ends = match (given, &header) {
            ([Some(from), Some(to)], _) => [from, to],
            (_, header) => {
                let usual = header.as_ref().map_or(Ok([0, 1]), |header| ends_in(header, cost))?;
                [0, 1].map(|end| given[end].unwrap_or(usual[end]))
            }
        };
        let [from_port, to_port] = options.port_columns();
        let mut ports = [
            choose(Setting::PortColumn(Side::From, None), from_port)?,
            choose(Setting::PortColumn(Side::To, None), to_port)?,
        ];
        if let Some(header) = header.as_ref().filter(|_| !options.ignore_ports) {
            complete_ports(header, ends, &mut ports)?;
        }

        if let Some(header) = header.as_ref().filter(|_| doubtful) {
            warnings
                .push(format!(
                    "line {} ({}) was read as a header",
                    header.line,
                    quoted_list(&header.cells)
                ))
                .or_set("if it is a cable", [Setting::Header(false)]);
        }
        let assumed = header.is_none() && given == [None; 2] && ports == [None; 2];
        let headings = header.iter().flat_map(|header| header.cells.iter().enumerate());
        let free = headings
            .filter(|(column, _)| !ends.contains(column) && !ports.contains(&Some(*column)));
        let headed = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            free.clone().filter(|(_, cell)| test(cell)).map(|(column, _)| column).collect()
        };
        let cost_heading = match (cost, &header) {
            (Some(CostPlace::Column(column)), Some(header)) => header.cell(column),
            _ => "",
        };
        let is_unit =
            |cell: &str| !cost_heading.is_empty() && headings::is_unit_of(cell, cost_heading);
        let unit_in_heading =
            words(cost_heading).skip(1).last().filter(|word| units::is_known(word));
        let layout = Self {
            unit: headed(&is_unit).first().copied(),
            unit_in_heading: unit_in_heading.unwrap_or_default(),
            id: headed(&headings::is_cable_id)
                .into_iter()
                .chain(headed(&headings::is_label))
                .next(),
            status: headed(&headings::is_status).first().copied(),
            remarks: headed(&headings::is_remark),
            types: headed(&headings::is_type),
            header,
            ends,
            ports,
            cost,
            assumed,
            header_rows,
        };
        layout.check_distinct()?;
        Ok(layout)
    }

    /// Unless a heading names the costs' units, takes an unused column that holds nothing but units
    /// of one quantity.
    pub(super) fn guess_units(&mut self, cables: &[&Row]) {
        if self.unit.is_some() || !matches!(self.cost, Some(CostPlace::Column(_))) {
            return;
        }
        let (used, width) = (self.used_columns(), self.width(cables.iter().copied()));
        let cables = cables.iter().filter(|row| !self.is_header_row(row));
        self.unit = (0..width).filter(|column| !used.contains(column)).find(|&column| {
            let cells = cables.clone().map(|row| row.cell(column));
            units::are_of_one_quantity(cells.filter(|cell| !cell.is_empty()))
        });
    }

    /// 0 if there is no header.
    pub(super) fn header_line(&self) -> u32 {
        self.header.as_ref().map_or(0, |header| header.line)
    }

    pub(super) fn is_header_row(&self, row: &Row) -> bool {
        self.header.iter().chain(&self.header_rows).any(|header| header.cells == row.cells)
    }

    /// Empty if there is no header.
    pub(super) fn heading(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| header.cell(column))
    }

    /// The columns of the header, or of the widest of these rows.
    pub(super) fn width<'r>(&self, rows: impl IntoIterator<Item = &'r Row<'r>>) -> usize {
        let widest = rows.into_iter().map(|row| row.cells.len()).max().unwrap_or(0);
        self.header.as_ref().map_or(widest, |header| header.cells.len())
    }

    pub(super) fn left_end(&self) -> usize {
        self.ends[0].min(self.ends[1])
    }

    /// The end that a column is about, by its heading or else by the end that it stands nearest.
    pub(super) fn end_of(&self, column: usize) -> usize {
        let shared = |end: usize| {
            let of_end: Vec<_> = words(self.heading(self.ends[end])).collect();
            words(self.heading(column)).filter(|word| of_end.contains(word)).count()
        };
        let nearness = |end: usize| (shared(end), Reverse(self.ends[end].abs_diff(column)));
        usize::from(nearness(1) > nearness(0))
    }

    /// Whether the second end is headed in the plural.
    pub(super) fn expects_lists(&self) -> bool {
        headings::mentions(
            self.heading(self.ends[1]),
            "neighbours neighbors peers children nachbarn",
        )
    }

    /// The columns of the ends, the ports and the cost.
    pub(super) fn used_columns(&self) -> Vec<usize> {
        let cost = match self.cost {
            Some(CostPlace::Column(column)) => Some(column),
            _ => None,
        };
        self.ports.into_iter().flatten().chain(self.ends).chain(cost).collect()
    }

    pub(super) fn account(&self, sample: &[Row], notes: &mut Notes) {
        let name = |column: usize| match self.heading(column) {
            heading
                if self
                    .header
                    .as_ref()
                    .is_some_and(|header| columns::named(header, heading).len() == 1)
                    && !heading.is_empty() =>
            {
                quoted(heading)
            }
            "" => format!("column {}", column + 1),
            heading => format!("{} (column {})", quoted(heading), column + 1),
        };
        let list = |columns: &mut dyn Iterator<Item = usize>| {
            format!("in {}", columns.map(name).collect::<Vec<_>>().join(" and "))
        };
        notes.ends = Some(list(&mut self.ends.into_iter()));
        notes.ports = Some(list(&mut self.ports.into_iter().flatten()));
        if let Some(CostPlace::Column(column)) = self.cost {
            notes.cost = Some(list(&mut [column].into_iter().chain(self.unit)));
        }
        let used = self.used_columns();
        let is_unread = |column: &usize| !used.contains(column) && self.unit != Some(*column);
        let is_filled = |&column: &usize| sample.iter().any(|row| !row.cell(column).is_empty());
        notes.unread_columns =
            (0..self.width(sample)).filter(is_unread).filter(is_filled).map(name).collect();
    }

    fn check_distinct(&self) -> Result<()> {
        let mut used = self.used_columns();
        used.sort_unstable();
        match used.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(Error::new(format!(
                "column {} can hold only one of a cable's nodes, ports and cost; columns count from 1",
                pair[0] + 1
            ))),
            None => Ok(()),
        }
    }
}

fn ends_in(header: &Row, cost: Option<CostPlace>) -> Result<[usize; 2]> {
    let pair =
        |columns: [usize; 2]| columns.map(|column| quoted(header.cell(column))).join(" and ");
    let cause = match find_ends(header) {
        Some(ends) => match ends.rival {
            None => return Ok(ends.columns),
            Some(rival) => format!("the ends could be {}, or {}", pair(ends.columns), pair(rival)),
        },
        None => {
            let is_cost = |column| matches!(cost, Some(CostPlace::Column(cost)) if cost == column);
            let others: Vec<_> =
                (0..header.cells.len()).filter(|&column| !is_cost(column)).collect();
            if let [from, to] = others[..] {
                return Ok([from, to]);
            }
            format!("which of {} hold a cable's ends is not clear", quoted_list(&header.cells))
        }
    };
    Err(name_the_columns(Error::at(header.line, cause)))
}

/// Fills in the port columns that no option gives.
fn complete_ports(header: &Row, ends: [usize; 2], ports: &mut [Option<usize>; 2]) -> Result<()> {
    if ports.contains(&None) {
        let mut free = header.clone();
        ports.iter().flatten().for_each(|&column| free.cells[column] = "".into());
        let found = find_ports(&free, ends)?;
        *ports = [0, 1].map(|end| ports[end].or(found[end]));
    }
    Ok(())
}
