//! Which row is the header, if any is.
//!
//! `node1,node2` is as good a header as it is a cable, so the rows around it have a say.

use std::borrow::Cow;

use super::columns::{self, Ends, find_ends};
use crate::decimal::is_number;
use crate::headings::{Certainty, Heading, ends_in_port, is_cost, names_port};
use crate::options::Options;
use crate::rows::{Row, Rows};
use crate::text::squash;

#[derive(Debug)]
pub(super) struct Header<'a> {
    pub row: Row<'a>,
    /// It could be a cable between two nodes that no other cable reaches.
    pub doubtful: bool,
    /// The two rows that it was put together from, if it was.
    pub tiers: Vec<Row<'a>>,
}

/// The row that names the ends' columns, in known words or as the options do.
pub(super) fn recognised<'a>(rows: &impl Rows<'a>, options: &Options) -> Option<Header<'a>> {
    if options.header == Some(false) {
        return None;
    }
    let sample = rows.sample();
    let plain: Vec<_> = sample.iter().filter(|row| !row.hashed && !row.is_remark()).collect();
    let commented = plain.first().and_then(|first| commented_header(&sample, first));
    let sure = |row: &Row<'a>| Header { row: row.clone(), doubtful: false, tiers: Vec::new() };

    let names: Vec<_> = options.end_columns().into_iter().flatten().filter(is_heading).collect();
    if !names.is_empty() {
        let has_names = |row: &&Row| {
            row.cells.len() >= 2 && names.iter().all(|name| !columns::named(row, name).is_empty())
        };
        return plain.iter().copied().chain(&commented).find(has_names).map(sure);
    }

    for (index, row) in plain.iter().enumerate() {
        let (above, below) = (&plain[..index], &plain[index + 1..]);
        if let Some(header) = below.first().and_then(|lower| of_two_rows(rows, row, lower)) {
            return Some(header);
        }
        let Some(ends) = find_ends(row) else { continue };
        if let Some(doubtful) = judge(rows, row, ends, above, below) {
            return Some(Header { row: (*row).clone(), doubtful, tiers: Vec::new() });
        }
    }
    // Prose can hold `from` and `to` as well, but hardly where a header has them.
    let placed = |row: &Row| {
        find_ends(row).is_some_and(|ends| match ends.columns {
            [0, 1] => true,
            [0, 2] if names_port(row.cell(1)) => true,
            _ => !rows.is_spaced(),
        })
    };
    commented.filter(placed).as_ref().map(sure)
}

/// The first row, if something other than its words shows that it is no cable.
pub(super) fn unrecognised<'a>(rows: &impl Rows<'a>, options: &Options) -> Option<Header<'a>> {
    let sample = rows.sample();
    let plain: Vec<_> = sample.iter().filter(|row| !row.hashed && !row.is_remark()).collect();
    let (&first, below) = plain.split_first()?;
    let names_cost = |cost: &str| is_heading(&cost) && !columns::named(first, cost).is_empty();
    let doubtful = match options.header {
        Some(false) => return None,
        Some(true) => false,
        None if options.cost.as_deref().is_some_and(names_cost) => false,
        None if options.end_columns().iter().flatten().any(is_heading) => false,
        None => {
            let numbered = |column: Option<&str>| column?.parse::<usize>().ok()?.checked_sub(1);
            let [from, to] = options.end_columns().map(numbered);
            let ends = [from.unwrap_or(0), to.unwrap_or(1)];
            let is_text = |column| !first.cell(column).is_empty() && !is_number(first.cell(column));
            let heads = (0..first.cells.len()).any(|column| heads_numbers(first, column, below));
            (heads && ends.into_iter().all(is_text) && !recurs(rows, first, ends))
                .then_some(true)?
        }
    };
    Some(Header { row: first.clone(), doubtful, tiers: Vec::new() })
}

fn is_heading(column: &&str) -> bool {
    column.parse::<usize>().is_err()
}

/// `Some` if `row` is the header, with whether that is in doubt.
fn judge<'a>(
    rows: &impl Rows<'a>,
    row: &Row,
    ends: Ends,
    above: &[&Row],
    below: &[&Row],
) -> Option<bool> {
    let is_cable = |other: &&Row| ends.columns.iter().all(|&column| !other.cell(column).is_empty());
    let is_first = !above.iter().any(is_cable);
    if rows.is_spaced() && below.first().is_some_and(|next| !is_cable(next)) {
        return None;
    }
    let mut others = (0..row.cells.len()).filter(|column| !ends.columns.contains(column));
    let has_known_headings = others.clone().any(|column| {
        // `port1` may be a port's own name, and then other rows have such names too.
        let is_alone = || !below.iter().any(|other| names_port(other.cell(column)));
        is_cost(row.cell(column)) || (names_port(row.cell(column)) && is_alone())
    });
    if has_known_headings || (ends.certainty == Certainty::Sure && is_first) {
        return Some(false);
    }

    let over_numbers = ends.columns.iter().all(|&column| heads_numbers(row, column, below));
    let has_headings = over_numbers
        || heads_plugs(ends.columns, below)
        || others.any(|column| heads_numbers(row, column, below));
    let mut stem = squash(row.cell(ends.columns[0]));
    stem.pop();
    let is_like_data = !stem.is_empty()
        && below.iter().any(|other| squash(other.cell(ends.columns[0])).starts_with(&stem));
    let (plausible, doubtful) = match ends.certainty {
        Certainty::Sure => (true, false),
        Certainty::Likely if has_headings => (true, false),
        Certainty::Likely => (is_first && !below.is_empty() && !is_like_data, row.cells.len() == 2),
        Certainty::Possible => (is_first && has_headings, !over_numbers),
    };
    (plausible && !recurs(rows, row, ends.columns)).then_some(doubtful)
}

