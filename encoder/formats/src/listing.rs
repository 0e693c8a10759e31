//! Nodes and links as a file lists them, and the steps from there to a clean network.

mod aliases;
mod aside;
mod costs;
mod draft;
mod finish;
mod lists;
mod lookalikes;
mod nodes;
mod plugs;
mod ports;
mod record;
mod repeats;
mod unlikely;

use hashbrown::HashSet;
use hoplabel_encoder::NodeId;

use aside::Suspect;
use draft::Draft;
use finish::Findings;
pub use finish::Topology;
use nodes::Nodes;
use ports::PortNames;
pub(crate) use record::Link;
use record::Record;
pub(crate) use unlikely::patch_panel_doubt;

use crate::account::Notes;
use crate::decimal::Numbers;
use crate::error::{Error, Result, quoted, quoted_list};
use crate::limits;
use crate::node_fields::NodeFields;
use crate::options::{Format, Options};
use crate::places::{Places, Sighting};
use crate::remedy::{Setting, Side};
use crate::roles::{Role, Roles};
use crate::units::{self, Units};
use crate::vocabulary::{Placeholder, placeholder};
use crate::warnings::{Tidied, Warnings};

pub(crate) struct Listing<'o> {
    pub options: &'o Options,
    pub warnings: Warnings,
    pub notes: Notes,
    pub roles: Roles,
    /// The heading of the second end speaks of several nodes.
    pub expects_lists: bool,
    /// The first attribute that looks like a port and was not read as one, with its line.
    pub unread_port: Option<(String, u32)>,
    /// People type this format, so that a name may be more or less than a node.
    is_typed: bool,
    nodes: Nodes,
    places: Places,
    port_names: PortNames,
    records: Vec<Record>,
    suspects: Vec<Suspect>,
    /// One for each record, if distance is by cost.
    costs: Numbers,
    units: Units,
    /// The names of the cables that have no ports, and how many have no name of their own either.
    named_cables: HashSet<Box<str>>,
    nameless_cables: usize,
    /// The first few attributes of links, to offer if the one for the cost is missing.
    fields: Vec<String>,
}

impl<'o> Listing<'o> {
    pub(crate) fn new(options: &'o Options) -> Self {
        Self {
            options,
            warnings: Warnings::new(options),
            notes: Notes::default(),
            roles: Roles::default(),
            expects_lists: false,
            unread_port: None,
            is_typed: true,
            nodes: Nodes::default(),
            places: Places::default(),
            port_names: PortNames::default(),
            records: Vec::new(),
            suspects: Vec::new(),
            costs: Numbers::default(),
            units: Units::default(),
            named_cables: HashSet::new(),
            nameless_cables: 0,
            fields: Vec::new(),
        }
    }

    /// Notes the file's format, and warns of options that are for another.
    pub(crate) fn choose_format(&mut self, format: Format) {
        use Format::*;
        self.is_typed = !matches!(format, Dimacs | Map);
        let (options, is_text_list) = (self.options, matches!(format, Csv | Tsv | Edges));
        let is_list = is_text_list || format == Xlsx;
        let idle = [
            ("a sheet", options.sheet.is_some() && format != Xlsx),
            ("an encoding", options.encoding.is_some() && format == Xlsx),
            ("a separator", options.separator.is_some() && !is_text_list),
            ("a header", options.header.is_some() && !is_list),
            ("lines that start with #", options.hash_lines.is_some() && !is_list),
            ("filling down", options.fill_down && !is_list),
            ("the ends of links", options.link_ends.is_some() && !matches!(format, Json | Yaml)),
        ];
        for (option, _) in idle.into_iter().filter(|&(_, is_idle)| is_idle) {
            self.warnings
                .push(format!("the option for {option} has no effect on a file of this format"));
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
        self.describe(node, fields);
        Ok(())
    }

    pub(crate) fn describe(&mut self, node: NodeId, fields: &NodeFields) {
        self.nodes.describe(node, fields);
    }

    /// Notes a frame around nodes, which is a node itself only if a link names it.
    pub(crate) fn group(&mut self, name: String) {
        self.nodes.groups.push(name);
    }

    pub(crate) fn expect_decimal_commas(&mut self) {
        self.costs.expect_decimal_commas();
    }

    /// What a link's attribute is for. The first use of each goes into the account.
    pub(crate) fn role_of(&mut self, key: &str) -> Role {
        let (role, is_new) = self.roles.of(key, self.options);
        if is_new {
            self.saw_field(key);
            if matches!(
                role,
                Role::Other | Role::Type | Role::UnreadPort | Role::Place(..) | Role::OfAnEnd
            ) {
                self.notes.unread_attribute(key);
            }
        }
        role
    }

    /// Notes where a device stands.
    pub(crate) fn saw(&mut self, sighting: Sighting<'_>) -> Result<()> {
        self.places.check(sighting, &mut self.warnings)
    }

    pub(crate) fn saw_field(&mut self, key: &str) {
        const KEPT: usize = 16;
        let is_wanted = self.options.cost.is_some() && self.fields.len() < KEPT;
        if is_wanted && !self.fields.iter().any(|field| field == key) {
            self.fields.push(key.to_owned());
        }
    }

    pub(crate) fn link(&mut self, link: &Link) -> Result<()> {
        let Some(suspect) = Suspect::of(link, self.options) else { return self.add(link) };
        limits::check_cable_count(self.records.len() + self.suspects.len() + 1, link.line)?;
        self.suspects.push(suspect);
        Ok(())
    }

    fn add(&mut self, link: &Link) -> Result<()> {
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
            self.warnings.skip(Tidied::IncompleteLink, line);
            return Ok(());
        }
        let lack = match (known, nodes[0].is_empty()) {
            (Some(name), true) => format!("has only one end, {}, and no source", quoted(name)),
            (Some(name), false) => format!("has only one end, {}, and no target", quoted(name)),
            (None, _) => "names neither of its ends".to_owned(),
        };
        let mut error = Error::at(line, format!("{subject} {lack}; complete it"));
        if known.is_some() && nodes[0].is_empty() && self.notes.ends.is_some() {
            error = error.or_set("if it is the node of the row above", [Setting::FillDown]);
        } else if known.is_none() {
            let columns = Side::BOTH.map(|side| Setting::NodeColumn(side, None));
            error = error.or_set("to say where the ends are", columns);
        }
        Err(error.or_set("to leave out such links", [Setting::SkipIncomplete]))
    }

