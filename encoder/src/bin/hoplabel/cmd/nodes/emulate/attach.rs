//! `emulate --attach`: a network that stays up behind pseudo-terminals.

use hoplabel::Network;
use hoplabel::nodes::Emulator;

#[cfg(not(unix))]
pub fn run(_: &mut Emulator<'_>, _: &Network, _: &[String], _: bool) -> anyhow::Result<()> {
    anyhow::bail!("--attach needs a Unix system")
}

/// Serves until it is interrupted. It answers each line of the console once the nodes have noticed.
#[cfg(unix)]
pub fn run(
    emulator: &mut Emulator<'_>,
    network: &Network,
    names: &[String],
    console: bool,
) -> anyhow::Result<()> {
    use hoplabel::nodes::{Error, Terminal};

    use crate::output;

    let nodes = names.iter().map(|name| emulator.find(name)).collect::<Result<Vec<_>, _>>()?;
    let terminals = nodes.iter().map(|_| Terminal::open()).collect::<Result<Vec<_>, _>>()?;
    let attached: Vec<_> = nodes.into_iter().zip(&terminals).collect();
    output::print(|out| {
        terminals
            .iter()
            .try_for_each(|terminal| Ok(writeln!(out, "{}", terminal.path().display())?))
    })?;

    let (sender, lines) = std::sync::mpsc::channel::<String>();
    if console {
        std::thread::spawn(move || {
            std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
    }
    loop {
        match emulator.serve_all(&attached) {
            Err(Error::Interrupted) => return Ok(()),
            served => served?,
        }
        for line in lines.try_iter() {
            let [verb, words @ ..] = &split(&line)[..] else { continue };
            let answer = match super::faults::change(emulator, network, verb, words) {
                Ok(()) => emulator.settle().map(|_| "ok".to_owned())?,
                Err(error) => format!("error: {}", output::with_advice(&error)),
            };
            output::print(|out| Ok(writeln!(out, "{answer}")?))?;
        }
    }
}

/// The words of a line. Tabs part them if there are any, so that a name may hold spaces.
#[cfg(unix)]
fn split(line: &str) -> Vec<String> {
    let separator = if line.contains('\t') { '\t' } else { ' ' };
    line.split(separator).filter(|word| !word.is_empty()).map(crate::output::unescape_tsv).collect()
}
