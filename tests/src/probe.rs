//! Runs the test firmware under QEMU, and links the decoder alone.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use hoplabel::Scheme;
use object::{Object, ObjectSection, SectionKind};
use xtask::cross::{self, CORTEX_M0, CORTEX_M4};

use crate::cases::Case;

/// The crate of the test firmware.
pub const FOLDER: &str = "tests/firmware";

/// Only a hang gets this far, even on a busy machine.
const DEADLINE: Duration = Duration::from_secs(300);

/// An emulated processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Core {
    /// QEMU's `mps2-an386`.
    M4,
    /// QEMU's `microbit`: no unaligned loads, no division, no count of leading zeros.
    M0,
}

impl Core {
    /// Both cores.
    pub const ALL: [Self; 2] = [Self::M4, Self::M0];

    /// The Rust target.
    pub fn target(self) -> &'static str {
        match self {
            Self::M4 => CORTEX_M4,
            Self::M0 => CORTEX_M0,
        }
    }

    fn machine(self) -> &'static [&'static str] {
        match self {
            Self::M4 => &["-M", "mps2-an386"],
            Self::M0 => &["-M", "microbit", "-global", "nrf51-soc.sram-size=262144"],
        }
    }
}

/// What the queries of one batch took.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cost {
    /// The most instructions for `Label::route`.
    pub worst: u64,
    /// The mean instructions for `Label::route`.
    pub mean: f64,
    /// The most instructions for `Label::new` and `Label::route` together.
    pub worst_with_header: u64,
    /// The most bytes of stack for `Label::route`.
    pub stack: u64,
    /// The most for both calls, with the `Label` itself.
    pub stack_with_header: u64,
}

/// The test firmware, built for one core.
#[derive(Debug)]
pub struct Probe {
    core: Core,
    elf: PathBuf,
}

impl Probe {
    /// Builds it with `only` that scheme, or with all.
    pub fn build(core: Core, only: Option<Scheme>) -> Result<Self> {
        xtask::setup::qemu()?;
        Ok(Self { core, elf: build("probe", core, only, &[])? })
    }

    /// Runs each batch, and fails on the first wrong answer.
    pub fn run(&self, batches: &[Vec<Case>]) -> Result<Vec<Cost>> {
        let folder = tempfile::tempdir()?;
        let mut file = Vec::new();
        for batch in batches {
            file.extend((batch.len() as u64).to_le_bytes());
            batch.iter().for_each(|case| case.write(&mut file));
        }
        std::fs::write(folder.path().join("cases"), file)?;

        let output = assert_cmd::Command::new("qemu-system-arm")
            .args(self.core.machine())
            .args(["-display", "none", "-serial", "null", "-monitor", "none", "-icount", "shift=8"])
            .args(["-semihosting-config", "enable=on,target=native", "-kernel"])
            .arg(&self.elf)
            .current_dir(folder.path())
            .timeout(DEADLINE)
            .output()
            .context("cannot start QEMU")?;
        let log = self.decode(&output.stdout)?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{:?}: {}: {log:?} {complaint}", self.core, output.status);
        let costs = log.iter().zip(batches).map(|(line, batch)| parse_cost(line, batch.len()));
        let costs = costs.collect::<Option<Vec<_>>>().filter(|costs| costs.len() == batches.len());
        costs.with_context(|| format!("the firmware did not answer every case: {log:?}"))
    }

    fn decode(&self, bytes: &[u8]) -> Result<Vec<String>> {
        let table = defmt_decoder::Table::parse(&std::fs::read(&self.elf)?)?;
        let table = table.context("the firmware has no defmt table")?;
        let mut decoder = table.new_stream_decoder();
        decoder.received(bytes);
        let next = || decoder.decode().ok().map(|frame| frame.display_message().to_string());
        Ok(std::iter::from_fn(next).collect())
    }
}

fn parse_cost(line: &str, expected_cases: usize) -> Option<Cost> {
    let numbers = line.strip_prefix("batch ")?.split(' ').map(|number| number.parse().ok());
    let [cases, worst, total, worst_with_header, stack, stack_with_header] =
        numbers.collect::<Option<Vec<u64>>>()?[..]
    else {
        return None;
    };
    let mean = total as f64 / cases as f64;
    (cases == expected_cases as u64).then_some(Cost {
        worst,
        mean,
        worst_with_header,
        stack,
        stack_with_header,
    })
}

/// Links the decoder alone, against a panic handler that cannot link. Gives its bytes of flash.
pub fn link_without_panics(core: Core, only: Option<Scheme>, flags: &[&str]) -> Result<u64> {
    let elf = std::fs::read(build("bare", core, only, flags)?)?;
    let elf = object::File::parse(&*elf)?;
    let in_flash = [SectionKind::Text, SectionKind::ReadOnlyData, SectionKind::ReadOnlyString];
    Ok(elf
        .sections()
        .filter(|section| in_flash.contains(&section.kind()))
        .map(|section| section.size())
        .sum())
}

fn build(bin: &str, core: Core, only: Option<Scheme>, flags: &[&str]) -> Result<PathBuf> {
    let feature = only.map(|scheme| format!("--features=hoplabel-decoder/{scheme}"));
    let features = feature.iter().flat_map(|feature| ["--no-default-features", feature]);
    let flags: Vec<_> =
        ["--locked"].into_iter().chain(features).chain(flags.iter().copied()).collect();
    cross::build(FOLDER, core.target(), bin, &flags)
}
