//! The flash that the static library adds to a C program.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::json;
use xtask::cross::{CORTEX_M0, CORTEX_M4};
use xtask::{c_library, output_of, root, run_quietly, setup};

use crate::report::{Report, count};

/// Each Rust target, with GCC's flags for it.
const CORES: [(&str, &[&str]); 2] =
    [(CORTEX_M0, &["-mcpu=cortex-m0"]), (CORTEX_M4, &["-mcpu=cortex-m4", "-mfloat-abi=hard"])];

/// What the program calls, and the library's features.
const BUILDS: [(&str, &[&str]); 7] = [
    ("decoder", &["table"]),
    ("decoder", &["product"]),
    ("decoder", &["all-schemes"]),
    ("router", &["router", "product"]),
    ("router", &["repair", "product"]),
    ("router", &["repair", "update", "product"]),
    ("router", &["repair", "update", "all-schemes"]),
];

pub fn sizes(report: &Report) -> Result<()> {
    setup::c_for_cortex_m()?;
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for (part, features) in BUILDS {
        let mut row = vec![part.to_owned(), format!("`{}`", features.join(","))];
        for (target, flags) in CORES {
            let library = c_library::build(Some(target), features)?;
            let added =
                flash_bytes(flags, part, &library)? - flash_bytes(flags, "nothing", &library)?;
            figures.push(json!({"features": features, "target": target, "flash": added}));
            row.push(count(added));
        }
        rows.push(row);
    }
    report.json("c-library", &figures)?;
    report.table("c library", "calls | features | Cortex-M0 | Cortex-M4F", 2, &rows)
}

/// The code and data of a program that calls that `part` of the library.
fn flash_bytes(flags: &[&str], part: &str, library: &Path) -> Result<u64> {
    let folder = tempfile::tempdir()?;
    let elf = folder.path().join("program.elf");
    let mut gcc = Command::new("arm-none-eabi-gcc");
    gcc.args(flags).args(["-Os", "-Iinclude", "-D", &part.to_uppercase(), "tests/footprint.c"]);
    gcc.arg(library).args([
        "--specs=nano.specs",
        "-nostartfiles",
        "-Wl,--entry=main,--gc-sections",
    ]);
    run_quietly(gcc.arg("-o").arg(&elf).current_dir(root().join("capi")))?;

    let sizes = output_of(Command::new("arm-none-eabi-size").arg(&elf)).context("size failed")?;
    // A line of headings comes first, and then text, data and bss.
    Ok(sizes.split_whitespace().filter_map(|word| word.parse::<u64>().ok()).take(2).sum())
}
