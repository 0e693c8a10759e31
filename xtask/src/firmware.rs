//! Builds the router firmware.

use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::cross::{self, CORTEX_M4};

const FOLDER: &str = "firmware/stm32f405";

/// One build of the STM32F405 firmware. The default is the whole router, for QEMU.
#[derive(Clone, Copy, Debug)]
pub struct Variant<'a> {
    /// The program: `router`, `readings` or `forwarding-cost`.
    pub program: &'a str,
    /// For real chips, instead of QEMU.
    pub hardware: bool,
    /// Without the wiring check, repairs and updates.
    pub small: bool,
}

impl Default for Variant<'_> {
    fn default() -> Self {
        Self { program: "router", hardware: false, small: false }
    }
}

impl Variant<'_> {
    /// Builds it, and gives the path of its ELF.
    pub fn build(self) -> Result<PathBuf> {
        let platform = if self.hardware { "hardware" } else { "qemu" };
        let extras = if self.small { "" } else { ",wiring,repair,update" };
        let flags =
            ["--no-default-features", "--features", &format!("{platform},all-schemes{extras}")];
        let built = cross::build(FOLDER, CORTEX_M4, self.program, &flags)?;

        let folder = crate::root().join("target/firmware");
        let name =
            format!("{}-{platform}{}.elf", self.program, if self.small { "-small" } else { "" });
        std::fs::create_dir_all(&folder)?;
        // Moved into place, so that whoever is reading the last build never sees half a file.
        let draft =
            folder.join(format!(".{}-{:?}", std::process::id(), std::thread::current().id()));
        std::fs::copy(built, &draft)?;
        std::fs::rename(draft, folder.join(&name))?;
        Ok(folder.join(name))
    }
}

/// The ELF that QEMU runs.
pub fn build() -> Result<PathBuf> {
    Variant::default().build()
}

/// `cargo xtask firmware [--hardware] [--small] [PROGRAM]`
pub fn run(arguments: &[&str]) -> Result<()> {
    let mut variant = Variant::default();
    for &argument in arguments {
        match argument {
            "--hardware" => variant.hardware = true,
            "--small" => variant.small = true,
            program if !program.starts_with('-') => variant.program = program,
            _ => bail!("usage: cargo xtask firmware [--hardware] [--small] [router | readings]"),
        }
    }
    println!("{}", variant.build()?.display());
    Ok(())
}
