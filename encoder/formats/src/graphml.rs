//! GraphML, also as yEd writes it. The file is read as a stream, and entities are never expanded.

use std::collections::HashMap;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Result, printable, quoted};
use crate::fields::LinkFields;
use crate::limits;
use crate::listing::Listing;
use crate::node_fields::{NodeFields, coordinate};
use crate::text::Lines;

pub(crate) fn is_xml(text: &str) -> bool {
    let text = text.trim_start();
    ["<?xml", "<graphml", "<!--", "<!DOCTYPE", "<!doctype"].iter().any(|tag| text.starts_with(tag))
}

pub(crate) fn read(text: &str, listing: &mut Listing) -> Result<()> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut lines = Lines::new(text);
    let mut file = File::default();
    loop {
        let offset = reader.buffer_position() as usize;
        let event = reader
            .read_event()
            .map_err(|error| malformed(lines.at(reader.error_position() as usize), error))?;
        match event {
            Event::Start(tag) => file.start(&Tag { tag, line: lines.at(offset) }, listing)?,
            Event::End(_) => file.end(listing)?,
            Event::Text(text) => file.text(&text.into_inner()),
            Event::CData(text) => file.text(&text.into_inner()),
            Event::GeneralRef(name) if file.wants_text() => {
                let reference = format!("&{};", name.into_inner());
                file.text(&unescape(&reference).map_err(|_| unknown_entity(lines.at(offset)))?);
            }
            // It could stand for whole nodes and edges.
            Event::GeneralRef(_) if file.holds_structure() => {
                return Err(unknown_entity(lines.at(offset)));
            }
            Event::Eof if file.open.is_empty() => return Ok(()),
            Event::Eof => return Err(malformed(lines.at(offset), "the file is cut off")),
            _ => {}
        }
    }
}

fn malformed(line: u32, cause: impl std::fmt::Display) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    Error::at(line, format!("this is not well-formed XML: {}", printable(&cause)))
}

fn unknown_entity(line: u32) -> Error {
    Error::at(line, "only XML's own entities are read; write the text out, and & as &amp;")
}

struct Tag<'a> {
    tag: BytesStart<'a>,
    line: u32,
}

impl Tag<'_> {
    /// The values of the attributes `names`; empty for one that is missing.
    fn attributes<const N: usize>(&self, names: [&str; N]) -> Result<[String; N]> {
        let mut values = [const { String::new() }; N];
        for attribute in self.tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| malformed(self.line, error))?;
            let Some(index) = names.iter().position(|&name| name == attribute.key.0) else {
                continue;
            };
            if !values[index].is_empty() {
                return Err(malformed(self.line, format!("{} is given twice", names[index])));
            }
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            values[index] = value.map_err(|_| unknown_entity(self.line))?.into_owned();
        }
        Ok(values)
    }
}

/// An element that has started and not yet ended.
enum Open {
    Root,
    Graph,
    Key {
        name: String,
        for_edges: bool,
    },
    Node {
        id: String,
        fields: NodeFields<'static>,
        is_group: bool,
    },
    Edge {
        ends: Vec<String>,
        fields: LinkFields<'static>,
    },
    /// Its text is the attribute `name` of the nearest key, node or edge around it.
    Value {
        name: String,
        text: String,
    },
    Other,
}

#[derive(Default)]
struct File {
    /// Each with its line.
    open: Vec<(Open, u32)>,
    /// From a key's id to its name.
    keys: HashMap<String, String>,
    edge_defaults: LinkFields<'static>,
    graphs: usize,
}

