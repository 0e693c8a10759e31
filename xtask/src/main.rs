//! `cargo xtask`: the repository's own commands. Each sets up whatever a fresh machine lacks.

mod demo;
mod fuzz;
mod lint;
mod package;

use std::process::{Command, ExitCode};

use anyhow::{Result, bail};
use xtask::cross::{self, CORTEX_M0, CORTEX_M4};
use xtask::{cargo, run, setup};

const USAGE: &str = "usage: cargo xtask COMMAND

  demo                   encode an example, and route across it under QEMU
  test [ARGS]            run every test, those under QEMU too; ARGS go to cargo test
  lint                   rustfmt, clippy and rustdoc, for the host, Windows, macOS and Cortex-M
  package                build the packages, and try them installed outside the checkout
  released-api           compile the last release's programs against today's crates
  firmware [FLAGS]       build the router firmware, for QEMU unless --hardware, and print its path;
                         --board NAME, --small for routing only, --schemes LIST; --help has all
  c-library [TARGET]     build the static library for C, and print its path; --features LIST for
                         the router or fewer schemes, -o FILE for another path
  bench [ARGS]           measure every figure that the docs give
  measure KIND SIZE      measure one network; --help lists the flags
  fuzz TARGET [SECONDS]  fuzz one reader, for ten minutes unless told";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match dispatch(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn dispatch(arguments: &[&str]) -> Result<()> {
    match arguments {
        ["demo"] => demo::run(),
        ["test", rest @ ..] => test(rest),
        ["lint"] => lint::all(),
        ["package"] => package::check(),
        ["released-api"] => xtask::released::check_api(),
        ["firmware", rest @ ..] => xtask::firmware::run(rest),
        ["c-library", rest @ ..] => xtask::c_library::run(rest),
        ["bench" | "measure", ..] => bench(arguments),
        ["fuzz", target] => fuzz::one(target, "600"),
        ["fuzz", target, seconds] => fuzz::one(target, seconds),
        ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("{USAGE}"),
    }
}

fn test(arguments: &[&str]) -> Result<()> {
    // Up front, so that tests in parallel do not race to install them.
    setup::for_tests()?;
    [CORTEX_M4, CORTEX_M0].into_iter().try_for_each(cross::add_target)?;
    run(cargo().args(["test", "--locked"]).args(xtask::TESTED).args(arguments))
}

fn bench(arguments: &[&str]) -> Result<()> {
    run(cargo().args(["build", "--quiet", "--release", "-p=hoplabel", "-p=hoplabel-bench"]))?;
    let target = std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into());
    run(Command::new(xtask::root().join(target).join("release/hoplabel-bench")).args(arguments))
}
