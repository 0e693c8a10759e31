//! Builds the router firmware.

mod board;
mod images;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

pub use self::board::Board;
use crate::cross;

const USAGE: &str = "usage: cargo xtask firmware [--board stm32f405|stm32f100|rp2040] [--hardware] \
                     [--small] [--schemes LIST] [--with LIST] [--no-host] [--crystal MHZ] [--low-voltage] [PROGRAM]";
/// The decoder's features, one for each scheme.
pub const SCHEMES: [&str; 7] =
    ["median", "product", "curved", "separator", "voronoi", "table", "interval"];

/// The router's features for applications. A small build has none of them unless it is asked to.
pub const EXTRAS: [&str; 3] = ["broadcast", "confirm", "listen"];

/// One build of the firmware. The default is the whole router on the STM32F405, for QEMU.
#[derive(Clone, Copy, Debug)]
pub struct Variant<'a> {
    /// The board.
    pub board: Board,
    /// One of the programs in the board's `src/bin`.
    pub program: &'a str,
    /// For real chips, instead of QEMU.
    pub hardware: bool,
    /// Without the wiring check, repairs and updates.
    pub small: bool,
    /// Which of the [`EXTRAS`] it has, with commas, if not the usual ones.
    pub extras: Option<&'a str>,
    /// The schemes that it decodes, with commas, if not all.
    pub schemes: Option<&'a str>,
    /// With one more port in the host's place.
    pub no_host: bool,
    /// The frequency of the board's crystal, if it is to be used.
    pub crystal_hz: Option<u32>,
    /// For a supply below 2.7 V.
    pub low_voltage: bool,
}

impl Default for Variant<'_> {
    fn default() -> Self {
        Self {
            board: Board::Stm32f405,
            program: "router",
            hardware: false,
            small: false,
            extras: None,
            schemes: None,
            no_host: false,
            crystal_hz: None,
            low_voltage: false,
        }
    }
}

impl Variant<'_> {
    /// Builds it, and gives the path of its ELF. A build for real chips also gets a `.hex` file
    /// beside that, and a `.bin` file for each side of the record region.
    pub fn build(self) -> Result<PathBuf> {
        let features = self.features()?.join(",");
        let crystal = self.crystal_hz.map(|hz| format!("--config=env.HOPLABEL_CRYSTAL_HZ='{hz}'"));
        let mut flags = vec!["--no-default-features", "--features", &features];
        flags.extend(crystal.as_deref());
        let built = cross::build(self.board.folder(), self.board.target(), self.program, &flags)?;
        let (elf, name) = (std::fs::read(built)?, self.name());

        let folder = crate::root().join("target/firmware");
        std::fs::create_dir_all(&folder)?;
        if self.is_for_hardware() {
            let runs = images::runs(&elf)?;
            replace(&folder, &format!("{name}.hex"), images::hex(&runs)?.as_bytes())?;
            for run in &runs {
                replace(&folder, &format!("{name}-{:#010x}.bin", run.address), &run.bytes)?;
            }
        }
        replace(&folder, &format!("{name}.elf"), &elf)
    }

    /// QEMU has no RP2040.
    fn is_for_hardware(&self) -> bool {
        self.hardware || self.board == Board::Rp2040
    }

    fn features(&self) -> Result<Vec<String>> {
        let options = [
            ("--no-host", self.no_host, &[Board::Stm32f100][..]),
            ("--low-voltage", self.low_voltage, &[Board::Stm32f405]),
            ("--crystal", self.crystal_hz.is_some(), &[Board::Stm32f405]),
        ];
        for (flag, is_given, boards) in options {
            ensure!(
                !is_given || boards.contains(&self.board),
                "{} has no {flag}",
                self.board.name()
            );
        }
        let mut features = self.board.platform_features(self.hardware, self.small).to_vec();
        features.extend(if self.small { &[][..] } else { &["wiring", "repair", "update"] });
        match self.extras {
            None => features.extend(EXTRAS.into_iter().filter(|_| !self.small)),
            Some(list) => {
                for name in list.split(',').map(str::trim).filter(|&name| name != "none") {
                    let extra = EXTRAS.into_iter().find(|&extra| extra == name);
                    features.push(extra.with_context(|| {
                        format!("--with takes {} or none, not {name:?}", EXTRAS.join(", "))
                    })?);
                }
            }
        }
        // The example sends confirmed messages, in a small build too.
        features.extend((self.program == "readings").then_some("confirm"));
        features.extend(self.low_voltage.then_some("low-voltage"));
        features.extend(self.no_host.then_some("no-host"));
        let has_grown = self.small && self.extras.is_some();
        let is_least = !has_grown
            && self.board == Board::Stm32f100
            && matches!(self.schemes, Some("product" | "interval"));
        features.extend(is_least.then_some("least-ram"));
        features.extend(self.schemes.is_none().then_some("all-schemes"));
        let mut features: Vec<_> = features.into_iter().map(String::from).collect();
        for scheme in self.schemes() {
            let known = SCHEMES.join(", ");
            ensure!(SCHEMES.contains(&scheme), "{scheme:?} is not a scheme; there are: {known}");
            features.push(format!("hoplabel-router/{scheme}"));
        }
        Ok(features)
    }

    fn schemes(&self) -> BTreeSet<&str> {
        self.schemes.iter().flat_map(|list| list.split(',')).map(str::trim).collect()
    }

    /// What tells its files from those of every other build.
    fn name(&self) -> String {
        let crystal = self.crystal_hz.map(|hz| format!("{hz}hz"));
        let extras = self.extras.map(|list| format!("with-{}", list.replace([',', ' '], "-")));
        let words = [
            Some(self.program),
            (self.board != Board::Stm32f405).then_some(self.board.name()),
            Some(if self.is_for_hardware() { "hardware" } else { "qemu" }),
            self.small.then_some("small"),
            self.no_host.then_some("no-host"),
            self.low_voltage.then_some("low-voltage"),
            crystal.as_deref(),
            extras.as_deref(),
        ];
        words.into_iter().flatten().chain(self.schemes()).collect::<Vec<_>>().join("-")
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
            "--board" => variant.board = Board::named(arguments.next().context(USAGE)?)?,
            "--schemes" => variant.schemes = Some(arguments.next().context(USAGE)?),
            "--with" => variant.extras = Some(arguments.next().context(USAGE)?),
            "--no-host" => variant.no_host = true,
            "--hardware" => variant.hardware = true,
            "--small" => variant.small = true,
            "--crystal" => variant.crystal_hz = Some(crystal_hz(arguments.next().context(USAGE)?)?),
            "--low-voltage" => variant.low_voltage = true,
            program if !program.starts_with('-') => variant.program = program,
            _ => bail!(USAGE),
        }
    }
    let elf = variant.build()?;
    if variant.hardware && variant.board == Board::Stm32f405 {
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
