//! What an application gets: broadcasts, confirmed messages, and `send` and `listen`.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Stdio};

use hoplabel::nodes::{EmulatorOptions, Error, ModelError, Outcome};
use hoplabel::{NodeId, Scheme, generate};
use hoplabel_tests::cli::{Sandbox, binary};
use hoplabel_tests::field;
use hoplabel_tests::transfer::{endpoint, transfer};
use serde_json::json;
use xtask::firmware::Variant;

use crate::routing::tangle;
use crate::support::*;

#[test]
fn a_broadcast_reaches_every_node_once_with_every_scheme() {
    let grids = Scheme::ALL
        .iter()
        .map(|&scheme| labelled(generate::network("grid", "4x5", 0).unwrap(), Some(scheme)));
    for table in grids.chain((0..10).map(|seed| labelled(tangle(seed), None))) {
        let (mut emulator, network) = (native(&table), table.network());
        for from in network.nodes().step_by(3) {
            let spread = emulator.broadcast(from).unwrap();
            assert_eq!(spread.received, vec![Some(1); network.node_count()]);
            // Both ways on each cable, but for the way back to the source.
            assert_eq!(spread.frames, 2 * network.cables().len() - (network.node_count() - 1));
        }
    }
}

#[test]
fn with_a_dead_cable_a_broadcast_misses_just_those_whose_way_to_the_source_crosses_it() {
    let table = generated("planar", "16");
    let (mut emulator, network, from) = (native(&table), table.network(), NodeId::new(3));
    for [a, b] in network.cables().iter().map(|cable| cable.ends.map(|end| end.node)) {
        let crosses = |node| {
            table
                .path(node, from)
                .unwrap()
                .unwrap()
                .windows(2)
                .any(|hop| hop == [a, b] || hop == [b, a])
        };
        let expected: Vec<_> =
            network.nodes().map(|node| Some(u32::from(!crosses(node)))).collect();
        emulator.cut(a, b).unwrap();
        assert_eq!(emulator.broadcast(from).unwrap().received, expected);
        emulator.restore_all();
    }
}

#[test]
fn however_the_cables_are_mixed_up_a_broadcast_never_circulates() {
    let table = generated("torus", "4x4");
    let ends: Vec<_> = table.network().cables().iter().flat_map(|cable| cable.ends).collect();
    for seed in 0..20 {
        let (mut emulator, mut rng) = (native(&table), fastrand::Rng::with_seed(seed));
        for _ in 0..3 {
            emulator.swap(ends[rng.usize(..ends.len())], ends[rng.usize(..ends.len())]).unwrap();
        }
        let spread = emulator.broadcast(NodeId::new(0)).unwrap();
        assert!(
            spread.frames <= ends.len() && spread.received.iter().all(|&count| count <= Some(1)),
            "{spread:?}"
        );
    }
}

#[test]
fn emulate_counts_a_broadcast_natively_and_under_qemu() {
    let sandbox = house();
    for machines in [&["--native"][..], &["--firmware", firmware()]] {
        let report =
            sandbox.json(&[&["emulate", "house", "--broadcast=lab", "--json"], machines].concat());
        let all = json!({"garage": 1, "hall": 1, "kitchen": 1, "lab": 1, "pantry": 1, "porch": 1, "study": 1});
        assert_eq!(report["broadcasts"], json!([{"from": "lab", "received": all, "frames": 10}]));
    }
    let cut = sandbox.refused(
        &["emulate", "house", "--native", "--broadcast=hall", "--cut", "hall", "study"],
        &["broadcast"],
    );
    assert!(cut.stdout.ends_with("; missed lab, study\n"), "{cut:?}");
}

#[test]
fn a_thousand_confirmed_messages_cross_ten_noisy_hops() {
    let table = generated("path", "11");
    for (seed, bytes) in [(1, 16), (2, 100)] {
        let mut options = field::options();
        (options.noise, options.seed) = (1.0 / 2000.0, seed);
        let sent =
            transfer(field::network(&table, options).unwrap(), &table, 1000, bytes, true).unwrap();
        assert_eq!(sent.arrived, 1000);
    }
}

#[test]
fn confirmed_messages_carry_half_of_what_plain_packets_do() {
    let table = generated("path", "11");
    for bytes in [4, 64, 700] {
        let [plain, confirmed] = [false, true].map(|is_confirmed| {
            transfer(
                field::network(&table, field::options()).unwrap(),
                &table,
                300,
                bytes,
                is_confirmed,
            )
            .unwrap()
        });
        assert_eq!([plain.arrived, confirmed.arrived], [300; 2]);
        assert!(
            2.0 * confirmed.bytes_per_second >= plain.bytes_per_second,
            "{bytes}: {plain:?} {confirmed:?}"
        );
    }
}

#[test]
fn a_restart_of_the_receiver_leaves_a_message_open_and_the_next_arrives() {
    let table = generated("path", "3");
    let emulator = RefCell::new(field::network(&table, EmulatorOptions::default()).unwrap());
    let (mut host, to) = (endpoint(&emulator, &table, NodeId::new(0)).unwrap(), NodeId::new(2));
    let mut send = || {
        host.send_confirmed(to, b"once").unwrap().unwrap();
        std::iter::repeat_with(|| host.step(|_| true).map(|()| host.outcome()).unwrap())
            .flatten()
            .next()
            .unwrap()
            .1
    };
    assert_eq!(send(), Outcome::Arrived);
    emulator.borrow_mut().start(to).unwrap();
    assert_eq!([send(), send()], [Outcome::Unknown, Outcome::Arrived]);
    emulator.borrow_mut().stop(to);
    assert_eq!([send(), send()], [Outcome::Unknown, Outcome::NotSent]);
}