/// `Name,Port,Name,Port` under `From,,To,`, or the other way up: each heading of the upper row
/// spans the columns up to the next.
fn of_two_rows<'a>(rows: &impl Rows<'a>, upper: &Row<'a>, lower: &Row<'a>) -> Option<Header<'a>> {
    let is_heading = |cell: &&Cow<str>| Heading::parse(cell).is_some();
    lower.cells.iter().filter(is_heading).nth(1)?;
    let mut row = Row { cells: Vec::new(), width: upper.width.max(lower.width), ..lower.clone() };
    let mut spanning = "";
    for column in 0..upper.cells.len().max(lower.cells.len()) {
        let (own, below) = (upper.cell(column), lower.cell(column));
        spanning = if own.is_empty() { spanning } else { own };
        // A `Length` that stands once, after the last end's columns, is not that end's.
        let stands_alone =
            own.is_empty() && lower.cells.iter().filter(|cell| *cell == below).count() == 1;
        let heading = match below {
            "" => own.to_owned(),
            _ if below == spanning || (stands_alone && Heading::parse(below).is_none()) => {
                below.to_owned()
            }
            _ => format!("{spanning} {below}").trim().to_owned(),
        };
        row.cells.push(heading.into());
    }
    let is_header = repeats_for_each_end(upper, lower)
        || find_ends(&row).is_some_and(|ends| names_ends(rows, upper, lower, ends.columns));
    is_header.then(|| Header { row, doubtful: false, tiers: vec![upper.clone(), lower.clone()] })
}

/// Whether `lower` says everything twice, and a port among it. No cable does, so its word for a
/// node need not be known.
fn repeats_for_each_end(upper: &Row, lower: &Row) -> bool {
    let cells = lower.cells.iter().enumerate();
    let mut own: Vec<_> = cells
        .filter(|&(column, cell)| !cell.is_empty() && cell != upper.cell(column))
        .map(|(_, cell)| cell)
        .collect();
    own.sort_unstable();
    own.chunk_by(|a, b| a == b).all(|same| same.len() == 2)
        && own.iter().any(|cell| names_port(cell) && !cell.contains(char::is_numeric))
        && find_ends(upper).is_some()
}

/// Whether one of the two rows says that the columns at `ends` hold nodes, and the other which end.
fn names_ends<'a>(rows: &impl Rows<'a>, upper: &Row, lower: &Row, mut ends: [usize; 2]) -> bool {
    ends.sort_unstable();
    let (above, below) = (ends.map(|end| upper.cell(end)), ends.map(|end| lower.cell(end)));
    let is_noun = |cell: &str| Heading::parse(cell).is_some_and(Heading::is_plain_noun);
    // An end's rack or port may come before its name, under the same heading.
    let sides = ends.map(|end| (0..=end).map(|at| upper.cell(at)).rfind(|cell| !cell.is_empty()));
    let has_sides_above =
        below[0] == below[1] && is_noun(below[0]) && sides[0] != sides[1] && sides[0].is_some();
    // Under `Node,Port,Node,Port`, `A` and `B` are the first cable's nodes.
    let is_cable = || {
        lower.cells.iter().any(|cell| cell.contains(char::is_numeric))
            || (!above[1].is_empty() && recurs(rows, lower, ends))
    };
    let spans_both = ends[0] + 1 == ends[1] && [above[0], ""].contains(&above[1]);
    let has_sides_below = is_noun(above[0]) && spans_both && upper.cells.len() > 2 && !is_cable();
    has_sides_above || has_sides_below
}

/// The comment just above the `first` row, without its `#`, if it has a heading for each cell.
fn commented_header<'a>(sample: &[Row<'a>], first: &Row) -> Option<Row<'a>> {
    let mut row = sample.iter().take_while(|row| row.line < first.line).last()?.clone();
    match row.cell(0).trim_start_matches(['#', ' ']).to_owned() {
        // The heading of a column of row numbers.
        name if name.is_empty() && row.cells.len() == first.cells.len() => {}
        name if name.is_empty() => drop(row.cells.remove(0)),
        name => row.cells[0] = name.into(),
    }
    // A cable that is commented out has names like those of the others.
    let is_header = find_ends(&row).is_none_or(|ends| {
        let numbers =
            |&column: &usize| is_number(first.cell(column)) && !is_number(row.cell(column));
        ends.certainty == Certainty::Sure || ends.columns.iter().all(numbers)
    });
    (is_header && row.cells.len() == first.cells.len()).then_some(row)
}

/// Whether `row` has text in `column` and the rows `below` have numbers.
fn heads_numbers(row: &Row, column: usize, below: &[&Row]) -> bool {
    let mut cells =
        below.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty()).peekable();
    let heading = row.cell(column);
    !heading.is_empty() && !is_number(heading) && cells.peek().is_some() && cells.all(is_number)
}

/// Whether many of the rows `below` have a port inside each of their `ends`.
fn heads_plugs(ends: [usize; 2], below: &[&Row]) -> bool {
    let has_plugs = |row: &&&Row| ends.iter().all(|&end| ends_in_port(row.cell(end)));
    3 * below.iter().filter(has_plugs).count() > below.len()
}

/// Whether another row names one of the two nodes that `row` would join.
pub(super) fn recurs<'a>(rows: &impl Rows<'a>, row: &Row, ends: [usize; 2]) -> bool {
    let names = ends.map(|column| row.cell(column));
    let (mut rows, mut other) = (rows.clone(), Row::default());
    while rows.next(&mut other).unwrap_or(false) {
        if other.line != row.line && ends.iter().any(|&end| names.contains(&other.cell(end))) {
            return true;
        }
    }
    false
}
