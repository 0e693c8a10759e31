//! Installs system packages that are missing. It says what it installs, and never runs `sudo`.

use std::fs::{self, File};
use std::path::Path;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, bail};

use crate::{output_of, root, run_quietly};

/// A program, and the Debian packages that it comes from.
type Tool = (&'static str, &'static [&'static str]);

const QEMU: &[Tool] = &[("qemu-system-arm", &["qemu-system-arm"])];
const C_FOR_HOST: &[Tool] = &[("cc", &["gcc", "libc6-dev"])];
const C_FOR_CORTEX_M: &[Tool] = &[
    ("arm-none-eabi-gcc", &["gcc-arm-none-eabi", "libnewlib-arm-none-eabi"]),
    ("cmake", &["cmake"]),
    ("make", &["make"]),
];
const AVR: &[Tool] = &[("avr-gcc", &["gcc-avr", "avr-libc"]), ("simavr", &["simavr"])];
const NODE: &[Tool] = &[("node", &["nodejs"])];
const NPM: &[Tool] = &[("npm", &["npm"])];

/// Makes sure of all that the tests need, so that one command installs whatever is missing.
pub fn for_tests() -> Result<()> {
    tools(&[QEMU, C_FOR_HOST, C_FOR_CORTEX_M, AVR, NODE, NPM].concat())?;
    avr()?;
    rp2040js().map(drop)
}

/// Makes sure of `qemu-system-arm`.
pub fn qemu() -> Result<()> {
    tools(QEMU)
}

/// Makes sure of GCC, a C library and CMake for Cortex-M.
pub fn c_for_cortex_m() -> Result<()> {
    tools(C_FOR_CORTEX_M)
}

/// Makes sure of GCC and an emulator for AVR, and of the source of `core`, which rustup does not
/// have built for it.
pub fn avr() -> Result<()> {
    tools(AVR)?;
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
    tools(NODE)?;
    let wanted = fs::read(folder.join("package-lock.json"))?;
    let stamp = folder.join("node_modules/.installed");
    if fs::read(&stamp).ok().as_ref() != Some(&wanted) {
        tools(NPM)?;
        eprintln!("installing rp2040js with npm, into tests/rp2040");
        let flags = ["ci", "--ignore-scripts", "--no-audit", "--no-fund"];
        run_quietly(Command::new("npm").args(flags).current_dir(&folder))?;
        fs::write(stamp, wanted)?;
    }
    Ok(folder)
}

/// Makes sure of a program, by installing Debian's `packages` if it cannot be started.
pub fn program(name: &'static str, packages: &'static [&'static str]) -> Result<()> {
    tools(&[(name, packages)])
}

fn tools(wanted: &[Tool]) -> Result<()> {
    let is_missing = |(name, _): &&Tool| Command::new(name).arg("--version").output().is_err();
    let (names, packages): (Vec<_>, Vec<_>) = wanted.iter().filter(is_missing).copied().unzip();
    if names.is_empty() {
        return Ok(());
    }
    install(&packages.concat()).with_context(|| format!("this needs {}", names.join(", ")))
}

fn install(packages: &[&str]) -> Result<()> {
    let list = packages.join(" ");
    if output_of(Command::new("apt-get").arg("--version")).is_none() {
        bail!("use your system's package manager; Debian's packages are: {list}");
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
