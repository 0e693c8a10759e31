//! GML: keys with a value or a list in brackets, `graph [ node [ id 1 ] edge [ source 1 … ] ]`.

use std::borrow::Cow;

use quick_xml::escape::unescape;

use crate::error::{Error, Result, quoted};
use crate::fields::LinkFields;
use crate::limits;
use crate::listing::Listing;
use crate::node_fields::NodeFields;
use crate::text::Lines;

/// Whether `text` opens with keys and values that lead to `graph [`.
pub(crate) fn is_gml(text: &str) -> bool {
    /// `Creator`, `Version` and the like.
    const KEYS_BEFORE_GRAPH: usize = 16;
    let mut parser = Parser::new(text);
    for _ in 0..KEYS_BEFORE_GRAPH {
        match parser.entry() {
            Ok(Some((key, Value::List))) => return key.eq_ignore_ascii_case("graph"),
            Ok(Some(_)) => {}
            _ => break,
        }
    }
    false
}

pub(crate) fn read(text: &str, listing: &mut Listing) -> Result<()> {
    let mut parser = Parser::new(text);
    let (mut seen_graph, mut y_downward) = (false, false);
    while let Some((key, value)) = parser.entry()? {
        match value {
            Value::List if key.eq_ignore_ascii_case("graph") => {
                if std::mem::replace(&mut seen_graph, true) {
                    return Err(parser.error(key, "a second graph starts here; keep one in a file"));
                }
                parser.graph(y_downward, listing)?;
            }
            Value::List if is_record(key) => {
                return Err(parser.error(key, format!("this {key} is outside graph [ … ]")));
            }
            Value::List => parser.flatten(|_, _, _| Ok(()))?,
            Value::Text(creator) => y_downward |= key == "Creator" && creator == "yFiles",
        }
    }
    Ok(())
}

fn is_record(key: &str) -> bool {
    key.eq_ignore_ascii_case("node") || key.eq_ignore_ascii_case("edge")
}

enum Value<'a> {
    Text(Cow<'a, str>),
    /// Its entries are the next that the parser gives.
    List,
}

struct Parser<'a> {
    rest: &'a str,
    lines: Lines<'a>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self { rest: text, lines: Lines::new(text), depth: 0 }
    }

    fn graph(&mut self, y_downward: bool, listing: &mut Listing) -> Result<()> {
        while let Some((key, value)) = self.entry()? {
            let line = self.lines.of(key);
            match value {
                Value::List if key.eq_ignore_ascii_case("node") => {
                    self.node(line, y_downward, listing)?
                }
                Value::List if key.eq_ignore_ascii_case("edge") => self.edge(line, listing)?,
                Value::List => self.flatten(|_, _, _| Ok(()))?,
                Value::Text(_) => {}
            }
        }
        Ok(())
    }

    fn node(&mut self, line: u32, y_downward: bool, listing: &mut Listing) -> Result<()> {
        let (mut id, mut fields, mut is_group) = (None, NodeFields::default(), false);
        self.flatten(|key, value, nested| {
            if !nested && key.eq_ignore_ascii_case("id") {
                return set_once(&mut id, key, value, line);
            }
            is_group |= key == "isGroup" && value == "1";
            if !nested || key.len() == 1 {
                fields.set(key, value);
            }
            Ok(())
        })?;
        if y_downward {
            fields.plane[1] = fields.plane[1].map(|y| -y);
        }
        let id = id.unwrap_or_default();
        if is_group {
            listing.group(id.into_owned());
            return Ok(());
        }
        listing.declare(&id, &fields, line)
    }

    fn edge(&mut self, line: u32, listing: &mut Listing) -> Result<()> {
        let (mut ends, mut fields) = ([None, None], LinkFields::default());
        self.flatten(|key, value, nested| {
            match ["source", "target"].iter().position(|end| end.eq_ignore_ascii_case(key)) {
                _ if nested => Ok(()),
                Some(end) => set_once(&mut ends[end], key, value, line),
                None => fields.set(key, value, line, listing),
            }
        })?;
        listing.link(&fields.link(ends.each_ref().map(|end| end.as_deref().unwrap_or("")), line))
    }

    /// Visits every value up to the end of the list, with whether it is in an inner one.
    fn flatten(
        &mut self,
        mut visit: impl FnMut(&str, Cow<'a, str>, bool) -> Result<()>,
    ) -> Result<()> {
        let depth = self.depth;
        while self.depth >= depth {
            match self.entry()? {
                Some((key, Value::Text(value))) => visit(key, value, self.depth > depth)?,
                Some((key, Value::List)) if is_record(key) => {
                    let cause = format!("this {key} is inside another list; is a ] missing above?");
                    return Err(self.error(key, cause));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The next key and its value; `None` at the end of a list or of the file.
    fn entry(&mut self) -> Result<Option<(&'a str, Value<'a>)>> {
        let key = self.token()?;
        match key {
            "" if self.depth == 0 => return Ok(None),
            "" => return Err(self.error(key, "the file ends before a ] closes the last list")),
            "]" if self.depth > 0 => {
                self.depth -= 1;
                return Ok(None);
            }
            _ if key.starts_with(|c: char| c.is_alphabetic() || c == '_') => {}
            _ => return Err(self.error(key, format!("expected a key, found {}", quoted(key)))),
        }
        let value = match self.token()? {
            "" | "]" => return Err(self.error(key, format!("{} has no value", quoted(key)))),
            "[" => {
                self.depth += 1;
                limits::check_nesting(self.depth, || self.lines.of(key))?;
                Value::List
            }
            token => {
                Value::Text(match token.strip_prefix('"').and_then(|it| it.strip_suffix('"')) {
                    // An `&` that starts no entity stands for itself.
                    Some(text) => unescape(text).unwrap_or(text.into()),
                    None => token.into(),
                })
            }
        };
        Ok(Some((key, value)))
    }

    /// A bracket, a string with its quotes, or a word; empty at the end of the file.
    fn token(&mut self) -> Result<&'a str> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.trim_start_matches(|c| c != '\n').trim_start();
        }
        let rest = self.rest;
        let length = match rest.as_bytes().first() {
            Some(b'[' | b']') => 1,
            Some(b'"') => {
                let close = rest[1..].find('"');
                close.ok_or_else(|| self.error(rest, "a quote opens here and is never closed"))? + 2
            }
            _ => rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c)).unwrap_or(rest.len()),
        };
        self.rest = &rest[length..];
        Ok(&rest[..length])
    }

    fn error(&mut self, at: &str, cause: impl std::fmt::Display) -> Error {
        Error::at(self.lines.of(at), cause)
    }
}

fn set_once<T>(slot: &mut Option<T>, key: &str, value: T, line: u32) -> Result<()> {
    match slot.replace(value) {
        Some(_) => Err(Error::at(line, format!("{key} is given twice in this list"))),
        None => Ok(()),
    }
}
