//! Formats that have no reader here, but that another reader would take for something else.

use std::collections::HashSet;

use crate::error::{Error, Result};
use crate::options::{Format, Options};
use crate::remedy::Setting;

/// These formats show what they are at their start.
const OPENING_BYTES: usize = 16 * 1024;

const AS_CABLE_LIST: &str = "write one cable in each row of a CSV file, under the header from,to";

/// Refuses `text` by the name of its format, if that is one of them.
pub(crate) fn refuse(text: &str, options: &Options) -> Result<()> {
    let opening = &text[..text.floor_char_boundary(OPENING_BYTES)];
    if let Some((name, advice)) = by_opening(opening) {
        return Err(Error::new(format!("this is {name}, which is not read; {advice}")));
    }
    let name = match options.literal {
        false if is_metis(text) => "a METIS graph, with a line of neighbours for each node",
        false if is_tgf(text) => "in Trivial Graph Format (TGF), with the nodes above the line #",
        _ => return Ok(()),
    };
    Err(Error::new(format!("this is {name}, which is not read; {AS_CABLE_LIST}"))
        .or_set("if each line is a cable", [Setting::Format(Format::Edges)]))
}

fn by_opening(opening: &str) -> Option<(&'static str, &'static str)> {
    let has_line = |starts: &[&str]| {
        let mut lines = opening.lines().map(|line| line.trim_start().to_ascii_lowercase());
        lines.any(|line| starts.iter().any(|start| line.starts_with(start)))
    };
    let has_tag = |tags: &[&str]| {
        opening.trim_start().starts_with('<') && tags.iter().any(|tag| opening.contains(tag))
    };
    let first_line = opening.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let is_mermaid =
        matches!(
            first_line.split_whitespace().collect::<Vec<_>>()[..],
            ["graph" | "flowchart", "TD" | "TB" | "BT" | "LR" | "RL"]
        ) && !opening.trim_start()[first_line.trim().len()..].trim_start().starts_with('{');
    // Each node of `ibnetdiscover` opens with its kind, its port count and its GUID in quotes.
    let is_infiniband = has_line(&["switchguid=", "caguid=", "vendid=0x"])
        || (has_line(&["switch\t", "switch ", "ca\t", "ca ", "hca\t", "hca "])
            && has_line(&["[1]"])
            && opening.contains("\"["));
    Some(if has_line(&["*vertices", "*edges", "*arcs"]) {
        ("a Pajek network", "export it as GraphML or GML")
    } else if has_tag(&["<mxfile", "<mxGraphModel"]) {
        ("a draw.io diagram", AS_CABLE_LIST)
    } else if has_tag(&["<gexf"]) {
        ("a GEXF graph", "export it as GraphML or GML")
    } else if has_line(&["@startuml"]) {
        ("a PlantUML diagram", AS_CABLE_LIST)
    } else if is_infiniband {
        ("the output of ibnetdiscover", AS_CABLE_LIST)
    } else if is_mermaid {
        ("a Mermaid diagram", AS_CABLE_LIST)
    } else if has_line(&["leda.graph"]) {
        ("a LEDA graph", AS_CABLE_LIST)
    } else {
        return None;
    })
}

/// `NODES EDGES [FORMAT [WEIGHTS]]`, and then for each node a line that lists its neighbours.
fn is_metis(text: &str) -> bool {
    let numbers = |line: &str| -> Option<Vec<usize>> {
        line.split_whitespace().map(|word| word.parse().ok()).collect()
    };
    let lines = text.lines().filter(|line| !line.trim_start().starts_with('%'));
    let mut lines = lines.skip_while(|line| line.trim().is_empty());
    let head = lines.next().and_then(numbers).unwrap_or_default();
    let (nodes, edges, format, weights) = match head[..] {
        [nodes, edges] => (nodes, edges, 0, 1),
        [nodes, edges, format] => (nodes, edges, format, 1),
        [nodes, edges, format, weights] => (nodes, edges, format, weights),
        _ => return false,
    };
    if !matches!(format, 0 | 1 | 10 | 11 | 100 | 101 | 110 | 111) {
        return false;
    }
    // Its three digits say whether there are sizes of nodes, weights of nodes and weights of edges.
    let before_neighbours =
        (format / 100).saturating_add((format / 10 % 10) * weights.min(1 << 16));
    let mut arcs = Vec::new();
    for (node, line) in (1..).zip(lines) {
        let Some(numbers) = numbers(line) else { return false };
        for &neighbour in numbers.iter().skip(before_neighbours).step_by(1 + format % 10) {
            if node > nodes || neighbour == node || !(1..=nodes).contains(&neighbour) {
                return false;
            }
            arcs.push((node, neighbour));
        }
    }
    arcs.sort_unstable();
    let is_symmetric = || arcs.iter().all(|&(a, b)| arcs.binary_search(&(b, a)).is_ok());
    edges > 0 && Some(arcs.len()) == edges.checked_mul(2) && is_symmetric()
}

/// Lines of `ID [LABEL]`, a line with only `#`, and then lines of `ID ID [LABEL]`.
fn is_tgf(text: &str) -> bool {
    if !text.contains("\n#") {
        return false;
    }
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let nodes = lines.by_ref().take_while(|&line| line != "#");
    let nodes: Vec<_> =
        nodes.map(|line| line.split_once(char::is_whitespace).unwrap_or((line, ""))).collect();
    let mut edges = lines.peekable();
    if edges.peek().is_none() {
        return false;
    }
    let ids: HashSet<_> = nodes.iter().map(|&(id, _)| id).collect();
    // In an edge list with a bare `#` in its middle, the second words are nodes too.
    let has_labels = nodes.iter().all(|&(id, label)| id == label || !ids.contains(label));
    let joins_ids =
        |line: &str| line.split_whitespace().take(2).filter(|id| ids.contains(id)).count() == 2;
    ids.len() == nodes.len() && has_labels && edges.all(joins_ids)
}
