//! Graphviz's DOT language. `a:swp1 -- b:swp2` is a cable with its two ports.

mod lexer;

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use hoplabel_encoder::NodeId;

use lexer::{Lexer, Token};

use crate::error::{Error, Result};
use crate::fields::LinkFields;
use crate::limits;
use crate::listing::Listing;
use crate::node_fields::NodeFields;
use crate::warnings::{Tidied, counted};

const COMPASS_POINTS: [&str; 10] = ["n", "ne", "e", "se", "s", "sw", "w", "nw", "c", "_"];

pub(crate) fn is_dot(text: &str) -> bool {
    Lexer::new(text).and_then(|mut lexer| opening(&mut lexer)).is_ok()
}

pub(crate) fn read(text: &str, listing: &mut Listing) -> Result<()> {
    let mut lexer = Lexer::new(text)?;
    opening(&mut lexer)?;
    lexer.expect_symbol('{')?;
    let mut parser = Parser {
        lexer,
        listing,
        mentions: Vec::new(),
        named: HashMap::new(),
        expansion: 0,
        invisible: 0,
    };
    parser.statements(EdgeFields::default(), 1)?;
    parser.lexer.accept_symbol(';')?;
    if parser.lexer.token != Token::End {
        return Err(parser.lexer.expected("the end of the file after its one graph"));
    }
    if parser.invisible > 0 {
        let edges = counted(parser.invisible, "invisible edge");
        listing
            .warnings
            .push(format!("{edges} read as cables; remove any that only guide the layout"));
    }
    Ok(())
}

/// `strict graph NAME`, up to its brace.
fn opening(lexer: &mut Lexer) -> Result<()> {
    lexer.accept(&Token::Keyword("strict"))?;
    if !lexer.accept(&Token::Keyword("graph"))? && !lexer.accept(&Token::Keyword("digraph"))? {
        return Err(lexer.expected("graph or digraph"));
    }
    lexer.accept_id()?;
    if lexer.token == Token::Symbol('{') { Ok(()) } else { Err(lexer.expected("{")) }
}

#[derive(Clone, Default)]
struct EdgeFields<'a> {
    link: LinkFields<'a>,
    /// The texts at the tail and the head, which stand in for ports that are not given.
    end_labels: [Cow<'a, str>; 2],
    invisible: bool,
}

/// A node as one side of an edge names it.
struct Member<'a> {
    node: NodeId,
    port: Cow<'a, str>,
}

/// One side of an edge.
enum Operand<'a> {
    Nodes(Vec<Member<'a>>),
    /// Its nodes are those of a range of mentions, and of all earlier subgraphs of its name.
    Subgraph(Option<Cow<'a, str>>, Range<usize>),
}

struct Parser<'a, 'l, 'o> {
    lexer: Lexer<'a>,
    listing: &'l mut Listing<'o>,
    /// The nodes named inside subgraphs, in the order of the file.
    mentions: Vec<NodeId>,
    named: HashMap<Cow<'a, str>, Vec<Range<usize>>>,
    expansion: u64,
    invisible: usize,
}

impl<'a> Parser<'a, '_, '_> {
    /// Reads up to the closing brace. It calls itself for a subgraph, within the nesting limit.
    fn statements(&mut self, mut defaults: EdgeFields<'a>, depth: usize) -> Result<()> {
        limits::check_nesting(depth, || self.lexer.line)?;
        while !self.lexer.accept_symbol('}')? {
            if self.lexer.accept(&Token::Keyword("edge"))? {
                self.edge_attributes(&mut defaults)?;
            } else if self.lexer.accept(&Token::Keyword("node"))?
                || self.lexer.accept(&Token::Keyword("graph"))?
            {
                if self.lexer.token != Token::Symbol('[') {
                    return Err(self.lexer.expected("[ after the keyword"));
                }
                self.attributes(|_, _, _| Ok(()))?;
            } else if !self.lexer.accept_symbol(';')? {
                self.statement(&defaults, depth)?;
            }
        }
        Ok(())
    }

