//! Encodes an example, and routes across it under QEMU.

use anyhow::Result;

const TOPOLOGY: &str = "examples/house.csv";
const TABLE: &str = "target/house.hoplabel";

pub fn run() -> Result<()> {
    xtask::setup::qemu()?;
    eprintln!("building the firmware and the command, which takes a few minutes the first time");
    let firmware = xtask::firmware::build()?;
    let firmware = firmware.strip_prefix(xtask::root())?.to_string_lossy();
    let emulate = ["emulate", TABLE, "--firmware", &firmware, "--quiet"];

    hoplabel(
        "Give each node of an irregular network a label that answers in constant time",
        &["encode", TOPOLOGY, "-o", TABLE, "--firmware", &firmware, "--constant-time"],
    )?;
    hoplabel("Find a path from the labels alone", &["route", TABLE, "hall", "garage"])?;
    hoplabel(
        "Cut a cable of a network of emulated STM32F405s, and let the nodes find a way around",
        &[&emulate[..], &["--cut", "hall", "lounge", "--ping", "hall", "garage"]].concat(),
    )?;
    hoplabel(
        "With every cable up, packets take shortest paths",
        &[
            &emulate[..],
            &[
                "--ping", "hall", "garage", "--ping", "pantry", "bedroom", "--ping", "study",
                "kitchen",
            ],
        ]
        .concat(),
    )
}

fn hoplabel(title: &str, arguments: &[&str]) -> Result<()> {
    println!("\n# {title}\n$ hoplabel {}", arguments.join(" "));
    xtask::run(
        xtask::cargo().args(["run", "--quiet", "--package", "hoplabel", "--"]).args(arguments),
    )
}
