//! Sets up and drives the tools for Cortex-M. The tests and the benchmark build firmware through it.

pub mod c_library;
pub mod cross;
pub mod firmware;
pub mod released;
pub mod setup;

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// The packages that `cargo xtask test` builds. The benchmark has no tests, and `lint` checks it.
pub const TESTED: [&str; 2] = ["--workspace", "--exclude=hoplabel-bench"];

/// The published packages that `hoplabel` is built from.
pub const LIBRARIES: [&str; 5] = [
    "hoplabel-decoder",
    "hoplabel-router",
    "hoplabel-encoder",
    "hoplabel-formats",
    "hoplabel-nodes",
];

/// The top folder of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a folder of the repository")
}

/// The cargo that runs this program, in the top folder.
pub fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root());
    forget_own_package(&mut command);
    command
}

/// Build scripts watch these variables, so a build under `cargo run` would otherwise undo others.
fn forget_own_package(command: &mut Command) {
    for (name, _) in std::env::vars_os() {
        let is_own =
            |name: &str| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_");
        if name.to_str().is_some_and(is_own) {
            command.env_remove(name);
        }
    }
}

/// Runs a command to its end, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    let status =
        command.status().with_context(|| format!("cannot start {:?}", command.get_program()))?;
    ensure!(
        status.success(),
        "{:?} {:?} ended with {status}",
        command.get_program(),
        command.get_args().collect::<Vec<_>>()
    );
    Ok(())
}

/// Like [`run`], but shows what the command prints only if it fails.
pub fn run_quietly(command: &mut Command) -> Result<()> {
    let output = command.stdin(Stdio::null()).output();
    let output = output.with_context(|| format!("cannot start {:?}", command.get_program()))?;
    let printed = [output.stdout, output.stderr].concat();
    ensure!(
        output.status.success(),
        "{:?} {:?} ended with {}:\n{}",
        command.get_program(),
        command.get_args().collect::<Vec<_>>(),
        output.status,
        String::from_utf8_lossy(&printed).trim_end()
    );
    Ok(())
}

/// What a command prints, if it starts and succeeds.
pub fn output_of(command: &mut Command) -> Option<String> {
    let output = command.stdin(Stdio::null()).stderr(Stdio::null()).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The folder of each Cargo workspace in the repository, from its [`root`].
pub fn workspaces() -> impl Iterator<Item = String> {
    let others = [".", "tests/firmware", "examples/build-script", "examples/new-board"];
    others.map(String::from).into_iter().chain(firmware::Board::ALL.map(firmware::Board::folder))
}
