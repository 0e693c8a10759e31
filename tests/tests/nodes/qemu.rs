//! The real firmware under QEMU, and what it costs.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use hoplabel::{NodeId, Scheme, Table, generate};
use hoplabel_router::wire::slot;
use hoplabel_tests::cli::Sandbox;
use hoplabel_tests::router_figures::{forwarding, size};
use xtask::cross;
use xtask::firmware::Variant;

use crate::support::*;

fn assert_all_pairs_from_images(table: &Table, format: &str, firmware: &str) {
    let (sandbox, network) = (Sandbox::default(), table.network());
    table.save(sandbox.path("table")).unwrap();
    sandbox.ok(&["provision", "table", "-o", "a,b", "--format", format, "--firmware", firmware]);
    let report = sandbox.json(&[
        "emulate",
        "table",
        "--firmware",
        firmware,
        "--images",
        "a,b",
        "--all-pairs",
        "--json",
    ]);

    let node = |name: &serde_json::Value| network.find(name.as_str().unwrap()).unwrap();
    let packets = report["packets"].as_array().unwrap();
    let paths: Vec<Vec<NodeId>> = packets
        .iter()
        .map(|packet| packet["path"].as_array().unwrap().iter().map(node).collect())
        .collect();
    let pairs: Vec<_> = all_pairs(network).into_iter().filter(|(from, to)| from != to).collect();
    assert_eq!(paths.len(), pairs.len());
    assert_shortest(network, pairs.into_iter().zip(paths.iter().map(Vec::as_slice)));
}

#[test]
fn every_pair_of_a_grid_takes_a_shortest_path() {
    assert_all_pairs_from_images(&generated("grid", "4x4"), "hex", firmware());
}

#[test]
#[ignore = "needs the real topologies"]
fn every_pair_of_abilene_takes_a_shortest_path() {
    assert_all_pairs_from_images(&real("topology-zoo/Abilene.graphml"), "elf", firmware());
}

#[test]
fn the_example_of_a_new_board_routes_every_pair() {
    xtask::setup::qemu().unwrap();
    let flags = ["--locked", "--features=qemu"];
    let elf = cross::build("examples/new-board", cross::CORTEX_M4, "new-board", &flags).unwrap();
    assert_all_pairs_from_images(&generated("ring", "5"), "elf", elf.to_str().unwrap());
}

#[test]
fn the_small_firmware_routes_on_all_five_ports_and_reports_its_counters() {
    let small = Variant { small: true, ..Variant::default() }.build().unwrap();
    let (table, small) = (generated("star", "5"), small.to_str().unwrap());
    assert_all_pairs_from_images(&table, "elf", small);

    let sandbox = Sandbox::default();
    table.save(sandbox.path("star")).unwrap();
    let network = Attached::start(&sandbox, &["star", "--firmware", small, "--attach", "1"]);
    sandbox.ok(&network.with(&["ping", "star", "2"]));
    assert!(sandbox.ok(&network.with(&["counters", "star"])).contains("\n0\t0\t2\t0\t"));
    sandbox.refused(&network.with(&["check", "star"]), &["without the feature `wiring`"]);
}

#[test]
fn a_cut_a_swap_and_an_update() {
    crate::commands::cut_swap_and_update(&["--firmware", firmware()]);
}

#[test]
fn nodes_without_a_usable_record_say_so_and_are_routed_around() {
    let sandbox = house();
    sandbox.ok(&["provision", "house", "-o", "out", "--format", "bin"]);
    let mut image = sandbox.read("out/kitchen.bin");
    image[slot::RECORD_OFFSET + 12] ^= 1;
    sandbox.write("out/kitchen.bin", image);
    let emulate =
        ["emulate", "house", "--firmware", firmware(), "--images", "out", "--blank", "porch"];
    let outcome = sandbox.run(&[&emulate[..], &["--ping", "hall", "lab"]].concat());
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    for line in [
        "[hall] up as hall",
        "[kitchen] not routing: the record is damaged",
        "[porch] not routing: the record is blank",
        "[hall] port 2: Unexpected",
    ] {
        assert!(outcome.stderr.contains(line), "{}", outcome.stderr);
    }
}

#[test]
fn of_two_boards_with_one_record_the_misplaced_one_is_named() {
    let sandbox = house();
    sandbox.ok(&["provision", "house", "-o", "out"]);
    // The copy is nearer to the host than the original.
    sandbox.write("out/study.hex", sandbox.read("out/garage.hex"));
    let emulate = ["house", "--firmware", firmware(), "--images", "out", "--attach", "hall"];
    let network = Attached::start(&sandbox, &emulate);
    let outcome = sandbox.run(&network.with(&["check", "house"]));
    let expected = "study holds the record of garage, as another board does; flash it again\n";
    assert_eq!((outcome.status, &outcome.stdout[..]), (Some(1), expected));
}

