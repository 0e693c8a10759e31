//! Formatting, lints and type checks of all source, with warnings denied.

use std::process::Command;

use anyhow::Result;
use xtask::cross::{self, CORTEX_M0, CORTEX_M4};
use xtask::firmware::{Board, SCHEMES};
use xtask::{LIBRARIES, cargo, output_of, root, run, setup};

const OTHER_HOSTS: [&str; 2] = ["x86_64-pc-windows-gnu", "aarch64-apple-darwin"];
const RISC_V: &str = "riscv32imc-unknown-none-elf";
const DENY_WARNINGS: [&str; 3] = ["--", "-D", "warnings"];

pub fn all() -> Result<()> {
    for (component, subcommand) in [("rustfmt", "fmt"), ("clippy", "clippy")] {
        if output_of(cargo().args([subcommand, "--version"])).is_none() {
            run(Command::new("rustup").args(["component", "add", component]))?;
        }
    }
    for workspace in xtask::workspaces() {
        run(cargo().args(["fmt", "--all", "--check"]).current_dir(root().join(workspace)))?;
    }
    host()?;
    other_hosts()?;
    microcontrollers()?;
    scripts()?;
    oldest_rust()
}

fn host() -> Result<()> {
    let clippy = |flags: &[&str]| {
        run(cargo().args(["clippy", "--locked", "--quiet"]).args(flags).args(DENY_WARNINGS))
    };
    clippy(&["--workspace", "--all-targets", "--features=hoplabel-fuzz/libfuzzer"])?;
    for feature in SCHEMES.into_iter().chain([""]) {
        clippy(&["--package=hoplabel-decoder", "--no-default-features", "--features", feature])?;
    }
    clippy(&["--package=hoplabel-c", "--features=router"])?;
    // Alone, each lacks the features that the command turns on.
    for name in ["hoplabel-encoder", "hoplabel-formats", "hoplabel-nodes"] {
        clippy(&["--package", name])?;
    }
    let mut doc = cargo();
    doc.args(["doc", "--locked", "--quiet", "--lib", "--no-deps"]);
    doc.args(LIBRARIES.iter().chain(&["hoplabel"]).map(|name| format!("--package={name}")));
    run(doc.env("RUSTDOCFLAGS", "-D warnings"))
}

/// Type-checks the command and its libraries for the systems that no test runs on.
fn other_hosts() -> Result<()> {
    for target in OTHER_HOSTS {
        cross::add_target(target)?;
        let flags = ["clippy", "--locked", "--quiet", "--package=hoplabel", "--target", target];
        run(cargo().args(flags).args(DENY_WARNINGS))?;
    }
    Ok(())
}

fn microcontrollers() -> Result<()> {
    let clippy = |folder: &str, target: &str, flags: &[&str]| {
        run(cross::cargo("clippy", folder, target)?
            .args(["--locked", "--quiet", "--release"])
            .args(flags)
            .args(DENY_WARNINGS))
    };
    for target in [CORTEX_M4, CORTEX_M0] {
        clippy("decoder", target, &["--all-features"])?;
        clippy("capi", target, &[])?;
        clippy("capi", target, &["--all-features"])?;
        clippy("tests/firmware", target, &["--all-features"])?;
    }
    // The M0 has the least: no atomics, for one.
    clippy("firmware/router", CORTEX_M0, &["--all-features"])?;
    clippy("firmware/router", RISC_V, &[])?;
    for features in
        ["", "compact,product", "wiring", "repair", "update", "broadcast", "confirm", "listen"]
    {
        clippy("firmware/router", CORTEX_M0, &["--no-default-features", "--features", features])?;
    }
    for (board, features) in [
        (Board::Stm32f405, "hardware,all-schemes,repair,update"),
        (Board::Stm32f405, "hardware,low-voltage,update"),
        (Board::Stm32f405, "qemu,repair,update,confirm"),
        (Board::Stm32f405, "qemu,all-schemes"),
        (Board::Stm32f100, "no-host"),
        (Board::Stm32f100, "qemu,semihosting,repair,update"),
        (Board::Rp2040, "rtt,repair,update"),
    ] {
        clippy(
            &board.folder(),
            board.target(),
            &["--no-default-features", "--features", features],
        )?;
    }
    clippy("examples/new-board", CORTEX_M4, &[])?;
    // It is in no workspace, so a board's lock file stands in.
    clippy(
        &Board::Rp2040.folder(),
        CORTEX_M0,
        &["--package=hoplabel-rp2040", "--package=hoplabel-cortex-m"],
    )
}

/// Has Node.js parse the scripts that the tests run.
fn scripts() -> Result<()> {
    for entry in std::fs::read_dir(setup::rp2040js()?)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "js") {
            run(Command::new("node").arg("--check").arg(path))?;
        }
    }
    Ok(())
}

/// Type-checks the packages with the oldest Rust that they promise, unless that is the one in use.
fn oldest_rust() -> Result<()> {
    const OLDEST: &str = env!("CARGO_PKG_RUST_VERSION");
    let in_use = output_of(Command::new("rustc").arg("--version")).unwrap_or_default();
    if in_use.starts_with(&format!("rustc {OLDEST}.")) {
        return Ok(());
    }
    let mut check = Command::new("rustup");
    check.args(["run", "--install", OLDEST, "cargo", "check", "--locked", "--workspace"]);
    run(check.current_dir(root()))
}
