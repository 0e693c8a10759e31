//! The decoder from C, on the host, Cortex-M and AVR, and exported source in C and Rust.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use hoplabel::Table;
use hoplabel_tests::cases;
use hoplabel_tests::cli::Sandbox;
use xtask::cross::{CORTEX_M0, CORTEX_M4, target_dir};
use xtask::{c_library, root, setup};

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
fn the_headers_are_up_to_date() {
    let folder = root().join("capi");
    let router = ["config", "result", "memory", "packets", "broadcast", "confirm", "queries"];
    let router = router.iter().map(|module| format!("src/router/{module}.rs"));
    let headers = [
        ("hoplabel.h", "cbindgen.toml", vec!["src/decoder.rs".to_owned()]),
        (
            "hoplabel_router.h",
            "cbindgen-router.toml",
            ["src/router.rs".to_owned()].into_iter().chain(router).collect(),
        ),
    ];
    let mut stale = Vec::new();
    for (name, config, sources) in headers {
        let config = cbindgen::Config::from_file(folder.join(config)).unwrap();
        let builder = cbindgen::Builder::new().with_config(config);
        let builder =
            sources.iter().fold(builder, |builder, file| builder.with_src(folder.join(file)));
        let (header, mut generated) = (folder.join("include").join(name), Vec::new());
        builder.generate().unwrap().write(&mut generated);
        if !std::fs::read(&header).is_ok_and(|committed| committed == generated) {
            std::fs::write(&header, generated).unwrap();
            stale.push(name);
        }
    }
    assert!(stale.is_empty(), "{stale:?} were out of date and are now rewritten; commit them");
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
fn cmake_builds_the_c_example_for_the_host() {
    setup::c_for_cortex_m().unwrap();
    let (sandbox, capi) = (Sandbox::default(), root().join("capi"));
    sandbox.ok(&["encode", root().join("examples/house.csv").to_str().unwrap(), "-o", "t"]);
    sandbox.ok(&["export", "t", "--node", "hall", "-o", "network.h"]);
    let project = format!(
        "cmake_minimum_required(VERSION 3.21)
        project(route C)
        add_subdirectory({capi:?} hoplabel)
        add_executable(route {:?})
        target_include_directories(route PRIVATE .)
        target_link_libraries(route PRIVATE hoplabel::hoplabel)",
        capi.join("example/route.c")
    );
    sandbox.write("CMakeLists.txt", project);
    for arguments in [["-B", "build"], ["--build", "build"]] {
        succeed(Command::new("cmake").args(arguments).current_dir(sandbox.path("")));
    }
    let printed = succeed(&mut Command::new(sandbox.path("build/route")));
    assert!(printed.contains("kitchen: distance 1, port 0"), "{printed}");
}

#[test]
fn the_library_links_without_warnings_and_replaces_none_of_the_c_runtime() {
    setup::c_for_cortex_m().unwrap();
    let sandbox = Sandbox::default();
    for (target, flags) in [
        (CORTEX_M0, "-mcpu=cortex-m0"),
        (CORTEX_M4, "-mcpu=cortex-m4 -mfloat-abi=hard"),
        (CORTEX_M4, "-mcpu=cortex-m7 -mfloat-abi=hard"),
        ("thumbv8m.main-none-eabihf", "-mcpu=cortex-m33 -mfloat-abi=hard"),
    ] {
        let library = c_library::build(Some(target), &[]).unwrap();
        for before in [&[][..], &["-lc_nano", "-lgcc"]] {
            let mut gcc = Command::new("arm-none-eabi-gcc");
            gcc.args(STRICT_C).args(flags.split(' ')).args(["-DDECODER", "-DFLOAT", "-I"]);
            gcc.arg(root().join("capi/include")).arg(root().join("capi/tests/footprint.c"));
            gcc.args(before).arg(&library).args(["--specs=nano.specs", "-nostartfiles"]);
            gcc.arg("-Wl,--entry=main,--fatal-warnings,--cref").current_dir(sandbox.path(""));
            // The first line of each symbol names the file that defines it.
            let references = succeed(&mut gcc);
            let definitions = references.lines().filter(|line| !line.starts_with(' '));
            let (ours, others): (Vec<_>, Vec<_>) =
                definitions.partition(|line| line.contains("libhoplabel_c.a"));
            let foreign = ours.iter().find(|line| !line.starts_with("hoplabel_"));
            assert_eq!((foreign, ours.len()), (None, 3), "{flags}");
            assert!(others.iter().any(|line| line.starts_with("memcpy ")), "{references}");
        }
    }
}

/// Labels whose numbers need more than 16 bits, and would look right if they were cut to that.
fn oversized_cases() -> Vec<[Vec<u8>; 2]> {
    // All are of the `table` scheme: a header, an address, any port list, and then the rows.
    let cases = [
        // An address of 65,540 bytes.
        ["35040001 ceac0100 01010200 32", "ceac0200"],
        // A list of 32,769 ports, of two bytes each.
        ["35040080 ceac0100 0080 0500 01010200 32", "ceac0100"],
        // Port code 65,536, in a list of one.
        ["35040040 ceac0100 00 05 11010000 000003", "ceac0000"],
        // A row that ends at bit 65,664.
        ["2504 ceac0100 1010ffff 0500010000000000", "ceac0108"],
    ];
    let bytes = |text: &str| hex::decode(text.replace(' ', "")).unwrap();
    cases.map(|case| case.map(bytes)).into()
}

/// A few pairs from each golden table file, which covers every scheme.
fn golden_cases() -> Vec<[Vec<u8>; 2]> {
    let files = root().join("tests/golden/v1").read_dir().unwrap().map(|file| file.unwrap().path());
    let mut files: Vec<_> = files.filter(|path| path.extension() == Some("hop".as_ref())).collect();
    files.sort();
    let pairs = |path| {
        let [uniform, _] = cases::samples(&Table::open(path).unwrap(), 2);
        uniform.into_iter().map(|case| [case.label, case.address])
    };
    files.iter().flat_map(pairs).collect()
}

/// Rust has no `core` ready for AVR, so cargo builds one, which it does only for nightly.
fn library_for_avr() -> PathBuf {
    let folder = target_dir().join("avr");
    let mut cargo = xtask::cargo();
    cargo.args(["build", "--quiet", "--locked", "--package=hoplabel-c", "--profile=c-library"]);
    cargo.args(["--target=avr-none", "-Zbuild-std=core"]).env("CARGO_TARGET_DIR", &folder);
    succeed(cargo.env("RUSTC_BOOTSTRAP", "1").env("RUSTFLAGS", "-Ctarget-cpu=atmega1284p"));
    folder.join("avr-none/c-library/libhoplabel_c.a")
}

#[test]
fn an_avr_answers_as_the_host_does_on_sound_damaged_and_oversized_labels() {
    setup::avr().unwrap();
    let (sandbox, oversized, golden) = (Sandbox::default(), oversized_cases(), golden_cases());
    let bytes = oversized.iter().chain(&golden).flat_map(|case| {
        let lengths =
            case.each_ref().map(|bytes| u16::try_from(bytes.len()).unwrap().to_le_bytes());
        [lengths.concat(), case.concat()].concat()
    });
    sandbox.write("cases.h", bytes.map(|byte| format!("{byte},")).collect::<String>());
    let compiler = |name: &str, library: PathBuf| {
        let mut cc = Command::new(name);
        cc.args(["-Os", "-I.", "-I"]).arg(root().join("capi/include"));
        cc.arg(root().join("capi/tests/avr.c")).arg(library).current_dir(sandbox.path(""));
        cc
    };
    let answers = |text: &str| -> Vec<String> {
        text.split('<').filter_map(|rest| Some(rest.split_once('>')?.0.to_owned())).collect()
    };

    let mut cc = compiler("cc", c_library::build(None, &[]).unwrap());
    let on_host = answers(&compile_and_run(&sandbox, cc.args(["-lpthread", "-ldl", "-lm"])));
    let refused: Vec<_> = on_host.iter().map(|answer| answer.starts_with('-')).collect();
    assert_eq!(refused, [vec![true; oversized.len()], vec![false; golden.len()]].concat());

    let flags = ["-mmcu=atmega1284p", "-Wl,--gc-sections", "-o", "avr.elf"];
    succeed(compiler("avr-gcc", library_for_avr()).args(flags));
    let mut simavr = assert_cmd::Command::new("simavr");
    simavr.args(["-m", "atmega1284p", "-f", "16000000"]).arg(sandbox.path("avr.elf"));
    let output = simavr.timeout(Duration::from_secs(300)).output().unwrap();
    assert_eq!(
        answers(&String::from_utf8_lossy(&[output.stdout, output.stderr].concat())),
        on_host
    );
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
