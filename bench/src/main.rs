//! The benchmark. `cargo xtask bench` and `cargo xtask measure` run it.

mod bounds;
mod c_library;
mod charts;
mod clock;
mod commands;
mod landmarks;
mod management;
mod report;
mod rivals;
mod router;
mod row;
mod schemes;

use std::ffi::OsStr;
use std::process::Stdio;

use anyhow::{Result, ensure};
use clap::{Parser, ValueEnum};
use hoplabel::Network;
use report::Report;
use serde::de::DeserializeOwned;

#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Command {
    /// Measure every figure that the docs give, into target/bench
    Bench {
        /// Measure only these sections
        sections: Vec<Section>,
        /// Also put the tables and charts into docs/performance.md
        #[arg(long)]
        update_docs: bool,
    },
    /// Measure one scheme on one network, and print JSON
    Measure(row::Subject),
    /// Run a program, and print its time and memory as JSON
    #[command(hide = true)]
    Time {
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        command: Vec<String>,
    },
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    Auto,
    Schemes,
    Bounds,
    Footprints,
    NodeRivals,
    HostRivals,
    Commands,
    Router,
    Management,
    CLibrary,
}

fn main() -> Result<()> {
    match Command::parse() {
        Command::Bench { sections, update_docs } => {
            let report = Report::new(update_docs)?;
            let all = Section::value_variants().iter();
            all.filter(|section| sections.is_empty() || sections.contains(section)).try_for_each(
                |section| match section {
                    Section::Auto => schemes::auto(&report),
                    Section::Schemes => schemes::all(&report),
                    Section::Bounds => bounds::all(&report),
                    Section::Footprints => schemes::footprints(&report),
                    Section::NodeRivals => rivals::on_the_node(&report),
                    Section::HostRivals => rivals::on_the_host(&report),
                    Section::Commands => commands::all(&report),
                    Section::Router => router::all(&report),
                    Section::Management => management::all(&report),
                    // Its table is in docs/c.md, which `--update-docs` does not write.
                    Section::CLibrary => c_library::sizes(&Report::new(false)?),
                },
            )
        }
        Command::Measure(subject) => print_json(&row::measure(&subject)?),
        Command::Time { command } => print_json(&commands::run_once(&command)?),
    }
}

fn print_json(value: &impl serde::Serialize) -> Result<()> {
    println!("{}", serde_json::to_string(value)?);
    Ok(())
}

/// The paths of these public topology files, or none if `HOPLABEL_TOPOLOGIES` is not set.
fn real_files(files: &[&str]) -> Vec<String> {
    let files = files.iter().filter(|_| std::env::var_os("HOPLABEL_TOPOLOGIES").is_some());
    files.map(|file| hoplabel_tests::real_topologies().join(file).display().to_string()).collect()
}

/// Generated networks, and then those of the [`real_files`], each with its name.
fn networks(kinds: &[(&str, &str)], files: &[&str]) -> Result<Vec<(String, Network)>> {
    let generated = kinds.iter().map(|&(kind, size)| (kind.to_owned(), Some(size.to_owned())));
    let read = real_files(files).into_iter().map(|path| (path, None));
    let origins =
        generated.chain(read).map(|(kind, size)| row::Origin { kind, size, max_cost: None });
    origins.map(|origin| Ok((origin.name(), origin.network()?))).collect()
}

/// Runs this program again and reads its JSON, since peak memory is only known for whole processes.
fn in_child<T: DeserializeOwned>(arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Result<T> {
    let mut child = std::process::Command::new(std::env::current_exe()?);
    let output = child.args(arguments).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{child:?} ended with {}", output.status);
    Ok(serde_json::from_slice(&output.stdout)?)
}
