//! Nodes and links as a file lists them, and the steps from there to a clean network.

mod costs;
mod lookalikes;
mod nodes;
mod ports;
mod repeats;

use hoplabel_encoder::network::{BuildError, Builder, Plug};
use hoplabel_encoder::{Network, NodeId};

use nodes::Nodes;
use ports::{Port, PortNames};

use crate::Topology;
use crate::decimal::Numbers;
use crate::error::{Error, Result, quoted, quoted_list};
use crate::fields::NodeFields;
use crate::limits;
use crate::options::Options;
use crate::remedy::{Setting, Side};
use crate::warnings::{Tidied, Warnings, texts};

/// A link as text. What the file does not give is empty.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Link<'a> {
    pub nodes: [&'a str; 2],
    pub ports: [&'a str; 2],
    pub cost: &'a str,
    pub line: u32,
}

/// A link with its names looked up.
#[derive(Debug, Clone, Copy)]
struct Record {
    nodes: [NodeId; 2],
    ports: [Option<Port>; 2],
    line: u32,
}

pub(crate) struct Listing<'o> {
    pub options: &'o Options,
    pub warnings: Warnings,
    nodes: Nodes,
    port_names: PortNames,
    records: Vec<Record>,
    /// One for each record, if distance is by cost.
    costs: Numbers,
    /// The first few attributes of links, to offer if the one for the cost is missing.
    fields: Vec<String>,
}

impl<'o> Listing<'o> {
    pub(crate) fn new(options: &'o Options) -> Self {
        Self {
            options,
            warnings: Warnings::default(),
            nodes: Nodes::default(),
            port_names: PortNames::default(),
            records: Vec::new(),
            costs: Numbers::default(),
            fields: Vec::new(),
        }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.count()
    }

    /// The node of this name. Nodes are numbered in the order in which they were first named.
    pub(crate) fn find(&self, name: &str) -> Option<NodeId> {
        self.nodes.find(name)
    }

    /// The node of this name, which is added if it is new.
    pub(crate) fn mention(&mut self, name: &str, line: u32) -> Result<NodeId> {
        self.nodes.mention(name, line)
    }

    /// Adds a node from the file's list of nodes.
    pub(crate) fn declare(&mut self, name: &str, fields: &NodeFields, line: u32) -> Result<()> {
        let node = self.mention(name, line)?;
        self.warnings.count(Tidied::RepeatedNode, usize::from(!self.nodes.declare(node)));
        self.describe(node, fields, line)
    }

    pub(crate) fn describe(&mut self, node: NodeId, fields: &NodeFields, line: u32) -> Result<()> {
        self.nodes.describe(node, fields).map_err(|error| Error::at(line, error))
    }

    /// Notes a frame around nodes, which is a node itself only if a link names it.
    pub(crate) fn group(&mut self, name: String) {
        self.nodes.groups.push(name);
    }

    pub(crate) fn expect_decimal_commas(&mut self) {
        self.costs.expect_decimal_commas();
    }

    pub(crate) fn saw_field(&mut self, key: &str) {
        const KEPT: usize = 16;
        let is_wanted = self.options.cost.is_some() && self.fields.len() < KEPT;
        if is_wanted && !self.fields.iter().any(|field| field == key) {
            self.fields.push(key.to_owned());
        }
    }

    pub(crate) fn link(&mut self, link: &Link) -> Result<()> {
        let [from, to] = link.nodes;
        if from.is_empty() || to.is_empty() {
            return self.incomplete_link("the link", link.nodes, link.line);
        }
        let nodes = [self.mention(from, link.line)?, self.mention(to, link.line)?];
        self.link_nodes(nodes, link)
    }

