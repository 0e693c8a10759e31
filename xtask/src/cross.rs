//! A Rust toolchain for Cortex-M.
//!
//! The usual one is rustup's, with the targets added. Where rustup cannot download, Debian's
//! compiler builds `core` from source and borrows rustup's linker.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use anyhow::{Context, Result, anyhow, ensure};

use crate::{cargo, forget_own_package, output_of, root, run, setup};

/// The target for a Cortex-M4 with a floating-point unit.
pub const CORTEX_M4: &str = "thumbv7em-none-eabihf";
/// The target for a Cortex-M0.
pub const CORTEX_M0: &str = "thumbv6m-none-eabi";

const DEBIAN_PACKAGES: &[&str] = &["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy"];

/// A toolchain that is ready for use.
#[derive(Debug)]
pub struct Toolchain {
    /// Set for Debian's compiler, which has no linker of its own.
    borrowed_linker: Option<PathBuf>,
}

impl Toolchain {
    /// Finds a toolchain, and installs one if there is none.
    pub fn get() -> Result<&'static Self> {
        static FOUND: OnceLock<Result<Toolchain>> = OnceLock::new();
        FOUND.get_or_init(Self::set_up).as_ref().map_err(|error| anyhow!("{error:#}"))
    }

    fn set_up() -> Result<Self> {
        let sysroot = print("rustc", "sysroot").context("rustc does not run")?;
        let has_targets = || {
            [CORTEX_M4, CORTEX_M0]
                .iter()
                .all(|target| sysroot.join("lib/rustlib").join(target).exists())
        };
        let debian_sysroot = print("/usr/bin/rustc", "sysroot");
        let has_debian = debian_sysroot
            .is_some_and(|sysroot| sysroot.join("lib/rustlib/src/rust/library/core").exists())
            && ["/usr/bin/cargo", "/usr/bin/cargo-clippy"]
                .iter()
                .all(|tool| Path::new(tool).exists());
        if !has_targets() && !has_debian {
            eprintln!("adding the targets {CORTEX_M4} and {CORTEX_M0} with rustup");
            let mut rustup = Command::new("rustup");
            rustup.args(["target", "add", CORTEX_M4, CORTEX_M0]).stdout(std::io::stderr());
            if run(&mut rustup).is_err() {
                setup::install(DEBIAN_PACKAGES)
                    .context("rustup cannot add the Cortex-M targets")?;
            }
        }
        if has_targets() {
            return Ok(Self { borrowed_linker: None });
        }
        let libraries = print("rustc", "target-libdir").context("rustc does not run")?;
        Ok(Self { borrowed_linker: Some(libraries.with_file_name("bin").join("rust-lld")) })
    }

    /// `cargo SUBCOMMAND` for `target`, in `folder` of the repository. Link scripts are up to each
    /// crate's build script.
    pub fn cargo(&self, subcommand: &str, folder: &str, target: &str) -> Command {
        let mut command = match &self.borrowed_linker {
            None => {
                let mut command = cargo();
                command.arg(subcommand);
                command
            }
            Some(linker) => {
                let mut command = Command::new("/usr/bin/cargo");
                forget_own_package(&mut command);
                let path = std::env::var("PATH").unwrap_or_default();
                let linker_key =
                    format!("CARGO_TARGET_{}_LINKER", target.to_uppercase().replace('-', "_"));
                // Cargo looks for `cargo-clippy` in its own home first, unless that is on the path.
                command.env("PATH", format!("/usr/bin:{path}")).env("CARGO", "/usr/bin/cargo");
                command.env("RUSTC", "/usr/bin/rustc").env("RUSTC_BOOTSTRAP", "1");
                command.env_remove("LD_LIBRARY_PATH").env(linker_key, linker);
                command.args([subcommand, "-Zbuild-std=core"]);
                command
            }
        };
        command.current_dir(root().join(folder)).env("CARGO_TARGET_DIR", target_dir());
        command.env_remove("RUSTFLAGS").args(["--target", target]);
        command
    }

    /// Builds the program `bin` of the crate in `folder` with further cargo `flags`, for release
    /// unless one of them is `--profile=NAME`. Gives the path of the ELF, which a build with
    /// other flags does not replace.
    pub fn build(&self, folder: &str, target: &str, bin: &str, flags: &[&str]) -> Result<PathBuf> {
        let images = target_dir().join("images");
        std::fs::create_dir_all(&images)?;
        // Held until the ELF is copied, against builds in other threads and processes.
        let lock = std::fs::File::create(images.join(".lock"))?;
        lock.lock()?;
        let mut command = self.cargo("build", folder, target);
        let profile = flags.iter().find_map(|flag| flag.strip_prefix("--profile="));
        command.args(["--quiet", "--bin", bin]).args(profile.is_none().then_some("--release"));
        let output = command.args(flags).output().context("cannot start cargo")?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{bin} does not build for {target}:\n{complaint}");

        let words =
            [bin, target].into_iter().chain(flags.iter().map(|flag| flag.trim_start_matches('-')));
        let name = words.collect::<Vec<_>>().join("-").replace(['/', ',', ' '], "-");
        let (draft, image) = (images.join(".draft"), images.join(name + ".elf"));
        std::fs::copy(
            target_dir().join(target).join(profile.unwrap_or("release")).join(bin),
            &draft,
        )?;
        std::fs::rename(draft, &image)?;
        Ok(image)
    }
}

/// Where all builds for Cortex-M go.
pub fn target_dir() -> PathBuf {
    root().join("target/cross")
}

fn print(rustc: &str, what: &str) -> Option<PathBuf> {
    output_of(Command::new(rustc).args(["--print", what])).map(PathBuf::from)
}
