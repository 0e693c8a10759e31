//! Installs system packages that are missing. It says what it installs, and never runs `sudo`.

use std::process::Command;

use anyhow::{Context, Result, bail};

use crate::{output_of, run_quietly};

/// Makes sure that `qemu-system-arm` runs.
pub fn qemu() -> Result<()> {
    program("qemu-system-arm", &["qemu-system-arm"])
}

/// Makes sure that `name --version` runs, by installing Debian's `packages` if it does not.
pub fn program(name: &str, packages: &[&str]) -> Result<()> {
    let is_there = || output_of(Command::new(name).arg("--version")).is_some();
    if !is_there() {
        install(packages).with_context(|| format!("{name} is missing"))?;
    }
    Ok(())
}

fn install(packages: &[&str]) -> Result<()> {
    let list = packages.join(" ");
    if output_of(Command::new("apt-get").arg("--version")).is_none() {
        bail!("install it with your system's package manager; Debian has it in: {list}");
    }
    if output_of(Command::new("id").arg("-u")).as_deref() != Some("0") {
        bail!("run `sudo apt-get install --no-install-recommends {list}`, and then this again");
    }
    eprintln!("installing with apt-get, which may replace packages that conflict: {list}");
    let apt = || {
        let mut command = Command::new("apt-get");
        command.env("DEBIAN_FRONTEND", "noninteractive");
        command.args(["-qq", "-o", "DPkg::Lock::Timeout=300"]);
        command
    };
    run_quietly(apt().arg("update"))?;
    run_quietly(apt().args(["install", "--yes", "--no-install-recommends"]).args(packages))
}
