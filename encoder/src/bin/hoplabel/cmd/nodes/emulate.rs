mod attach;
mod broadcast;
mod faults;

use std::num::NonZeroU32;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

use hoplabel::nodes::{Emulator, EmulatorOptions, Firmware};
use hoplabel::{Network, NodeId};

use self::broadcast::Broadcast;
use super::flags::{RecordFlags, parse_seconds};
use super::report::{Traced, keep_verdict};
use crate::files::TableArg;
use crate::input::ReadFlags;
use crate::output::{self, counted};

/// Run the network, under QEMU or in this process, and send packets across it
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("machines").required(true))]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// Run this firmware, in one QEMU for each node
    #[arg(long, value_name = "ELF", group = "machines")]
    firmware: Option<PathBuf>,
    /// Run the router library in this process
    #[arg(long, group = "machines")]
    native: bool,
    /// Load the images that `provision` wrote into this folder
    #[arg(long, value_name = "DIR", conflicts_with_all = ["native", "peers", "generation"])]
    images: Option<PathBuf>,
    /// Send a packet, and print the path that the nodes record (repeatable)
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], allow_hyphen_values = true)]
    ping: Vec<String>,
    /// Send a packet from every node to every other
    #[arg(long)]
    all_pairs: bool,
    /// Send a broadcast, and print whom it misses (repeatable)
    #[arg(long, value_name = "FROM", allow_hyphen_values = true)]
    broadcast: Vec<String>,
    /// Print JSON
    #[arg(long, conflicts_with = "attach")]
    json: bool,
    /// Stay up until interrupted, and print the path of a terminal that is this node's host UART
    /// (repeatable)
    #[arg(long, value_name = "NODE", conflicts_with_all = ["ping", "all_pairs", "broadcast"])]
    attach: Vec<String>,
    /// While attached, take the commands cut, swap, restore, stop, start and noise from standard input
    #[arg(long, requires = "attach")]
    console: bool,
    /// Wire the nodes as this topology file says. Nodes that are not in the table file start blank
    #[arg(long, value_name = "TOPOLOGY")]
    wiring: Option<PathBuf>,
    /// Cut a cable between two nodes once the network is up (repeatable)
    #[arg(long, num_args = 2, value_names = ["A", "B"], allow_hyphen_values = true)]
    cut: Vec<String>,
    /// Exchange the plugs in two ports once the network is up (repeatable)
    #[arg(long, num_args = 4, value_names = ["A", "PORT", "B", "PORT"], allow_hyphen_values = true)]
    swap: Vec<String>,
    /// Stop a node once the network is up (repeatable)
    #[arg(long, value_name = "NODE")]
    stop: Vec<String>,
    /// Start a node without its record (repeatable)
    #[arg(long, value_name = "NODE")]
    blank: Vec<String>,
    /// Start every node without its record
    #[arg(long, conflicts_with = "blank")]
    all_blank: bool,
    /// With --native: bytes take their time at this speed, on cables and on the host's line
    #[arg(long, value_name = "N", conflicts_with = "firmware")]
    baud: Option<NonZeroU32>,
    /// With --native: damage this share of the bytes on cables, from 0 to 1
    #[arg(long, value_name = "RATE", conflicts_with = "firmware", value_parser = faults::parse_rate)]
    noise: Option<f64>,
    /// With --native: the seed of the noise and of the phases of the nodes' clocks
    #[arg(long, value_name = "N", conflicts_with = "firmware", default_value_t = 0)]
    seed: u64,
    /// With --native: a node is deaf and mute for this many milliseconds when it erases flash
    #[arg(long, value_name = "N", conflicts_with = "firmware", default_value_t = 0)]
    erase_ms: u32,
    /// Leave out the nodes' logs
    #[arg(long, short)]
    quiet: bool,
    /// The longest wait for the nodes to start, or to notice a change
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = parse_seconds)]
    timeout: Duration,
    #[command(flatten)]
    record: RecordFlags,
    #[command(flatten)]
    read: ReadFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        if self.wiring.is_none() {
            self.read.warn_if_given("without --wiring");
        }
        let table = self.table.open()?;
        let network = table.network();
        let firmware = self.firmware.as_deref().map(Firmware::open).transpose()?;
        let provisioning = self.record.provisioning(&table, firmware.as_ref())?;
        let find_all = |names: &[String]| {
            names.iter().map(|name| network.find(name)).collect::<Result<Vec<_>, _>>()
        };
        let pings: Vec<_> =
            find_all(&self.ping)?.chunks(2).map(|pair| (pair[0], pair[1])).collect();

        let broadcasters = find_all(&self.broadcast)?;

        let mut options = EmulatorOptions::default();
        options.wiring = self.wiring.as_deref().map(|path| self.read.read(path)).transpose()?;
        options.blank =
            if self.all_blank { network.nodes().collect() } else { find_all(&self.blank)? };
        options.images.clone_from(&self.images);
        options.timeout = self.timeout;
        options.baud = self.baud.map(NonZeroU32::get);
        options.noise = self.noise.unwrap_or_default();
        options.seed = self.seed;
        options.erase = Duration::from_millis(self.erase_ms.into());
        let interrupted = options.interrupted.clone();
        ctrlc::set_handler(move || interrupted.store(true, Ordering::Relaxed))?;

        let mut emulator = match &firmware {
            None => Emulator::native(&provisioning, options)?,
            #[cfg(unix)]
            Some(firmware) => Emulator::qemu(&provisioning, firmware, options, |node, line| {
                if !self.quiet {
                    output::note(format_args!("[{}] {}", output::Tsv(node), output::Tsv(line)));
                }
            })?,
            #[cfg(not(unix))]
            Some(_) => anyhow::bail!("emulating under QEMU needs a Unix system; use --native"),
        };
        for (verb, words, each) in
            [("cut", &self.cut, 2), ("swap", &self.swap, 4), ("stop", &self.stop, 1)]
        {
            words
                .chunks(each)
                .try_for_each(|words| faults::change(&mut emulator, network, verb, words))?;
        }
        emulator.settle()?;
        match &self.attach[..] {
            [] => self.send_packets(&mut emulator, network, pings, &broadcasters),
            names => attach::run(&mut emulator, network, names, self.console),
        }
    }

    /// Prints the packets as they arrive, so that all pairs of a large network take no memory.
    fn send_packets(
        &self,
        emulator: &mut Emulator<'_>,
        network: &Network,
        pings: Vec<(NodeId, NodeId)>,
        broadcasters: &[NodeId],
    ) -> anyhow::Result<()> {
        let from_one =
            |from| network.nodes().filter(|&to| to != from).map(|to| (from, to)).collect();
        let batches =
            [pings].into_iter().chain(network.nodes().filter(|_| self.all_pairs).map(from_one));
        let (mut sent, mut lost) = (0, 0);
        let spread = |&from| anyhow::Ok(Broadcast::new(network, from, emulator.broadcast(from)?));
        let broadcasts = broadcasters.iter().map(spread).collect::<Result<Vec<_>, _>>()?;
        keep_verdict(output::print(|out| {
            if self.json {
                write!(out, r#"{{"nodes":{},"packets":["#, emulator.node_count())?;
            }
            for pairs in batches {
                for (&pair, journey) in pairs.iter().zip(emulator.trace(&pairs)?) {
                    let traced = Traced::new(network, pair, &journey);
                    lost += usize::from(!journey.delivered);
                    if self.json {
                        write!(
                            out,
                            "{}{}",
                            if sent == 0 { "" } else { "," },
                            serde_json::to_string(&traced)?
                        )?;
                    } else {
                        writeln!(out, "{traced}")?;
                    }
                    sent += 1;
                }
                out.flush()?;
            }
            if self.json && broadcasts.is_empty() {
                return Ok(writeln!(out, "]}}")?);
            } else if self.json {
                return Ok(writeln!(
                    out,
                    r#"],"broadcasts":{}}}"#,
                    serde_json::to_string(&broadcasts)?
                )?);
            }
            broadcasts.iter().try_for_each(|broadcast| writeln!(out, "{broadcast}"))?;
            if sent == 0 && !broadcasts.is_empty() {
                return Ok(());
            }
            let nodes = counted(emulator.node_count(), "node");
            Ok(writeln!(out, "{nodes}, {} of {} delivered", sent - lost, counted(sent, "packet"))?)
        }))?;
        anyhow::ensure!(lost == 0, "{} of {sent} lost", counted(lost, "packet"));
        anyhow::ensure!(
            broadcasts.iter().all(Broadcast::is_whole),
            "a broadcast did not reach every node once"
        );
        Ok(())
    }
}
