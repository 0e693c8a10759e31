use hoplabel::nodes::{IDENTIFY_TIME, discover};

use super::flags::SerialFlags;
use crate::output::{self, Tsv};
use crate::progress::Bar;

/// Blink one node's status LED, so that a person can find it
#[derive(clap::Args)]
pub struct Args {
    /// The node's name, or its board's serial number
    node: String,
    #[command(flatten)]
    serial: SerialFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let mut host = self.serial.open()?;
        let found = discover(&mut host, &Bar::new())?;
        let (name, serial) = found.identify(&mut host, &self.node)?;
        let (name, serial, seconds) = (Tsv(name), hex::encode(serial.0), IDENTIFY_TIME.as_secs());
        output::print(|out| {
            Ok(writeln!(out, "{name}, board {serial}, gives double flashes for {seconds} s")?)
        })
    }
}
