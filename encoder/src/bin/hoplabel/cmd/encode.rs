mod flags;
pub mod report;

use std::path::PathBuf;

use anyhow::Context;
use hoplabel::read::Topology;

pub use self::flags::LabelFlags;
use super::info;
use crate::files::refuse_overwriting;
use crate::input::{ReadFlags, is_dash, source_name};
use crate::output;

/// Give every node of a topology a label, and write the table file
#[derive(clap::Args)]
pub struct Args {
    /// A cable list or another topology file, or - for standard input
    topology: PathBuf,
    /// Where to write the table file, or - for standard output
    #[arg(short, long, value_name = "TABLE")]
    output: PathBuf,
    #[command(flatten)]
    labels: LabelFlags,
    /// Print what `info --json` prints, instead of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        self.read.warn_of_idle_decimal_mark();
        self.labels.check()?;
        for input in
            [&self.topology].into_iter().chain(&self.read.port_map).chain(&self.labels.firmware)
        {
            refuse_overwriting(input, &self.output)?;
        }
        let firmware = self.labels.open_firmware()?;
        let Topology { network, account, .. } = self.read.read_for_labels(&self.topology)?;
        let capacity = firmware.map(|firmware| firmware.capacity(&network)).transpose()?;
        let encoded = self.labels.encode(network, capacity, source_name(&self.topology))?;

        let reading = report::reading(&account);
        let explanation = self.labels.explanation(&encoded);
        let text = if self.json {
            [reading].into_iter().chain(explanation).for_each(output::note);
            info::json(&encoded.table)?
        } else {
            let summary = format!("{reading}\n{}", report::summary(&encoded));
            [summary].into_iter().chain(explanation).collect::<Vec<_>>().join("\n\n")
        };
        if is_dash(&self.output) {
            output::note(text);
            return output::print(|out| Ok(encoded.table.write_to(out)?));
        }
        let saved = encoded.table.save(&self.output);
        saved.with_context(|| format!("cannot write {}", self.output.display()))?;
        output::print(|out| Ok(writeln!(out, "{text}")?))
    }
}
