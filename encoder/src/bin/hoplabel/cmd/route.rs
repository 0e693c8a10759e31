use anyhow::Context;
use hoplabel::decoder::Hop;
use hoplabel::network::End;
use hoplabel::{NodeId, Table};
use serde_json::value::RawValue;

use super::query::distance_in_file_units;
use crate::files::TableArg;
use crate::output;

/// Follow the labels from one node to another, hop by hop
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// The source's name
    #[arg(allow_negative_numbers = true)]
    from: String,
    /// The destination's name
    #[arg(allow_negative_numbers = true)]
    to: String,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// Both are null between two components.
#[derive(serde::Serialize)]
struct Answer<'a> {
    path: Option<Vec<&'a str>>,
    distance: Option<Box<RawValue>>,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let table = self.table.open()?;
        let network = table.network();
        let (from, to) = (self.table.find(&table, &self.from)?, self.table.find(&table, &self.to)?);
        let path = table.path(from, to).context("the labels lead astray; run `verify`")?;
        let distance = distance_in_file_units(network, table.route(from, to)?)?;
        if self.json {
            let path = path.map(|path| path.into_iter().map(|node| network.name(node)).collect());
            return output::print_json(&Answer { path, distance });
        }
        output::print(|out| {
            let Some((path, distance)) = path.zip(distance) else {
                return Ok(writeln!(out, "unreachable: the nodes are in different components")?);
            };
            for node in path {
                writeln!(out, "{}{}", network.name(node), departure(&table, node, to)?)?;
            }
            Ok(writeln!(out, "distance {distance}")?)
        })
    }
}

fn departure(table: &Table, node: NodeId, to: NodeId) -> anyhow::Result<String> {
    let Hop::Port(port) = table.route(node, to)?.hop() else { return Ok(String::new()) };
    Ok(match table.network().port_name(End { node, port }) {
        Some(name) => format!(", by port {port} ({name}) to"),
        None => format!(", by port {port} to"),
    })
}
