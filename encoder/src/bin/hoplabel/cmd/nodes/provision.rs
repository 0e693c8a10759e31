use std::path::PathBuf;

use anyhow::Context;
use hoplabel::nodes::{Firmware, Format, provision, provision_blank};

use super::flags::{RecordFlags, chosen_nodes};
use super::report::note_unprotected;
use crate::files::open_table;
use crate::input::is_dash;
use crate::output;
use crate::progress::Bar;
use crate::usage;

/// Write a flash image for each node, and manifest.csv
#[derive(clap::Args)]
pub struct Args {
    /// The table file that `encode` wrote, or - for standard input
    #[arg(required_unless_present = "blank")]
    table: Option<PathBuf>,
    /// Write one image for all boards, with the key but no record, for `commission` to load
    #[arg(long, requires = "key", conflicts_with_all = ["table", "nodes", "peers"])]
    blank: bool,
    /// The folder for the images
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The images' format
    #[arg(long, value_enum, default_value = "hex", requires_if("elf", "firmware"))]
    format: Format,
    /// The firmware that the images are for. Without it they are for the STM32F405's record
    /// region, and are not checked against a board's ports and buffers
    #[arg(long, value_name = "ELF")]
    firmware: Option<PathBuf>,
    /// Only this node (repeatable)
    #[arg(long = "node", value_name = "NAME", allow_hyphen_values = true)]
    nodes: Vec<String>,
    #[command(flatten)]
    record: RecordFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        usage::refuse_if(is_dash(&self.output), "images go into a folder; give -o one")?;
        let table = self.table.as_deref().map(open_table).transpose()?;
        let firmware = self.firmware.as_deref().map(Firmware::open).transpose()?;
        let Some(table) = table else { return self.write_blank(firmware.as_ref()) };
        let provisioning = self.record.provisioning(&table, firmware.as_ref())?;
        let mut nodes = chosen_nodes(&self.nodes, table.network())?;
        nodes.sort_unstable();
        nodes.dedup();
        let stale = provision(
            &provisioning,
            &nodes,
            firmware.as_ref(),
            self.format,
            &self.output,
            &Bar::new(),
        )?;
        self.warn_of_bootloader(firmware.as_ref());
        note_unprotected(&provisioning.unprotected(), table.network());
        if let Some(first) = stale.first() {
            let (images, first) = (output::counted(stale.len(), "image"), first.display());
            output::warn(format_args!(
                "the folder also has {images} from another table file, such as {first}; do not flash those"
            ));
        }
        let (images, folder) = (output::counted(nodes.len(), "image"), self.output.display());
        output::print(|out| Ok(writeln!(out, "wrote {images} and manifest.csv to {folder}")?))
    }

    fn write_blank(&self, firmware: Option<&Firmware>) -> anyhow::Result<()> {
        let key = self.record.key(firmware)?.context("a blank image needs --key")?;
        let path =
            provision_blank(&key, self.record.generation(), firmware, self.format, &self.output)?;
        self.warn_of_bootloader(firmware);
        output::print(|out| Ok(writeln!(out, "wrote {}", path.display())?))
    }

    fn warn_of_bootloader(&self, firmware: Option<&Firmware>) {
        if let Some(address) = self.format.address_inside_tinyuf2(firmware) {
            output::warn(format_args!(
                "these images are for {address:#010x}, inside the TinyUF2 bootloader, which cannot \
                 flash them; use `hoplabel flash` with a debug probe, or --format hex or bin with \
                 the chip's own DFU bootloader"
            ));
        }
    }
}
