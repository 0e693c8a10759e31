use std::path::PathBuf;

use anyhow::Context;
use hoplabel::nodes::{
    CommissionOptions, Difference, Discovery, Serial, check, discover, read_key,
};
use hoplabel::read::BoardNames;
use hoplabel::{Network, Table};

use super::flags::{PeerFlags, SerialFlags};
use super::report::{keep_verdict, note_out_of_reach, note_unprotected};
use crate::cmd::encode::{LabelFlags, report};
use crate::cmd::info;
use crate::files::{Draft, refuse_overwriting};
use crate::input::{ReadFlags, is_dash, source_name};
use crate::output::{self, counted};
use crate::progress::Bar;
use crate::usage;

/// Find the boards and their cables, label them, load them and check them. If it is interrupted, or
/// the network changes, run it again
#[derive(clap::Args)]
pub struct Args {
    /// Where to write the table file
    #[arg(short, long, value_name = "TABLE")]
    output: PathBuf,
    /// The key that the boards were flashed with
    #[arg(long, value_name = "FILE")]
    key: PathBuf,
    /// SERIAL,NAME lines. Other boards keep their names, or are named by their serial numbers
    #[arg(long, value_name = "FILE", conflicts_with = "plan")]
    names: Option<PathBuf>,
    /// Take the names and costs from this topology, and stop unless the cables are as it says
    #[arg(long, value_name = "TOPOLOGY", requires = "at")]
    plan: Option<PathBuf>,
    /// The node of the plan that the host is attached to
    #[arg(long, value_name = "NODE", requires = "plan", allow_hyphen_values = true)]
    at: Option<String>,
    /// Print what `info --json` prints, instead of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    peers: PeerFlags,
    #[command(flatten)]
    serial: SerialFlags,
    #[command(flatten)]
    labels: LabelFlags,
    #[command(flatten)]
    read: ReadFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        self.check_flags()?;
        let (key, firmware) = (read_key(&self.key)?, self.labels.open_firmware()?);
        let (earlier, draft) = (self.earlier_table()?, Draft::beside(&self.output)?);
        let names = self.names.as_deref().map(|path| self.read.board_names(path)).transpose()?;
        let plan = self.plan.as_deref().map(|path| self.read.read_for_labels(path)).transpose()?;
        let at = plan
            .as_ref()
            .zip(self.at.as_ref())
            .map(|(plan, at)| plan.network.find(at))
            .transpose()?;

        let mut host = self.serial.open()?;
        let mut found = discover(&mut host, &Bar::new())?;
        let network = match plan.zip(at) {
            Some((plan, at)) => {
                found.follow_plan(&plan.network, at);
                plan.network
            }
            None => named_network(&mut found, names.unwrap_or_default())?,
        };
        found.warnings().iter().for_each(output::warn);
        let capacity =
            firmware.map_or_else(|| Ok(found.capacity(&network)), |it| it.capacity(&network))?;
        let source = self.plan.as_deref().map_or("the network".into(), source_name);
        let encoded = self.labels.encode(network, Some(capacity), source)?;
        let table = &encoded.table;
        if self.plan.is_some() {
            list(&found.differences(table), "the plan; nothing has been changed")?;
        }

        let mut options = CommissionOptions::default();
        (options.peers, options.earlier) = (self.peers.parse(table.network())?, earlier.as_ref());
        let loaded = found.commission(&mut host, table, &key, &options, &Bar::new())?;
        let mut bytes = Vec::new();
        table.write_to(&mut bytes)?;
        draft.finish(&bytes)?;
        note_out_of_reach(loaded.out_of_reach);
        note_unprotected(&loaded.unprotected, table.network());
        let checked = check(&mut host, table, &Bar::new())?;
        list(&checked.differences, "the table file, which has been loaded and written")?;

        self.labels.explanation(&encoded).into_iter().for_each(output::note);
        let (switched, unchanged) = (counted(loaded.switched, "node"), loaded.unchanged);
        let summary = format!(
            "{}\nloaded    {switched}; {unchanged} had their labels already",
            report::summary(&encoded)
        );
        let text = if self.json { info::json(table)? } else { summary };
        output::print(|out| Ok(writeln!(out, "{text}")?))
    }

    fn check_flags(&self) -> anyhow::Result<()> {
        usage::refuse_if(is_dash(&self.output), "the table file is needed again; give -o a path")?;
        self.labels.check()?;
        if self.plan.is_none() && self.names.is_none() {
            self.read.warn_if_given("without --plan");
        }
        let inputs = [&self.names, &self.plan, &self.read.port_map, &self.labels.firmware];
        inputs
            .into_iter()
            .flatten()
            .chain([&self.key])
            .try_for_each(|input| refuse_overwriting(input, &self.output))
    }

    fn earlier_table(&self) -> anyhow::Result<Option<Table>> {
        let exists = std::fs::metadata(&self.output).is_ok_and(|it| it.is_file() && it.len() > 0);
        let taken =
            || format!("{} exists, and would be lost; give -o another path", self.output.display());
        exists
            .then(|| {
                Table::open(&self.output)
                    .map_err(|error| anyhow::anyhow!("{error}"))
                    .with_context(taken)
            })
            .transpose()
    }
}

fn named_network(found: &mut Discovery, names: BoardNames) -> anyhow::Result<Network> {
    if !names.is_empty() {
        let names = names.into_iter().map(|(serial, name)| (Serial(serial), name)).collect();
        for absent in found.rename(&names) {
            let (serial, name) = (hex::encode(absent.0), &names[&absent]);
            output::warn(format_args!(
                "no board in reach has the serial number {serial}, of {name:?}"
            ));
        }
    }
    Ok(found.network()?)
}

/// Prints the differences, and fails if there are any.
fn list(differences: &[Difference], from: &str) -> anyhow::Result<()> {
    keep_verdict(output::print(|out| {
        Ok(differences.iter().try_for_each(|it| writeln!(out, "{it}"))?)
    }))?;
    anyhow::ensure!(
        differences.is_empty(),
        "{} from {from}",
        counted(differences.len(), "difference")
    );
    Ok(())
}
