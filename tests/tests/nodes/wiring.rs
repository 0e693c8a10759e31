//! What `check` reports, in native emulation.

use std::collections::BTreeSet;

use hoplabel::network::End;
use hoplabel::nodes::{Emulator, EmulatorOptions, Provisioning};

use crate::support::*;

#[test]
fn every_swap_of_two_cable_ends_in_a_grid_is_reported_exactly() {
    let table = generated("grid", "4x4");
    let (network, mut emulator) = (table.network(), native(&table));
    let ends: Vec<End> = network.cables().iter().flat_map(|cable| cable.ends).collect();
    let far = |end| network.port(end).unwrap().peer;
    let name = |end: End| format!("{} port {}", network.name(end.node), end.port);
    let mut swaps = 0;
    for (index, &a) in ends.iter().enumerate() {
        for &b in ends[..index].iter().filter(|&&b| b != far(a)) {
            emulator.restore_all();
            emulator.swap(a, b).unwrap();
            let new_cables = [(a, far(b)), (far(b), a), (b, far(a)), (far(a), b)];
            // Some swaps leave a corner cabled to itself alone, where the host cannot see it.
            let is_corner_loop =
                |&(x, y): &(End, End)| x.node == y.node && network.ports(x.node).len() == 2;
            let report = |cable @ &(here, there): &(End, End)| match is_corner_loop(cable) {
                true => format!("{} cannot be reached", network.name(here.node)),
                false => format!(
                    "{} should go to {}, and goes to {}",
                    name(here),
                    name(far(here)),
                    name(there)
                ),
            };
            let expected: BTreeSet<_> = new_cables.iter().map(report).collect();
            let mut found = differences(&mut emulator, "1_1", &table);
            found.sort();
            assert_eq!(found, Vec::from_iter(expected));
            swaps += 1;
        }
    }
    assert_eq!(swaps, 48 * 46 / 2);
    emulator.restore_all();
    assert_eq!(differences(&mut emulator, "1_1", &table), [""; 0]);
}

#[test]
fn missing_and_extra_cables_and_blank_dead_and_unknown_nodes_are_reported() {
    let table = labelled(network(HOUSE), None);
    let mut options = EmulatorOptions::default();
    options.wiring = Some(network(
        &(HOUSE.replace("study,1,lab,1\n", "hall,4,garage,3\n") + "study,3,shed,0\n"),
    ));
    options.blank = vec![table.network().find("kitchen").unwrap()];
    let mut emulator = Emulator::native(&Provisioning::new(&table), options).unwrap();
    emulator.stop(emulator.find("porch").unwrap());
    // The pantry is now behind the blank kitchen alone.
    assert_eq!(
        differences(&mut emulator, "hall", &table),
        [
            "board 000000000000000000000008 is blank",
            "garage port 3 should be free, and has an extra cable to hall port 4",
            "hall port 0 should go to porch port 0, and goes nowhere: the cable is missing or dead",
            "kitchen is blank",
            "lab port 1 should go to study port 1, and goes nowhere: the cable is missing or dead",
            "pantry port 1 should go to porch port 1, and goes nowhere: the cable is missing or dead",
            "porch cannot be reached",
            "study port 3 should be free, and has an extra cable to board 000000000000000000000008 port 0",
        ]
    );
}

#[test]
fn nodes_of_another_table_are_known_by_name() {
    let held = labelled(network("from,to\na,b\nb,c\n"), None);
    let asked = labelled(network("from,to\na,b\nb,d\nx,y\n"), None);
    assert_eq!(
        differences(&mut native(&held), "a", &asked),
        [
            "a holds labels from another table file",
            "b holds labels from another table file",
            "d holds labels from another table file, as \"c\""
        ]
    );
}

#[test]
fn packets_avoid_miswired_ports() {
    let table = generated("grid", "4x4");
    let mut emulator = native(&table);
    let [from, to] = ["1_1", "2_1"].map(|name| emulator.find(name).unwrap());
    let port = table.network().ports(from).find(|port| port.peer.node == to).unwrap();
    emulator.swap(port.peer, End { node: emulator.find("3_3").unwrap(), port: 4 }).unwrap();
    let journeys = emulator.trace(&all_pairs(table.network())).unwrap();
    assert!(journeys.iter().all(|journey| journey.delivered));
    assert_eq!(emulator.trace(&[(from, to)]).unwrap()[0].path.len(), 4);
}
