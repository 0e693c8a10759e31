use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use hoplabel::decoder::Route;
use hoplabel::network::End;
use hoplabel::{Network, NodeId, Table};
use serde_json::value::RawValue;

use crate::files::TableArg;
use crate::input::is_dash;
use crate::lines::Lines;
use crate::output::{self, OrDash, Tsv, unescape_tsv};
use crate::usage;

/// Give the distance and the next port from one node to another
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// The source's name
    #[arg(required_unless_present = "pairs", allow_negative_numbers = true)]
    from: Option<String>,
    /// The destination's name
    #[arg(required_unless_present = "pairs", allow_negative_numbers = true)]
    to: Option<String>,
    /// Query each FROM<tab>TO line of this file, or of standard input for -
    #[arg(long, value_name = "FILE", conflicts_with_all = ["from", "to", "json"])]
    pairs: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(serde::Serialize)]
struct Answer<'a> {
    distance: Option<Box<RawValue>>,
    port: Option<u16>,
    next: Option<&'a str>,
    port_name: Option<&'a str>,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        usage::refuse_if(
            is_dash(&self.table.table) && self.pairs.as_deref().is_some_and(is_dash),
            "the table file and the pairs cannot both come from standard input",
        )?;
        let table = self.table.open()?;
        if let Some(pairs) = &self.pairs {
            return answer_pairs(&table, pairs);
        }
        let find = |name: &Option<String>| self.table.find(&table, name.as_deref().unwrap_or(""));
        let answer = answer(&table, find(&self.from)?, find(&self.to)?)?;
        if self.json {
            return output::print_json(&answer);
        }
        let text = match answer {
            Answer { distance: Some(distance), port: Some(port), next: Some(next), port_name } => {
                let name = port_name.map(|name| format!(" ({name})")).unwrap_or_default();
                format!("distance {distance}, by port {port}{name} to {next}")
            }
            Answer { distance: Some(_), .. } => "distance 0: this is the node itself".to_owned(),
            _ => "unreachable: the nodes are in different components".to_owned(),
        };
        output::print(|out| Ok(writeln!(out, "{text}")?))
    }
}

fn answer(table: &Table, from: NodeId, to: NodeId) -> anyhow::Result<Answer<'_>> {
    let (network, route) = (table.network(), table.route(from, to)?);
    let distance = distance_in_file_units(network, route)?;
    let Route::Via { port, .. } = route else {
        return Ok(Answer { distance, port: None, next: None, port_name: None });
    };
    let end = End { node: from, port };
    let cable =
        network.port(end).context("the label names a port without a cable; run `verify`")?;
    let next = Some(network.name(cable.peer.node));
    Ok(Answer { distance, port: Some(port), next, port_name: network.port_name(end) })
}

/// As an exact JSON number, which a float would not be.
pub fn distance_in_file_units(
    network: &Network,
    route: Route,
) -> anyhow::Result<Option<Box<RawValue>>> {
    let text = route.distance().map(|distance| match network.cost_scale() {
        Some(scale) => scale.unscale(distance.into()),
        None => distance.to_string(),
    });
    Ok(text.map(RawValue::from_string).transpose()?)
}

fn answer_pairs(table: &Table, pairs: &Path) -> anyhow::Result<()> {
    let mut lines = Lines::open(pairs)?;
    output::print(|out| {
        while let Some(line) = lines.next_line()? {
            let [from, to] = line.trim_end_matches('\t').split('\t').collect::<Vec<_>>()[..] else {
                bail!("{}: expected two node names with a tab between them", lines.place());
            };
            let find = |name| find_padded(table.network(), name).with_context(|| lines.place());
            let Answer { distance, port, next, .. } = answer(table, find(from)?, find(to)?)?;
            let (distance, port, next) = (OrDash(distance), OrDash(port), OrDash(next.map(Tsv)));
            writeln!(out, "{from}\t{to}\t{distance}\t{port}\t{next}")?;
            if lines.is_idle() {
                out.flush()?;
            }
        }
        Ok(())
    })
}

/// Spaces around a name count only if some node's name has them.
fn find_padded(network: &Network, field: &str) -> anyhow::Result<NodeId> {
    let name = unescape_tsv(field);
    Ok(network.node(&name).map_or_else(|| network.find(name.trim()), Ok)?)
}
