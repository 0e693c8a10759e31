//! YAML as a tree of texts with their lines. An alias shares what it names and never copies it.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use granit_parser::{Event, Parser, ScalarStyle};

use crate::error::{Error, Result, printable};
use crate::limits;

#[derive(Debug)]
pub(crate) struct Yaml<'a> {
    pub line: u32,
    content: Content<'a>,
    /// The values in it and its levels, if its aliases were written out. These bound any walk.
    size: u32,
    height: u32,
}

#[derive(Debug)]
enum Content<'a> {
    /// Empty for null. No other type is told apart, so the nodes `no` and `010` keep their names.
    Text(Cow<'a, str>),
    List(Vec<Rc<Yaml<'a>>>),
    /// Keys and values in turn.
    Map(Vec<Rc<Yaml<'a>>>),
}

impl<'a> Yaml<'a> {
    /// The one document of `text` that is not empty.
    pub(crate) fn parse(text: &'a str) -> Result<Option<Rc<Self>>> {
        limits::check_size("the YAML file", text.len() as u64, limits::YAML_BYTES)?;
        let mut tree = Tree::default();
        for event in Parser::new_from_str(text) {
            let (event, span) = event.map_err(|error| {
                let cause = format!("this is not valid YAML: {}", printable(&error.info()));
                Error::at(error.marker().line() as u32, cause)
            })?;
            tree.take(event, span.start.line() as u32)?;
        }
        Ok(tree.root)
    }

    pub(crate) fn text(&self) -> Option<&str> {
        if let Content::Text(text) = &self.content { Some(text) } else { None }
    }

    pub(crate) fn is_null(&self) -> bool {
        self.text() == Some("")
    }

    pub(crate) fn is_map(&self) -> bool {
        matches!(self.content, Content::Map(_))
    }

    pub(crate) fn items(&self) -> Option<&[Rc<Self>]> {
        if let Content::List(items) = &self.content { Some(items) } else { None }
    }

    /// The keys and values of a map, and then of those that `<<` merges into it.
    pub(crate) fn entries(&self) -> Vec<(&Self, &Self)> {
        let (mut entries, mut maps) = (Vec::new(), vec![self]);
        while let Some(map) = maps.pop() {
            let Content::Map(children) = &map.content else { continue };
            for [key, value] in children.as_chunks().0 {
                match (key.text(), value.items()) {
                    (Some("<<"), Some(merged)) => {
                        maps.extend(merged.iter().rev().map(|map| &**map))
                    }
                    (Some("<<"), None) => maps.push(value),
                    _ => entries.push((&**key, &**value)),
                }
            }
        }
        entries
    }

    /// The value of `key` in a map.
    pub(crate) fn get(&self, key: &str) -> Result<Option<&Self>> {
        if let Content::Map(children) = &self.content
            && let Some(again) =
                children.iter().step_by(2).filter(|it| it.text() == Some(key)).nth(1)
        {
            return Err(Error::at(again.line, format!("{key} is given twice; keep one")));
        }
        Ok(self
            .entries()
            .into_iter()
            .find(|entry| entry.0.text() == Some(key))
            .map(|entry| entry.1))
    }
}

#[derive(Default)]
struct Tree<'a> {
    /// The lists and maps that have not ended, each with its anchor or 0.
    open: Vec<(Yaml<'a>, usize)>,
    anchors: HashMap<usize, Rc<Yaml<'a>>>,
    values: usize,
    root: Option<Rc<Yaml<'a>>>,
}

impl<'a> Tree<'a> {
    fn take(&mut self, event: Event<'a>, line: u32) -> Result<()> {
        let new = |content| Yaml { line, content, size: 1, height: 1 };
        let (value, anchor) = match event {
            Event::SequenceStart { anchor_id, .. } => {
                return self.start(new(Content::List(Vec::new())), anchor_id);
            }
            Event::MappingStart { anchor_id, .. } => {
                return self.start(new(Content::Map(Vec::new())), anchor_id);
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                let Some((value, anchor)) = self.open.pop() else { return Ok(()) };
                (Rc::new(value), anchor)
            }
            Event::Scalar { value, style, anchor_id, .. } => {
                // A long text counts as several values, since each alias of it is read again.
                let size = 1 + value.len() as u32 / 256;
                self.count(size, 0, line)?;
                let is_null =
                    matches!(style, ScalarStyle::Plain { .. }) && matches!(&*value, "~" | "null");
                let content = Content::Text(if is_null { "".into() } else { value });
                (Rc::new(Yaml { line, content, size, height: 0 }), anchor_id)
            }
            Event::Alias { anchor_id, .. } => {
                let cause = "this alias is inside the value that it names";
                let value =
                    self.anchors.get(&anchor_id).ok_or_else(|| Error::at(line, cause))?.clone();
                self.count(value.size, value.height, line)?;
                (value, 0)
            }
            _ => return Ok(()),
        };
        if anchor != 0 {
            self.anchors.insert(anchor, value.clone());
        }
        self.attach(value)
    }

    fn start(&mut self, value: Yaml<'a>, anchor: usize) -> Result<()> {
        self.count(1, 1, value.line)?;
        self.open.push((value, anchor));
        Ok(())
    }

    fn attach(&mut self, value: Rc<Yaml<'a>>) -> Result<()> {
        match self.open.last_mut() {
            Some((parent, _)) => {
                parent.size += value.size;
                parent.height = parent.height.max(value.height + 1);
                if let Content::List(children) | Content::Map(children) = &mut parent.content {
                    children.push(value);
                }
            }
            None if value.is_null() => {}
            None if self.root.is_some() => {
                return Err(Error::at(
                    value.line,
                    "a second document starts here; keep one in a file",
                ));
            }
            None => self.root = Some(value),
        }
        Ok(())
    }

    fn count(&mut self, size: u32, height: u32, line: u32) -> Result<()> {
        limits::check_nesting(self.open.len() + height as usize, || line)?;
        self.values += size as usize;
        if self.values > limits::YAML_VALUES {
            let limit = limits::YAML_VALUES;
            let cause = format!(
                "with its aliases expanded, the file goes past the limit of {limit} values"
            );
            return Err(Error::at(line, cause));
        }
        Ok(())
    }
}
