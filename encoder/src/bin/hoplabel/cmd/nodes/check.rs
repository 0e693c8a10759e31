use hoplabel::nodes::Checked;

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
        note_firmwares(&checked, self.json);
        anyhow::ensure!(
            differences.is_empty(),
            "{reached} checked: {} from the table file",
            counted(differences.len(), "difference")
        );
        Ok(())
    }
}

/// What the nodes' firmwares limit, although all may be as planned.
fn note_firmwares(checked: &Checked, is_json: bool) {
    let smallest = format!("the smallest frame size is {} bytes", checked.smallest_frame_bytes);
    match checked.with_longer_frames {
        0 if is_json => {}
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
    let first = &checked.with_first_firmware;
    let is_later = |name: &&String| first.binary_search(name).is_err();
    warn_of(
        "an older firmware drops broadcasts and confirmed messages, even in transit,",
        first.iter(),
    );
    warn_of("broadcasts are dropped", checked.without_broadcast.iter().filter(is_later));
    warn_of(
        "confirmed messages are passed on, but not taken,",
        checked.without_confirm.iter().filter(is_later),
    );
}

fn warn_of<'a>(what: &str, nodes: impl Iterator<Item = &'a String>) {
    const MOST_NAMES: usize = 10;
    let mut names: Vec<_> = nodes.map(|name| format!("{name:?}")).collect();
    if names.len() > MOST_NAMES {
        let more = format!("and {} more, which --json lists", names.len() - MOST_NAMES);
        names.splice(MOST_NAMES.., [more]);
    }
    if !names.is_empty() {
        output::warn(format_args!("{what} at {}", names.join(", ")));
    }
}
