//! One node or one link of a node-link file.

use std::borrow::Cow;

use super::value::Value;
use crate::error::Result;
use crate::node_fields::NodeFields;

/// Members whose own members count as the record's.
const WRAPPERS: [&str; 6] =
    ["data", "properties", "attributes", "metadata", "location", "position"];

/// Members that may name a node, the best first.
pub(super) const NAME_KEYS: [&str; 9] =
    ["id", "node_id", "key", "name", "node", "device", "host", "hostname", "board"];

/// Visits the members of `record`, and then those of its wrappers, with whether they are wrapped.
pub(super) fn attributes<'a>(
    record: Value<'a>,
    visit: &mut impl FnMut(&str, Value<'a>, bool) -> Result<()>,
) -> Result<()> {
    let is_wrapper = |key: &str, value: Value| value.is_object() && WRAPPERS.contains(&key);
    let mut pending = Vec::new();
    let mut next = Some((record, false));
    while let Some((object, wrapped)) = next {
        object.members(|key, value| {
            if is_wrapper(key, value) && pending.len() < WRAPPERS.len() {
                pending.push(value);
                return Ok(());
            }
            visit(key, value, wrapped)
        })?;
        next = pending.pop().map(|wrapper| (wrapper, true));
    }
    Ok(())
}

/// The text of an attribute. NetBox writes a choice as `{"value": "m", "label": "Meters"}`.
pub(super) fn text_of(attribute: Value<'_>) -> Result<Cow<'_, str>> {
    let (mut chosen, mut is_choice) = (None, true);
    attribute.members(|key, value| {
        chosen = chosen.or((key == "value").then_some(value));
        is_choice &= matches!(key, "value" | "label");
        Ok(())
    })?;
    Ok(chosen.filter(|_| is_choice).unwrap_or(attribute).text())
}

/// The name that an id stands for: `973`, `973.0` and `"973"` are one node.
pub(super) fn name_of(id: Value<'_>) -> Result<Cow<'_, str>> {
    if id.is_object() {
        // d3 replaces the ends of a link by the nodes themselves.
        return Ok(Node::parse(id)?.name.unwrap_or_default());
    }
    if id.is_array() {
        // A tuple, spelled as networkx spells it in its other formats.
        let mut name = String::new();
        id.elements(|part| {
            name += if name.is_empty() { "(" } else { ", " };
            name += &name_of(part)?;
            Ok(())
        })?;
        return Ok(if name.is_empty() { name } else { name + ")" }.into());
    }
    Ok(id.0.strip_suffix(".0").map_or_else(|| id.text(), Cow::Borrowed))
}

#[derive(Default)]
pub(super) struct Node<'a> {
    /// Its `id`, else its `key`, its `name` or the like.
    pub name: Option<Cow<'a, str>>,
    pub has_id: bool,
    pub fields: NodeFields<'a>,
    /// NetJSON's other addresses of the node.
    pub aliases: Option<Value<'a>>,
}

impl<'a> Node<'a> {
    pub(super) fn parse(record: Value<'a>) -> Result<Self> {
        if !record.is_object() {
            return Ok(Self { name: Some(name_of(record)?), has_id: true, ..Self::default() });
        }
        let (mut node, mut names) = (Self::default(), [None; NAME_KEYS.len()]);
        attributes(record, &mut |key, value, _| {
            if let Some(rank) = NAME_KEYS.iter().position(|name| name.eq_ignore_ascii_case(key)) {
                names[rank].get_or_insert(value);
            }
            match key {
                "local_addresses" => node.aliases = Some(value),
                _ => node.fields.set(key, value.text()),
            }
            Ok(())
        })?;
        node.has_id = names[..2].iter().any(Option::is_some);
        node.name = names.into_iter().flatten().next().map(name_of).transpose()?;
        Ok(node)
    }
}
