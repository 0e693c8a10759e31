//! YAML files: containerlab topologies, and plain lists of links.
//!
//! A plain list is JSON in another spelling, so it is respelt, line for line, for that reader.

use crate::error::{Error, Result};
use crate::listing::Listing;
use crate::yaml::Yaml;
use crate::{containerlab, json, limits, typed};

/// Whether the text opens with a list of maps or of pairs, or with a key that holds the links.
pub(crate) fn is_list(text: &str) -> bool {
    let is_content = |line: &&str| !line.is_empty() && !line.starts_with('#') && *line != "---";
    let mut lines = text.lines().map(str::trim_end).filter(is_content).take(200);
    let is_key = |line: &str| {
        line.strip_suffix(':').is_some_and(|key| key == "nodes" || json::names_links(key))
    };
    let is_record = |item: &str| {
        let key = item.split_once(": ").map(|(key, _)| key);
        item.starts_with(['{', '[']) || key.is_some_and(|key| !key.contains([' ', ',', '>']))
    };
    let opens_list =
        lines.clone().next().and_then(|line| line.strip_prefix("- ")).is_some_and(is_record);
    opens_list
        || (lines.clone().any(is_key) && lines.any(|line| line.trim_start().starts_with("- ")))
}

pub(crate) fn read(text: &str, listing: &mut Listing) -> Result<()> {
    let root = Yaml::parse(text)?.ok_or_else(|| Error::new("the file is empty"))?;
    if let Some(topology) = root.get("topology")? {
        return containerlab::read(&root, topology, listing);
    }
    let is_node = |(key, value): &(&Yaml, &Yaml)| {
        value.items().is_some() && !key.text().is_some_and(json::names_links)
    };
    if root.is_map() && root.entries().iter().all(is_node) && typed::is_adjacency_list(text) {
        return typed::read_adjacency_list(text, listing);
    }
    let mut json = Json { text: String::new(), line: 1 };
    json.write(&root)?;
    json::read_links(
        &json.text,
        "this YAML file has no topology key, as containerlab's have, and",
        listing,
    )
}

struct Json {
    text: String,
    line: u32,
}

impl Json {
    /// It calls itself within the limit on nesting, which the parser has checked.
    fn write(&mut self, value: &Yaml) -> Result<()> {
        limits::check_size("the expanded YAML file", self.text.len() as u64, limits::FILE_BYTES)?;
        self.text.extend((self.line..value.line).map(|_| '\n'));
        self.line = self.line.max(value.line);
        if let Some(text) = value.text() {
            self.text += &serde_json::Value::from(text).to_string();
        } else if let Some(items) = value.items() {
            self.each(['[', ']'], items, |json, item| json.write(item))?;
        } else {
            self.each(['{', '}'], value.entries(), |json, (key, value)| {
                json.text += &serde_json::Value::from(key.text().unwrap_or_default()).to_string();
                json.text.push(':');
                json.write(value)
            })?;
        }
        Ok(())
    }

    fn each<T>(
        &mut self,
        [open, close]: [char; 2],
        parts: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        self.text.push(open);
        for (index, part) in parts.into_iter().enumerate() {
            self.text.extend((index > 0).then_some(','));
            write(self, part)?;
        }
        self.text.push(close);
        Ok(())
    }
}
