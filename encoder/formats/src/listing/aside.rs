//! Links that may be no cables: free ports, totals, and cables that carry no traffic.
//!
//! Only the rest of the file shows whether `spare` or `Total` is a node, so they wait for its end.

use std::collections::BTreeMap;

use super::nodes::Nodes;
use super::record::Link;
use crate::decimal::is_number;
use crate::error::{Error, Result, quoted};
use crate::options::Options;
use crate::remedy::Setting;
use crate::units;
use crate::vocabulary::{Placeholder, is_power_port, is_signature, is_total, placeholder};
use crate::warnings::{Tidied, Warnings};

/// A [`Link`] that owns its text.
#[derive(Debug, Clone)]
pub(super) struct Suspect {
    nodes: [Box<str>; 2],
    ports: [Box<str>; 2],
    rest: [Box<str>; 3],
    idle: Option<Tidied>,
    line: u32,
}

impl Suspect {
    /// The link, if it needs a second look.
    pub(super) fn of(link: &Link, options: &Options) -> Option<Self> {
        let is_odd = |name: &&str| {
            placeholder_in(name, options).is_some() || (!options.literal && is_footer(name))
        };
        let is_power = link.ports.into_iter().any(is_power_port);
        let idle = link.idle.or(is_power.then_some(Tidied::NoData)).filter(|_| !options.literal);
        (idle.is_some() || link.nodes.iter().any(is_odd)).then(|| Self {
            nodes: link.nodes.map(Box::from),
            ports: link.ports.map(Box::from),
            rest: [link.cost, link.unit, link.id].map(Box::from),
            idle,
            line: link.line,
        })
    }

    pub(super) fn link(&self) -> Link<'_> {
        let [nodes, ports] = [&self.nodes, &self.ports].map(|pair| pair.each_ref().map(|it| &**it));
        let [cost, unit, id] = self.rest.each_ref().map(|it| &**it);
        Link { nodes, ports, cost, unit, id, idle: None, line: self.line }
    }

    fn has_port(&self, end: usize) -> bool {
        !self.ports[end].is_empty() && placeholder(&self.ports[end]).is_none()
    }
}

fn is_footer(name: &str) -> bool {
    is_total(name) || is_signature(name)
}

fn placeholder_in(name: &str, options: &Options) -> Option<Placeholder> {
    match options.no_cable.iter().any(|given| given == name) {
        true => Some(Placeholder::Sure),
        false => placeholder(name).filter(|_| !options.literal),
    }
}

/// What the file has besides the suspects.
pub(super) struct Others<'a> {
    pub nodes: &'a Nodes,
    pub links: usize,
    pub last_line: u32,
}

/// Gives those of the `suspects` that are cables after all, and accounts for the rest.
pub(super) fn settle(
    mut suspects: Vec<Suspect>,
    others: &Others<'_>,
    options: &Options,
    warnings: &mut Warnings,
) -> Result<Vec<Suspect>> {
    // A network that is all planned, or all power lines, is the one that is meant.
    let is_any = |kind| suspects.iter().any(|suspect| suspect.idle == Some(kind));
    let has_live = others.links > 0 || suspects.iter().any(|suspect| suspect.idle.is_none());
    let meant = [Tidied::Planned, Tidied::NoData, Tidied::Retired]
        .into_iter()
        .find(|&kind| !has_live && is_any(kind));
    skip_if(&mut suspects, warnings, |suspect| suspect.idle.filter(|&idle| Some(idle) != meant));

    let mut uses: BTreeMap<Box<str>, Vec<(Suspect, usize)>> = BTreeMap::new();
    for (suspect, end) in suspects.iter().flat_map(|suspect| [(suspect, 0), (suspect, 1)]) {
        let name = &suspect.nodes[end];
        if placeholder_in(name, options).is_some() || is_footer(name) {
            uses.entry(name.clone()).or_default().push((suspect.clone(), end));
        }
    }
    let mut verdicts = BTreeMap::new();
    for (name, uses) in &uses {
        let is_given = options.no_cable.iter().any(|given| **given == **name);
        let verdict = match placeholder_in(name, options) {
            _ if is_given => Some(Tidied::FreePort),
            _ if others.nodes.find(name).is_some() => None,
            Some(kind) => is_free_port(name, kind, uses, warnings)?.then_some(Tidied::FreePort),
            None => {
                uses.iter().all(|(row, end)| is_sum(row, *end, others)).then_some(Tidied::Total)
            }
        };
        verdicts.extend(verdict.map(|verdict| (name, verdict)));
    }
    skip_if(&mut suspects, warnings, |suspect| {
        suspect.nodes.iter().find_map(|name| verdicts.get(name).copied())
    });
    Ok(suspects)
}

fn skip_if(
    suspects: &mut Vec<Suspect>,
    warnings: &mut Warnings,
    reason: impl Fn(&Suspect) -> Option<Tidied>,
) {
    suspects.retain(|suspect| {
        reason(suspect).map(|reason| warnings.skip(reason, suspect.line)).is_none()
    });
}

/// Whether `name`, which stands at these ends of these links, means that there is no cable.
fn is_free_port(
    name: &str,
    kind: Placeholder,
    uses: &[(Suspect, usize)],
    warnings: &mut Warnings,
) -> Result<bool> {
    let has_own_ports = uses.iter().all(|(link, end)| link.has_port(*end));
    let is_portless = uses.iter().all(|(link, end)| !link.has_port(*end));
    let faces_ports = uses.iter().all(|(link, end)| link.has_port(1 - end));
    let is_on_one_side = uses.iter().all(|(_, end)| *end == uses[0].1);
    let is_doubtful = match kind {
        Placeholder::Sure => return Ok(true),
        _ if has_own_ports => false,
        _ if is_portless && faces_ports && is_on_one_side => return Ok(true),
        Placeholder::Likely if is_portless && is_on_one_side => return Ok(true),
        Placeholder::Likely => true,
        // `x` is the usual name for a node in an example.
        Placeholder::Possible => is_on_one_side && uses.len() > 1 && name.len() > 1,
    };
    if is_doubtful {
        warnings.doubt(placeholder_hub(name, uses.len(), uses[0].0.line))?;
    }
    Ok(false)
}

pub(super) fn placeholder_hub(name: &str, links: usize, line: u32) -> Error {
    let cause = format!(
        "{} reads like a placeholder for no cable, but would be a node with {links} links, \
         through which routes could pass",
        quoted(name)
    );
    Error::at(line, cause)
        .or_set("if it stands for no cable", [Setting::NoCable])
        .or_set("if it is a node", [Setting::Literal])
}

/// Whether the row, whose word for a total is at this `end`, sums others up.
fn is_sum(row: &Suspect, end: usize, others: &Others<'_>) -> bool {
    let other = &*row.nodes[1 - end];
    let is_figure = is_number(units::split(other).0) || other.starts_with('=');
    let is_figure = is_figure || (is_signature(&row.nodes[end]) && row.line > others.last_line);
    let is_count = other.parse() == Ok(others.links) && row.line > others.last_line;
    other.is_empty()
        || is_total(other)
        || is_count
        || (is_figure && others.nodes.find(other).is_none())
}
