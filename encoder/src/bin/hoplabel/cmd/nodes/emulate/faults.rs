//! The faults that a flag or a line of the console brings about.

use anyhow::Context;
use hoplabel::Network;
use hoplabel::network::End;
use hoplabel::nodes::Emulator;

use crate::output::{self, Tsv, counted};

/// Does to the network what a flag or a line of the console says.
pub fn change(
    emulator: &mut Emulator<'_>,
    network: &Network,
    verb: &str,
    words: &[String],
) -> anyhow::Result<()> {
    let end = |node: &str, port: &str| -> anyhow::Result<End> {
        let named = || {
            let node = network.find(node).ok()?;
            let mut numbers = network.ports(node).map(|cable| cable.number);
            numbers.find(|&number| network.port_name(End { node, port: number }) == Some(port))
        };
        let port = (port.parse().ok().or_else(named)).with_context(|| {
            format!("{node:?} has no port {port:?}; `hoplabel ports` lists them")
        })?;
        Ok(End { node: emulator.find(node)?, port })
    };
    match (verb, words) {
        ("cut", [a, b]) => {
            let left = emulator.cut(emulator.find(a)?, emulator.find(b)?)?;
            if left > 0 {
                let (left, a, b) = (counted(left, "parallel cable"), Tsv(a), Tsv(b));
                output::warn(format_args!(
                    "that leaves {left} between {a} and {b}; each cut takes one"
                ));
            }
        }
        ("swap", [a, a_port, b, b_port]) => emulator.swap(end(a, a_port)?, end(b, b_port)?)?,
        ("restore", [a, b]) => emulator.restore(emulator.find(a)?, emulator.find(b)?)?,
        ("restore", []) => emulator.restore_all(),
        ("stop", [node]) => emulator.stop(emulator.find(node)?),
        ("start", [node]) => emulator.start(emulator.find(node)?)?,
        ("noise", [a, b, rate]) => {
            let rate = parse_rate(rate).map_err(anyhow::Error::msg)?;
            emulator.set_noise(emulator.find(a)?, emulator.find(b)?, rate)?;
        }
        _ => anyhow::bail!(
            "the commands are: cut A B, swap A PORT B PORT, restore [A B], stop NODE, start NODE, \
             noise A B RATE"
        ),
    }
    Ok(())
}

pub fn parse_rate(text: &str) -> Result<f64, &'static str> {
    let rate = text.parse().ok().filter(|rate| (0.0..=1.0).contains(rate));
    rate.ok_or("give a share from 0 to 1, such as 0.001")
}
