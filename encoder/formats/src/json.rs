//! Node-link JSON as networkx and d3 write it, old and new, and NetJSON.

mod ends;
mod record;
mod value;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use ends::Ends;
use record::{Node, name_of};
use value::Value;

use crate::error::{Error, Result, quoted};
use crate::fields::LinkFields;
use crate::limits;
use crate::listing::{Link, Listing};
use crate::node_fields::is_one_of;
use crate::options::LinkEnds;
use crate::places::{self, Sighting};
use crate::remedy::{Remedy, Setting};
use crate::roles::Role;
use crate::text::Lines;
use crate::typed;
use crate::warnings::Tidied;

pub(crate) fn is_json(text: &str) -> bool {
    let mut rest = text.trim_start();
    while let Some(end) =
        [("//", "\n"), ("/*", "*/")].iter().find(|marks| rest.starts_with(marks.0))
    {
        rest = rest.split_once(end.1).map_or("", |comment| comment.1.trim_start());
    }
    let mut marks = rest.chars().filter(|c| !c.is_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('{'), Some('"' | '}' | '/')) | (Some('['), Some('{' | '[' | ']'))
    )
}

/// Whether a list under this key is one of links.
pub(crate) fn names_links(key: &str) -> bool {
    is_one_of(key, &["links", "edges", "cables", "connections", "wires"])
}

pub(crate) fn read(text: &str, listing: &mut Listing) -> Result<()> {
    read_links(text, "this JSON file", listing)
}

/// `file` is what a refusal calls a file that has no links.
pub(crate) fn read_links(text: &str, file: &str, listing: &mut Listing) -> Result<()> {
    let text = value::make_strict(text)?;
    let mut lines = Lines::new(&text);
    let graph = Graph::find(Value::parse(&text)?, file, &mut lines)?;
    let mut finder = Ends::of(graph.links, listing)?;
    let (mut names, mut has_ids) = (Vec::new(), false);
    graph.nodes.elements(|record| {
        let node = Node::parse(record)?;
        has_ids |= node.has_id;
        finder.nodes_have_ports |= ends::has_port(record)?;
        names.push(node.name.unwrap_or_default());
        limits::check_node_count(names.len(), lines.of(record.0))
    })?;
    let ends = match listing.options.link_ends {
        Some(ends) => ends,
        None => graph.link_ends(&names, has_ids, &mut lines, &finder)?,
    };
    // Without ids, d3 lets names repeat, and then only its position tells a node from the others.
    if ends == LinkEnds::Positions && !has_ids && !are_distinct(&names) {
        names = (0..names.len()).map(|position| position.to_string().into()).collect();
    }

    let mut reader = Reader { listing, lines, names, ends, finder, aliases: HashMap::new() };
    reader.declare(graph.nodes)?;
    let mut number = 0;
    graph.links.elements(|link| {
        number += 1;
        reader.link(link, number)
    })
}

fn are_distinct(names: &[Cow<str>]) -> bool {
    let mut seen = HashSet::new();
    names.iter().all(|name| !name.is_empty() && seen.insert(name))
}

struct Graph<'a> {
    nodes: Value<'a>,
    links: Value<'a>,
    /// networkx 1.9 and older wrote `graph` as a list, and a link's ends as positions.
    is_old_networkx: bool,
}