impl File {
    fn start(&mut self, tag: &Tag, listing: &mut Listing) -> Result<()> {
        let line = tag.line;
        limits::check_nesting(self.open.len() + 1, || line)?;
        let value = |name: &str| Open::Value { name: name.to_owned(), text: String::new() };
        let parent = self.open.last_mut().map(|(open, _)| open);
        let element = match (parent, tag.tag.local_name().into_inner()) {
            (None, "graphml") => Open::Root,
            (None, root) => {
                let cause = format!("this XML file holds {}, not GraphML", quoted(root));
                return Err(Error::at(line, cause));
            }
            (Some(Open::Root), "key") => self.key(tag)?,
            (Some(Open::Root), "graph") if self.graphs > 0 => {
                return Err(Error::at(line, "a second graph starts here; keep one in a file"));
            }
            (Some(parent @ (Open::Root | Open::Node { .. } | Open::Edge { .. })), "graph") => {
                if let Open::Node { is_group, .. } = parent {
                    *is_group = true;
                }
                self.graphs += 1;
                Open::Graph
            }
            (Some(Open::Graph), "node") => {
                let [id] = tag.attributes(["id"])?;
                Open::Node { id, fields: NodeFields::default(), is_group: false }
            }
            (Some(Open::Graph), "edge") => self.edge(tag)?,
            (Some(Open::Graph), "hyperedge") => {
                Open::Edge { ends: Vec::new(), fields: self.edge_defaults.clone() }
            }
            (Some(Open::Edge { ends, fields }), "endpoint") => {
                let [node, port] = tag.attributes(["node", "port"])?;
                let cause =
                    "a cable has two ends, and this edge has more; add a node for the junction";
                *fields.ports.get_mut(ends.len()).ok_or_else(|| Error::at(line, cause))? =
                    port.into();
                ends.push(node);
                Open::Other
            }
            (
                Some(Open::Root | Open::Node { .. } | Open::Edge { .. }),
                name @ ("node" | "edge"),
            ) => {
                return Err(Error::at(line, format!("this {name} is not directly inside a graph")));
            }
            (Some(Open::Key { name, for_edges: true }), "default") => value(name),
            (Some(Open::Node { .. } | Open::Edge { .. }), "data") => {
                let [key] = tag.attributes(["key"])?;
                value(self.keys.get(&key).unwrap_or(&key))
            }
            (_, "NodeLabel" | "EdgeLabel") => value("label"),
            (_, "Geometry") => self.geometry(tag)?,
            _ => Open::Other,
        };
        if let Open::Key { name, for_edges: true } = &element {
            listing.saw_field(name);
        }
        self.open.push((element, line));
        Ok(())
    }

    fn key(&mut self, tag: &Tag) -> Result<Open> {
        let [id, name, domain] = tag.attributes(["id", "attr.name", "for"])?;
        let name = if name.is_empty() { id.clone() } else { name };
        limits::check_length(&name, tag.line)?;
        self.keys.insert(id, name.clone());
        Ok(Open::Key { name, for_edges: matches!(domain.as_str(), "edge" | "all" | "") })
    }

    fn edge(&self, tag: &Tag) -> Result<Open> {
        let [source, target, ports @ ..] =
            tag.attributes(["source", "target", "sourceport", "targetport"])?;
        let mut fields = self.edge_defaults.clone();
        for (field, port) in fields.ports.iter_mut().zip(ports).filter(|end| !end.1.is_empty()) {
            *field = port.into();
        }
        Ok(Open::Edge { ends: vec![source, target], fields })
    }

    /// yEd gives a box's top left corner, with y downward.
    fn geometry(&mut self, tag: &Tag) -> Result<Open> {
        let sizes = tag.attributes(["x", "y", "width", "height"])?;
        let [x, y, width, height] = sizes.map(|text| coordinate(&text));
        let middle =
            |start: Option<f64>, size: Option<f64>| Some(start? + size.unwrap_or(0.0) / 2.0);
        if let Some(Open::Node { fields, .. }) = owner(&mut self.open) {
            fields.plane = [middle(x, width), middle(y, height).map(|y| -y)];
        }
        Ok(Open::Other)
    }

    fn wants_text(&self) -> bool {
        matches!(self.open.last(), Some((Open::Value { .. }, _)))
    }

    fn holds_structure(&self) -> bool {
        matches!(self.open.last(), Some((Open::Root | Open::Graph | Open::Node { .. }, _)))
    }

    fn text(&mut self, more: &str) {
        if let Some((Open::Value { text, .. }, _)) = self.open.last_mut() {
            text.push_str(more);
        }
    }

    fn end(&mut self, listing: &mut Listing) -> Result<()> {
        let Some((element, line)) = self.open.pop() else { return Ok(()) };
        match element {
            Open::Node { id, is_group: true, .. } => listing.group(id),
            Open::Node { id, fields, .. } => listing.declare(&id, &fields, line)?,
            Open::Edge { ends, fields } => {
                let nodes = [0, 1].map(|end| ends.get(end).map_or("", String::as_str));
                listing.link(&fields.link(nodes, line))?;
            }
            Open::Value { name, text } if !text.trim().is_empty() => {
                let text = text.trim().to_owned().into();
                match owner(&mut self.open) {
                    Some(Open::Node { fields, .. }) => fields.set(&name, text),
                    Some(Open::Edge { fields, .. }) => fields.set(&name, text, line, listing)?,
                    Some(Open::Key { .. }) => self.edge_defaults.set(&name, text, line, listing)?,
                    _ => {}
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// The element that an attribute found now belongs to.
fn owner(open: &mut [(Open, u32)]) -> Option<&mut Open> {
    let mut elements = open.iter_mut().rev().map(|(element, _)| element);
    elements.find(|element| !matches!(element, Open::Value { .. } | Open::Other))
}
