//! The last release's sources, which show whether today's crates still serve its programs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::cross::{self, CORTEX_M4};
use crate::{cargo, root, run, run_quietly};

/// The commit of the last release.
const COMMIT: &str = "e4f607c6ff5b87c594c8d3470295d96e990c1f91";

/// The released command and router tests as one package, which sees only today's crates.
const PROGRAMS: &str = r#"
[package]
name = "released-programs"
edition = "2024"

[workspace]

[[bin]]
name = "command"
path = "../encoder/src/bin/hoplabel/main.rs"

[[test]]
name = "router"
path = "../firmware/router/tests/router/main.rs"

[dependencies]
anyhow = "1"
clap = { version = "4", features = ["derive"] }
clap_complete = "4"
clap_mangen = "0.3"
cobs = { version = "0.5", default-features = false, features = ["alloc"] }
crc = "3"
ctrlc = "3"
embedded-hal = "1"
embedded-io = "0.7"
embedded-storage = "0.3"
encoding_rs_io = "0.1"
fastrand = "2"
heapless = "0.9"
hex = "0.4"
hoplabel.path = "../../../../encoder"
hoplabel-router.path = "../../../../firmware/router"
indicatif = "0.18"
memchr = "2"
postcard = { version = "1", default-features = false }
serde = { version = "1", features = ["derive"] }
serde_json = { version = "1", features = ["raw_value"] }
thiserror = "2"
"#;

/// Unpacks the release into `target/released/NAME`, afresh.
fn unpack(name: &str) -> Result<PathBuf> {
    let folder = root().join("target/released").join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    let archive = folder.join("sources.tar");
    let mut git = Command::new("git");
    run_quietly(git.args(["archive", COMMIT, "--output"]).arg(&archive).current_dir(root()))
        .context("this needs the history of the repository; try `git fetch --unshallow`")?;
    run_quietly(Command::new("tar").arg("-xf").arg(&archive).current_dir(&folder))?;
    Ok(folder)
}

/// Builds the released router firmware for QEMU, and gives the path of its ELF.
pub fn firmware() -> Result<PathBuf> {
    let board = unpack("firmware")?.join("firmware/stm32f405");
    // Apart from today's firmware, whose program has the same name.
    let output = root().join("target/released/build");
    let flags = ["--release", "--bin", "router", "--no-default-features", "--features"];
    let mut build = cross::cargo("build", board, CORTEX_M4)?;
    build.args(flags).arg("qemu,all-schemes,wiring,repair,update").env("CARGO_TARGET_DIR", &output);
    run_quietly(&mut build)?;
    Ok(output.join(CORTEX_M4).join("release/router"))
}

/// Type-checks the released command, router tests and board against today's crates. Unlike a listing
/// of public items, that also covers re-exports, trait impls and features.
pub fn check_api() -> Result<()> {
    let release = unpack("api")?;
    let programs = release.join("programs");
    fs::create_dir(&programs)?;
    fs::write(programs.join("Cargo.toml"), PROGRAMS)?;
    fs::copy(root().join("Cargo.lock"), programs.join("Cargo.lock"))?;
    let mut check = cargo();
    check.args(["check", "--quiet", "--bins", "--tests"]).current_dir(&programs);
    run(check.env("CARGO_TARGET_DIR", root().join("target/installs")))?;

    let board = release.join("firmware/stm32f405");
    use_todays_router(&board.join("Cargo.toml"))?;
    for features in ["hardware,all-schemes,wiring,repair,update", "qemu,all-schemes"] {
        let flags = ["--quiet", "--release", "--no-default-features", "--features", features];
        run(cross::cargo("check", &board, CORTEX_M4)?.args(flags))?;
    }
    eprintln!("the programs of release {} still compile", &COMMIT[..7]);
    Ok(())
}

fn use_todays_router(manifest: &Path) -> Result<()> {
    let text = fs::read_to_string(manifest)?;
    let (before, after) =
        text.split_once("\"../router\"").context("the board does not name the router")?;
    Ok(fs::write(manifest, format!("{before}\"../../../../../firmware/router\"{after}"))?)
}