    /// `NAME = VALUE`, nodes, a subgraph, or a chain of edges.
    fn statement(&mut self, defaults: &EdgeFields<'a>, depth: usize) -> Result<()> {
        let line = self.lexer.line;
        let first = self.lexer.accept_id()?;
        if first.is_some() && self.lexer.accept_symbol('=')? {
            return self.lexer.expect_id("a value").map(drop);
        }
        let mut chain = vec![(self.operand(first, defaults, depth)?, line)];
        loop {
            let line = self.lexer.line;
            if !self.lexer.accept(&Token::Edge)? {
                break;
            }
            limits::check_cable_count(chain.len(), line)?;
            let name = self.lexer.accept_id()?;
            chain.push((self.operand(name, defaults, depth)?, line));
        }
        if let [(only, _)] = &chain[..] {
            return self.node_attributes(only);
        }
        let mut fields = defaults.clone();
        self.edge_attributes(&mut fields)?;
        let mut tails = Vec::new();
        for (operand, line) in chain {
            let heads = self.members(operand, line)?;
            self.join(&tails, &heads, &fields, line)?;
            tails = heads;
        }
        Ok(())
    }

    /// A list of nodes that starts with `name`, or a subgraph if there is none.
    fn operand(
        &mut self,
        name: Option<Cow<'a, str>>,
        defaults: &EdgeFields<'a>,
        depth: usize,
    ) -> Result<Operand<'a>> {
        let Some(name) = name else { return self.subgraph(defaults, depth) };
        let mut members = vec![self.member(&name, depth)?];
        while self.lexer.accept_symbol(',')? {
            let name = self.lexer.expect_id("a node")?;
            members.push(self.member(&name, depth)?);
            limits::check_cable_count(members.len(), self.lexer.line)?;
        }
        Ok(Operand::Nodes(members))
    }

    fn subgraph(&mut self, defaults: &EdgeFields<'a>, depth: usize) -> Result<Operand<'a>> {
        let is_declared = self.lexer.accept(&Token::Keyword("subgraph"))?;
        let name = if is_declared { self.lexer.accept_id()? } else { None };
        let start = self.mentions.len();
        if self.lexer.accept_symbol('{')? {
            self.statements(defaults.clone(), depth + 1)?;
        } else if name.is_none() {
            return Err(self.lexer.expected("a node or a subgraph"));
        }
        let mentions = start..self.mentions.len();
        if let Some(name) = name.clone().filter(|_| !mentions.is_empty()) {
            self.named.entry(name).or_default().push(mentions.clone());
        }
        Ok(Operand::Subgraph(name, mentions))
    }

    /// What follows a node's name: `:PORT`, `:PORT:COMPASS` or `:COMPASS`.
    fn member(&mut self, name: &str, depth: usize) -> Result<Member<'a>> {
        let node = self.listing.mention(name, self.lexer.line)?;
        if depth > 1 {
            self.mentions.push(node);
        }
        let mut port = Cow::default();
        if self.lexer.accept_symbol(':')? {
            port = self.lexer.expect_id("a port")?;
            if self.lexer.accept_symbol(':')? {
                self.compass_point()?;
            } else if COMPASS_POINTS.contains(&&*port) {
                self.listing.warnings.count(Tidied::CompassPoint, 1);
                port = Cow::default();
            }
        }
        Ok(Member { node, port })
    }

    fn compass_point(&mut self) -> Result<()> {
        match &self.lexer.token {
            Token::Id(id) if COMPASS_POINTS.contains(&&**id) => self.lexer.accept_id().map(drop),
            _ => Err(self.lexer.expected("a compass point (a port with a colon needs quotes)")),
        }
    }

    fn members(&mut self, operand: Operand<'a>, line: u32) -> Result<Vec<Member<'a>>> {
        let (name, own) = match operand {
            Operand::Nodes(members) => return Ok(members),
            Operand::Subgraph(name, own) => (name, own),
        };
        let ranges = name.and_then(|name| self.named.get(&name)).cloned();
        let ranges = ranges.unwrap_or_else(|| vec![own.clone()]);
        self.expand((ranges.iter().map(Range::len).sum::<usize>() - own.len()) as u64, line)?;
        let mut nodes: Vec<_> =
            ranges.into_iter().flat_map(|range| &self.mentions[range]).collect();
        nodes.sort_unstable();
        nodes.dedup();
        Ok(nodes.into_iter().map(|&node| Member { node, port: Cow::default() }).collect())
    }

    fn join(
        &mut self,
        tails: &[Member],
        heads: &[Member],
        fields: &EdgeFields,
        line: u32,
    ) -> Result<()> {
        let (a, b) = (tails.len() as u64, heads.len() as u64);
        self.expand((a * b).saturating_sub(a + b), line)?;
        for tail in tails {
            for head in heads {
                let mut link = fields.link.link(["", ""], line);
                // `1` and `*` at the ends count things, as in a class diagram.
                let is_multiplicity = |text: &Cow<str>| {
                    text.contains('*')
                        || text.contains("..")
                        || ["n", "N", "m", "M"].contains(&&**text)
                };
                let are_ports = !fields.end_labels.iter().any(is_multiplicity);
                for (end, member) in [tail, head].into_iter().enumerate() {
                    let label = if are_ports { fields.end_labels[end].trim() } else { "" };
                    let given = [link.ports[end], &member.port, label];
                    link.ports[end] = given.into_iter().find(|port| !port.is_empty()).unwrap_or("");
                }
                self.listing.link_nodes([tail.node, head.node], &link)?;
                self.invisible += usize::from(fields.invisible);
            }
        }
        Ok(())
    }

    /// Accounts for work that the size of the file does not bound.
    fn expand(&mut self, edges: u64, line: u32) -> Result<()> {
        self.expansion += edges;
        if self.expansion > limits::DOT_EXPANSION {
            let limit = limits::DOT_EXPANSION;
            let cause = format!("edges between subgraphs expand past the limit of {limit} links");
            return Err(Error::at(line, cause));
        }
        Ok(())
    }

    fn node_attributes(&mut self, operand: &Operand) -> Result<()> {
        let mut fields = NodeFields::default();
        self.attributes(|key, value, _| {
            // `\N` stands for the node's name, and HTML and records are not for a user to type.
            if key == "pos" || (key == "label" && !value.contains("\\N") && !value.contains('<')) {
                let value =
                    if value.contains("\\n") { value.replace("\\n", " ").into() } else { value };
                fields.set(key, value);
            }
            Ok(())
        })?;
        // What several nodes share does not tell one from another.
        match operand {
            Operand::Nodes(members) if members.len() == 1 => {
                self.listing.describe(members[0].node, &fields);
            }
            _ => {}
        }
        Ok(())
    }

    fn edge_attributes(&mut self, fields: &mut EdgeFields<'a>) -> Result<()> {
        let line = self.lexer.line;
        self.attributes(|key, value, listing| match key {
            "tailport" | "headport" => {
                limits::check_length(&value, line)?;
                let (port, last) = value.rsplit_once(':').unwrap_or(("", &value));
                let port = if COMPASS_POINTS.contains(&last) { port } else { &value };
                fields.link.ports[usize::from(key == "headport")] = port.to_owned().into();
                Ok(())
            }
            "taillabel" | "headlabel" if !listing.options.literal => {
                limits::check_length(&value, line)?;
                fields.end_labels[usize::from(key == "headlabel")] = value;
                Ok(())
            }
            "style" => {
                fields.invisible = value.contains("invis");
                Ok(())
            }
            _ => fields.link.set(key, value, line, listing),
        })
    }

    /// Any number of lists such as `[a=1, b=2]`.
    fn attributes(
        &mut self,
        mut visit: impl FnMut(&str, Cow<'a, str>, &mut Listing) -> Result<()>,
    ) -> Result<()> {
        while self.lexer.accept_symbol('[')? {
            while !self.lexer.accept_symbol(']')? {
                let key = self.lexer.expect_id("an attribute or ]")?;
                if self.lexer.accept_symbol('=')? {
                    visit(&key, self.lexer.expect_id("a value")?, self.listing)?;
                }
                if !self.lexer.accept_symbol(',')? {
                    self.lexer.accept_symbol(';')?;
                }
            }
        }
        Ok(())
    }
}
