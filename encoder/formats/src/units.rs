//! Costs that come with a unit, such as `2.5 m`.

use crate::decimal::{Decimal, is_number};
use crate::error::{Error, Result, quoted};
use crate::vocabulary::is_among;

/// A unit that can be converted: it is `digits × 10^exponent` of its `base`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Unit {
    base: &'static str,
    digits: u64,
    exponent: i16,
}

const METRES: &str = "metres";
const MILLISECONDS: &str = "milliseconds";

const UNITS: &[(&str, &str, u64, i16)] = &[
    ("mm millimeter millimeters millimetre millimetres мм", METRES, 1, -3),
    ("cm centimeter centimeters centimetre centimetres zentimeter см", METRES, 1, -2),
    ("m meter meters metre metres mètre mètres metro metros metri м", METRES, 1, 0),
    ("km kilometer kilometers kilometre kilometres км", METRES, 1, 3),
    ("in inch inches \" ″", METRES, 254, -4),
    ("ft foot feet ' ′", METRES, 3048, -4),
    ("yd yard yards", METRES, 9144, -4),
    ("mi mile miles", METRES, 1_609_344, -3),
    ("ns nanosecond nanoseconds", MILLISECONDS, 1, -6),
    ("us µs μs usec microsecond microseconds", MILLISECONDS, 1, -3),
    ("ms msec millisecond milliseconds мс", MILLISECONDS, 1, 0),
    ("s sec second seconds", MILLISECONDS, 1, 3),
];

fn unit(name: &str) -> Option<Unit> {
    let name = name.trim_end_matches('.').to_lowercase();
    let found = UNITS.iter().find(|unit| is_among(&name, unit.0));
    found.map(|&(_, base, digits, exponent)| Unit { base, digits, exponent })
}

pub(crate) fn is_known(name: &str) -> bool {
    unit(name).is_some()
}

/// Whether these are all lengths or all times, and not all the same.
pub(crate) fn are_of_one_quantity<'a>(names: impl Iterator<Item = &'a str>) -> bool {
    let units: Vec<_> = names.map(unit).collect::<Option<_>>().unwrap_or_default();
    units.iter().all(|unit| unit.base == units[0].base)
        && units.iter().any(|&unit| unit != units[0])
}

/// `2.5 m` as `2.5` and `m`. Text that does not end in a unit has an empty one.
pub(crate) fn split(text: &str) -> (&str, &str) {
    let is_of_unit = |c: char| c.is_alphabetic() || "\"'″′/.€$£".contains(c);
    let number = text.trim().trim_end_matches(is_of_unit);
    let name = &text.trim()[number.len()..];
    // `2k` and `2M` may be thousands and millions.
    let is_multiplier = matches!(name, "k" | "K" | "M" | "G");
    if name.is_empty() || name == "." || is_multiplier || !is_number(number) {
        return (text, "");
    }
    (number.trim_end(), name)
}

/// The unit of each cost of a file.
#[derive(Debug, Default)]
pub(crate) struct Units {
    /// The different units, each with the line of its first use. An empty one stands for none.
    names: Vec<(String, u32)>,
    /// For each cost, an index into the names.
    uses: Vec<u8>,
}

impl Units {
    pub(crate) fn push(&mut self, name: &str, line: u32) -> Result<()> {
        let is_same = |(known, _): &(String, u32)| {
            known == name || unit(known).is_some_and(|known| unit(name) == Some(known))
        };
        let index = self.names.iter().position(is_same).unwrap_or(self.names.len());
        if let Some((first, first_line)) = self.names.first().filter(|_| index == self.names.len())
        {
            let [a, b] = [first, name].map(|name| unit(name).map(|unit| unit.base));
            if a.is_none() || a != b {
                let [here, there] = [name, first].map(|name| match name {
                    "" => "no unit".to_owned(),
                    name => format!("the unit {}", quoted(name)),
                });
                let cause = format!(
                    "this cost has {here}, and that on line {first_line} has {there}; give all \
                     costs in one unit"
                );
                return Err(Error::at(line, cause));
            }
        }
        if index == self.names.len() {
            self.names.push((name.to_owned(), line));
        }
        self.uses.push(index as u8);
        Ok(())
    }

    /// Brings costs of several units to one, and names that. Costs of one unit stay as they are.
    pub(crate) fn convert(&self, costs: &mut [Decimal]) -> Option<&'static str> {
        let units: Vec<_> = self.names.iter().filter_map(|(name, _)| unit(name)).collect();
        let base = units.get(1)?.base;
        for (cost, &index) in costs.iter_mut().zip(&self.uses) {
            let Unit { digits, exponent, .. } = units[usize::from(index)];
            *cost = cost.times(digits, exponent);
        }
        Some(base)
    }
}
