//! Which columns of a header hold the two ends and their ports.

use crate::error::{Error, Result, quoted, quoted_list};
use crate::headings::{
    Certainty, Heading, holds_no_ports, may_hold_ports, names_port, pair_of_nouns, without_unit,
};
use crate::limits;
use crate::remedy::{Setting, Side};
use crate::rows::Row;
use crate::text::{squash, words};

/// Two columns whose headings name a cable's ends.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ends {
    pub columns: [usize; 2],
    pub certainty: Certainty,
    /// Another pair that fits as well.
    pub rival: Option<[usize; 2]>,
}

pub(crate) fn find_ends(header: &Row) -> Option<Ends> {
    /// More headings for nodes than this are data: `node1,node2,node1,…`.
    const MOST: usize = 32;
    let nodes: Vec<_> = headings(header)
        .filter(|(_, heading)| !heading.port && (heading.node || !heading.side.is_empty()))
        .take(MOST)
        .collect();

    let mut pairs = Vec::new();
    for &(left, first) in &nodes {
        for &(right, second) in &nodes {
            // `Device,Port,Device,Port`
            let twins = left < right && first == second && first.side.is_empty();
            if let Some(certainty) = first.pairs_with(second).or(twins.then_some(Certainty::Likely))
            {
                pairs.push(((certainty, first.rank(), second.rank()), [left, right]));
            }
        }
    }
    pairs.sort_unstable();
    let Some(&(rank, columns)) = pairs.first() else { return unknown_nouns(header) };
    let rival = pairs.get(1).filter(|next| next.0 == rank).map(|next| next.1);
    Some(Ends { columns, certainty: rank.0, rival })
}

/// `From room,To room`: the same unknown word with each end's. Or `Device,Device.1`, as tools
/// rename a repeated heading.
fn unknown_nouns(header: &Row) -> Option<Ends> {
    /// Pairs are looked for among this many headings.
    const MOST: usize = 32;
    let cells = header
        .cells
        .iter()
        .take(MOST)
        .map(|cell| if cell.len() < 64 { words(cell).collect() } else { Vec::new() });
    let cells: Vec<Vec<_>> = cells.collect();
    let mut pairs = Vec::new();
    for (left, right) in (0..cells.len()).flat_map(|a| (0..cells.len()).map(move |b| (a, b))) {
        let heading = header.cell(left);
        let is_node = || Heading::parse(heading).is_some_and(|it| it.node && it.side.is_empty());
        let is_renamed = || is_repeat(&cells[left], &cells[right]) && is_node();
        let certainty = pair_of_nouns(&cells[left], &cells[right])
            .or_else(|| is_renamed().then_some(Certainty::Likely));
        if let Some(certainty) = certainty.filter(|_| !may_hold_ports(heading)) {
            // `From rack` says where an end is, if any other pair says what it is.
            pairs.push(((holds_no_ports(heading), certainty), [left, right]));
        }
    }
    pairs.sort_unstable();
    let &(rank, columns) = pairs.first()?;
    let rival = pairs.get(1).filter(|next| next.0 == rank).map(|next| next.1);
    Some(Ends { columns, certainty: rank.1, rival })
}

/// Whether `second` is `first` again, with the number that a tool added to tell them apart.
fn is_repeat(first: &[String], second: &[String]) -> bool {
    matches!(second.strip_prefix(first), Some([number]) if number == "1" || number == "2")
}

