//! `cargo xtask`: the repository's own commands. Each sets up whatever a fresh machine lacks.

mod demo;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.first().map(String::as_str) {
        Some("demo") => demo::run(),
        Some("firmware") => xtask::firmware::build().map(|elf| println!("{}", elf.display())),
        Some("measure") => xtask::run(
            xtask::cargo()
                .args(["run", "--quiet", "--release", "--package", "hoplabel-bench", "--"])
                .args(&arguments),
        ),
        _ => bail!("usage: cargo xtask demo | firmware"),
    }
}
