//! The commands for labels, as scripts see them.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use hoplabel_tests::cli::Sandbox;
use serde_json::json;

const HOUSE: &str = include_str!("../../examples/house.csv");

/// A sandbox with `cables.csv`, and its table `t`.
fn encoded(cables: &str, flags: &[&str]) -> Sandbox {
    let sandbox = Sandbox::default();
    sandbox.write("cables.csv", cables);
    sandbox.ok(&[&["encode", "cables.csv", "-o", "t"], flags].concat());
    sandbox
}

fn generated(kind: &str, size: &str) -> String {
    Sandbox::default().ok(&["generate", kind, size])
}

fn rows(tsv: &str) -> Vec<Vec<&str>> {
    tsv.lines().map(|line| line.split('\t').collect()).collect()
}

#[test]
fn info_counts_the_network_and_measures_the_labels() {
    let sandbox = encoded("a,b\nb,c\nc,a\nx,y\n", &[]);
    let info = sandbox.json(&["info", "t", "--json"]);
    assert_eq!(info, sandbox.json(&["encode", "cables.csv", "-o", "t", "--json"]));
    let counts = ["nodes", "links", "components", "cost_scale", "format_version"];
    assert_eq!(counts.map(|key| info[key].as_u64().unwrap()), [5, 4, 2, 1, 1]);

    let labels = sandbox.ok(&["labels", "t"]);
    let labels = rows(&labels);
    assert_eq!(labels[0], ["node", "label", "address"]);
    for (column, key) in [(1, "max_label_bytes"), (2, "max_address_bytes")] {
        assert_eq!(info[key], labels[1..].iter().map(|row| row[column].len() / 2).max().unwrap());
    }
}

#[test]
fn queries_give_the_users_ports_and_units() {
    let in_hops = encoded(HOUSE, &[]).json(&["query", "t", "kitchen", "lounge", "--json"]);
    assert_eq!(in_hops, json!({"distance": 1, "port": 1, "next": "lounge", "port_name": null}));

    let sandbox = encoded(HOUSE, &["--cost", "metres"]);
    let in_metres = sandbox.json(&["query", "t", "kitchen", "lounge", "--json"]);
    assert_eq!(in_metres, json!({"distance": 10.5, "port": 2, "next": "hall", "port_name": null}));
    let route = sandbox.json(&["route", "t", "kitchen", "lounge", "--json"]);
    assert_eq!(route, json!({"path": ["kitchen", "hall", "lounge"], "distance": 10.5}));
    assert_eq!(sandbox.json(&["info", "t", "--json"])["cost_scale"], 10);
}

#[test]
fn ports_lists_both_ends_of_every_cable() {
    let sandbox = encoded("from,from_port,to,to_port\na,uart2,b,uart1\na,uart3,b,uart4\n", &[]);
    let expected = "node\tport\tport_name\tneighbour\tneighbour_port\tneighbour_port_name\n\
        a\t2\tuart2\tb\t1\tuart1\na\t3\tuart3\tb\t4\tuart4\n\
        b\t1\tuart1\ta\t2\tuart2\nb\t4\tuart4\ta\t3\tuart3\n";
    assert_eq!(sandbox.ok(&["ports", "t"]), expected);
}

#[test]
fn pairs_cover_a_node_itself_other_components_and_escaped_names() {
    let sandbox = encoded("from,to\na,\"b\tc\"\n\"b\tc\",d\\e\nx,y\n", &[]);
    let expected = "a\td\\\\e\t2\t0\tb\\tc\na\ta\t0\t-\t-\na\tx\t-\t-\t-\n";
    let text = "\u{feff}a\td\\\\e\r\n\r\na\ta\ra\tx";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for pairs in [text.as_bytes(), &utf16] {
        assert_eq!(sandbox.run_with(&["query", "t", "--pairs", "-"], pairs).stdout, expected);
    }
    assert_eq!(sandbox.json(&["route", "t", "a", "x", "--json"])["path"], json!(null));
    sandbox.write("pairs", "a\ta\r\n\r\na\tnobody\r\n");
    sandbox.refused(&["query", "t", "--pairs", "pairs"], &["pairs, line 3", "nobody"]);
}

