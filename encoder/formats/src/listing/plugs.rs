//! Ends that hold a node and its port in one name, such as `sw1:3`.
//!
//! Nodes may really be called that, so the name alone decides nothing. What does is that a plug has
//! only one cable: read as nodes, plugs leave the network in pieces that splitting them joins.

use hashbrown::{HashMap, HashSet};
use hoplabel_encoder::NodeId;

use super::draft::Draft;
use super::record::{Neighbours, neighbours, pieces};
use crate::error::{Result, quoted};
use crate::headings::has_port_word;

type Style = fn(&str) -> Option<(&str, &str)>;

/// The least doubtful first.
const STYLES: [Style; 6] =
    [bracketed, at_colon, at_port_word, at_first_slash, at_last_slash, at_mark];

/// Splits the ends, and gives an example if it did. With a `separator`, it does not ask why.
pub(super) fn split(draft: &mut Draft, separator: Option<char>) -> Result<Option<String>> {
    let count = draft.nodes.count();
    let mut may_be_plug: Vec<_> =
        NodeId::all(count).map(|node| !draft.nodes.is_declared(node)).collect();
    for (node, port, _) in draft.records.iter().flat_map(|record| record.plugs()) {
        may_be_plug[node] &= port.is_none();
    }
    let cut_by = |style: &dyn Fn(&str) -> Option<(&str, &str)>| -> Vec<Cut> {
        let cut = |node| {
            let (stem, port) = style(draft.nodes.name(node))?;
            let [stem, port] = [stem, port].map(|part| part.trim().to_owned());
            (!stem.is_empty() && !port.is_empty()).then_some(Cut { node, stem, port })
        };
        NodeId::all(count).filter(|&node| may_be_plug[node]).filter_map(cut).collect()
    };
    let cuts = match separator {
        Some(separator) => cut_by(&|name| name.rsplit_once(separator)),
        None => {
            let neighbours = neighbours(count, &draft.records);
            let is_single = |node: NodeId| matches!(neighbours[node], Neighbours::One(_));
            let ends = draft.records.iter().flat_map(|record| record.nodes);
            // Most networks are told from a list of plugs here, before any name is looked at.
            if 3 * ends.filter(|&node| may_be_plug[node] && is_single(node)).count()
                < 2 * draft.records.len()
            {
                return Ok(None);
            }
            let mut readings = STYLES.iter().map(|style| cut_by(style));
            readings.find(|cuts| is_likely(cuts, draft, is_single)).unwrap_or_default()
        }
    };
    let Some(first) = cuts.first() else { return Ok(None) };
    let example = format!(
        "{} as port {} of {}",
        quoted(draft.nodes.name(first.node)),
        quoted(&first.port),
        quoted(&first.stem)
    );
    let by_node: HashMap<_, _> = cuts.iter().map(|cut| (cut.node, cut)).collect();
    let plugs = draft.records.iter().flat_map(|record| record.plugs());
    let numbered: HashSet<_> =
        plugs.filter_map(|(node, port, _)| Some((node, port?.number().ok()?))).collect();
    for record in &mut draft.records {
        for (node, port) in record.nodes.iter_mut().zip(&mut record.ports) {
            if let Some(cut) = by_node.get(node) {
                *node = draft.nodes.mention(&cut.stem, record.line)?;
                // `sw1 port 3` is the port that a column of ports calls `3`.
                let is_in_column =
                    |number: &&str| number.parse().is_ok_and(|it| numbered.contains(&(*node, it)));
                let number = bare_number(&cut.port).filter(is_in_column);
                *port = draft.port_names.port(number.unwrap_or(&cut.port), record.line)?;
            }
        }
    }
    let mut is_gone = vec![false; draft.nodes.count()];
    cuts.iter().for_each(|cut| is_gone[cut.node] = true);
    // `a:1` may itself be the stem of `a:1:2`.
    draft.records.iter().flat_map(|record| record.nodes).for_each(|node| is_gone[node] = false);
    draft.remove_nodes(NodeId::all(is_gone.len()).filter(|&node| is_gone[node]));
    Ok(Some(example))
}