/// The columns of the ports at the two `ends`.
pub(crate) fn find_ports(header: &Row, ends: [usize; 2]) -> Result<[Option<usize>; 2]> {
    let sides = ends.map(|column| Heading::parse(header.cell(column)).map(|heading| heading.side));
    // One heading twice is the ends' in their order, whatever stands between.
    let plain: Vec<_> = headings(header)
        .filter(|(column, heading)| heading.port && !ends.contains(column))
        .collect();
    let words_in = |column| words(header.cell(column)).collect::<Vec<_>>();
    let is_twin = |[a, b]: [&(usize, Heading); 2]| {
        a.1.side.is_empty() && (a.1 == b.1 || is_repeat(&words_in(a.0), &words_in(b.0)))
    };
    let best = plain.iter().map(|(_, heading)| heading.rank()).min();
    if let [first, second] =
        &plain.iter().filter(|(_, heading)| Some(heading.rank()) == best).collect::<Vec<_>>()[..]
        && is_twin([first, second])
    {
        let ports = [Some(first.0), Some(second.0)];
        return Ok(if ends[0] < ends[1] { ports } else { [ports[1], ports[0]] });
    }

    let has_local = plain.iter().any(|(_, heading)| heading.side == "local");
    let mut found = [Vec::new(), Vec::new()];
    for (column, heading) in headings(header) {
        if ends.contains(&column) || !(heading.port || heading.is_side_name()) {
            continue;
        }
        let end = match sides.map(|side| side == Some(heading.side)) {
            // In `Device,Local Intf,Neighbor,Port ID`, the first end has its port already.
            [true, false] if heading.side.is_empty() && has_local => beside(header, column, ends),
            [true, false] => Some(0),
            [false, true] => Some(1),
            // A plain `port` belongs to the node beside it, unless it could be either's.
            _ if heading.side.is_empty() => beside(header, column, ends),
            _ => heading.end(),
        };
        if let Some(end) = end {
            found[end].push(((heading.side.is_empty(), heading.rank()), column));
        }
    }
    let mut ports = [None; 2];
    for (end, found) in found.iter_mut().enumerate() {
        found.sort_unstable();
        if let [(rank, first), (next, second), ..] = found[..]
            && rank == next
        {
            let cause = format!(
                "both {} and {} could hold the port",
                quoted(header.cell(first)),
                quoted(header.cell(second)),
            );
            let choice = Setting::PortColumn(Side::BOTH[end], None);
            return Err(Error::at(header.line, cause).or_set("to choose", [choice]));
        }
        ports[end] = found.first().map(|best| best.1);
    }
    let is_loose = |column: &usize| {
        Heading::parse(header.cell(*column)).is_some_and(|it| it.loose && it.side.is_empty())
    };
    let has_both = !ports.contains(&None);
    Ok(ports.map(|port| port.filter(|column| has_both || !is_loose(column))))
}

fn beside(header: &Row, column: usize, ends: [usize; 2]) -> Option<usize> {
    let is_port = |column: usize| names_port(header.cell(column));
    let (left, right) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
    let owner = match column {
        _ if column + 1 == left => left,
        _ if column == left + 1 && !left.checked_sub(1).is_some_and(is_port) => left,
        _ if column + 1 == right => right,
        _ if column == right + 1 && left + 1 < right => right,
        _ => return None,
    };
    ends.iter().position(|&end| end == owner)
}

fn headings<'r>(header: &'r Row) -> impl Iterator<Item = (usize, Heading)> + 'r {
    let cells = header.cells.iter().enumerate();
    cells.filter_map(|(column, cell)| Some((column, Heading::parse(cell)?)))
}

/// The columns that answer to `name`: exactly, else loosely, else without their unit.
pub(super) fn named(header: &Row, name: &str) -> Vec<usize> {
    let loose = squash(name);
    let tests: [&dyn Fn(&str) -> bool; 3] = [
        &|cell| cell == name.trim(),
        &|cell| !loose.is_empty() && squash(cell) == loose,
        &|cell| !loose.is_empty() && squash(without_unit(cell)) == loose,
    ];
    let columns = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..header.cells.len()).filter(|&column| test(header.cell(column))).collect()
    };
    tests.into_iter().map(columns).find(|found| !found.is_empty()).unwrap_or_default()
}

/// The column that the option for `role` chooses by its heading, or by its number from 1.
pub(super) fn chosen(header: Option<&Row>, role: Setting, value: &str) -> Result<usize> {
    let number = value.parse().ok().filter(|number| (1..=limits::COLUMNS).contains(number));
    let (asked, by_number) = (quoted(value), "to give the column's number, from 1");
    let Some(header) = header else {
        let cause = format!("the file has no header, so no column is called {asked}");
        let refusal = || Error::new(&cause).or_set(by_number, [role]);
        return number.map(|number| number - 1).ok_or_else(refusal);
    };
    let (cause, occasion) = match (&named(header, value)[..], number) {
        (&[column], _) => return Ok(column),
        ([], Some(number)) if number <= header.cells.len() => return Ok(number - 1),
        ([], _) => {
            let headings = quoted_list(&header.cells);
            (
                format!("{asked}: no such column; the header has {headings}"),
                "to choose one of those",
            )
        }
        _ => (format!("{asked}: several columns have that heading"), by_number),
    };
    Err(Error::at(header.line, cause).or_set(occasion, [role]))
}
