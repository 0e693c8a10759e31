use std::path::PathBuf;

use hoplabel::nodes::{Firmware, Format, provision};

use super::flags::{RecordFlags, chosen_nodes};
use crate::files::TableArg;
use crate::input::is_dash;
use crate::output;
use crate::progress::Bar;
use crate::usage;

/// Write a flash image for each node, and manifest.csv
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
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
        let table = self.table.open()?;
        let firmware = self.firmware.as_deref().map(Firmware::open).transpose()?;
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
        if let Some(address) = self.format.address_inside_tinyuf2(firmware.as_ref()) {
            output::warn(format_args!(
                "these images are for {address:#010x}, inside the TinyUF2 bootloader, which cannot \
                 flash them; use `hoplabel flash` with a debug probe, or --format hex or bin with \
                 the chip's own DFU bootloader"
            ));
        }
        if let Some(first) = stale.first() {
            let (images, first) = (output::counted(stale.len(), "image"), first.display());
            output::warn(format_args!(
                "the folder also has {images} from another table file, such as {first}; do not flash those"
            ));
        }
        let (images, folder) = (output::counted(nodes.len(), "image"), self.output.display());
        output::print(|out| Ok(writeln!(out, "wrote {images} and manifest.csv to {folder}")?))
    }
}