/// The `3` of `port 3` or `eth3`.
fn bare_number(port: &str) -> Option<&str> {
    has_port_word(port).then(|| port.trim_start_matches(|c: char| !c.is_ascii_digit()))
}

struct Cut {
    node: NodeId,
    stem: String,
    port: String,
}

fn is_likely(cuts: &[Cut], draft: &Draft, is_single: impl Fn(NodeId) -> bool) -> bool {
    let count = draft.nodes.count();
    let (mut new_stems, mut owners) = (HashMap::new(), NodeId::all(count).collect::<Vec<_>>());
    for cut in cuts {
        let next = NodeId::new(count + new_stems.len());
        let known = draft.nodes.find(&cut.stem);
        owners[cut.node] = known.unwrap_or_else(|| *new_stems.entry(&cut.stem).or_insert(next));
    }
    let before = draft.records.iter().map(|record| record.nodes);
    let after = before.clone().map(|nodes| nodes.map(|node| owners[node]));
    let touched =
        before.clone().zip(after.clone()).filter(|(before, after)| before != after).count();
    let loops = after.clone().filter(|[a, b]| a == b).count();
    // A few plugs may have two cables by mistake, which is then reported as such.
    let singles = cuts.iter().filter(|cut| is_single(cut.node)).count();
    let pieces_after = || pieces(count + new_stems.len(), after) - cuts.len();
    // pandas writes the node `2` as `2.0`.
    cuts.iter().any(|cut| cut.port != "0")
        && 2 * singles >= cuts.len()
        && (8 * singles >= 7 * cuts.len() || cuts.len() - singles == 1)
        && 2 * touched > draft.records.len()
        && 2 * loops < draft.records.len()
        && pieces_after() < pieces(count, before)
}

/// `sw1[3]`, `sw1 (eth0)`, and the pair `(sw1, 3)`.
fn bracketed(name: &str) -> Option<(&str, &str)> {
    let inside = name.strip_suffix([']', ')'])?;
    match inside.strip_prefix('(') {
        Some(pair) => pair.split_once(", ").filter(|(_, port)| !port.contains(',')),
        None => inside.rsplit_once(['[', '(']),
    }
}

fn at_colon(name: &str) -> Option<(&str, &str)> {
    let is_address = name.contains("::") || name.matches(':').count() > 2;
    name.rsplit_once(':').filter(|_| !is_address)
}

/// `sw1/Gi0/1`
fn at_first_slash(name: &str) -> Option<(&str, &str)> {
    name.split_once('/').filter(|(_, port)| {
        !port.contains('/') || has_port_word(port) || port.starts_with(char::is_numeric)
    })
}

/// `rack1/sw1/3`
fn at_last_slash(name: &str) -> Option<(&str, &str)> {
    name.rsplit_once('/')
}

/// `sw1-p3`, `sw1 port 3`, `sw1_eth0`, `sw1 Gi0/1`
fn at_port_word(name: &str) -> Option<(&str, &str)> {
    let gaps = name.rmatch_indices([' ', '-', '_', '.']);
    let mut cuts = gaps.map(|(at, _)| (&name[..at], &name[at + 1..]));
    cuts.find(|(_, port)| has_port_word(port))
        .map(|(stem, port)| (stem.trim_end_matches(['-', ' ']), port))
}

/// `sw1.3`, `sw1#3`, `sw1@3`, but no IPv4 address.
fn at_mark(name: &str) -> Option<(&str, &str)> {
    let (stem, port) = name.rsplit_once(['.', '#', '@'])?;
    let is_address = stem.contains('.') && stem.chars().all(|c| c.is_ascii_digit() || c == '.');
    (!is_address && port.ends_with(|c: char| c.is_ascii_digit())).then_some((stem, port))
}