    /// Adds `link` between `nodes`, whatever names it holds.
    pub(crate) fn link_nodes(&mut self, nodes: [NodeId; 2], link: &Link) -> Result<()> {
        limits::check_cable_count(self.records.len() + 1, link.line)?;
        let is_no_cable =
            |&node| self.options.no_cable.iter().any(|name| name == self.nodes.name(node));
        if nodes.iter().any(is_no_cable) {
            self.warnings.skip(Tidied::FreePort, link.line);
            return Ok(());
        }
        let mut record = Record { nodes, ports: [None; 2], line: link.line };
        if !self.options.ignore_ports {
            for (port, text) in record.ports.iter_mut().zip(link.ports) {
                let is_none = !self.options.literal && placeholder(text) == Some(Placeholder::Sure);
                *port = self.port_names.port(if is_none { "" } else { text }, link.line)?;
            }
        }
        if nodes[0] == nodes[1] && record.ports[0] == record.ports[1] {
            self.warnings.skip(Tidied::SelfLoop, link.line);
            return Ok(());
        }
        if record.ports == [None; 2] {
            self.note_name(link)?;
        }
        if let Some(field) = &self.options.cost {
            self.read_cost(field, link, &record)?;
        }
        self.records.push(record);
        Ok(())
    }

    /// Without ports, only names of their own tell parallel cables from a repeated row.
    fn note_name(&mut self, link: &Link) -> Result<()> {
        limits::check_length(link.id, link.line)?;
        let is_new = !link.id.is_empty() && self.named_cables.insert(link.id.into());
        self.nameless_cables += usize::from(!is_new);
        Ok(())
    }

    fn read_cost(&mut self, field: &str, link: &Link, record: &Record) -> Result<()> {
        let text = link.cost;
        let fault = if text.trim().is_empty() {
            let mut fault = format!("has no cost: the field {} is missing", quoted(field));
            let is_known = self.fields.iter().any(|known| known.eq_ignore_ascii_case(field));
            if !is_known && !self.fields.is_empty() {
                fault += &format!(" (the links so far have {})", quoted_list(&self.fields));
            }
            fault
        } else {
            let (number, unit) = match units::split(text) {
                _ if self.options.literal => (text, ""),
                (number, "") => (number, link.unit),
                with_unit => with_unit,
            };
            match self.costs.push(number, record.line) {
                Ok(cost) if !cost.is_zero() => return self.units.push(unit, record.line),
                Ok(_) => format!("has the cost {}, which is zero", quoted(text)),
                Err(cause) => format!("has the cost {}, which {cause}", quoted(text)),
            }
        };
        let link = record.title(&self.nodes.builder);
        let cause = format!("{link} {fault}; give every link a cost above zero");
        Err(Error::at(record.line, cause).or_set("to count hops", [Setting::NoCost]))
    }

    pub(crate) fn finish(mut self) -> Result<Topology> {
        let last_line = self.records.last().map_or(0, |record| record.line);
        let others = aside::Others { nodes: &self.nodes, links: self.records.len(), last_line };
        let suspects = std::mem::take(&mut self.suspects);
        for cable in aside::settle(suspects, &others, self.options, &mut self.warnings)? {
            self.add(&cable.link())?;
        }
        let Self { options, mut warnings, nodes, port_names, records, .. } = self;
        let mut costs = self.costs.finish(options.decimal_mark)?;
        if let Some(unit) = self.units.convert(&mut costs) {
            warnings.guessed(format!("the costs have several units, and were converted to {unit}"));
        }
        let findings = Findings {
            notes: self.notes,
            guesses: self.is_typed && !options.literal,
            expects_lists: self.expects_lists,
            unread_port: self.unread_port,
            cables_are_named: self.nameless_cables == 0 && !options.literal,
        };
        finish::network(Draft { nodes, port_names, records, costs }, findings, options, warnings)
    }
}
