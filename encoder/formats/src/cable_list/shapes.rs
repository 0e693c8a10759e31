//! Tables that would read as a cable list without being one.

use std::collections::{HashMap, HashSet};

use crate::decimal::is_number;
use crate::error::{Error, Result};
use crate::remedy::Setting;
use crate::rows::Row;
use crate::warnings::Warnings;

/// A title may stand above a matrix.
const TOP_ROWS: usize = 5;

/// Refuses a table with a row and a column for each node.
pub(super) fn refuse_matrix(sample: &[Row]) -> Result<()> {
    let is_at =
        |&top: &usize| is_labelled(&sample[top], &sample[top + 1..]) || is_bare(&sample[top..]);
    let Some(top) = (0..sample.len().min(TOP_ROWS)).find(is_at) else { return Ok(()) };
    let cause = "this is an adjacency matrix, whose cells could be marks, costs or ports; list one \
                 cable in each row instead";
    Err(Error::at(sample[top].line, cause))
}

/// Its columns are headed with the names of its rows.
fn is_labelled(top: &Row, rows: &[Row]) -> bool {
    /// The sample of a larger matrix has only some of its rows.
    const CUT_OFF_ROWS: usize = 190;
    let names: HashSet<_> = rows.iter().map(|row| row.cell(0)).collect();
    // R leaves the corner out.
    let has_corner = !names.contains(top.cell(0));
    let headings = &top.cells[usize::from(has_corner)..];
    let is_square =
        rows.len() == headings.len() || (CUT_OFF_ROWS..headings.len()).contains(&rows.len());
    let own_cell =
        |row| Some(Row::cell(row, 1 + headings.iter().position(|name| name == Row::cell(row, 0))?));
    let diagonal: Option<Vec<_>> = rows.iter().take_while(|_| is_square).map(own_cell).collect();
    let Some(diagonal) = diagonal.filter(|_| is_square && names.len() == rows.len()) else {
        return false;
    };
    if top.cell(0).is_empty() {
        return headings.len() >= 2;
    }
    // Under `node,1,2,3`, other numbers than 0 and 1 may be the neighbours at those ports.
    let may_be_ports = headings.iter().all(|name| is_number(name));
    let is_mark = |cell: &str| match cell.to_lowercase().as_str() {
        "" | "0" | "1" | "x" | "yes" | "no" | "true" | "false" | "inf" => true,
        cell => !may_be_ports && (is_number(cell) || cell.chars().count() == 1),
    };
    headings.len() >= 3
        && !is_number(top.cell(0))
        && diagonal.iter().all(|cell| !is_number(cell) || is_zero(cell))
        && rows.iter().flat_map(|row| &row.cells[1..]).all(|cell| is_mark(cell))
}

fn is_zero(number: &str) -> bool {
    number.trim_matches(['0', '.', ',']).is_empty()
}

/// A symmetric square of numbers with zeros on its diagonal.
fn is_bare(rows: &[Row]) -> bool {
    let is_row = |(at, row): (usize, &Row)| {
        let is_mirrored = |(column, other): (usize, &Row)| {
            is_number(row.cell(column)) && row.cell(column) == other.cell(at)
        };
        row.cells.len() == rows.len()
            && is_zero(row.cell(at))
            && rows.iter().enumerate().all(is_mirrored)
    };
    rows.len() >= 3 && rows.iter().enumerate().all(is_row)
}

/// Raises rows in which each node lists exactly those that list it.
pub(super) fn doubt_adjacency_list(rows: &[&Row], warnings: &mut Warnings) -> Result<()> {
    let by_node: HashMap<_, _> = rows.iter().map(|row| (row.cell(0), &row.cells[1..])).collect();
    let is_listed_back = |row: &&Row| {
        let lists_row =
            |name: &str| by_node.get(name).is_some_and(|back| back.contains(&row.cells[0]));
        row.cells[1..].iter().all(|name| name != row.cell(0) && lists_row(name))
    };
    let Some(long) = rows.iter().find(|row| row.cells.len() > 2) else { return Ok(()) };
    let is_ragged = rows.iter().any(|row| row.cells.len() != long.cells.len());
    // A triangle is the same network either way.
    let is_triangle = !is_ragged && rows.len() == 3;
    if is_triangle || by_node.len() < rows.len() || !rows.iter().all(is_listed_back) {
        return Ok(());
    }
    let cause = "this looks like an adjacency list, with a node and all its neighbours in each row; \
                 write each row as `a: b c d`";
    warnings.doubt(
        Error::at(long.line, cause)
            .or_set("if each row is a cable and its cost", [Setting::Literal]),
    )
}
