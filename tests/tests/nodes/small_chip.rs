//! The STM32F100: its budgets, and networks that mix its short frames with longer ones.

use hoplabel::nodes::{Line, SerialLine};
use hoplabel::{Scheme, Table};
use hoplabel_router::wire::Kind;
use hoplabel_tests::cli::Sandbox;
use hoplabel_tests::field::packet;
use hoplabel_tests::router_figures::size;
use hoplabel_tests::stack::high_water;
use xtask::firmware::{Board, Variant};

use crate::support::*;

fn variant(small: bool, schemes: &str) -> Variant<'_> {
    Variant { board: Board::Stm32f100, small, schemes: Some(schemes), ..Variant::default() }
}

fn built(variant: Variant<'_>) -> String {
    xtask::setup::qemu().and_then(|()| variant.build()).unwrap().display().to_string()
}

/// A folder with the table file `table`, and in `out` its nodes as STM32F405s, but for `others`.
fn mixed(cables: &str, others: &[(&str, &[&str])]) -> Sandbox {
    let sandbox = Sandbox::default();
    sandbox.write("cables.csv", cables);
    sandbox.ok(&["encode", "cables.csv", "--scheme=interval", "-o", "table"]);
    sandbox.ok(&["keygen", "-o", "key"]);
    let provision = ["provision", "table", "-o", "out", "--format=elf", "--key=key", "--firmware"];
    sandbox.ok(&[&provision[..], &[firmware()]].concat());
    for &(firmware, nodes) in others {
        let nodes = nodes.iter().flat_map(|&node| ["--node", node]);
        sandbox.ok(&provision.into_iter().chain([firmware]).chain(nodes).collect::<Vec<_>>());
    }
    sandbox
}

fn attach(sandbox: &Sandbox, node: &str) -> Attached {
    Attached::start(sandbox, &["table", "--firmware", firmware(), "--images=out", "--attach", node])
}

#[test]
fn both_builds_keep_to_their_flash_and_are_linked_for_their_ram() {
    for (small, flash_kb, ram_kb) in [(true, 10, 2), (false, 28, 6)] {
        for (schemes, hardware) in [("product", false), ("product", true), ("interval", true)] {
            let size = size(Variant { hardware, ..variant(small, schemes) }).unwrap();
            assert!((5000..=flash_kb * 1024).contains(&size.flash_bytes), "{schemes}: {size:?}");
            assert_eq!(size.linked_ram_bytes, ram_kb * 1024);
        }
    }
}

#[test]
fn the_stack_suffices_under_load() {
    for (program, scheme, small) in [
        ("router", Scheme::Product, true),
        ("router", Scheme::Interval, true),
        ("heartbeat", Scheme::Product, true),
        ("router", Scheme::Product, false),
    ] {
        let room =
            size(Variant { program, ..variant(small, &scheme.to_string()) }).unwrap().stack_bytes;
        let used = high_water(program, scheme, small).unwrap();
        println!("{program} with {scheme}: {used} of {room} bytes");
        assert!((room / 2..room).contains(&used), "{program} with {scheme}: {used} of {room}");
    }
}

#[test]
fn a_ring_of_small_nodes_routes_every_pair_and_traces_long_paths() {
    let (sandbox, firmware) = (Sandbox::default(), built(variant(true, "product")));
    generated("ring", "7").save(sandbox.path("ring")).unwrap();
    let report = sandbox.ok(&["emulate", "ring", "--firmware", &firmware, "--all-pairs"]);
    assert!(report.contains("42 of 42 packets delivered"), "{report}");

    generated("path", "40").save(sandbox.path("path")).unwrap();
    let network = Attached::start(&sandbox, &["path", "--firmware", &firmware, "--attach=0"]);
    let traced = sandbox.ok(&network.with(&["trace", "path", "39"]));
    assert!(traced.contains("-> 38 -> 39 (39 hops)"), "{traced}");
    assert_eq!(sandbox.ok(&network.with(&["counters", "path"])).lines().count(), 1 + 40);
}

#[test]
fn provision_knows_the_ports_and_the_schemes_of_the_board() {
    let (sandbox, firmware) = (house(), built(variant(true, "product")));
    let provision = ["provision", "house", "-o", "out", "--node=hall", "--firmware", &firmware];
    sandbox.refused(&provision, &["2 ports"]);
    labelled(network("from,to\na,b\n"), Some(Scheme::Median)).save(sandbox.path("pair")).unwrap();
    sandbox.refused(&["provision", "pair", "-o", "out", "--firmware", &firmware], &["median"]);
}

#[test]
fn a_frame_too_large_for_the_next_node_is_counted_as_that() {
    let [small, full] = [true, false].map(|small| built(variant(small, "interval")));
    let cables = "from,to\nbig,small\nsmall,far\nbig,full\nfull,end\n";
    let sandbox = mixed(cables, &[(&small, &["small"]), (&full, &["full"])]);
    let network = attach(&sandbox, "big");
    let outcome = sandbox.run(&network.with(&["check", "table"]));
    assert_eq!(outcome.stdout, "5 nodes checked: all is as the table file says\n", "{outcome:?}");
    assert!(outcome.stderr.contains("the smallest frame size is 128 bytes"), "{outcome:?}");

    let table = Table::open(sandbox.path("table")).unwrap();
    let mut line = SerialLine::open(&network.terminal, 115_200).unwrap();
    for (to, bytes) in [("far", 200), ("end", 200), ("far", 50), ("end", 50)] {
        let to = table.network().find(to).unwrap();
        line.send(&packet(&table, to, Kind::Data, &vec![7; bytes])).unwrap();
    }
    drop(line);
    let counters = sandbox.ok(&network.with(&["counters", "table"]));
    let count = |node: &str, column: &str| {
        let column = counters.lines().next()?.split('\t').position(|name| name == column)?;
        counters.lines().find(|row| row.split('\t').next() == Some(node))?.split('\t').nth(column)
    };
    assert_eq!(count("big", "too_large_for_next"), Some("2"), "{counters}");
    assert_eq!(
        [count("far", "delivered"), count("end", "delivered")],
        [Some("1"); 2],
        "{counters}"
    );
}

#[test]
fn an_update_passes_through_short_frames_and_nodes_without_a_host_port() {
    let hostless = built(Variant { no_host: true, ..variant(false, "interval") });
    let name = "n".repeat(90);
    let cables = format!("from,to\nbig,hub\nhub,side\nhub,{name}\n{name},end\n");
    let sandbox = mixed(&cables, &[(&hostless, &["hub", "side"])]);
    sandbox.write("new.csv", cables.replace("end", "exit"));
    sandbox.ok(&["encode", "new.csv", "--scheme=interval", "-o", "new"]);

    let network = attach(&sandbox, "big");
    let updated = sandbox.ok(&network.with(&["update", "table", "new", "--key=key"]));
    assert!(updated.starts_with("5 nodes switched"), "{updated}");
    sandbox.ok(&network.with(&["check", "new"]));
    sandbox.ok(&network.with(&["ping", "new", "exit"]));

    let emulate = ["emulate", "table", "--firmware", firmware(), "--images=out"];
    sandbox.ok(&[&emulate[..], &["--ping", "big", "side"]].concat());
    sandbox
        .refused(&[&emulate[..], &["--ping", "side", "big"]].concat(), &["side", "no host port"]);
}