    /// Refuses or drops a link that lacks an end. `subject` is what the message calls it.
    pub(crate) fn incomplete_link(
        &mut self,
        subject: &str,
        nodes: [&str; 2],
        line: u32,
    ) -> Result<()> {
        let known = nodes.into_iter().find(|name| !name.is_empty());
        if self.options.skip_incomplete {
            self.warnings.count(Tidied::IncompleteLink, 1);
            return known.map_or(Ok(()), |name| self.mention(name, line).map(drop));
        }
        let lack = match (known, nodes[0].is_empty()) {
            (Some(name), true) => format!("has only one end, {}, and no source", quoted(name)),
            (Some(name), false) => format!("has only one end, {}, and no target", quoted(name)),
            (None, _) => "names neither of its ends".to_owned(),
        };
        let mut error = Error::at(line, format!("{subject} {lack}; complete it"));
        if known.is_none() {
            let columns = Side::BOTH.map(|side| Setting::NodeColumn(side, None));
            error = error.or_set("to say where the ends are", columns);
        }
        Err(error.or_set("to leave out such links", [Setting::SkipIncomplete]))
    }

    /// Adds `link` between `nodes`, whatever names it holds.
    pub(crate) fn link_nodes(&mut self, nodes: [NodeId; 2], link: &Link) -> Result<()> {
        limits::check_cable_count(self.records.len() + 1, link.line)?;
        let mut record = Record { nodes, ports: [None; 2], line: link.line };
        if !self.options.ignore_ports {
            for (port, text) in record.ports.iter_mut().zip(link.ports) {
                *port = self.port_names.port(text, link.line)?;
            }
        }
        if nodes[0] == nodes[1] && record.ports[0] == record.ports[1] {
            self.warnings.count(Tidied::SelfLoop, 1);
            return Ok(());
        }
        if let Some(field) = &self.options.cost {
            self.read_cost(field, link.cost, &record)?;
        }
        self.records.push(record);
        Ok(())
    }

    fn read_cost(&mut self, field: &str, text: &str, record: &Record) -> Result<()> {
        let fault = if text.trim().is_empty() {
            let mut fault = format!("has no cost: the field {} is missing", quoted(field));
            let is_known = self.fields.iter().any(|known| known.eq_ignore_ascii_case(field));
            if !is_known && !self.fields.is_empty() {
                fault += &format!(" (the links so far have {})", quoted_list(&self.fields));
            }
            fault
        } else {
            match self.costs.push(text, record.line) {
                Ok(cost) if !cost.is_zero() => return Ok(()),
                Ok(_) => format!("has the cost {}, which is zero", quoted(text)),
                Err(cause) => format!("has the cost {}, which {cause}", quoted(text)),
            }
        };
        let link = record.title(&self.nodes.builder);
        let cause = format!("{link} {fault}; give every link a cost above zero");
        Err(Error::at(record.line, cause).or_set("to count hops", [Setting::NoCost]))
    }

    pub(crate) fn finish(self) -> Result<Topology> {
        let Self { options, mut warnings, nodes, port_names, mut records, costs, .. } = self;
        if nodes.count() == 0 {
            return Err(Error::new("the file has no nodes and no cables"));
        }
        let mut builder = nodes.finish(&mut warnings);
        let mut costs = costs.finish(options.decimal_mark)?;
        repeats::merge(&mut records, &mut costs, &builder, options.two_costs, &mut warnings)?;
        let costs = costs::scale(costs, &records, &mut builder, options, &mut warnings)?;
        let ports = port_names.number(&records, options.port_numbers.as_ref(), &mut warnings)?;

        let has_ports = ports::warn_of_gaps(&records, &mut warnings);

        builder.reserve_cables(records.len());
        for (index, record) in records.iter().enumerate() {
            let [a, b] = [0, 1].map(|end| {
                let (node, port) = (record.nodes[end], record.ports[end]);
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
        let network = builder.build().map_err(|error| match error {
            BuildError::PortInUse { node, port, cables, sides, .. } => {
                ports.in_use(&node, port, cables.map(|cable| records[cable]), sides)
            }
            error => Error::new(error),
        })?;
        warn_of_hidden_labels(&network, &mut warnings);
        let detailed_warnings = warnings.finish();
        Ok(Topology { network, warnings: texts(&detailed_warnings), detailed_warnings })
    }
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

impl Record {
    /// What a message calls it.
    fn title(&self, builder: &Builder) -> String {
        let [from, to] = self.nodes.map(|node| quoted(builder.name(node)));
        format!("the link from {from} to {to}")
    }
}
