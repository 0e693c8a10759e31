//! The steps from all that a file lists to a clean network.

use hoplabel_encoder::Network;
use hoplabel_encoder::network::{BuildError, Plug};

use super::draft::Draft;
use super::{aliases, costs, lists, plugs, ports, repeats, unlikely};
use crate::account::{Account, Notes};
use crate::error::{Error, Result, quoted};
use crate::options::Options;
use crate::remedy::{Setting, Side};
use crate::warnings::{Warning, Warnings, texts};

/// A network as it was read from a file.
#[derive(Debug)]
#[non_exhaustive]
pub struct Topology {
    /// The nodes and cables.
    pub network: Network,
    /// What was merged, dropped or guessed, for people to read.
    pub warnings: Vec<String>,
    /// The same warnings, each with the options that would settle it.
    pub detailed_warnings: Vec<Warning>,
    /// How the file was read.
    pub account: Account,
}

/// What the reader found out beside the links.
pub(super) struct Findings {
    pub notes: Notes,
    pub guesses: bool,
    pub expects_lists: bool,
    pub unread_port: Option<(String, u32)>,
    pub cables_are_named: bool,
}

pub(super) fn network(
    mut draft: Draft,
    mut findings: Findings,
    options: &Options,
    mut warnings: Warnings,
) -> Result<Topology> {
    if draft.nodes.count() == 0 {
        return Err(Error::new("the file has no nodes and no cables"));
    }
    // A format that has nodes of its own has made one of each such name.
    let no_nodes: Vec<_> =
        options.no_cable.iter().filter_map(|name| draft.nodes.find(name)).collect();
    if !no_nodes.is_empty() {
        draft.remove_nodes(no_nodes);
    }
    take_names_apart(&mut draft, &mut findings, options, &mut warnings)?;
    let has_ports = draft.records.iter().any(|record| record.ports != [None; 2]);
    if let Some((key, line)) = findings.unread_port.filter(|_| !has_ports && !options.ignore_ports)
    {
        let doubt = Error::at(
            line,
            format!("the attribute {} looks like a port, and was not read", quoted(&key)),
        )
        .or_set(
            "to name the attribute for each end",
            Side::BOTH.map(|side| Setting::PortColumn(side, None)),
        )
        .or_set("to number the ports anew", [Setting::IgnorePorts]);
        warnings.doubt(doubt)?;
    }
    unlikely::doubt(&draft, &mut warnings)?;

    let network = build(draft, findings.cables_are_named, has_ports, options, &mut warnings)?;
    warn_of_hidden_labels(&network, &mut warnings);
    let mut notes = findings.notes;
    notes.cost = notes.cost.or_else(|| Some(format!("in {}", quoted(options.cost.as_ref()?))));
    let account = notes.finish(has_ports, warnings.skipped_rows());
    let detailed_warnings = warnings.finish();
    Ok(Topology { network, warnings: texts(&detailed_warnings), detailed_warnings, account })
}

/// Finds the names that are several nodes, a node and its port, or another node's second name.
fn take_names_apart(
    draft: &mut Draft,
    findings: &mut Findings,
    options: &Options,
    warnings: &mut Warnings,
) -> Result<()> {
    if findings.guesses || options.list_separator.is_some() {
        lists::split(draft, options.list_separator, findings.expects_lists, warnings)?;
    }
    if (findings.guesses || options.port_separator.is_some())
        && let Some(example) = plugs::split(draft, options.port_separator)?
    {
        findings.notes.ports = Some("inside the ends".to_owned());
        if options.port_separator.is_none() {
            warnings.guessed(format!("read an end such as {example}"));
        }
        if options.ignore_ports {
            draft.records.iter_mut().for_each(|record| record.ports = [None; 2]);
        }
    }
    if findings.guesses {
        aliases::merge_hosts(draft, warnings)?;
        aliases::merge_ports(draft, warnings);
    }
    Ok(())
}

fn build(
    Draft { nodes, port_names, mut records, mut costs }: Draft,
    cables_are_named: bool,
    has_ports: bool,
    options: &Options,
    warnings: &mut Warnings,
) -> Result<Network> {
    let mut builder = nodes.finish(warnings)?;
    repeats::merge(
        &mut records,
        &mut costs,
        &builder,
        options.two_costs,
        cables_are_named,
        warnings,
    )?;
    let costs = costs::scale(costs, &records, &mut builder, options, warnings)?;
    let ports = port_names.number(&records, options.port_numbers.as_ref(), warnings)?;
    ports::warn_of_gaps(&records, &builder, warnings);

    builder.reserve_cables(records.len());
    for (index, record) in records.iter().enumerate() {
        let [a, b] = record.plugs().map(|(node, port, _)| {
            let port_name = port.map_or("", |port| ports.name(port));
            Plug { node, port: port.map(|port| ports.number(port)), port_name }
        });
        let cost = costs.get(index).copied().unwrap_or(1);
        builder.cable(a, b, cost).map_err(|error| Error::at(record.line, error))?;
    }
    // Only ports can be at fault from here on.
    if !has_ports {
        records = Vec::new();
    }
    builder.build().map_err(|error| match error {
        BuildError::PortInUse { node, port, cables, sides, .. } => {
            ports.in_use(&node, port, cables.map(|cable| records[cable]), sides)
        }
        error => Error::new(error),
    })
}

/// networkx numbers the nodes of a GML file anew, and keeps their own numbers as labels.
fn warn_of_hidden_labels(network: &Network, warnings: &mut Warnings) {
    let hidden = network.nodes().find_map(|node| {
        let label = network.display_label(node)?;
        network.node(label).is_some_and(|other| other != node).then_some((node, label))
    });
    if let Some((node, label)) = hidden {
        warnings.push(format!(
            "the node {} is labelled {}, which is another node's id; commands go by the id",
            quoted(network.name(node)),
            quoted(label)
        ));
    }
}