impl<'a> Graph<'a> {
    /// Looks in `value`, and then in the member that holds the graph.
    fn find(value: Value<'a>, file: &str, lines: &mut Lines) -> Result<Self> {
        let mut graph = Self { nodes: Value("[]"), links: value, is_old_networkx: false };
        if value.is_array() {
            return Ok(graph);
        }
        let (mut nodes, mut links, mut cables, mut inner) = (None, None, None, None);
        value.members(|key, member| {
            let mut keep = |slot: &mut Option<Value<'a>>, what: &str, value: Value<'a>| {
                match slot.filter(|kept| !kept.is_empty_array()) {
                    Some(_) if value.is_empty_array() => {}
                    Some(_) => {
                        let cause = format!("a second {what} starts here; keep one in a file");
                        return Err(Error::at(lines.of(value.0), cause));
                    }
                    None => *slot = Some(value),
                }
                Ok(())
            };
            match key.to_ascii_lowercase().as_str() {
                "nodes" if member.is_array() => keep(&mut nodes, "list of nodes", member)?,
                "links" | "edges" if member.is_array() => {
                    keep(&mut links, "list of links", member)?
                }
                key if names_links(key) && member.is_array() => cables = cables.or(Some(member)),
                "nodes" => return Err(Error::at(lines.of(member.0), "nodes is not a list")),
                "graph" if member.is_array() => graph.is_old_networkx = true,
                "graph" | "elements" | "topology" | "network" if member.is_object() => {
                    inner = Some(member)
                }
                "collection" | "graphs" => member.elements(|one| keep(&mut inner, "graph", one))?,
                _ => {}
            }
            Ok(())
        })?;
        match (links.or(cables), inner) {
            (Some(links), _) => Ok(Self { nodes: nodes.unwrap_or(graph.nodes), links, ..graph }),
            (None, Some(inner)) if nodes.is_none() => Self::find(inner, file, lines),
            _ => Err(Error::new(format!(
                "{file} has no list named links or edges; an adjacency list or matrix must be written as one"
            ))),
        }
    }

    /// Whether numbers at the ends of links are ids, or positions in the list of nodes.
    fn link_ends(
        &self,
        names: &[Cow<str>],
        has_ids: bool,
        lines: &mut Lines,
        finder: &Ends,
    ) -> Result<LinkEnds> {
        let is_in_place = |(at, name): (usize, &Cow<str>)| name.parse() == Ok(at);
        if names.iter().enumerate().all(is_in_place) {
            return Ok(LinkEnds::Ids);
        }
        let numbers: HashSet<usize> = names.iter().filter_map(|name| name.parse().ok()).collect();
        let (mut all_numbers, mut all_positions, mut stranger) = (true, true, None);
        self.links.elements(|link| {
            let line = lines.of(link.0);
            for end in finder.find(link, line)?.into_iter().flatten() {
                let Some(number) = end.index() else {
                    all_numbers &= end.text().is_empty();
                    continue;
                };
                all_positions &= number < names.len();
                stranger = stranger.or((!numbers.contains(&number)).then_some((number, line)));
            }
            Ok(())
        })?;
        let (number, line) = match stranger {
            _ if !all_numbers => return Ok(LinkEnds::Ids),
            _ if numbers.is_empty() || self.is_old_networkx => return Ok(LinkEnds::Positions),
            _ if !all_positions => return Ok(LinkEnds::Ids),
            None if has_ids => return Ok(LinkEnds::Ids),
            Some(_) if !has_ids => return Ok(LinkEnds::Positions),
            stranger => stranger.unwrap_or((0, lines.of(self.links.0))),
        };
        let cause =
            format!("a link's end such as {number} may be a node's id or its position in the list");
        let readings = [LinkEnds::Ids, LinkEnds::Positions].map(Setting::LinkEnds);
        Err(Error::at(line, cause).with_remedies(Remedy::either(readings)))
    }
}

struct Reader<'a, 'l, 'o> {
    listing: &'l mut Listing<'o>,
    lines: Lines<'a>,
    /// By position in the list of nodes.
    names: Vec<Cow<'a, str>>,
    ends: LinkEnds,
    finder: Ends,
    /// The position of the node that has each address, or `None` if several have it.
    aliases: HashMap<Cow<'a, str>, Option<usize>>,
}