#[test]
#[ignore = "needs the history of the repository"]
fn released_and_current_firmware_route_for_each_other_and_are_managed_together() {
    let (sandbox, released) = (house(), xtask::released::firmware().unwrap());
    let provision = ["provision", "house", "-o", "out", "--key", "key", "--format", "elf"];
    sandbox.ok(&[&provision[..], &["--firmware", firmware()]].concat());
    let provision = provision.map(|word| if word == "out" { "older" } else { word });
    sandbox.ok(&[&provision[..], &["--firmware", released.to_str().unwrap()]].concat());
    for node in ["hall", "kitchen", "lab"] {
        sandbox.write(&format!("out/{node}.elf"), sandbox.read(&format!("older/{node}.elf")));
    }
    let emulate = ["house", "--firmware", firmware(), "--images", "out"];
    let report = sandbox.ok(&[&["emulate", "--quiet", "--all-pairs"], &emulate[..]].concat());
    assert!(report.contains("42 of 42 packets delivered"), "{report}");

    sandbox.ok(&["encode", "house.csv", "--scheme", "separator", "-o", "new"]);
    let network = Attached::start(&sandbox, &[&emulate[..], &["--attach", "porch"]].concat());
    let checked = sandbox.run(&network.with(&["check", "house"]));
    let older = r#"confirmed messages, even in transit, at "hall", "kitchen", "lab""#;
    assert!(checked.status == Some(0) && checked.stderr.contains(older), "{checked:?}");
    let updated = sandbox.ok(&network.with(&["update", "house", "new", "--key", "key"]));
    assert!(updated.starts_with("7 nodes switched"), "{updated}");
    sandbox.ok(&network.with(&["check", "new"]));
    sandbox.ok(&network.with(&["ping", "new", "lab"]));
}

#[test]
fn the_example_application_reports_to_its_gateway() {
    let readings = Variant { program: "readings", ..Variant::default() }.build().unwrap();
    let sandbox = house();
    let mut command = sandbox.command(&[
        "emulate",
        "house",
        "--peer",
        "gateway=hall",
        "--attach",
        "hall",
        "--firmware",
    ]);
    let mut child =
        command.arg(readings).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut awaited =
        vec!["[hall] garage, at distance 2, reads ", "[garage] the gateway has the reading"];
    for line in BufReader::new(child.stderr.take().unwrap()).lines().take(1000).map(Result::unwrap)
    {
        awaited.retain(|start| !line.starts_with(start));
        if awaited.is_empty() {
            break;
        }
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(awaited, [""; 0]);
}

#[test]
#[cfg(target_os = "linux")]
fn no_qemu_outlives_the_emulator() {
    use std::io::Read;

    let sandbox = Sandbox::default();
    generated("path", "2").save(sandbox.path("pair")).unwrap();
    for signal in ["INT", "KILL"] {
        let mut network =
            Attached::start(&sandbox, &["pair", "--firmware", firmware(), "--attach", "0"]);
        let id = network.child.id();
        let children = std::fs::read_to_string(format!("/proc/{id}/task/{id}/children")).unwrap();
        // Each QEMU alone writes to its standard output, so reading that ends when it does.
        let outputs = children
            .split_whitespace()
            .skip(1)
            .map(|child| std::fs::File::open(format!("/proc/{child}/fd/1")));
        let outputs: Vec<_> = outputs.map(Result::unwrap).collect();
        assert_eq!(outputs.len(), 2);

        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -s {signal} {id}")])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(network.child.wait().unwrap().success(), signal == "INT");
        let (ended, all_ended) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            ended.send(outputs.iter().all(|mut output| output.read_to_end(&mut Vec::new()).is_ok()))
        });
        assert_eq!(
            all_ended.recv_timeout(std::time::Duration::from_secs(120)),
            Ok(true),
            "after {signal}"
        );
    }
}

#[test]
fn a_firmware_that_cannot_run_is_an_error() {
    let sandbox = house();
    let hardware = Variant { hardware: true, ..Variant::default() }.build().unwrap();
    sandbox.refused(
        &["emulate", "house", "--firmware", hardware.to_str().unwrap()],
        &["for real chips"],
    );
    sandbox.refused(
        &["emulate", "house", "--firmware", firmware(), "--timeout", "0.000001"],
        &["has not started"],
    );

    let mut elf = std::fs::read(firmware()).unwrap();
    let machine = elf.windows(13).position(|window| window == b"netduinoplus2").unwrap();
    elf[machine] = b'x';
    sandbox.write("odd.elf", elf);
    sandbox.refused(&["emulate", "house", "--firmware", "odd.elf"], &["has ended", "machine"]);
}

#[test]
fn every_build_keeps_to_its_budget() {
    for (small, flash_kb, ram_kb) in [(true, 40, 24), (false, 68, 32)] {
        for hardware in [false, true] {
            let size = size(Variant { hardware, small, ..Variant::default() }).unwrap();
            println!("small: {small}, hardware: {hardware}, {size:?}");
            assert!((16 * 1024..=flash_kb * 1024).contains(&size.flash_bytes), "{size:?}");
            assert!((16 * 1024..=ram_kb * 1024).contains(&size.ram_bytes), "{size:?}");
        }
    }
}

#[test]
fn forwarding_a_frame_on_a_grid_keeps_to_its_budget() {
    let table = labelled(generate::network("grid", "100x100", 0).unwrap(), Some(Scheme::Product));
    let cost = forwarding(&table).unwrap();
    println!("{cost:?}");
    assert!(cost.mean > 500 && cost.worst <= 1600, "{cost:?}");
}
