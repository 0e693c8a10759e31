//! Builds the fuzz targets with coverage instrumentation, on stable Rust, and runs one.

use std::process::Command;

use anyhow::{Context, Result};
use xtask::{cargo, output_of, root, run, setup};

const COVERAGE: &str = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=3 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
    -Cllvm-args=-sanitizer-coverage-trace-compares";

/// An input that fails is saved under `fuzz/faults`, where the tests replay it from then on.
pub fn one(target: &str, seconds: &str) -> Result<()> {
    setup::program("c++", &["g++"])?;
    // With a named target, build scripts are left without the instrumentation.
    let host = output_of(Command::new("rustc").args(["--print", "host-tuple"]))
        .context("rustc does not run")?;
    let folder = root().join("target/fuzzing");
    let mut build = cargo();
    build.args(["build", "--quiet", "--package", "hoplabel-fuzz", "--features", "linked"]);
    build.args(["--profile", "fuzz", "--target", &host]);
    run(build.env("RUSTFLAGS", COVERAGE).env("CARGO_TARGET_DIR", &folder))?;

    let (corpus, faults) =
        (folder.join("corpus").join(target), root().join("fuzz/faults").join(target));
    std::fs::create_dir_all(&corpus)?;
    std::fs::create_dir_all(&faults)?;
    run(Command::new(folder.join(host).join("fuzz/hoplabel-fuzz"))
        .args([".", "-max_len=4096", "-timeout=30", "-rss_limit_mb=2048", "-print_final_stats=1"])
        .arg(format!("-max_total_time={seconds}"))
        .arg(format!("-artifact_prefix={}/", faults.display()))
        .env("HOPLABEL_FUZZ", target)
        .env("RAYON_NUM_THREADS", "1")
        .current_dir(corpus))
}
