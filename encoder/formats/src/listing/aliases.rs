//! One thing under two names, as neighbour tables give them: `sw1` and `sw1.lab.example`, or
//! `Gi0/1` and `GigabitEthernet0/1`.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use hoplabel_encoder::NodeId;

use super::draft::Draft;
use super::record::Port;
use crate::error::{Error, Result, quoted};
use crate::remedy::Setting;
use crate::vocabulary::is_among;
use crate::warnings::Warnings;

/// Takes the domain off host names, if the file names some host both with and without it.
pub(super) fn merge_hosts(draft: &mut Draft, warnings: &mut Warnings) -> Result<()> {
    let nodes = &draft.nodes;
    let host_of = |node| {
        let (host, domain) = nodes.name(node).split_once('.')?;
        let is_domain = domain.rsplit('.').next()?.chars().all(char::is_alphabetic);
        (is_domain && !host.is_empty() && !domain.is_empty()).then_some((host, domain))
    };
    let long_names = NodeId::all(nodes.count()).filter(|&node| !nodes.is_declared(node));
    let long_names: Vec<_> = long_names.filter_map(|node| Some((node, host_of(node)?))).collect();
    let twins = long_names.iter().filter_map(|&(long, (host, _))| Some((long, nodes.find(host)?)));
    let twins: HashMap<NodeId, NodeId> = twins.collect();
    // A cable between the two shows a naming scheme, such as `pump` and `pump.motor`.
    let is_between_twins =
        |[a, b]: [NodeId; 2]| twins.get(&a) == Some(&b) || twins.get(&b) == Some(&a);
    let Some(&(long, (host, domain))) =
        long_names.iter().find(|(node, _)| twins.contains_key(node))
    else {
        return Ok(());
    };
    if draft.records.iter().any(|record| is_between_twins(record.nodes)) {
        return Ok(());
    }
    let both = format!("{} and {}", quoted(host), quoted(nodes.name(long)));
    let has_one_domain = long_names
        .iter()
        .all(|(node, (_, other))| !twins.contains_key(node) || other.eq_ignore_ascii_case(domain));
    let is_plainly_domain = domain.contains('.')
        || is_among(
            domain,
            "local lan lab home corp internal localdomain example test com net org",
        );
    if !(has_one_domain && is_plainly_domain) {
        let cause = format!(
            "{both} may be two names of the same device, with and without its domain; use one spelling"
        );
        let doubt = Error::at(draft.line_of(long), cause)
            .or_set("if they are two nodes", [Setting::Literal]);
        return if is_plainly_domain || twins.len() > 1 { warnings.doubt(doubt) } else { Ok(()) };
    }
    warnings.guessed(format!("took the domain off host names, so that {both} are one node"));
    let in_domain = long_names.iter().filter(|(_, (_, other))| other.eq_ignore_ascii_case(domain));
    let hosts: HashMap<NodeId, String> =
        in_domain.map(|&(node, (host, _))| (node, host.to_owned())).collect();
    for record in &mut draft.records {
        for node in &mut record.nodes {
            if let Some(host) = hosts.get(node) {
                *node = draft.nodes.mention(host, record.line)?;
            }
        }
    }
    draft.remove_nodes(hosts.into_keys());
    Ok(())
}

/// The long names that switches abbreviate.
const INTERFACES: [&str; 9] = [
    "gigabitethernet",
    "fastethernet",
    "tengigabitethernet",
    "twentyfivegige",
    "fortygigabitethernet",
    "hundredgige",
    "ethernet",
    "management",
    "serial",
];

/// The interface's long name and its number, if `name` is that or its abbreviation.
fn interface(name: &str) -> Option<(&'static str, &str)> {
    let (stem, number) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let stem = stem.trim_end().to_ascii_lowercase();
    let stem = match stem.as_str() {
        "ge" | "gige" => "gi",
        "tengige" => "te",
        "fortygige" => "fo",
        stem => stem,
    };
    let long = INTERFACES.into_iter().find(|long| stem.len() >= 2 && long.starts_with(stem))?;
    Some((long, number))
}

/// Gives a port that one node has under two spellings the longer of them.
pub(super) fn merge_ports(draft: &mut Draft, warnings: &mut Warnings) {
    let names = &draft.port_names;
    // A Linux switch has both `eth0` and `Ethernet0`, so those are one only toward one neighbour.
    let key = |(node, port, neighbour): (NodeId, Option<Port>, NodeId)| {
        let (long, number) = interface(names.name(port?))?;
        Some((node, long, number, (long == "ethernet").then_some(neighbour)))
    };
    let mut longest = BTreeMap::new();
    for plug @ (_, port, _) in draft.records.iter().flat_map(|record| record.plugs()) {
        if let Some((key, port)) = key(plug).zip(port) {
            let kept = longest.entry(key).or_insert(port);
            *kept = std::cmp::max_by_key(*kept, port, |&port| {
                (names.name(port).len(), names.name(port))
            });
        }
    }
    let mut example = None;
    for record in &mut draft.records {
        for (end, plug) in record.plugs().into_iter().enumerate() {
            let Some((short, &long)) = plug.1.zip(key(plug).and_then(|key| longest.get(&key)))
            else {
                continue;
            };
            example = example.or((short != long).then_some([short, long]));
            record.ports[end] = Some(long);
        }
    }
    if let Some(ports) = example {
        let [short, long] = ports.map(|port| quoted(names.name(port)));
        warnings
            .guessed(format!("read {short} and {long} at one node as two spellings of one port"));
    }
}
