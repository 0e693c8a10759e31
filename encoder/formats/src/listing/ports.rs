//! Ports as a file gives them, and the rule that turns their names into numbers.
//!
//! A name has one number in the whole network. Plain numbers keep theirs. Then each name, in order,
//! takes the number that it ends in, if that is free on all nodes that have the name. Then each
//! name that is left takes the lowest number that is free on all of them.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use hoplabel_encoder::NodeId;
use hoplabel_encoder::limits::MAX_PORTS;
use hoplabel_encoder::network::Builder;
use unicode_normalization::UnicodeNormalization;

use super::lookalikes;
use super::record::{Port, Record};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::remedy::Setting;
use crate::warnings::{Warnings, counted};

#[derive(Default)]
pub(super) struct PortNames {
    indexes: HashMap<Box<str>, usize>,
    /// Each with the line of its first use.
    names: Vec<(Box<str>, u32)>,
}

impl PortNames {
    /// The port that `text` names; none if it is empty.
    pub(super) fn port(&mut self, text: &str, line: u32) -> Result<Option<Port>> {
        if text.is_empty() {
            return Ok(None);
        }
        if let Ok(number) = text.parse::<u16>() {
            return Ok(Some(Port::new(number.into())));
        }
        if let Some(index) = self.indexes.get(text) {
            return Ok(Some(Port::new(MAX_PORTS + index)));
        }
        limits::check_length(text, line)?;
        if let Some(number) = as_integer(text) {
            let cause = || format!("the port {} is not between 0 and {}", quoted(text), u16::MAX);
            let number: u16 = number.parse().map_err(|_| Error::at(line, cause()))?;
            return Ok(Some(Port::new(number.into())));
        }
        self.indexes.insert(text.into(), self.names.len());
        self.names.push((text.into(), line));
        Ok(Some(Port::new(MAX_PORTS + self.names.len() - 1)))
    }

    /// Empty for a plain number.
    pub(super) fn name(&self, port: Port) -> &str {
        port.number().err().map_or("", |index| &self.names[index].0)
    }

    /// Gives every name a number, from `map` if there is one.
    pub(super) fn number(
        self,
        records: &[Record],
        map: Option<&BTreeMap<String, u16>>,
        warnings: &mut Warnings,
    ) -> Result<Ports> {
        let names = self.names;
        let numbers = match map {
            _ if names.is_empty() => Vec::new(),
            None => by_rule(&names, records, warnings)?,
            Some(map) => {
                let mapped = |(name, line): &(Box<str>, u32)| {
                    let cause = || format!("the port map has no number for {}", quoted(name));
                    map.get(&**name).copied().ok_or_else(|| Error::at(*line, cause()))
                };
                names.iter().map(mapped).collect::<Result<_>>()?
            }
        };
        // A spelling that was merged into another is in no record any more.
        let mut is_used = vec![false; names.len()];
        let ports = records.iter().flat_map(|record| record.ports).flatten();
        ports.filter_map(|port| port.number().err()).for_each(|index| is_used[index] = true);
        let used: Vec<_> = names.iter().zip(is_used).filter(|&(_, is_used)| is_used).collect();
        lookalikes::warn("port", used.len(), |index| &used[index].0.0, warnings);
        Ok(Ports { names, numbers })
    }
}

/// If only some ends have a port, the others' numbers may not be the real ones.
pub(super) fn warn_of_gaps(records: &[Record], builder: &Builder, warnings: &mut Warnings) {
    let gaps = records.iter().flat_map(|record| record.ports).filter(Option::is_none).count();
    let has_ports = gaps < 2 * records.len();
    let first = records.iter().find(|record| record.ports.contains(&None));
    let Some(first) = first.filter(|_| has_ports) else { return };
    let text = format!(
        "chose a free port for {} without one, first on line {}",
        counted(gaps, "cable end"),
        first.line
    );
    // One name that never has a port, where all others have, may be a placeholder in any language.
    let node = first.nodes[usize::from(first.ports[0].is_some())];
    let mut plugs = records.iter().flat_map(Record::plugs);
    if gaps > 1 && plugs.all(|(at, port, _)| (at == node) == port.is_none()) {
        warnings
            .push(format!("{text}; all are at {}", quoted(builder.name(node))))
            .or_set("if that stands for no cable", [Setting::NoCable]);
    } else {
        warnings.push(text);
    }
}

/// The digits and sign of `3.0`, `-1` or `３`, which are numbers and no names.
fn as_integer(text: &str) -> Option<String> {
    let plain: String = text.nfkc().collect();
    let (whole, fraction) = plain.split_once(['.', ',']).unwrap_or((&plain, ""));
    let digits = whole.strip_prefix(['-', '+']).unwrap_or(whole);
    let is_integer = !digits.is_empty()
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && fraction.bytes().all(|byte| byte == b'0');
    is_integer.then(|| whole.to_owned())
}