#[test]
fn decode_needs_no_table_and_goes_on_after_a_bad_line() {
    let labels = encoded("from,to\na,b\nb,c\nx,y\n", &[]).ok(&["labels", "t"]);
    let others = encoded("from,to\na,b\nb,c\nx,z\n", &[]).ok(&["labels", "t"]);
    let (labels, others) = (rows(&labels), rows(&others));
    let padded = format!("{}ffff", labels[3][2]);
    let addresses = [&*padded, others[3][2], "zz", labels[1][2], labels[4][2]];
    let input = addresses.map(|address| format!("{}\t{address}\n", labels[1][1])).concat();

    let outcome = Sandbox::default().run_with(&["decode"], input);
    let answers = rows(&outcome.stdout);
    assert_eq!(answers[0], ["2", "0"]);
    assert_eq!(answers[1], ["error", "the address belongs to another network"]);
    assert_eq!(answers[2][0], "error");
    assert_eq!(answers[3..], [["0", "-"], ["-", "-"]]);
    assert_eq!(outcome.status, Some(1));
    assert!(outcome.stderr.contains("standard input, line 2"), "{}", outcome.stderr);
}

#[test]
fn pairs_are_answered_before_the_input_ends() {
    let sandbox = encoded(HOUSE, &[]);
    let mut command = sandbox.command(&["query", "t", "--pairs", "-"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.as_ref().unwrap().write_all(b"hall\tkitchen\n").unwrap();
    let answer = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(answer, "hall\tkitchen\t1\t0\tkitchen");
    assert!(child.wait().unwrap().success());
}

#[test]
fn the_table_depends_on_neither_line_order_nor_thread_count() {
    for (kind, size) in [("planar", "1500"), ("median", "1500"), ("tiling", "7x3x1500")] {
        let cables = generated(kind, size);
        let sandbox = encoded(&cables, &[]);
        let flipped = cables.lines().skip(1).filter_map(|line| line.split_once(','));
        let mut flipped: Vec<_> = flipped.map(|(from, to)| format!("{to},{from}\n")).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut flipped);
        sandbox.write("flipped.csv", format!("from,to\n{}", flipped.concat()));
        for threads in ["1", "5"] {
            let mut command = sandbox.command(&["encode", "flipped.csv", "-o", "-"]);
            let table = command.env("RAYON_NUM_THREADS", threads).output().unwrap().stdout;
            assert!(table == sandbox.read("t"), "{kind} with {threads} threads");
        }
    }
}

#[test]
fn bad_input_names_its_place_and_leaves_the_old_table() {
    let sandbox = encoded(HOUSE, &[]);
    let before = sandbox.read("t");
    let cases: [(&str, &[&str], &[&str]); 5] = [
        ("", &[], &["empty"]),
        ("from,to\na,b\nc\n", &[], &["3"]),
        ("from,from_port,to,to_port\na,0,b,0\na,0,c,0\n", &[], &["3", "port"]),
        ("from,to\na,b\nb,c\nc,a\n", &["--scheme", "median"], &["odd", "\"a\"", "\"b\"", "\"c\""]),
        ("from,to,c\na,b,4294967295\nb,c,1\n", &["--cost", "c"], &["4294967296", "--round-cost"]),
    ];
    for (cables, flags, words) in cases {
        sandbox.write("bad.csv", cables);
        sandbox.refused(
            &[&["encode", "bad.csv", "-o", "t"], flags].concat(),
            &[&["bad.csv"], words].concat(),
        );
        assert_eq!(sandbox.read("t"), before);
    }
    sandbox.refused(&["encode", "cables.csv", "-o", "./cables.csv"], &["is the input"]);
    sandbox.refused(&["query", "t", "hall", "Kitchn"], &["did you mean \"kitchen\""]);
    sandbox.refused(&["info", "cables.csv"], &["cables.csv", "not a table"]);
    sandbox.write("cut", &before[..before.len() / 2]);
    sandbox.refused(&["labels", "cut"], &["cut: ", "damaged"]);
    assert_eq!(sandbox.run(&["encode", "cables.csv"]).status, Some(2));
}

#[test]
fn the_largest_distance_that_fits_is_exact() {
    let sandbox = encoded("from,to,c\na,b,4294967294\nb,c,1\n", &["--cost", "c"]);
    assert_eq!(sandbox.json(&["query", "t", "a", "c", "--json"])["distance"], u32::MAX);
}

#[test]
fn verify_tells_a_changed_topology_from_the_tables_own() {
    let sandbox = encoded(HOUSE, &["--cost", "metres"]);
    assert!(sandbox.ok(&["verify", "t", "cables.csv"]).contains("all 81 pairs"));
    let changes = [
        ("hall,0,kitchen", "hall,7,kitchen", "only the table has the cable"),
        ("study", "den", "only the table has node \"study\""),
        ("6.5", "7.5", "costs 6.5 in the table, and 7.5 in the topology"),
        ("6.5", "6.54", "costs 6.5 in the table, and 6.54 in the topology"),
    ];
    for (old, new, words) in changes {
        sandbox.write("changed.csv", HOUSE.replace(old, new));
        sandbox.refused(&["verify", "t", "changed.csv"], &[words]);
    }
}

#[test]
fn encode_warns_of_bridges_unless_a_parallel_cable_backs_them_up() {
    let warnings = |cables: &str| {
        let cables = format!("from,from_port,to,to_port\n{cables}");
        Sandbox::default().run_with(&["encode", "-", "-o", "t"], cables).stderr
    };
    assert!(warnings("a,0,b,0\n").contains("between \"a\" and \"b\" is a bridge"));
    assert_eq!(warnings("a,0,b,0\na,1,b,1\n"), "");
}

#[test]
fn analyze_reports_a_grid_by_its_definitions() {
    let sandbox = encoded(&generated("grid", "3x3"), &[]);
    let report = sandbox.json(&["analyze", "cables.csv", "--json"]);
    let expected = json!({
        "nodes": 9, "links": 12, "components": 1, "max_degree": 4, "median_graph": true,
        "cube_free": true, "planar": true, "theta_classes": 4, "median_set": ["1_1"],
        "port_order_genus": 1, "wiener_index": 72, "mean_distance": 2.0, "bridges": [], "cut_nodes": [],
        "schemes": ["median", "product", "curved", "separator", "voronoi", "table", "interval"],
    });
    assert_eq!(report, expected);

    sandbox.write("weights", "0_0,1.5\n2_1,0.5\n");
    let weighted = sandbox.json(&["analyze", "cables.csv", "--weights", "weights", "--json"]);
    assert_eq!(
        (&weighted["median_set"], &weighted["wiener_index"]),
        (&json!(["0_0"]), &json!(2.25))
    );
    sandbox.write("weights", "0_0,10000000000\n2_2,10000000000\n");
    let huge = sandbox.ok(&["analyze", "cables.csv", "--weights", "weights", "--json"]);
    assert!(huge.contains("\"wiener_index\":400000000000000000000,"), "{huge}");
}

#[test]
fn a_surface_keeps_its_genus_through_a_file_and_takes_the_papers_cuts() {
    let sandbox = encoded(&generated("surface", "16x400"), &["--cuts", "paper"]);
    assert_eq!(sandbox.json(&["analyze", "cables.csv", "--json"])["port_order_genus"], 16);
    assert_eq!(sandbox.json(&["info", "t", "--json"])["scheme"], "separator");

    sandbox.write("tangle.csv", generated("regular", "1000"));
    let call = ["encode", "tangle.csv", "-o", "t", "--cuts", "paper"];
    sandbox.refused(&call, &["not planar", "at most 64", "without --cuts paper"]);
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let sandbox = Sandbox::default();
    let mut command = sandbox.command(&["generate", "grid", "200x200"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
}

#[test]
fn a_wrong_call_exits_2() {
    let sandbox = encoded(HOUSE, &[]);
    let calls = [
        "generate grid 3y3",
        "generate ring 2",
        "encode cables.csv -o t --encoding klingon",
        "encode cables.csv -o t --scheme separator --constant-time",
        "query - --pairs -",
        "keygen -o -",
        "provision t -o -",
    ];
    for call in calls {
        let outcome = sandbox.run(&call.split(' ').collect::<Vec<_>>());
        assert_eq!(outcome.status, Some(2), "{call}: {}", outcome.stderr);
    }
}

#[test]
fn a_flag_that_would_be_ignored_gets_a_warning() {
    let sandbox = encoded(HOUSE, &[]);
    let calls = [
        ("encode cables.csv -o t --round-cost 1", "--round-cost has no effect without --cost"),
        ("analyze cables.csv --decimal-mark comma", "--decimal-mark has no effect"),
        ("encode cables.csv -o t --scheme table --prefer small", "--prefer has no effect"),
        ("verify t --header no", "--header has no effect without a TOPOLOGY"),
        ("emulate t --native --cost metres", "--cost has no effect without --wiring"),
        ("generate grid 3x3 --seed 1", "--seed has no effect"),
        ("generate tree 9 --seed 1", ""),
        ("encode cables.csv -o t --cost metres --round-cost 1", ""),
    ];
    for (call, warning) in calls {
        let outcome = sandbox.run(&call.split(' ').collect::<Vec<_>>());
        assert_eq!(outcome.status, Some(0), "{call}: {}", outcome.stderr);
        assert_eq!(outcome.stderr.contains("no effect"), !warning.is_empty(), "{call}");
        assert!(outcome.stderr.contains(warning), "{call}: {}", outcome.stderr);
    }
}
