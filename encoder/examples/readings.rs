//! The PC's half of the firmware example `readings`. It only reads and writes lines, as a program in
//! any language can, and talks to the network through `hoplabel listen`.
//!
//! ```sh
//! cargo run --example readings -- TABLE SERIAL NODES
//! ```

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

const MEASURE: &str = "03";
const READING: &str = "04";
const SET_OFFSET: &str = "05";
const OFFSET: u32 = 1_000_000;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [table, serial, nodes] = &arguments[..] else { anyhow::bail!("give TABLE SERIAL NODES") };
    let mut listen = Command::new("hoplabel");
    listen.args(["listen", table, "--serial", serial, "--hex", "--send", "--confirm"]);
    let mut listen = listen.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut to_nodes, from_nodes) =
        listen.stdin.take().zip(listen.stdout.take()).context("no pipes")?;
    let (mut lines, nodes) = (BufReader::new(from_nodes).lines(), nodes.parse()?);

    // A broadcast asks, and each node answers with a confirmed message.
    let mut measure = |to_nodes: &mut dyn Write| -> Result<BTreeMap<String, u32>> {
        writeln!(to_nodes, "*\t{MEASURE}")?;
        let mut readings = BTreeMap::new();
        while readings.len() < nodes {
            let line = lines.next().context("`hoplabel listen` has ended")??;
            if let Some((node, hex)) = line.split_once(&format!("\t{READING}")) {
                readings.insert(node.to_owned(), u32::from_str_radix(hex, 16)?.swap_bytes());
            }
        }
        Ok(readings)
    };

    let before = measure(&mut to_nodes)?;
    let last = before.keys().last().context("there are no nodes")?;
    writeln!(to_nodes, "{last}\t{SET_OFFSET}{:08x}", OFFSET.swap_bytes())?;
    // A broadcast may overtake that message.
    let mut after = measure(&mut to_nodes)?;
    while after[last] < OFFSET {
        after = measure(&mut to_nodes)?;
    }
    for (node, reading) in &after {
        println!("{node} read {}, and now reads {reading}", before[node]);
    }
    listen.kill()?;
    listen.wait()?;
    Ok(())
}
