//! Builds the router firmware.

mod images;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::cross::{self, CORTEX_M4};

const FOLDER: &str = "firmware/stm32f405";
const USAGE: &str = "usage: cargo xtask firmware [--hardware] [--small] [--crystal MHZ] \
                     [--low-voltage] [router | readings]";

/// One build of the STM32F405 firmware. The default is the whole router, for QEMU.
#[derive(Clone, Copy, Debug)]
pub struct Variant<'a> {
    /// The program: `router`, `readings`, `forwarding-cost` or `mishaps`.
    pub program: &'a str,
    /// For real chips, instead of QEMU.
    pub hardware: bool,
    /// Without the wiring check, repairs and updates.
    pub small: bool,
    /// The frequency of the board's crystal, if it is to be used.
    pub crystal_hz: Option<u32>,
    /// For a supply below 2.7 V.
    pub low_voltage: bool,
}

impl Default for Variant<'_> {
    fn default() -> Self {
        Self {
            program: "router",
            hardware: false,
            small: false,
            crystal_hz: None,
            low_voltage: false,
        }
    }
}

impl Variant<'_> {
    /// Builds it, and gives the path of its ELF. A build for real chips also gets a `.hex` file
    /// beside that, and a `.bin` file for each side of the record region.
    pub fn build(self) -> Result<PathBuf> {
        let platform = if self.hardware { "hardware" } else { "qemu" };
        let mut features = format!("{platform},all-schemes");
        let mut name = format!("{}-{platform}", self.program);
        if self.small {
            name += "-small";
        } else {
            features += ",wiring,repair,update";
        }
        if self.low_voltage {
            name += "-low-voltage";
            features += ",low-voltage";
        }
        let mut crystal = None;
        if let Some(hz) = self.crystal_hz {
            name += &format!("-{hz}hz");
            crystal = Some(format!("--config=env.HOPLABEL_CRYSTAL_HZ='{hz}'"));
        }
        let mut flags = vec!["--no-default-features", "--features", &features];
        flags.extend(crystal.as_deref());
        let elf = std::fs::read(cross::build(FOLDER, CORTEX_M4, self.program, &flags)?)?;

        let folder = crate::root().join("target/firmware");
        std::fs::create_dir_all(&folder)?;
        if self.hardware {
            let runs = images::runs(&elf)?;
            replace(&folder, &format!("{name}.hex"), images::hex(&runs)?.as_bytes())?;
            for run in &runs {
                replace(&folder, &format!("{name}-{:#010x}.bin", run.address), &run.bytes)?;
            }
        }
        replace(&folder, &format!("{name}.elf"), &elf)
    }
}

/// Moves the file into place, so that whoever is reading the last build never sees half of one.
fn replace(folder: &Path, name: &str, bytes: &[u8]) -> Result<PathBuf> {
    let draft = folder.join(format!(".{}-{:?}", std::process::id(), std::thread::current().id()));
    std::fs::write(&draft, bytes)?;
    std::fs::rename(draft, folder.join(name))?;
    Ok(folder.join(name))
}

/// The ELF that QEMU runs.
pub fn build() -> Result<PathBuf> {
    Variant::default().build()
}

/// `cargo xtask firmware [FLAGS] [PROGRAM]`
pub fn run(arguments: &[&str]) -> Result<()> {
    let mut variant = Variant::default();
    let mut arguments = arguments.iter().copied();
    while let Some(argument) = arguments.next() {
        match argument {
            "--hardware" => variant.hardware = true,
            "--small" => variant.small = true,
            "--crystal" => variant.crystal_hz = Some(crystal_hz(arguments.next().context(USAGE)?)?),
            "--low-voltage" => variant.low_voltage = true,
            program if !program.starts_with('-') => variant.program = program,
            _ => bail!(USAGE),
        }
    }
    let elf = variant.build()?;
    if variant.hardware {
        eprintln!(
            "flash this ELF, or the .hex or both .bin files beside it; \
             a single .bin from objcopy would wipe the node's record and key"
        );
    }
    println!("{}", elf.display());
    Ok(())
}

fn crystal_hz(megahertz: &str) -> Result<u32> {
    match megahertz.parse::<f64>() {
        Ok(megahertz @ 4.0..=26.0) => Ok((megahertz * 1e6).round() as u32),
        _ => bail!("--crystal takes a frequency in MHz, from 4 to 26, and not {megahertz:?}"),
    }
}
