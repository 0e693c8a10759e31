//! The router from C: its calls on the host, and the example under QEMU among nodes in Rust.

use std::io::{BufRead, BufReader, Lines};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{OnceLock, mpsc};
use std::time::{Duration, Instant};

use hoplabel_router::wire::{Abilities, Descriptor, slot};
use hoplabel_tests::cli::Sandbox;
use object::{Object, ObjectSection};
use xtask::firmware::Variant;
use xtask::{c_library, root, run_quietly, setup};

/// Only a hang gets this far, even on a busy machine.
const DEADLINE: Duration = Duration::from_secs(120);
/// Every way from the garage to the study leads through one of these.
const NODES_IN_C: [&str; 3] = ["hall", "kitchen", "bedroom"];

/// A process that ends with the test.
struct Running(Child);

impl Running {
    fn start(command: &mut Command) -> (Self, Lines<BufReader<ChildStdout>>) {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap()).lines();
        (Self(child), output)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// A folder with the table, key and images that `capi/tests/pair.h` expects, and that program.
fn pair_on_the_host(source: &str) -> (Sandbox, Command) {
    let sandbox = Sandbox::default();
    sandbox.write("pair.csv", "from,from_port,to,to_port,cost\na,0,b,0,7\n");
    sandbox.ok(&["encode", "pair.csv", "--cost", "cost", "-o", "pair"]);
    sandbox.ok(&["keygen", "-o", "key"]);
    let provision = ["provision", "pair", "-o", ".", "--format", "bin", "--generation", "5"];
    sandbox.ok(&[&provision[..], &["--key", "key", "--peer", "gateway=b"]].concat());

    let mut cc = Command::new("cc");
    cc.args(["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-I"]);
    cc.arg(root().join("capi/include")).arg(root().join("capi/tests").join(source));
    cc.arg(
        c_library::build(None, &["repair", "update", "broadcast", "confirm", "listen"]).unwrap(),
    );
    run_quietly(cc.args(["-lpthread", "-ldl", "-lm", "-o"]).arg(sandbox.path("program"))).unwrap();
    let mut program = Command::new(sandbox.path("program"));
    program.current_dir(sandbox.path(""));
    (sandbox, program)
}

#[test]
fn every_call_answers_or_refuses() {
    let (_sandbox, program) = pair_on_the_host("calls.c");
    assert_cmd::Command::from_std(program).timeout(DEADLINE).assert().success();
}

#[test]
fn a_host_sees_link_errors_and_resets_and_updates_the_flash() {
    let (sandbox, mut program) = pair_on_the_host("serve.c");
    let (mut pair, mut output) = Running::start(&mut program);
    let terminal = output.next().unwrap().unwrap();
    let line = ["--serial", &terminal, "--timeout", "60"];

    let checked = sandbox.run(&[&["check", "pair"], &line[..]].concat());
    assert!(checked.stdout.contains("b was last reset by its watchdog"), "{checked:?}");
    let ports = sandbox.ok(&[&["counters", "pair", "--ports"], &line[..]].concat());
    assert!(ports.contains("\nb\t0\t41\t17\t"), "{ports}");

    sandbox.ok(&["encode", "pair.csv", "--scheme", "separator", "-o", "new"]);
    let updated = sandbox.ok(&[&["update", "pair", "new", "--key", "key"], &line[..]].concat());
    assert!(updated.starts_with("2 nodes switched"), "{updated}");
    sandbox.ok(&[&["ping", "new", "b"], &line[..]].concat());
    drop(pair.0.stdin.take());
    let generations = output.next().unwrap().unwrap();
    let (a, b) = generations.split_once(' ').unwrap();
    assert!(a == b && a.parse::<u32>().unwrap() > 5, "{generations}");
}

/// Builds the example as its CMake file says to, and gives the path of its ELF.
fn build_example(folder: &str, flags: &[&str]) -> PathBuf {
    setup::c_for_cortex_m().unwrap();
    let source = root().join("capi/example/stm32f405");
    let build = Path::new(env!("CARGO_TARGET_TMPDIR")).join(folder);
    let mut configure = Command::new("cmake");
    configure.args(["--toolchain", "cortex-m4f.cmake", "-DCMAKE_COMPILE_WARNING_AS_ERROR=ON"]);
    configure.arg("-DCMAKE_EXE_LINKER_FLAGS=-Wl,--fatal-warnings");
    run_quietly(configure.args(flags).arg("-B").arg(&build).current_dir(source)).unwrap();
    run_quietly(Command::new("cmake").arg("--build").arg(&build)).unwrap();
    build.join("readings.elf")
}

fn example_in_c() -> &'static str {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    BUILT.get_or_init(|| build_example("c-example-qemu", &["-DFOR_QEMU=ON"])).to_str().unwrap()
}

