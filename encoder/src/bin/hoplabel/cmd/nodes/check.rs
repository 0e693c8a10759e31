use super::flags::SerialFlags;
use super::report::{keep_verdict, note_out_of_reach};
use crate::files::TableArg;
use crate::output::{self, counted};
use crate::progress::Bar;

/// Check the real wiring at every node, and list the differences from the table file
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    serial: SerialFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let table = self.table.open()?;
        let checked = hoplabel::nodes::check(&mut self.serial.open()?, &table, &Bar::new())?;
        let (differences, reached) = (&checked.differences, counted(checked.reached, "node"));
        keep_verdict(if self.json {
            output::print_json(&checked)
        } else if differences.is_empty() {
            output::print(|out| {
                Ok(writeln!(out, "{reached} checked: all is as the table file says")?)
            })
        } else {
            output::print(|out| {
                Ok(differences.iter().try_for_each(|difference| writeln!(out, "{difference}"))?)
            })
        })?;
        note_out_of_reach(checked.out_of_reach);
        let smallest = format!("the smallest frame size is {} bytes", checked.smallest_frame_bytes);
        match checked.with_longer_frames {
            0 if self.json => {}
            0 => output::note(smallest),
            longer => output::warn(format_args!(
                "{smallest}, and {} can send frames that are too large for that",
                counted(longer, "node")
            )),
        }
        if checked.without_wiring > 0 {
            output::warn(format_args!(
                "{} without the feature `wiring`; a cable between two of those is not checked",
                counted(checked.without_wiring, "node")
            ));
        }
        anyhow::ensure!(
            differences.is_empty(),
            "{reached} checked: {} from the table file",
            counted(differences.len(), "difference")
        );
        Ok(())
    }
}
