//! Tables that read as a cable list without being one, or that hold more than was read.

use std::collections::{HashMap, HashSet};

use super::layout::{CostPlace, Layout};
use crate::error::{Error, Result, quoted};
use crate::headings::squash;
use crate::rows::Row;

/// Refuses a table whose columns are headed with the names of its rows.
pub(super) fn refuse_matrix(sample: &[Row]) -> Result<()> {
    let [top, rows @ ..] = sample else { return Ok(()) };
    let mut headings = top.cells.iter().skip(1).zip(rows);
    let is_square = |row: &Row| row.cells.len() == top.cells.len();
    let is_corner = top.cell(0).is_empty() && rows.len() >= 2 && top.cells.len() > 2;
    if is_corner && headings.all(|(name, row)| name == row.cell(0) && is_square(row)) {
        let cause = "this is an adjacency matrix; list one cable in each row instead";
        return Err(Error::at(top.line, cause));
    }
    Ok(())
}

/// If no column was taken for ports: two, from 1, that hold numbers which no node has twice.
pub(super) fn unread_ports(layout: &Layout, cables: &[&Row]) -> Option<[usize; 2]> {
    let width = cables.first().filter(|_| layout.ports == [None; 2])?.cells.len();
    let is_read = |column| {
        layout.ends.contains(&column)
            || matches!(layout.cost, Some(CostPlace::Column(cost)) if cost == column)
    };
    // No board has more ports, and the lengths and years of a short list mostly do not pass for them.
    let is_port = |cell: &str| cell.parse::<u8>().is_ok();
    let mut numbers = (0..width)
        .filter(|&column| !is_read(column) && cables.iter().all(|row| is_port(row.cell(column))));
    let ports = [numbers.next()?, numbers.next()?];
    let mut used = HashSet::new();
    let mut plugs = cables
        .iter()
        .flat_map(|row| [0, 1].map(|end| (row.cell(layout.ends[end]), row.cell(ports[end]))));
    plugs.all(|plug| used.insert(plug)).then(|| ports.map(|column| column + 1))
}

/// Whether `row` looks like the sum under a spreadsheet's table.
pub(super) fn is_total(row: &Row) -> bool {
    let first = row.cell(0);
    first.len() <= 6 && ["total", "sum", "summe", "count"].contains(&squash(first).as_str())
}

/// NetBox lets devices at different sites share a name, which would make them one node.
pub(super) struct Sites {
    /// The column of each end's site.
    columns: [usize; 2],
    /// For each device, its site and the line that first gave it.
    seen: HashMap<String, (String, u32)>,
}

impl Sites {
    /// `None` unless the header has a site for each end.
    pub(super) fn of(layout: &Layout) -> Option<Self> {
        let header = layout.header.as_ref()?;
        let is_site = |column: &usize| {
            let mut words = header.cell(*column).split(|c: char| !c.is_alphabetic());
            !layout.ends.contains(column) && words.any(|word| word.eq_ignore_ascii_case("site"))
        };
        let mut columns: [usize; 2] =
            (0..header.cells.len()).filter(is_site).collect::<Vec<_>>().try_into().ok()?;
        if layout.ends[0] > layout.ends[1] {
            columns.reverse();
        }
        let [a, b] = columns.map(|column| squash(header.cell(column)));
        // `site` and `site_id` are one site, where `site_a` and `site_b` are two.
        (!a.contains(&b) && !b.contains(&a)).then(|| Self { columns, seen: HashMap::new() })
    }

    pub(super) fn check(&mut self, row: &Row, devices: [&str; 2]) -> Result<()> {
        let sites = self.columns.map(|column| row.cell(column));
        for (device, site) in devices.into_iter().zip(sites).filter(|(_, site)| !site.is_empty()) {
            let first = || (site.to_owned(), row.line);
            let (known, line) = self.seen.entry(device.to_owned()).or_insert_with(first);
            if known != site && squash(known) != squash(site) {
                let cause = format!(
                    "{} is at the site {} here and at {} on line {line}; give each device a name of its own",
                    quoted(device),
                    quoted(site),
                    quoted(known)
                );
                return Err(Error::at(row.line, cause));
            }
        }
        Ok(())
    }
}
