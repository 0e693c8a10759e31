//! Where a cable list keeps what: its header and the options, put together.

use super::columns::{self, chosen, find_ends, find_ports};
use super::header::{self, Header};
use crate::error::{Error, Result, quoted, quoted_list};
use crate::options::Options;
use crate::remedy::{Setting, Side};
use crate::rows::{Row, Rows};
use crate::warnings::Warnings;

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
}

impl<'a, 'o> Layout<'a, 'o> {
    pub(super) fn find(
        rows: &impl Rows<'a>,
        options: &'o Options,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let found =
            header::recognised(rows, options).or_else(|| header::unrecognised(rows, options));
        let (header, doubtful) =
            found.map_or((None, false), |Header { row, doubtful }| (Some(row), doubtful));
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
            complete_ports(header, ends, &mut ports, warnings)?;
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
        let layout = Self { header, ends, ports, cost, assumed };
        layout.check_distinct()?;
        Ok(layout)
    }

    fn check_distinct(&self) -> Result<()> {
        let mut used: Vec<_> = self.ports.into_iter().flatten().chain(self.ends).collect();
        if let Some(CostPlace::Column(column)) = self.cost {
            used.push(column);
        }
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

/// Fills in the port columns that no option gives, and warns of any that is left unread.
fn complete_ports(
    header: &Row,
    ends: [usize; 2],
    ports: &mut [Option<usize>; 2],
    warnings: &mut Warnings,
) -> Result<()> {
    if ports.contains(&None) {
        let mut free = header.clone();
        ports.iter().flatten().for_each(|&column| free.cells[column] = "".into());
        let found = find_ports(&free, ends)?;
        *ports = [0, 1].map(|end| ports[end].or(found[end]));
    }
    let is_unread = |column: &usize| !ends.contains(column) && !ports.contains(&Some(*column));
    let mut unread = (0..header.cells.len()).filter(is_unread).map(|column| header.cell(column));
    let is_about_ports = |cell: &&str| {
        let mut words = cell.split(|c: char| !c.is_alphabetic());
        columns::names_port(cell) || words.any(columns::names_port)
    };
    if let Some(heading) = unread.find(is_about_ports).filter(|_| ports.contains(&None)) {
        warnings
            .push(format!("the column {} was not read", quoted(heading)))
            .or_set("if it holds ports", [Setting::PortColumn(Side::From, None)])
            .or_set("", [Setting::PortColumn(Side::To, None)]);
    }
    Ok(())
}