/// A running `listen`.
struct Listening(Child, Lines<BufReader<ChildStdout>>);

impl Listening {
    fn start(sandbox: &Sandbox, terminal: &str, flags: &[&str]) -> Self {
        let mut command =
            sandbox.command(&[&["listen", "house", "--serial", terminal], flags].concat());
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let said = BufReader::new(child.stderr.as_mut().unwrap()).lines().next();
        assert_eq!(said.unwrap().unwrap(), "listening");
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        Self(child, lines)
    }

    fn next(&mut self) -> String {
        self.1.next().unwrap().unwrap()
    }
}

impl Drop for Listening {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

fn lines_go_from_send_to_listen(machines: &[&str]) {
    let sandbox = house();
    let mut network = Attached::start(
        &sandbox,
        &[&["house", "--attach=porch", "--attach=lab"], machines].concat(),
    );
    let lab = network.next_line();
    let send = |flags: &[&str], input: &[u8]| {
        sandbox.run_with(&network.with(&[&["send", "house"], flags].concat()), input)
    };

    let mut listening = Listening::start(&sandbox, &lab, &[]);
    assert_eq!(send(&["lab"], b"plain\r\n\n\x1b[2J\xff").status, Some(0));
    assert_eq!(
        [(); 3].map(|()| listening.next()),
        ["porch\tplain", "porch\t", "porch\t\\x1b[2J\\xff"]
    );
    let many: String = (0..200).map(|number| format!("{number}\n")).collect();
    assert_eq!(send(&["lab", "--confirm"], many.as_bytes()).status, Some(0));
    assert!((0..200).all(|number| listening.next() == format!("porch\t{number}")));
    drop(listening);

    let mut listening = Listening::start(&sandbox, &lab, &["--json", "--send", "--confirm"]);
    assert_eq!(send(&["--all", "--hex"], b"00 FF\n").status, Some(0));
    assert_eq!(
        listening.next(),
        r#"{"from":"porch","hex":"00ff","broadcast":true,"confirmed":false}"#
    );
    writeln!(listening.0.stdin.as_mut().unwrap(), "nobody\t01\nlab\t02").unwrap();
    assert_eq!(listening.next(), r#"{"from":"lab","hex":"02","broadcast":false,"confirmed":true}"#);

    // With no host there, the node itself confirms.
    assert_eq!(send(&["garage", "--confirm"], many.as_bytes()).status, Some(0));
    for (flags, input, words) in [
        (&["lab", "--hex"][..], "00\n0g\n".to_owned(), "not hex"),
        (&["lab"], format!("a\n{}\n", "x".repeat(3000)), "too many"),
    ] {
        let outcome = send(flags, input.as_bytes());
        assert!(
            outcome.status == Some(1)
                && outcome.stderr.contains("line 2")
                && outcome.stderr.contains(words),
            "{outcome:?}"
        );
    }
}

#[test]
fn lines_go_from_send_to_listen_natively() {
    lines_go_from_send_to_listen(&["--native"]);
}

#[test]
fn lines_go_from_send_to_listen_under_qemu() {
    lines_go_from_send_to_listen(&["--firmware", firmware()]);
}

#[test]
fn send_fails_for_a_message_that_is_not_confirmed() {
    let sandbox = house();
    let network =
        Attached::start(&sandbox, &["house", "--native", "--attach=hall", "--stop=study"]);
    let outcome =
        sandbox.run_with(&network.with(&["send", "house", "study", "--confirm"]), "hello\n");
    assert!(
        outcome.status == Some(1) && outcome.stderr.contains("line 1 has not arrived"),
        "{outcome:?}"
    );
}

#[test]
fn the_example_measures_and_sets_an_offset_from_the_pc() {
    let readings = xtask::setup::qemu()
        .and_then(|()| Variant { program: "readings", ..Variant::default() }.build())
        .unwrap();
    let sandbox = house();
    let network = Attached::start(
        &sandbox,
        &["house", "--attach=hall", "--firmware", readings.to_str().unwrap()],
    );
    let mut example = assert_cmd::Command::new(hoplabel_tests::cli::example("readings"));
    example.args(["house", &network.terminal, "7"]).current_dir(sandbox.path(""));
    let output = example
        .env("PATH", binary().parent().unwrap())
        .timeout(std::time::Duration::from_secs(120))
        .unwrap();
    let lines = String::from_utf8(output.stdout).unwrap();
    let is_offset =
        |line: &str| line.rsplit(' ').next().unwrap().parse::<u32>().unwrap() >= 1_000_000;
    let offsets: Vec<_> = lines.lines().map(is_offset).collect();
    assert_eq!(offsets, [false, false, false, false, false, false, true], "{lines}");
}

#[test]
fn a_program_learns_as_data_why_it_cannot_send() {
    let table = labelled(network("from,to\na,b\nc,d\n"), None);
    let [a, b, c] = ["a", "b", "c"].map(|name| table.network().find(name).unwrap());
    let mut emulator = native(&table);
    let noisy = emulator.set_noise(a, b, 2.0);
    assert!(matches!(noisy, Err(Error::Model(ModelError::NoiseRate(2.0)))), "{noisy:?}");

    let emulator = RefCell::new(emulator);
    let mut sender = endpoint(&emulator, &table, a).unwrap();
    let apart = sender.send(c, b"hello");
    assert!(matches!(&apart, Err(Error::NoPath { to, .. }) if to == "c"), "{apart:?}");
    let room = sender.max_payload();
    let long = sender.send(b, &vec![0; room + 1]);
    assert!(matches!(long, Err(Error::TooLong { most, .. }) if most == room), "{long:?}");
}
