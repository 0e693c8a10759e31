//! containerlab's topology files, with links in the short and in the extended form.

use crate::error::{Error, Result, quoted, quoted_list};
use crate::fields::LinkFields;
use crate::listing::Listing;
use crate::node_fields::{NodeFields, coordinate};
use crate::warnings::Tidied;
use crate::yaml::Yaml;

/// Ends that no lab declares: they are on the machine that runs it.
const RESERVED: [&str; 3] = ["host", "mgmt-net", "macvlan"];
/// Types of link whose other end is elsewhere, or nowhere.
const ONE_ENDED: [&str; 3] = ["vxlan", "vxlan-stitch", "dummy"];

pub(crate) fn is_containerlab(text: &str) -> bool {
    const KEY: &str = "topology:";
    let is_key = |at: usize| {
        let value = text[at + KEY.len()..].trim_start_matches([' ', '\t']);
        (at == 0 || text[..at].ends_with('\n')) && value.starts_with(['\n', '#', '{', '&'])
    };
    memchr::memmem::find_iter(text.as_bytes(), KEY).any(is_key)
        && (text.contains("nodes:") || text.contains("links:"))
}

pub(crate) fn read(root: &Yaml, topology: &Yaml, listing: &mut Listing) -> Result<()> {
    if let Some(line) = misplaced_links(root, topology.get("links")?) {
        let cause =
            "these links are misplaced: `links` belongs under `topology`, indented like `nodes`";
        return Err(Error::at(line, cause));
    }
    if let Some(nodes) = topology.get("nodes")?.filter(|nodes| !nodes.is_null()) {
        if !nodes.is_map() {
            return Err(Error::at(nodes.line, "nodes must map each name to its settings"));
        }
        for (name, settings) in nodes.entries() {
            listing.declare(name.text().unwrap_or(""), &node_fields(settings)?, name.line)?;
        }
    }
    let declared = listing.node_count();
    if let Some(links) = topology.get("links")?.filter(|links| !links.is_null()) {
        let links = links.items().ok_or_else(|| Error::at(links.line, "links must be a list"))?;
        links.iter().try_for_each(|link| read_link(link, declared, listing))?;
    }

    let is_undeclared =
        |name: &&str| listing.find(name).is_some_and(|node| node.index() >= declared);
    let reserved: Vec<_> = RESERVED.into_iter().filter(is_undeclared).collect();
    for name in &reserved {
        listing.declare(name, &NodeFields::default(), topology.line)?;
    }
    if !reserved.is_empty() {
        listing.warnings.push(format!(
            "links to {} leave the lab; it is read as a node, so routes may pass through it",
            quoted_list(reserved)
        ));
    }
    Ok(())
}

/// The line of a link that stands anywhere but in `links`, where containerlab would not see it.
fn misplaced_links(root: &Yaml, links: Option<&Yaml>) -> Option<u32> {
    let mut waiting = vec![root];
    while let Some(value) = waiting.pop() {
        if links.is_some_and(|links| std::ptr::eq(links, value)) {
            continue;
        }
        let items = value.items().unwrap_or_default();
        let is_link =
            |item: &Yaml| item.entries().iter().any(|(key, _)| key.text() == Some("endpoints"));
        if let Some(link) = items.iter().find(|item| is_link(item)) {
            return Some(link.line);
        }
        waiting.extend(value.entries().into_iter().map(|(_, value)| value));
    }
    None
}

/// containerlab's editors keep a node's place in its labels, with y downward.
fn node_fields(settings: &Yaml) -> Result<NodeFields<'static>> {
    let mut fields = NodeFields::default();
    if let Some(labels) = settings.get("labels")? {
        let number = |key| Ok::<_, Error>(coordinate(text_of(labels, key)?));
        fields.plane = [number("graph-posX")?, number("graph-posY")?.map(|y| -y)];
    }
    Ok(fields)
}

/// The first `declared` nodes of the listing are those of the lab.
fn read_link(link: &Yaml, declared: usize, listing: &mut Listing) -> Result<()> {
    let kind = text_of(link, "type")?;
    if ONE_ENDED.contains(&kind) {
        listing.warnings.skip(Tidied::OutsideLink, link.line);
        return Ok(());
    }
    let mut ends = [("", ""); 2];
    if let Some(endpoints) = link.get("endpoints")? {
        let pair = endpoints.items().filter(|items| items.len() <= 2);
        let pair =
            pair.ok_or_else(|| Error::at(endpoints.line, "endpoints must be a list of two"))?;
        for (end, endpoint) in ends.iter_mut().zip(pair) {
            *end = node_and_port(endpoint)?;
        }
    } else if let Some(endpoint) = link.get("endpoint")? {
        if !RESERVED.contains(&kind) && !kind.is_empty() {
            return Err(Error::at(
                link.line,
                format!("the link type {} is not known", quoted(kind)),
            ));
        }
        ends = [node_and_port(endpoint)?, (kind, text_of(link, "host-interface")?)];
    }

    let mut fields = LinkFields::default();
    for map in [link.get("labels")?, link.get("vars")?, Some(link)].into_iter().flatten() {
        for (key, value) in map.entries().into_iter().rev() {
            if let Some((key, value)) = key.text().zip(value.text()) {
                fields.set(key, value.into(), link.line, listing)?;
            }
        }
    }
    for (field, (node, port)) in fields.ports.iter_mut().zip(ends) {
        // Any number of macvlan links share one interface of the host.
        let is_shared =
            node == "macvlan" && listing.find(node).is_none_or(|at| at.index() >= declared);
        *field = if is_shared { "" } else { port }.into();
    }
    listing.link(&fields.link(ends.map(|(node, _)| node), link.line))
}

/// `NODE:PORT`, or a map with `node` and `interface`.
fn node_and_port<'y>(endpoint: &'y Yaml) -> Result<(&'y str, &'y str)> {
    let (node, port) = match endpoint.text() {
        Some(text) => text.split_once(':').unwrap_or((text, "")),
        None => (text_of(endpoint, "node")?, text_of(endpoint, "interface")?),
    };
    Ok((node.trim(), port.trim()))
}

/// Empty if `map` has no such text.
fn text_of<'y>(map: &'y Yaml, key: &str) -> Result<&'y str> {
    Ok(map.get(key)?.and_then(Yaml::text).unwrap_or(""))
}
