//! Several Picos, managed by the real host code.

use std::time::Duration;

use hoplabel::nodes::{
    DifferenceKind, LinkErrors, UpdateOptions, check, read_key, read_link_counters, update,
};
use hoplabel::{Silent, Table};
use hoplabel_tests::oracle::Oracle;
use serde_json::json;

use crate::picos::Picos;
use crate::{CHAIN, chain, encode};

/// Asserts that packets from `a` reach every node, and by a shortest path.
#[track_caller]
fn assert_routes(picos: &Picos, table: &Table) {
    let (network, mut host) = (table.network(), picos.host());
    let (oracle, from) = (Oracle::new(network), network.find("a").unwrap());
    assert_eq!(host.attached(table).unwrap(), from);
    for to in network.nodes() {
        assert!(host.ping(table, to).unwrap().is_some(), "{}", network.name(to));
        let (journey, search) = (host.trace(table, to).unwrap(), oracle.paths_to(to));
        let left = journey.path.iter().map(|&node| search.distance(node).unwrap());
        assert!(journey.delivered, "{journey:?}");
        assert!(left.eq((0..=search.distance(from).unwrap()).rev()), "{journey:?}");
    }
}

#[track_caller]
fn assert_no_byte_was_lost(picos: &Picos, table: &Table) {
    let nodes: Vec<_> = table.network().nodes().collect();
    for counters in read_link_counters(&mut picos.host(), table, &nodes, &Silent).unwrap() {
        let counters = counters.unwrap();
        let mut links = counters.ports.iter().map(|port| port.link).chain([counters.host]);
        assert!(links.all(|errors| errors == LinkErrors::default()), "{counters:?}");
        assert!(counters.ports.iter().all(|port| port.damaged == 0), "{counters:?}");
    }
}

#[test]
fn a_chain_routes_and_passes_the_wiring_check() {
    let (sandbox, table) = chain();
    let picos = Picos::new(table.network(), "a");
    picos.flash(&sandbox.path("uf2"));
    assert_routes(&picos, &table);

    // The boot ROM has started them by way of the watchdog, which must not count as a hang.
    let checked = check(&mut picos.host(), &table, &Silent).unwrap();
    assert_eq!((checked.reached, checked.differences), (6, vec![]));
    assert_no_byte_was_lost(&picos, &table);
    let pins = json!({ "isLit": true, "pulledUp": [1, 5, 9, 13, 17, 21] });
    assert_eq!(picos.tell(json!(["pins", "c"])), pins);
}

#[test]
fn an_update_outlasts_a_power_cut_and_not_a_new_uf2_file() {
    let (sandbox, old) = chain();
    // These fill all the ports of `c`.
    let new = encode(&sandbox, "mesh", &format!("{CHAIN}c,0,a,1\nc,1,e,2\nc,2,f,0\n"));
    let picos = Picos::new(new.network(), "a");
    picos.flash(&sandbox.path("uf2"));

    let (key, options) = (read_key(&sandbox.path("key")).unwrap(), UpdateOptions::default());
    let updated = update(&mut picos.host(), &old, &new, &key, &options, &Silent).unwrap();
    assert_eq!((updated.switched, updated.differences), (6, vec![]));
    assert_no_byte_was_lost(&picos, &new);

    picos.cut_power();
    assert_routes(&picos, &new);
    picos.flash(&sandbox.path("uf2"));
    assert_routes(&picos, &old);
}

#[test]
fn the_watchdog_restarts_a_node_that_hangs_and_check_names_it() {
    let sandbox = hoplabel_tests::cli::Sandbox::default();
    let table = encode(&sandbox, "pair", "from,from_port,to,to_port\na,0,b,1\n");
    sandbox.ok(&[
        "provision",
        "pair",
        "-o",
        "uf2",
        "--format=uf2",
        "--firmware",
        crate::firmware(),
    ]);
    let picos = Picos::new(table.network(), "a");
    picos.flash(&sandbox.path("uf2"));

    picos.tell(json!(["stall", "a", 3_000_000]));
    picos.tell(json!(["stall", "b", 5_000_000]));
    picos.run(Duration::from_secs(8));
    let differences = check(&mut picos.host(), &table, &Silent).unwrap().differences;
    let [difference] = &differences[..] else { panic!("{differences:?}") };
    assert_eq!((&*difference.node, difference.kind), ("b", DifferenceKind::Reset));
    assert!(difference.to_string().contains("watchdog"), "{difference}");
}
