//! Runs the target that `HOPLABEL_FUZZ` names under libFuzzer. `cargo xtask fuzz` builds it.

#![no_main]

use std::sync::LazyLock;

use hoplabel_fuzz::{TARGETS, Target};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = std::env::var("HOPLABEL_FUZZ").unwrap_or_default();
    TARGETS.iter().find(|target| target.name == name).unwrap_or_else(|| {
        let names: Vec<_> = TARGETS.iter().map(|target| target.name).collect();
        eprintln!("the targets are: {}", names.join(" "));
        std::process::exit(2)
    })
});

/// The corpus is the folder that the fuzzer runs in.
fn write_seeds() {
    for (index, seed) in (TARGET.seeds)().iter().enumerate() {
        std::fs::write(format!("seed-{index}"), seed).expect("the corpus is writable");
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |bytes: &[u8]| (TARGET.run)(bytes));
