//! Cargo for targets other than the host.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{output_of, root, run_quietly};

/// The target for a Cortex-M4 with a floating-point unit.
pub const CORTEX_M4: &str = "thumbv7em-none-eabihf";
/// The target for a Cortex-M0.
pub const CORTEX_M0: &str = "thumbv6m-none-eabi";

/// Adds the standard library for `target` with rustup, unless it is there.
pub fn add_target(target: &str) -> Result<()> {
    let sysroot = output_of(Command::new("rustc").args(["--print", "sysroot"]));
    let sysroot = sysroot.context("rustc does not run")?;
    if Path::new(&sysroot).join("lib/rustlib").join(target).exists() {
        return Ok(());
    }
    eprintln!("adding the target {target} with rustup");
    run_quietly(Command::new("rustup").args(["target", "add", target]))
}

/// `cargo SUBCOMMAND` for `target`, in `folder` of the repository. Link scripts are up to each
/// crate's build script.
pub fn cargo(subcommand: &str, folder: impl AsRef<Path>, target: &str) -> Result<Command> {
    add_target(target)?;
    let mut command = crate::cargo();
    command.args([subcommand, "--target", target]).env_remove("RUSTFLAGS");
    command.current_dir(root().join(folder)).env("CARGO_TARGET_DIR", target_dir());
    Ok(command)
}

/// Builds the program `bin` of the crate in `folder` with further cargo `flags`, for release
/// unless one of them is `--profile=NAME`. Gives the path of the ELF, which a build with
/// other flags does not replace.
pub fn build(folder: impl AsRef<Path>, target: &str, bin: &str, flags: &[&str]) -> Result<PathBuf> {
    let images = target_dir().join("images");
    std::fs::create_dir_all(&images)?;
    // Held until the ELF is copied, against builds in other threads and processes.
    let lock = std::fs::File::create(images.join(".lock"))?;
    lock.lock()?;
    let mut command = cargo("build", &folder, target)?;
    let profile = flags.iter().find_map(|flag| flag.strip_prefix("--profile="));
    command.args(["--quiet", "--bin", bin]).args(profile.is_none().then_some("--release"));
    let output = command.args(flags).output().context("cannot start cargo")?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{bin} does not build for {target}:\n{complaint}");

    let crate_name = folder.as_ref().file_name().and_then(|name| name.to_str()).unwrap_or_default();
    let flags = flags.iter().map(|flag| flag.trim_start_matches('-'));
    let words = [crate_name, bin, target].into_iter().chain(flags);
    let name = words.collect::<Vec<_>>().join("-").replace("hoplabel-router/", "");
    let name = name.replace(['/', ',', ' '], "-");
    let (draft, image) = (images.join(".draft"), images.join(name + ".elf"));
    std::fs::copy(target_dir().join(target).join(profile.unwrap_or("release")).join(bin), &draft)?;
    std::fs::rename(draft, &image)?;
    Ok(image)
}

/// Where all builds for Cortex-M go.
pub fn target_dir() -> PathBuf {
    root().join("target/cross")
}
