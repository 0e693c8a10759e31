use hoplabel::network::CostScale;
use hoplabel::{Scheme, Table, decoder};
use serde_json::value::RawValue;

use crate::files::TableArg;
use crate::output;

/// Describe a table file
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let table = self.table.open()?;
        let text = if self.json { json(&table)? } else { plain(&table) };
        output::print(|out| Ok(writeln!(out, "{text}")?))
    }
}

pub fn json(table: &Table) -> anyhow::Result<String> {
    #[derive(serde::Serialize)]
    struct Info {
        scheme: Scheme,
        nodes: usize,
        links: usize,
        components: usize,
        max_label_bytes: usize,
        max_address_bytes: usize,
        constant_time: bool,
        cost_scale: Box<RawValue>,
        format_version: u8,
        fingerprint: String,
        query_instructions: u32,
    }
    let scale = table.network().cost_scale().unwrap_or(CostScale::ONE);
    Ok(serde_json::to_string(&Info {
        scheme: table.scheme(),
        nodes: table.network().node_count(),
        links: table.link_count(),
        components: table.component_count(),
        max_label_bytes: table.max_label_bytes(),
        max_address_bytes: table.max_address_bytes(),
        constant_time: table.is_constant_time(),
        cost_scale: RawValue::from_string(scale.to_string())?,
        format_version: decoder::FORMAT_VERSION,
        fingerprint: format!("{:032x}", table.fingerprint()),
        query_instructions: table.query_instructions(),
    })?)
}

fn plain(table: &Table) -> String {
    let distance = match table.network().cost_scale() {
        Some(scale) => format!("in cost, which labels hold times {scale}"),
        None => "in hops".to_owned(),
    };
    [
        format!("network   {}", counts(table)),
        format!("scheme    {}", table.scheme()),
        format!("largest   {}", sizes(table)),
        format!("query     {}", query(table)),
        format!("distance  {distance}"),
        format!(
            "format    version {}, fingerprint {:032x}",
            decoder::FORMAT_VERSION,
            table.fingerprint()
        ),
    ]
    .join("\n")
}

pub fn counts(table: &Table) -> String {
    output::network_counts(
        table.network().node_count(),
        table.link_count(),
        table.component_count(),
    )
}

pub fn sizes(table: &Table) -> String {
    format!("address {} bytes, label {} bytes", table.max_address_bytes(), table.max_label_bytes())
}

pub fn query(table: &Table) -> String {
    let instructions = table.query_instructions();
    match table.is_constant_time() {
        true => format!("constant time, at most {instructions} Cortex-M4 instructions"),
        false => format!("not constant time, up to about {instructions} Cortex-M4 instructions"),
    }
}
