//! What `encode` tells a person.

use hoplabel::decoder::Route;
use hoplabel::read::Account;
use hoplabel::{Candidate, EncodeOptions, Encoded, NodeId, Prefer, Table};

use crate::cmd::info;
use crate::output;

/// How the file was read.
pub fn reading(Account { read, left_out, .. }: &Account) -> String {
    match left_out.as_str() {
        "" => format!("read      {read}"),
        _ => format!("read      {read}\nleft out  {left_out}"),
    }
}

pub fn summary(Encoded { table, pairs_checked, .. }: &Encoded) -> String {
    [
        format!("network   {}", info::counts(table)),
        format!("scheme    {}", table.scheme()),
        format!("largest   {}", info::sizes(table)),
        format!("query     {}", info::query(table)),
        format!("checked   {pairs_checked} pairs against graph search"),
    ]
    .join("\n")
}

/// A row for each scheme: the one that was used, those that were built, and then the rest.
pub fn explanation(encoded: &Encoded) -> String {
    let row = |[scheme, address, label, instructions, verdict]: [&str; 5]| {
        format!("{scheme:<9}  {address:>7}  {label:>6}  {instructions:>12}  {verdict}")
    };
    let mut candidates: Vec<&Candidate> = encoded.candidates.iter().collect();
    candidates.sort_by_key(|one| (one.refusal.is_some(), one.figures.is_none(), one.scheme as u8));
    let rows = candidates.into_iter().map(|Candidate { scheme, figures, refusal, .. }| {
        let [address, label, instructions] = match figures {
            Some(of) => [of.address_bytes, of.label_bytes, of.instructions as usize].map(Some),
            None => [None; 3],
        }
        .map(|figure| output::OrDash(figure).to_string());
        let verdict = refusal.as_ref().map_or("used".to_owned(), |refusal| refusal.cause());
        row([scheme.name(), &address, &label, &instructions, &verdict])
    });
    let heading = row(["scheme", "address", "label", "instructions", "verdict"]);
    [heading].into_iter().chain(rows).collect::<Vec<_>>().join("\n")
}

/// Says so if `auto` looked for constant time and did not find it.
pub fn warn_of_slow_queries(Encoded { table, .. }: &Encoded, options: &EncodeOptions) {
    if options.scheme.is_some() || options.prefer != Prefer::Fast || table.is_constant_time() {
        return;
    }
    let obstacle = match options.capacity {
        Some(_) => "the firmware".to_owned(),
        None => format!("{} bytes", options.label_budget()),
    };
    output::warn(format_args!(
        "queries are not constant-time, because no such labels fit {obstacle}; --explain shows why"
    ));
}

pub fn warn_of_pieces(table: &Table) {
    let (network, first) = (table.network(), NodeId::new(0));
    let is_apart = |&node: &NodeId| table.route(first, node) == Ok(Route::Unreachable);
    let pieces = Some(table.component_count()).filter(|&count| count > 1);
    let Some((pieces, apart)) =
        pieces.and_then(|count| Some((count, network.nodes().find(is_apart)?)))
    else {
        return;
    };
    let [first, apart] = [first, apart].map(|node| network.name(node));
    output::warn(format_args!(
        "the network is in {pieces} pieces: no path leads from {first:?} to {apart:?}, for example"
    ));
}

pub fn warn_of_bridges(Encoded { table, bridges, .. }: &Encoded) {
    let Some(&(a, b)) = bridges.first() else { return };
    let [a, b] = [a, b].map(|node| table.network().name(node));
    let which = match bridges.len() {
        1 => format!("the cable between {a:?} and {b:?} is a bridge"),
        count => format!("{count} cables are bridges, such as that between {a:?} and {b:?}"),
    };
    output::warn(format_args!("{which}: if a bridge fails, no path leads around it"));
}

pub fn warn_of_cut_nodes(Encoded { table, cut_nodes, .. }: &Encoded) {
    let Some(&first) = cut_nodes.first() else { return };
    let name = table.network().name(first);
    output::warn(match cut_nodes.len() {
        1 => format!("the loss of node {name:?} would split the network"),
        count => {
            format!("the loss of any of {count} nodes, such as {name:?}, would split the network")
        }
    });
}
