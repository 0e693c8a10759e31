use std::path::PathBuf;

use hoplabel::nodes::{Firmware, ProbeOptions, flash, flash_blank};

use super::flags::RecordFlags;
use crate::files::open_table;
use crate::output::{self, Tsv};

/// Write the firmware and a node's record through a debug probe, with probe-rs
#[derive(clap::Args)]
pub struct Args {
    /// The table file that `encode` wrote, or - for standard input
    #[arg(required_unless_present = "blank")]
    table: Option<PathBuf>,
    /// The node that this chip is to be
    #[arg(
        long,
        value_name = "NAME",
        required_unless_present = "blank",
        allow_hyphen_values = true
    )]
    node: Option<String>,
    /// Write the key but no record: the board gets one from `commission` or `update`
    #[arg(long, conflicts_with = "node", requires = "key")]
    blank: bool,
    /// The firmware
    #[arg(long, value_name = "ELF")]
    firmware: PathBuf,
    /// The chip's name for probe-rs, if not the one in the firmware
    #[arg(long, value_name = "NAME")]
    chip: Option<String>,
    /// Which debug probe to use, if several are connected
    #[arg(long, value_name = "VID:PID[:SERIAL]")]
    probe: Option<String>,
    #[command(flatten)]
    record: RecordFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let table = self.table.as_deref().map(open_table).transpose()?;
        let named = table.as_ref().zip(self.node.as_deref());
        let node = named.map(|(table, name)| table.network().find(name)).transpose()?;
        let firmware = Firmware::open(&self.firmware)?;
        if firmware.is_for_qemu() {
            output::warn(
                "this firmware is built for QEMU and stops on a real chip; \
                 `cargo xtask firmware --hardware` builds the one for chips",
            );
        }
        let mut options = ProbeOptions::default();
        (options.chip, options.probe) = (self.chip, self.probe);
        if let Some(table) = &table {
            flash(&self.record.provisioning(table, Some(&firmware))?, node, &firmware, &options)?;
        } else if let Some(key) = self.record.key(Some(&firmware))? {
            flash_blank(&key, self.record.generation(), &firmware, &options)?;
        }
        let name = Tsv(table
            .as_ref()
            .zip(node)
            .map_or("a blank node", |(table, node)| table.network().name(node)));
        output::print(|out| Ok(writeln!(out, "flashed and verified {name}")?))
    }
}
