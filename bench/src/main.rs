//! The benchmark. `cargo xtask bench` and `cargo xtask measure` run it.

mod clock;
mod row;

use anyhow::Result;
use clap::Parser;
use hoplabel_tests::probe::{Core, link_without_panics};

#[derive(Parser)]
enum Command {
    /// Measure one scheme on one network, and print JSON
    Measure(row::Subject),
}

fn main() -> Result<()> {
    let Command::Measure(subject) = Command::parse();
    let row = row::measure(&subject)?;
    println!("{}", serde_json::to_string(&row)?);
    if subject.alone {
        for core in Core::ALL {
            eprintln!(
                "{core:?}: {} bytes of flash",
                link_without_panics(core, Some(row.scheme), &[])?
            );
        }
    }
    Ok(())
}
