//! Every dependency of every workspace can be shipped with an MIT OR Apache-2.0 project.

use spdx::{Expression, ParseMode};

/// MPL-2.0 covers only its own files, and NCSA is libFuzzer's, which is never shipped.
const ALLOWED: &[&str] = &[
    "0BSD",
    "Apache-2.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "CC0-1.0",
    "ISC",
    "MIT",
    "MIT-0",
    "MPL-2.0",
    "NCSA",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
];

fn is_allowed(licence: &str) -> bool {
    Expression::parse_mode(licence, ParseMode::LAX).is_ok_and(|expression| {
        expression.evaluate(|term| term.license.id().is_some_and(|id| ALLOWED.contains(&id.name)))
    })
}

#[test]
fn no_dependency_needs_a_licence_outside_the_list() {
    assert!(!is_allowed("MIT AND GPL-3.0-only") && !is_allowed(""));
    for workspace in xtask::workspaces() {
        let mut cargo = xtask::cargo();
        cargo.args(["metadata", "--locked", "--all-features", "--format-version=1"]);
        let metadata = xtask::output_of(cargo.current_dir(xtask::root().join(workspace))).unwrap();
        let metadata: serde_json::Value = serde_json::from_str(&metadata).unwrap();
        for package in metadata["packages"].as_array().unwrap() {
            let licence = package["license"].as_str().unwrap_or("");
            assert!(is_allowed(licence), "{} is under {licence:?}", package["name"]);
        }
    }
}
