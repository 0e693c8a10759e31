use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;

use anyhow::Context;
use hoplabel::Network;
use hoplabel::nodes::{Endpoint, Received};

use super::feed::{Feed, Order, from_hex};
use super::flags::SerialFlags;
use crate::files::TableArg;
use crate::input::is_dash;
use crate::output::{self, Tsv, counted};
use crate::usage;

/// How many lines may wait for a slow reader. Then senders of confirmed messages are held up.
const LINES_BEHIND: usize = 1024;

/// Print a line for each packet that reaches the attached node, until interrupted
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// Print JSON, one object a line
    #[arg(long)]
    json: bool,
    /// Print payloads in hex, instead of as text with escapes
    #[arg(long, conflicts_with = "json")]
    hex: bool,
    /// Also send each line of standard input: a node or * for all, a tab, and the payload in hex
    #[arg(long)]
    send: bool,
    /// Send to single nodes with confirmation, and warn of each message that is given up
    #[arg(long, requires = "send")]
    confirm: bool,
    #[command(flatten)]
    serial: SerialFlags,
}

#[derive(serde::Serialize)]
struct Packet<'a> {
    from: Option<&'a str>,
    hex: String,
    broadcast: bool,
    confirmed: bool,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let both = self.send && is_dash(&self.table.table);
        usage::refuse_if(both, "standard input has the packets; give the table file's path")?;
        let table = self.table.open()?;
        let interrupted = Arc::new(AtomicBool::new(false));
        let raised = interrupted.clone();
        // The second time, it does not wait for a reader that has stopped.
        ctrlc::set_handler(move || {
            if raised.swap(true, Ordering::Relaxed) {
                std::process::exit(1);
            }
        })?;
        let mut endpoint = Endpoint::open(self.serial.open()?, &table)?;
        endpoint.listen()?;
        output::note("listening");

        let (lines, unprinted) = mpsc::sync_channel::<String>(LINES_BEHIND);
        let printer = std::thread::spawn(move || {
            unprinted
                .into_iter()
                .try_for_each(|line| output::print(|out| Ok(writeln!(out, "{line}")?)))
        });
        let (mut feed, mut lost) = (self.send.then(|| Feed::start(self.confirm)), 0);
        let mut outcome = Ok(());
        while outcome.is_ok() && !interrupted.load(Ordering::Relaxed) && !printer.is_finished() {
            if let Some(feed) = &mut feed {
                if let Err(error) = feed.send(&mut endpoint, |line| parse(line, table.network())) {
                    output::warn(format_args!("{error:#}; it was not sent"));
                }
                feed.collect_outcomes(&mut endpoint);
            }
            outcome = endpoint.step(|packet| {
                let has_room = lines.try_send(self.line(&packet, table.network())).is_ok();
                lost += usize::from(!has_room && !packet.is_confirmed);
                has_room
            });
        }
        // Messages that have been confirmed are printed, whatever has gone wrong.
        drop(lines);
        let closed = outcome.and_then(|()| endpoint.close());
        if lost > 0 {
            output::warn(format_args!(
                "{} lost, because the output was read too slowly",
                counted(lost, "packet")
            ));
        }
        printer.join().expect("it does not panic")?;
        Ok(closed?)
    }

    fn line(&self, packet: &Received<'_>, network: &Network) -> String {
        let (from, hex) = (packet.from.map(|node| network.name(node)), hex::encode(packet.payload));
        if self.json {
            let packet = Packet {
                from,
                hex,
                broadcast: packet.is_broadcast,
                confirmed: packet.is_confirmed,
            };
            return serde_json::to_string(&packet).expect("it is plain data");
        }
        let payload = if self.hex { hex } else { packet.payload.escape_ascii().to_string() };
        format!("{}\t{payload}", Tsv(from.unwrap_or("?")))
    }
}

fn parse(line: &[u8], network: &Network) -> anyhow::Result<Order> {
    let text = std::str::from_utf8(line).context("it is not UTF-8")?.trim_start_matches('\u{FEFF}');
    let (name, hex) =
        text.rsplit_once('\t').context("it needs a node, a tab, and the payload in hex")?;
    let is_all = name == "*" && network.node(name).is_none();
    let to = (!is_all).then(|| network.find(name)).transpose()?;
    Ok(Order { to, payload: from_hex(hex.as_bytes())? })
}
