//! Whole commands, from their input file to their output, as processes.

use std::fs::File;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use hoplabel::generate;
use nix::sys::resource::UsageWho;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::report::{Report, rough};
use crate::{clock, in_child};

const RUNS: usize = 3;

const ENCODE: &str = "encode cables.csv -o table";

/// Each network with the commands to time on it, in order.
const PLAN: &[(&str, &str, &[&str])] = &[
    ("grid", "316x316", &["--scheme median"]),
    (
        "grid",
        "1000x1000",
        &[
            "--scheme median",
            "query table 0_0 999_999",
            "--scheme product",
            "--scheme auto",
            "analyze cables.csv",
        ],
    ),
    ("tree", "100000", &["--scheme median", "--scheme auto"]),
    ("median", "100000", &["--scheme median", "--scheme auto"]),
    ("tiling", "6x3x100000", &["--scheme product", "--scheme auto"]),
    ("tiling", "7x3x100000", &["--scheme curved", "--scheme auto"]),
    ("planar", "10000", &["--scheme interval", "--scheme auto"]),
    ("planar", "20000", &["--scheme separator", "--scheme auto"]),
    ("planar", "65000", &["--scheme separator", "--scheme auto"]),
];

#[derive(Serialize, Deserialize)]
pub struct Usage {
    seconds: f64,
    peak_megabytes: f64,
}

pub fn run_once(command: &[String]) -> Result<Usage> {
    let (output, time) = clock::once(|| {
        Command::new(&command[0]).args(&command[1..]).stdout(Stdio::null()).output()
    });
    let output = output?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(Usage {
        seconds: time.wall,
        peak_megabytes: clock::peak_megabytes(UsageWho::RUSAGE_CHILDREN),
    })
}

pub fn all(report: &Report) -> Result<()> {
    // `cargo xtask` builds the two side by side.
    let binary = std::env::current_exe()?.with_file_name("hoplabel").display().to_string();
    let folder = tempfile::tempdir()?;
    std::env::set_current_dir(&folder)?;

    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for &(kind, size, commands) in PLAN {
        xtask::run(
            Command::new(&binary)
                .args(["generate", kind, size])
                .stdout(File::create("cables.csv")?),
        )?;
        let search = clock::search_seconds(&generate::network(kind, size, 0)?);
        for &command in commands {
            let command = if command.starts_with("--") {
                format!("{ENCODE} {command}")
            } else {
                command.to_owned()
            };
            let run = |_| in_child(["time", &binary].into_iter().chain(command.split(' ')));
            let mut runs = (0..RUNS).map(run).collect::<Result<Vec<Usage>>>()?;
            runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
            let (usage, network) = (&runs[RUNS / 2], format!("{kind} {size}"));
            let searches = usage.seconds / search;
            figures.push(json!({"network": network, "command": command, "searches": searches, "usage": usage}));
            let shown = format!("`{}`", command.replace(ENCODE, "encode"));
            rows.push(vec![
                network,
                shown,
                rough(searches),
                format!("{:.2}", usage.seconds),
                rough(usage.peak_megabytes),
            ]);
        }
    }
    std::env::set_current_dir(xtask::root())?;
    report.json("commands", &figures)?;
    report.table("commands", "network | command | searches | seconds | MB", 2, &rows)
}
