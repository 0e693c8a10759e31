//! Exported source, compiled: C against the static library, and Rust.

use std::path::Path;
use std::process::Command;

use hoplabel_tests::cli::Sandbox;
use xtask::cross::{CORTEX_M0, CORTEX_M4};
use xtask::{c_library, root};

const STRICT_C: [&str; 5] = ["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror"];

fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn compile_and_run(sandbox: &Sandbox, compiler: &mut Command) -> String {
    succeed(compiler.args(["-o", "program"]).current_dir(sandbox.path("")));
    succeed(&mut Command::new(sandbox.path("program")))
}

#[test]
fn the_header_is_up_to_date() {
    let (folder, mut generated) = (root().join("capi"), Vec::new());
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(folder.join("src/decoder.rs"));
    builder.generate().unwrap().write(&mut generated);
    let header = folder.join("include/hoplabel.h");
    let is_current = std::fs::read(&header).is_ok_and(|committed| committed == generated);
    if !is_current {
        std::fs::write(&header, generated).unwrap();
    }
    assert!(is_current, "{} was out of date and is now rewritten; commit it", header.display());
}

#[test]
fn the_c_example_routes_across_the_house() {
    let sandbox = Sandbox::default();
    sandbox.ok(&[
        "encode",
        root().join("examples/house.csv").to_str().unwrap(),
        "-o",
        "t",
        "--cost",
        "metres",
    ]);
    sandbox.ok(&["export", "t", "--node", "hall", "-o", "network.h"]);
    let mut cc = Command::new("cc");
    cc.args(STRICT_C).args(["-I.", "-I"]).arg(root().join("capi/include"));
    cc.arg(root().join("capi/example/route.c")).arg(c_library::build(None, &[]).unwrap());
    let expected = "hall: here\nkitchen: distance 65, port 0\ngarage: distance 160, port 0\n\
        blank: address of another network\nnothing: null pointer\n";
    assert_eq!(compile_and_run(&sandbox, cc.args(["-lpthread", "-ldl", "-lm"])), expected);
}

#[test]
fn the_library_builds_for_cortex_m() {
    let defines = |archive: &Path, symbol: &str| {
        let bytes = std::fs::read(archive).unwrap();
        bytes.windows(symbol.len()).any(|window| window == symbol.as_bytes())
    };
    for target in [CORTEX_M4, CORTEX_M0] {
        assert!(defines(&c_library::build(Some(target), &[]).unwrap(), "hoplabel_route\0"), "{target}");
    }
}

#[test]
fn awkward_names_stay_text_in_exported_source() {
    let names =
        ["*/ #error", "/* open", "line\nbreak\\", "??/", "a-b", "a b", "A_B", "\u{202e}дом", "1"];
    let cables = names.map(|name| format!("hub,\"{name}\"\n")).concat();
    let sandbox = Sandbox::default();
    sandbox.write("cables.csv", format!("from,to\n{cables}"));
    sandbox.ok(&["encode", "cables.csv", "-o", "t"]);
    let labels = sandbox.ok(&["labels", "t"]);
    let hub_label = labels.lines().find_map(|line| line.strip_prefix("hub\t")?.split('\t').next());

    sandbox.ok(&["export", "t", "-o", "network.h"]);
    let loop_in_c = r#"for (size_t i = 0; i < sizeof HOPLABEL_LABEL_HUB; i++) printf("%02x", HOPLABEL_LABEL_HUB[i]);"#;
    sandbox.write(
        "main.c",
        format!("#include <stdio.h>\n#include \"network.h\"\nint main(void) {{ {loop_in_c} }}\n"),
    );
    assert_eq!(
        compile_and_run(&sandbox, Command::new("cc").args(STRICT_C).arg("main.c")),
        hub_label.unwrap()
    );

    sandbox.ok(&["export", "t", "-o", "network.rs"]);
    sandbox.write(
        "main.rs",
        r#"mod network; fn main() { for b in network::LABEL_HUB { print!("{b:02x}") } }"#,
    );
    let mut rustc = Command::new("rustc");
    assert_eq!(
        compile_and_run(&sandbox, rustc.args(["-Dwarnings", "main.rs"])),
        hub_label.unwrap()
    );
}
