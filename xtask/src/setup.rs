//! Installs system packages that are missing. It says what it installs, and never runs `sudo`.

use std::fs::{self, File};
use std::path::Path;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, bail};

use crate::{output_of, root, run_quietly};

/// Makes sure that `qemu-system-arm` runs.
pub fn qemu() -> Result<()> {
    program("qemu-system-arm", &["qemu-system-arm"])
}

/// Makes sure of GCC, a C library and CMake for Cortex-M.
pub fn c_for_cortex_m() -> Result<()> {
    program("arm-none-eabi-gcc", &["gcc-arm-none-eabi", "libnewlib-arm-none-eabi"])?;
    program("cmake", &["cmake"])?;
    program("make", &["make"])
}

/// Makes sure of GCC and an emulator for AVR, and of the source of `core`, which rustup does not
/// have built for it.
pub fn avr() -> Result<()> {
    program("avr-gcc", &["gcc-avr", "avr-libc"])?;
    // It has no `--version`.
    if Command::new("simavr").arg("--help").output().is_err() {
        install(&["simavr"]).context("simavr is missing")?;
    }
    let sysroot = output_of(Command::new("rustc").args(["--print", "sysroot"]));
    if !Path::new(&sysroot.context("rustc does not run")?).join("lib/rustlib/src/rust").exists() {
        eprintln!("adding the component rust-src with rustup");
        run_quietly(Command::new("rustup").args(["component", "add", "rust-src"]))?;
    }
    Ok(())
}

/// Makes sure that Node.js and the locked rp2040js are there, and gives the folder of the scripts
/// that use them.
pub fn rp2040js() -> Result<PathBuf> {
    let folder = root().join("tests/rp2040");
    // Held against tests in other threads and processes.
    let lock = File::open(folder.join("package.json"))?;
    lock.lock()?;
    program("node", &["nodejs"])?;
    let wanted = fs::read(folder.join("package-lock.json"))?;
    let stamp = folder.join("node_modules/.installed");
    if fs::read(&stamp).ok().as_ref() != Some(&wanted) {
        program("npm", &["npm"])?;
        eprintln!("installing rp2040js with npm, into tests/rp2040");
        let flags = ["ci", "--ignore-scripts", "--no-audit", "--no-fund"];
        run_quietly(Command::new("npm").args(flags).current_dir(&folder))?;
        fs::write(stamp, wanted)?;
    }
    Ok(folder)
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
