use std::path::PathBuf;

use hoplabel::nodes::{Firmware, ProbeOptions, flash};

use super::flags::RecordFlags;
use crate::files::TableArg;
use crate::output::{self, Tsv};

/// Write the firmware and a node's record through a debug probe, with probe-rs
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// The node that this chip is to be
    #[arg(
        long,
        value_name = "NAME",
        required_unless_present = "blank",
        allow_hyphen_values = true
    )]
    node: Option<String>,
    /// Write the key but no record: a spare, which gets its record from `update`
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
        let table = self.table.open()?;
        let node = self.node.as_deref().map(|name| table.network().find(name)).transpose()?;
        let firmware = Firmware::open(&self.firmware)?;
        if firmware.is_for_qemu() {
            output::warn(
                "this firmware is built for QEMU and stops on a real chip; \
                 `cargo xtask firmware --hardware` builds the one for chips",
            );
        }
        let mut options = ProbeOptions::default();
        (options.chip, options.probe) = (self.chip, self.probe);
        flash(&self.record.provisioning(&table, Some(&firmware))?, node, &firmware, &options)?;
        let name = Tsv(node.map_or("a blank node", |node| table.network().name(node)));
        output::print(|out| Ok(writeln!(out, "flashed and verified {name}")?))
    }
}
