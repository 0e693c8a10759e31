use hoplabel::nodes::Endpoint;

use super::feed::{Feed, Order, from_hex};
use super::flags::SerialFlags;
use crate::files::TableArg;
use crate::input::is_dash;
use crate::output::counted;
use crate::usage;

/// Send each line of standard input as one packet, from the attached node
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// The node to send to
    #[arg(required_unless_present = "all")]
    node: Option<String>,
    /// Broadcast to every node
    #[arg(long, conflicts_with_all = ["node", "confirm"])]
    all: bool,
    /// The lines are hex
    #[arg(long)]
    hex: bool,
    /// Send each until it has arrived, once and in order, and fail unless all have
    #[arg(long)]
    confirm: bool,
    #[command(flatten)]
    serial: SerialFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        usage::refuse_if(
            is_dash(&self.table.table),
            "standard input has the packets; give the table file's path",
        )?;
        let table = self.table.open()?;
        let to = self.node.as_deref().map(|name| self.table.find(&table, name)).transpose()?;
        let parse = |line: &[u8]| {
            Ok(Order { to, payload: if self.hex { from_hex(line)? } else { line.to_vec() } })
        };
        let (mut endpoint, mut feed) =
            (Endpoint::open(self.serial.open()?, &table)?, Feed::start(self.confirm));

        // At the first failure it stops sending, and sees those through that are under way.
        let mut stopped = Ok(());
        while !feed.is_done() {
            if let Err(error) = feed.send(&mut endpoint, parse) {
                feed.stop();
                stopped = Err(error.context("only the lines before this one were sent"));
            }
            endpoint.step(|_| true)?;
            feed.collect_outcomes(&mut endpoint);
            if feed.failures > 0 && !feed.has_ended() {
                stopped = Err(anyhow::anyhow!(
                    "a message was given up, so nothing was sent from line {} on",
                    feed.stop()
                ));
            }
        }
        endpoint.close()?;
        stopped?;
        anyhow::ensure!(feed.failures == 0, "{} not confirmed", counted(feed.failures, "message"));
        Ok(())
    }
}