impl<'a> Reader<'a, '_, '_> {
    fn declare(&mut self, nodes: Value<'a>) -> Result<()> {
        let mut position = 0;
        nodes.elements(|record| {
            let (node, name) = (Node::parse(record)?, &self.names[position]);
            self.listing.declare(name, &node.fields, self.lines.of(record.0))?;
            node.aliases.unwrap_or(Value("[]")).elements(|alias| {
                let owner = self.aliases.entry(alias.text()).or_insert(Some(position));
                *owner = owner.filter(|&owner| self.names[owner] == *name);
                Ok(())
            })?;
            position += 1;
            Ok(())
        })?;
        // An address that is a node's id means that node.
        self.aliases.retain(|alias, _| self.listing.find(alias).is_none());
        Ok(())
    }

    /// Reads the link that is `number` in the list, from 1.
    fn link(&mut self, link: Value<'a>, number: usize) -> Result<()> {
        let line = self.lines.of(link.0);
        let typed_link = if link.0.starts_with('"') { link.text() } else { Cow::default() };
        if let Some(&[from, to]) = typed::chain(&typed_link).as_deref() {
            return self.listing.link(&Link { nodes: [from, to], line, ..Link::default() });
        }
        let ends @ [from, to] = self.finder.find(link, line)?;
        let names = [self.name(from, line)?, self.name(to, line)?];

        let (mut fields, mut column, mut places) = (LinkFields::default(), 0, Vec::new());
        let listing = &mut *self.listing;
        let mut set = |key: &str, value: Value<'a>, wrapped: bool| {
            if self.finder.id_key.as_deref() == Some(key) {
                fields.id = value.text();
            }
            let (mut inner, text) = (LinkFields::default(), record::text_of(value)?);
            if let Role::Place(kind, end) = listing.role_of(key) {
                places.push((kind, end, text.clone()));
            }
            if wrapped { &mut inner } else { &mut fields }.set(key, text, line, listing)?;
            fields.fill_from(inner);
            Ok(())
        };
        record::attributes(link, &mut set)?;
        link.elements(|element| {
            column += 1;
            match column {
                ..=2 => Ok(()),
                _ if element.is_object() => record::attributes(element, &mut set),
                _ => set(&column.to_string(), element, false),
            }
        })?;
        for (port, end) in fields.ports.iter_mut().zip(ends) {
            if let Some(end) = end.filter(|_| port.is_empty()) {
                *port = self.finder.port_in(end, line, listing)?;
            }
        }
        for (index, end) in ends.into_iter().enumerate() {
            end.unwrap_or(Value("{}")).members(|key, value| {
                places.extend(places::kind(key).map(|kind| (kind, index, value.text())));
                Ok(())
            })?;
        }
        for (kind, end, place) in &places {
            listing.saw(Sighting { device: &names[*end], kind, place, line })?;
        }
        let nodes = [&*names[0], &*names[1]];
        if nodes.contains(&"") {
            return listing.incomplete_link(&format!("link {number}"), nodes, line);
        }
        listing.link(&fields.link(nodes, line))
    }

    /// The name of the node at one end of a link; empty if there is none.
    fn name(&mut self, end: Option<Value<'a>>, line: u32) -> Result<Cow<'a, str>> {
        let Some(end) = end else { return Ok("".into()) };
        let name = name_of(end)?;
        let position = match self.aliases.get(&name) {
            _ if self.ends == LinkEnds::Positions && !name.is_empty() => {
                name.parse().ok().filter(|&position| position < self.names.len()).ok_or_else(
                    || {
                        let (name, count) = (quoted(&name), self.names.len());
                        let cause = format!(
                            "{name} is no position in the list of {count} nodes, which count from 0"
                        );
                        Error::at(line, cause)
                            .or_set("if it is a node's id", [Setting::LinkEnds(LinkEnds::Ids)])
                    },
                )?
            }
            Some(owner) => {
                self.listing.warnings.count(Tidied::Alias, 1);
                let cause = || {
                    format!("several nodes have the address {}; name one by its id", quoted(&name))
                };
                owner.ok_or_else(|| Error::at(line, cause()))?
            }
            None => return Ok(name),
        };
        Ok(self.names[position].clone())
    }
}
