//! After any one node dies, every pair that is still connected gets its packets.

use hoplabel::nodes::{Emulator, Firmware, Provisioning};
use hoplabel::{Scheme, Table, generate};
use hoplabel_tests::cli::Sandbox;
use hoplabel_tests::dead_nodes::{Detours, stop_each};
use hoplabel_tests::with_costs;

use crate::routing::tangle;
use crate::support::*;

fn stop_every_node(table: &Table) -> Detours {
    let nodes: Vec<_> = table.network().nodes().collect();
    stop_each(&mut native(table), table, &nodes).unwrap()
}

#[test]
fn with_every_scheme() {
    for &scheme in Scheme::ALL {
        let table = labelled(generate::network("grid", "5x5", 0).unwrap(), Some(scheme));
        assert!(stop_every_node(&table).packets > 500, "{scheme}");
    }
}

#[test]
fn in_seeded_networks_with_and_without_costs() {
    let kinds =
        [("planar", "22"), ("regular", "20"), ("holes", "5x5"), ("median", "20"), ("ring", "11")];
    let schemes = [Scheme::Table, Scheme::Interval, Scheme::Separator];
    for seed in 0..30 {
        let (kind, size) = kinds[seed % kinds.len()];
        let network = with_costs(
            &generate::network(kind, size, seed as u64).unwrap(),
            [1, 2, 3, 40][seed % 4],
        );
        let detours = stop_every_node(&labelled(network, Some(schemes[seed % schemes.len()])));
        assert!(detours.packets > 0, "{kind}, seed {seed}");
    }
}

#[test]
fn with_parallel_cables_and_loops() {
    assert!((0..40).all(|seed| stop_every_node(&labelled(tangle(seed), None)).packets > 0));
}

#[test]
fn at_the_hub_of_two_wheels_whose_rims_are_never_the_short_way() {
    let mut cables = String::from("from,to\n");
    for (wheel, spoke) in
        ["a", "b"].into_iter().flat_map(|wheel| (0..17).map(move |at| (wheel, at)))
    {
        // The names do not follow the rim.
        let [this, next] = [spoke, spoke + 1].map(|spoke| spoke * 7 % 17);
        cables += &format!("hub,{wheel}{this}\n{wheel}{this},{wheel}{next}\n");
    }
    assert!(stop_every_node(&labelled(network(&cables), None)).packets >= 2 * 17 * 12);
}

#[test]
fn an_annex_does_not_grow_with_the_network() {
    let longest = |size| {
        let table = generated("torus", size);
        let provisioning = Provisioning::new(&table);
        let annex = |node| provisioning.annex(node, &provisioning.record(node)).unwrap().len();
        table.network().nodes().map(annex).max().unwrap()
    };
    assert!((60..=longest("8x8")).contains(&longest("100x100")));
}

#[test]
fn under_qemu() {
    let table = generated("grid", "3x3");
    let firmware = Firmware::open(firmware().as_ref()).unwrap();
    let mut emulator =
        Emulator::qemu(&Provisioning::new(&table), &firmware, Default::default(), |_, _| {})
            .unwrap();
    let dead = ["1_1", "0_1"].map(|name| emulator.find(name).unwrap());
    assert!(stop_each(&mut emulator, &table, &dead).unwrap().packets >= 10);
}

#[test]
fn encode_warns_of_a_node_that_nothing_leads_around() {
    let sandbox = Sandbox::default();
    sandbox.write("bow.csv", "from,to\na,b\nb,knot\nknot,a\nknot,c\nc,d\nd,knot\n");
    let outcome = sandbox.run(&["encode", "bow.csv", "-o", "bow"]);
    assert_eq!(outcome.stderr, "warning: the loss of node \"knot\" would split the network\n");
}