fn example_in_rust() -> &'static str {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    let build = || Variant { program: "readings", ..Variant::default() }.build().unwrap();
    BUILT.get_or_init(build).to_str().unwrap()
}

/// A folder with the table `house`, and the arguments that emulate it with some nodes in C.
fn mixed_house(gateway: &str) -> (Sandbox, [&'static str; 6]) {
    setup::qemu().unwrap();
    let (sandbox, peer) = (Sandbox::default(), format!("gateway={gateway}"));
    sandbox.ok(&["encode", root().join("examples/house.csv").to_str().unwrap(), "-o", "house"]);
    for (folder, firmware) in [("images", example_in_rust()), ("c", example_in_c())] {
        let provision = ["provision", "house", "--format", "elf", "--peer", &peer];
        sandbox.ok(&[&provision[..], &["-o", folder, "--firmware", firmware]].concat());
    }
    for node in NODES_IN_C {
        sandbox.write(&format!("images/{node}.elf"), sandbox.read(&format!("c/{node}.elf")));
    }
    (sandbox, ["emulate", "house", "--firmware", example_in_rust(), "--images", "images"])
}

/// Runs the mixed house until its log has had a line that starts with each of `awaited`.
fn await_log(gateway: &str, mut awaited: Vec<&str>) {
    let (sandbox, emulate) = mixed_house(gateway);
    let mut command = sandbox.command(&[&emulate[..], &["--attach", "hall"]].concat());
    let (mut emulator, _output) = Running::start(command.stderr(Stdio::piped()));
    let (log, (sender, lines)) = (emulator.0.stderr.take().unwrap(), mpsc::channel());
    std::thread::spawn(move || BufReader::new(log).lines().try_for_each(|line| sender.send(line)));
    let end = Instant::now() + DEADLINE;
    while !awaited.is_empty() {
        let Ok(Ok(line)) = lines.recv_timeout(end.saturating_duration_since(Instant::now())) else {
            panic!("the log lacks {awaited:?}");
        };
        awaited.retain(|start| !line.starts_with(start));
    }
}

#[test]
fn nodes_in_c_and_in_rust_route_for_each_other_and_around_a_cut() {
    let (sandbox, emulate) = mixed_house("hall");
    let report = sandbox.ok(&[&emulate[..], &["--quiet", "--all-pairs"]].concat());
    assert!(report.contains("72 of 72 packets delivered"), "{report}");

    let cut = ["--quiet", "--all-pairs", "--cut", "hall", "kitchen"];
    let report = sandbox.ok(&[&emulate[..], &cut].concat());
    assert!(report.contains("72 of 72 packets delivered"), "{report}");
}

#[test]
fn nodes_in_c_report_to_a_gateway_in_rust() {
    let awaited =
        ["[garage] hall, at distance 3, reads ", "[garage] bedroom, at distance 2, reads "];
    await_log("garage", awaited.into());
}

#[test]
fn a_gateway_in_c_confirms_the_reports_of_nodes_in_rust() {
    let awaited = ["[garage] the gateway has the reading", "[study] the gateway has the reading"];
    await_log("hall", awaited.into());
}

#[test]
fn the_example_runs_on_every_node_from_one_elf() {
    setup::qemu().unwrap();
    let sandbox = Sandbox::default();
    let star: String = (0..5).map(|leaf| format!("hub,leaf{leaf}\n")).collect();
    sandbox.write("star.csv", format!("from,to\n{star}"));
    sandbox.ok(&["encode", "star.csv", "-o", "star"]);
    let report = sandbox.ok(&["emulate", "star", "--firmware", example_in_c(), "--all-pairs"]);
    assert!(report.contains("30 of 30 packets delivered"), "{report}");
}

#[test]
fn the_descriptor_for_real_chips_tells_what_the_library_was_built_with() {
    let elf = std::fs::read(build_example("c-example-chip", &[])).unwrap();
    let file = object::File::parse(&*elf).unwrap();
    let section = file.section_by_name(Descriptor::SECTION).unwrap();
    let expected = Descriptor {
        abilities: Abilities {
            features: Abilities::new(0, 0, 0).features
                & !(Abilities::UPDATE | Abilities::LIVE_UPDATE)
                & !(Abilities::BROADCAST | Abilities::CONFIRM | Abilities::LISTEN),
            ..Abilities::new(5, 768, 0x4000 - slot::RECORD_OFFSET as u32)
        },
        region_address: 0x0800_8000,
        region_bytes: 0x8000,
        uf2_family: 0x5775_5A57,
        serial_address: 0x1FFF_7A10,
        chip: "STM32F405RGTx",
        qemu_machine: "",
    };
    assert_eq!(Descriptor::decode(section.data().unwrap()), Some(expected));
}
