//! Files of `NAME,NUMBER` lines: the weights of nodes, and the numbers of named ports.

use std::collections::BTreeMap;

use hoplabel_encoder::Network;
use hoplabel_encoder::network::CostScale;

use crate::decimal::{Numbers, is_number, whole_number};
use crate::delimited::{best_mark, plain_rows, without_hint};
use crate::error::{Error, Result, quoted};
use crate::headings::is_cost;
use crate::options::Options;
use crate::rows::{Row, Rows, Separator, TextRows};
use crate::warnings::{Tidied, Warning, Warnings, texts};

/// A weight for each node of a network, as it was read from a file.
#[derive(Debug)]
#[non_exhaustive]
pub struct Weights {
    /// By the index of the node: its weight times `scale`, or 0 if the file leaves it out.
    pub values: Vec<u64>,
    /// The least power of ten that makes all weights whole.
    pub scale: CostScale,
    /// What was merged, dropped or guessed, for people to read.
    pub warnings: Vec<String>,
    /// The same warnings, each with the options that would settle it.
    pub detailed_warnings: Vec<Warning>,
}

pub(crate) fn weights(
    text: &str,
    network: &Network,
    options: &Options,
    mut warnings: Warnings,
) -> Result<Weights> {
    let pairs = Pairs::new(text);
    let (mut numbers, mut places) = (Numbers::default(), Vec::new());
    if pairs.separator == Separator::Byte(b';') {
        numbers.expect_decimal_commas();
    }
    let is_name = |name: &str| network.node(name).is_some() || network.find(name).is_ok();
    pairs.each(&|name| network.node(name).is_some(), &is_name, |name, weight, line| {
        let node = network.find(name).map_err(|error| Error::at(line, error))?;
        numbers.push(weight, line).map_err(|cause| {
            Error::at(line, format!("the weight {} of {} {cause}", quoted(weight), quoted(name)))
        })?;
        places.push((node, line));
        Ok(())
    })?;

    let weights = numbers.finish(options.decimal_mark)?;
    let decimals = weights.iter().map(|weight| weight.places()).max();
    let scale =
        CostScale::power_of_ten(decimals.ok_or_else(|| Error::new("the file has no weights"))?);
    let (mut values, mut lines) = (vec![0; network.node_count()], vec![0; network.node_count()]);
    for (weight, (node, line)) in weights.into_iter().zip(places) {
        let Some((value, true)) = weight.scaled(scale.exponent()) else {
            let cause = format!(
                "the weight {weight} does not fit in 64 bits once all are multiplied by {scale}; \
                 round the weights"
            );
            return Err(Error::at(line, cause));
        };
        if lines[node] != 0 && values[node] != value {
            let (name, other) = (quoted(network.name(node)), lines[node]);
            return Err(Error::at(
                line,
                format!("{name} has another weight on line {other}; keep one"),
            ));
        }
        warnings.count(Tidied::RepeatedNode, usize::from(lines[node] != 0));
        (values[node], lines[node]) = (value, line);
    }
    let detailed_warnings = warnings.finish();
    Ok(Weights { values, scale, warnings: texts(&detailed_warnings), detailed_warnings })
}

pub(crate) fn port_numbers(text: &str) -> Result<BTreeMap<String, u16>> {
    let mut numbers = BTreeMap::new();
    Pairs::new(text).each(&|_| false, &|_| false, |name, text, line| {
        let number = whole_number(text).and_then(|number| u16::try_from(number).ok());
        let cause = || format!("{} is not a port number from 0 to {}", quoted(text), u16::MAX);
        let number = number.ok_or_else(|| Error::at(line, cause()))?;
        if *numbers.entry(name.to_owned()).or_insert(number) != number {
            return Err(Error::at(line, format!("{} has another number above", quoted(name))));
        }
        Ok(())
    })?;
    Ok(numbers)
}

struct Pairs<'a> {
    text: &'a str,
    separator: Separator,
}

impl<'a> Pairs<'a> {
    fn new(text: &'a str) -> Self {
        let (text, hint) = without_hint(text);
        let fits = |row: &Row| row.cells.len() >= 2 && row.cells.iter().any(|cell| is_number(cell));
        let score = |separator| plain_rows(text, separator).into_iter().filter(fits).count();
        let mark = Separator::Byte(best_mark(text, fits));
        let is_spaced = score(Separator::Spaces) > score(mark);
        Self { text, separator: hint.unwrap_or(if is_spaced { Separator::Spaces } else { mark }) }
    }

    /// Visits each name with its number and line. `is_id` and `is_name` tell known names from
    /// comments and headings; the first is asked often and must be quick.
    fn each(
        &self,
        is_id: &dyn Fn(&str) -> bool,
        is_name: &dyn Fn(&str) -> bool,
        mut visit: impl FnMut(&str, &str, u32) -> Result<()>,
    ) -> Result<()> {
        const MOST_TITLES: usize = 32;
        let (mut rows, mut row) = (TextRows::new(self.text, self.separator), Row::default());
        let (mut columns, mut width, mut titles) = ([0, 1], 2, MOST_TITLES);
        while rows.next(&mut row)? {
            self.rejoin(&mut row, width, is_id);
            let [name, number] = columns.map(|column| row.cell(column));
            if (row.hashed || row.is_remark()) && !is_id(name) {
                continue;
            }
            if titles > 0 && !row.cells.iter().any(|cell| is_number(cell)) && !is_name(name) {
                titles -= 1;
                width = row.cells.len().max(2);
                let weight = row.cells.iter().position(|cell| is_cost(cell)).unwrap_or(1);
                let node = row.cells.iter().position(|cell| cell.eq_ignore_ascii_case("node"));
                columns = [node.unwrap_or(usize::from(weight == 0)), weight];
                if columns[0] == weight {
                    columns[1] = 0;
                }
                continue;
            }
            titles = 0;
            if row.cells.len() > width || name.is_empty() || number.is_empty() {
                let cause =
                    "expected a name and a number; put quotes around one that holds the separator";
                return Err(Error::at(row.line, cause));
            }
            visit(name, number, row.line)?;
        }
        Ok(())
    }

    /// Mends `3,4,10`, where the cell `3,4` of a map has no quotes.
    fn rejoin(&self, row: &mut Row, width: usize, is_id: &dyn Fn(&str) -> bool) {
        let glue = match self.separator {
            Separator::Byte(mark) => char::from(mark).to_string(),
            Separator::Spaces => " ".to_owned(),
        };
        if let [name @ .., _] = &row.cells[..]
            && width == 2
            && name.len() > 1
            && is_id(&name.join(&glue))
        {
            let (joined, parts) = (name.join(&glue), name.len());
            row.cells.splice(..parts, [joined.into()]);
        }
    }
}