/// `swp12` as `swp` and 12.
fn split_number(name: &str) -> (&str, Option<u16>) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem, name[stem.len()..].parse().ok())
}

fn by_rule(
    names: &[(Box<str>, u32)],
    records: &[Record],
    warnings: &mut Warnings,
) -> Result<Vec<u16>> {
    let mut taken = Taken::default();
    let mut users = vec![Vec::new(); names.len()];
    for (node, port) in records.iter().flat_map(|record| record.nodes.into_iter().zip(record.ports))
    {
        match port.map(Port::number) {
            Some(Ok(number)) => taken.take(&[node], number),
            Some(Err(name)) => users[name].push(node),
            None => {}
        }
    }
    let mut order: Vec<_> = (0..names.len()).collect();
    order.sort_by_cached_key(|&index| (split_number(&names[index].0), &names[index].0));

    let mut numbers = vec![0; names.len()];
    order.retain(|&index| {
        let wanted = split_number(&names[index].0).1;
        let Some(number) = wanted.filter(|&number| taken.is_free(&users[index], number)) else {
            return true;
        };
        taken.take(&users[index], number);
        numbers[index] = number;
        false
    });
    for &index in &order {
        let (name, line) = &names[index];
        numbers[index] = taken.lowest_free(&users[index]).ok_or_else(|| {
            let cause =
                format!("no number up to {} is free for the port {}", u16::MAX, quoted(name));
            Error::at(*line, cause)
        })?;
        taken.take(&users[index], numbers[index]);
    }

    let mut moved = order.iter().filter(|&&index| split_number(&names[index].0).1.is_some());
    if let Some(&first) = moved.next() {
        warnings
            .push(format!(
                "renumbered {} whose final number another port has: {} is port {}",
                counted(1 + moved.count(), "port name"),
                quoted(&names[first].0),
                numbers[first],
            ))
            .or_set("to choose other numbers", [Setting::PortNumbers]);
    }
    Ok(numbers)
}

/// The numbers in use at each node.
#[derive(Default)]
struct Taken {
    ports: HashSet<(NodeId, u16)>,
    /// For a node, a number below which none is free, so that no search starts from 0 again.
    floors: HashMap<NodeId, u16>,
}

impl Taken {
    fn is_free(&self, nodes: &[NodeId], number: u16) -> bool {
        nodes.iter().all(|&node| !self.ports.contains(&(node, number)))
    }

    fn take(&mut self, nodes: &[NodeId], number: u16) {
        self.ports.extend(nodes.iter().map(|&node| (node, number)));
    }

    fn next_free(&self, node: NodeId, from: u16) -> Option<u16> {
        (from..=u16::MAX).find(|&number| self.is_free(&[node], number))
    }

    fn lowest_free(&mut self, nodes: &[NodeId]) -> Option<u16> {
        let mut number = 0;
        for &node in nodes {
            let floor = self.next_free(node, self.floors.get(&node).copied().unwrap_or(0))?;
            self.floors.insert(node, floor);
            number = number.max(floor);
        }
        loop {
            let higher = nodes.iter().try_fold(number, |from, &node| self.next_free(node, from))?;
            if std::mem::replace(&mut number, higher) == higher {
                return Some(number);
            }
        }
    }
}

/// The name and the number of every port.
pub(super) struct Ports {
    names: Vec<(Box<str>, u32)>,
    numbers: Vec<u16>,
}

impl Ports {
    /// Empty for a plain number.
    pub(super) fn name(&self, port: Port) -> &str {
        port.number().err().map_or("", |index| &self.names[index].0)
    }

    pub(super) fn number(&self, port: Port) -> u16 {
        port.number().unwrap_or_else(|index| self.numbers[index])
    }

    /// The error for two `records` that have port `number` of `node` at their `sides`.
    pub(super) fn in_use(
        &self,
        node: &str,
        number: u16,
        records: [Record; 2],
        sides: [usize; 2],
    ) -> Error {
        let [a, b] = [0, 1].map(|at| {
            match records[at].ports[sides[at]].map_or("", |port| self.name(port)) {
                "" => number.to_string(),
                name => quoted(name),
            }
        });
        let (node, other) = (quoted(node), records[0].line);
        if a == b {
            let cause = format!(
                "port {a} of {node} is used for two cables, here and on line {other}; correct one, \
                 or if {node} is a patch panel, list each run through it as one cable"
            );
            return Error::at(records[1].line, cause)
                .or_set("to number the ports anew", [Setting::IgnorePorts]);
        }
        let cause = format!(
            "{node} has the ports {a} (line {other}) and {b}, and the port map makes both {number}"
        );
        Error::at(records[1].line, cause)
    }
}
