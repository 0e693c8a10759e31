//! A table with a row for each node and a column for each port. A cell names the node at the
//! other end, whose own row gives its port.

use super::cables::DATE_CELL;
use super::columns::find_ends;
use crate::decimal::is_number;
use crate::error::{Error, Result, quoted, quoted_list};
use crate::headings::{Certainty, Heading, has_port_word, names_port};
use crate::listing::{Link, Listing};
use crate::options::Options;
use crate::remedy::Setting;
use crate::rows::{Row, Rows};
use crate::text::{squash, words};
use crate::vocabulary::{is_among, is_direction, is_total};
use crate::warnings::Tidied;

/// A title may stand above the header.
const TOP_ROWS: usize = 10;
/// These name a port in a heading, as the [directions](is_direction) do, but in a cell may be anything.
const MORE_DIRECTIONS: &str = "up down front back nord ost sud oben unten links rechts";

pub(super) struct PortGrid<'a> {
    header: Row<'a>,
    node: usize,
    /// Each port's column and its name.
    ports: Vec<(usize, String)>,
}

impl<'a> PortGrid<'a> {
    pub(super) fn find(sample: &[Row<'a>], options: &Options) -> Option<Self> {
        if options.literal || options.header == Some(false) || options.end_columns() != [None; 2] {
            return None;
        }
        // Below the header or the first cable of a list, `,2,3,1` is a cable too.
        let is_title = |row: &&Row| {
            find_ends(row).is_none() && row.cells.iter().filter(|cell| is_number(cell)).count() < 2
        };
        let titles = sample.iter().take(TOP_ROWS - 1).take_while(is_title).count();
        (0..sample.len().min(titles + 1))
            .find_map(|top| Self::under(&sample[top], &sample[top + 1..]))
    }

    fn under(header: &Row<'a>, rows: &[Row]) -> Option<Self> {
        let columns = header.cells.iter().enumerate().skip(1);
        let ports: Vec<_> =
            columns.filter_map(|(column, cell)| Some((column, port_named(cell)?))).collect();
        let first_port = ports.get(1).and(ports.first())?.0;
        let is_node = |&column: &usize| {
            Heading::parse(header.cell(column)).is_some_and(Heading::is_plain_noun)
        };
        let headed = (0..first_port)
            .filter(is_node)
            .min_by_key(|&column| Heading::parse(header.cell(column)).map(Heading::rank));
        let node = headed.unwrap_or(0);

        // A list of cables has both its ends in other columns: `node1,port1,node2,port2`.
        let mut others = header.clone();
        ports.iter().for_each(|&(column, _)| others.cells[column] = "".into());
        let has_ends = find_ends(&others)
            .is_some_and(|ends| ends.certainty != Certainty::Possible || first_port > 1);
        // A cell may add the far port to the name of a row's node, as in `north:2`.
        let is_row_name = |cell: &str| {
            let names = rows.iter().map(|row| row.cell(node)).filter(|name| !name.is_empty());
            names
                .filter_map(|name| cell.strip_prefix(name))
                .any(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        let cells =
            || rows.iter().flat_map(|row| ports.iter().map(|&(column, _)| row.cell(column)));
        let says_port = |&(column, _): &(usize, String)| {
            words(header.cell(column)).any(|word| names_port(&word))
        };
        let (corner, has_port_words) = (header.cell(node), ports.iter().all(says_port));
        // Without a word for nodes or for ports, the row may be a cable, such as `0,1,2`.
        let is_header = headed.is_some()
            || corner.is_empty()
            || has_port_words
            || ports.iter().all(|(_, port)| !is_number(port));
        let recurs = || {
            !corner.is_empty() && rows.iter().any(|row| row.cells.iter().any(|cell| cell == corner))
        };
        let holds_nodes = || (headed.is_some() && has_port_words) || cells().any(is_row_name);
        (is_header && !has_ends && !recurs() && holds_nodes()).then(|| Self {
            header: header.clone(),
            node,
            ports,
        })
    }

    pub(super) fn read(&self, mut rows: impl Rows<'a>, listing: &mut Listing) -> Result<()> {
        if listing.options.cost.is_some() {
            let cause =
                "a table with a column for each port has no costs; list one cable in each row";
            return Err(
                Error::at(self.header.line, cause).or_set("to count hops", [Setting::NoCost])
            );
        }
        self.account(listing);
        let (mut row, mut names_a_total) = (Row::default(), false);
        while rows.next(&mut row)? {
            if row.line == self.header.line || row.hashed || row.is_remark() {
                continue;
            }
            if row.line < self.header.line {
                listing.warnings.skip(Tidied::Title, row.line);
                continue;
            }
            if row.cells == self.header.cells {
                listing.warnings.skip(Tidied::RepeatedHeader, row.line);
                continue;
            }
            if row.cells.len() > self.header.cells.len()
                || row.cells.iter().any(|cell| cell == DATE_CELL)
            {
                let cause = "this row has a cell beyond the last port, or one that became a date";
                return Err(Error::at(row.line, cause));
            }
            // Where nodes are numbered, a row of sums names some. A real node is named by others too.
            if is_total(row.cell(self.node)) && listing.node_count() > 0 && !names_a_total {
                let mut sums = self.ports.iter().map(|&(column, _)| row.cell(column));
                if sums.all(|cell| cell.is_empty() || is_number(cell)) {
                    listing.warnings.skip(Tidied::Total, row.line);
                    continue;
                }
            }
            names_a_total |= self.ports.iter().any(|&(column, _)| is_total(row.cell(column)));
            for (column, port) in
                self.ports.iter().filter(|(column, _)| !row.cell(*column).is_empty())
            {
                let (far, far_port) = self.far_end(row.cell(*column));
                let (nodes, line) = ([row.cell(self.node), far], row.line);
                match row.struck.contains(column) {
                    true => listing.warnings.skip(Tidied::Struck, line),
                    false => listing.link(&Link {
                        nodes,
                        ports: [port, far_port],
                        line,
                        ..Link::default()
                    })?,
                }
            }
        }
        Ok(())
    }

    /// `north:2` as the node and the port of this table that has that number.
    fn far_end<'c>(&'c self, cell: &'c str) -> (&'c str, &'c str) {
        let by_number = cell.rsplit_once(':').and_then(|(node, number)| {
            let mut ports = self.ports.iter().map(|(_, port)| port.as_str());
            let has_number =
                |port: &&str| port.trim_start_matches(|c: char| !c.is_ascii_digit()) == number;
            Some((node, ports.find(has_number).filter(|_| !number.is_empty())?))
        });
        by_number.unwrap_or((cell, ""))
    }

    fn account(&self, listing: &mut Listing) {
        let headings = self.ports.iter().map(|&(column, _)| self.header.cell(column));
        listing.notes.ends =
            Some(format!("in {} and under each port", quoted(self.header.cell(self.node))));
        listing.notes.ports = Some(format!("in the headings {}", quoted_list(headings)));
        let is_unread =
            |&column: &usize| column != self.node && self.ports.iter().all(|port| port.0 != column);
        let unread = (0..self.header.cells.len()).filter(is_unread);
        listing.notes.unread_columns =
            unread.map(|column| quoted(self.header.cell(column))).collect();
    }
}

/// The port that a heading names: `3` for `Port 3`, and `uart2` or `north` as they are.
fn port_named(heading: &str) -> Option<String> {
    let stem = heading.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = &heading[stem.len()..];
    let is_side = |word: &str| is_direction(word) || is_among(word, MORE_DIRECTIONS);
    let is_lettered = || match &words(heading).collect::<Vec<_>>()[..] {
        [word, name] => names_port(word) && (name.len() == 1 || is_side(name)),
        _ => false,
    };
    match squash(stem).as_str() {
        "" if stem.is_empty() && !number.is_empty() => Some(number.to_owned()),
        "port" if !number.is_empty() => Some(number.to_owned()),
        word if has_port_word(heading) || is_lettered() || (number.is_empty() && is_side(word)) => {
            Some(heading.to_owned())
        }
        _ => None,
    }
}
