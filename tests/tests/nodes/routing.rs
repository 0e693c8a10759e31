//! Packets in native emulation: shortest paths, and ways around what is dead.

use hoplabel::network::{Builder, CostScale, Plug};
use hoplabel::nodes::{Cause, Emulator, read_counters};
use hoplabel::{Network, Scheme, Silent, Table, generate};
use hoplabel_tests::router_figures::repairs;

use crate::support::*;

#[test]
fn a_hundred_thousand_packets_among_a_thousand_nodes_take_shortest_paths() {
    let table = generated("planar", "1000");
    let (nodes, mut rng) =
        (table.network().nodes().collect::<Vec<_>>(), fastrand::Rng::with_seed(1));
    let mut node = || nodes[rng.u32(..1000) as usize];
    let pairs: Vec<_> = (0..100_000).map(|_| (node(), node())).collect();
    assert_arrive_on_shortest_paths(
        table.network(),
        &pairs,
        &native(&table).trace(&pairs).unwrap(),
    );
}

#[test]
fn a_path_too_long_for_one_frame_is_recorded_whole() {
    let table = generated("path", "300");
    let node = |name| table.network().find(name).unwrap();
    let pairs = ["30", "31", "32", "63", "299"].map(|to| (node("0"), node(to)));
    assert_arrive_on_shortest_paths(
        table.network(),
        &pairs,
        &native(&table).trace(&pairs).unwrap(),
    );
}

fn assert_repaired(table: &Table) {
    let repairs = repairs(table).unwrap();
    assert!(repairs.cuts > 0 && repairs.packets >= 2 * repairs.cuts, "{repairs:?}");
    assert!(repairs.worst_periods_to_notice <= 3.0, "{repairs:?}");
    println!("{} nodes, {}: {repairs:?}", table.network().node_count(), table.scheme().name());
}

#[test]
fn no_single_cut_loses_a_packet_with_any_scheme() {
    use Scheme::*;
    for (kind, size, schemes) in [
        ("ring", "12", &[Product, Separator, Voronoi, Table][..]),
        ("ring", "7", &[Separator, Table, Interval]),
        ("grid", "5x5", Scheme::ALL),
        ("holes", "7x7", &[Separator, Voronoi, Table, Interval]),
        ("torus", "4x5", &[Product, Separator, Table]),
    ] {
        for &scheme in schemes {
            assert_repaired(&labelled(generate::network(kind, size, 1).unwrap(), Some(scheme)));
        }
    }
}

#[test]
#[ignore = "needs the real topologies"]
fn no_single_cut_loses_a_packet_in_three_topology_zoo_networks() {
    for file in ["Abilene.graphml", "Arpanet19728.gml", "Interoute.graphml"] {
        assert_repaired(&real(&format!("topology-zoo/{file}")));
    }
}

/// A ring with chords, parallel cables and self-loops, on odd ports and with costs.
pub fn tangle(seed: u64) -> Network {
    let (mut builder, mut rng) = (Builder::default(), fastrand::Rng::with_seed(seed));
    builder.costs("cost", CostScale::ONE);
    let nodes: Vec<_> = (0..9).map(|node| builder.node(&node.to_string()).unwrap()).collect();
    for cable in 0..16 {
        let ends = if cable < 9 { [cable, (cable + 1) % 9] } else { [rng.u16(..9), rng.u16(..9)] };
        let [a, b] =
            [0, 1].map(|side| Plug::at(nodes[usize::from(ends[side])], 4000 * cable + side as u16));
        builder.cable(a, b, rng.u32(1..=1 + 2 * seed as u32)).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn with_costs_and_parallel_cables_every_pair_survives_a_cut_and_returns_to_its_shortest_path() {
    for seed in 0..12 {
        let table = labelled(tangle(seed), None);
        let (mut emulator, pairs) = (native(&table), all_pairs(table.network()));
        for [a, b] in table.network().cables().iter().map(|cable| cable.ends.map(|end| end.node)) {
            let parallel = emulator.cut(a, b).unwrap();
            assert!(
                emulator.trace(&pairs).unwrap().iter().all(|journey| journey.delivered),
                "seed {seed}"
            );
            if parallel > 0 && table.path(a, b).unwrap() == Some(vec![a, b]) {
                assert_eq!(emulator.trace(&[(a, b)]).unwrap()[0].path, [a, b]);
            }
            emulator.restore(a, b).unwrap();
            assert_arrive_on_shortest_paths(
                table.network(),
                &pairs,
                &emulator.trace(&pairs).unwrap(),
            );
        }
    }
}

#[test]
fn a_packet_that_is_lost_says_where_and_why() {
    let table = labelled(network("from,to\na,b\nb,c\nx,y\n"), None);
    let mut emulator = native(&table);
    let [a, b, c, x] = ["a", "b", "c", "x"].map(|name| emulator.find(name).unwrap());
    emulator.cut(b, c).unwrap();
    let ends: Vec<_> = (emulator.trace(&[(a, c), (a, x)]).unwrap().into_iter())
        .map(|journey| (journey.delivered, journey.path, journey.lost))
        .collect();
    assert_eq!(
        ends,
        [(false, vec![a, b], Some(Cause::LinkDown)), (false, vec![a], Some(Cause::Unreachable))]
    );
}

/// Sent, delivered, and dropped at dead links, over all nodes.
fn totals(emulator: &mut Emulator<'_>, table: &Table, attached: &str) -> [u32; 3] {
    let nodes: Vec<_> = table.network().nodes().collect();
    let all = read_counters(&mut host(emulator, attached), table, &nodes, &Silent).unwrap();
    all.iter().flatten().fold([0; 3], |[sent, delivered, dropped], node| {
        [sent + node.sent, delivered + node.delivered, dropped + node.dropped(Cause::LinkDown)]
    })
}

#[test]
fn with_several_failures_packets_are_counted_and_never_circulate_or_multiply() {
    let table = generated("torus", "4x4");
    let (network, pairs) = (table.network(), all_pairs(table.network()));
    for seed in 0..20 {
        let (mut emulator, mut rng) = (native(&table), fastrand::Rng::with_seed(seed));
        emulator.stop(emulator.find("2_2").unwrap());
        for cable in rng.choose_multiple(network.cables(), 5) {
            emulator.cut(cable.ends[0].node, cable.ends[1].node).unwrap();
        }
        emulator.trace(&pairs).unwrap();
        emulator.restore_all();
        emulator.settle().unwrap();
        // A packet that circulated would be dropped for its hop limit, and be missing from this sum.
        let [sent, delivered, dropped] = totals(&mut emulator, &table, "0_0");
        assert!(dropped >= 15 && delivered > dropped, "seed {seed}: {delivered} and {dropped}");
        assert_eq!(sent, delivered + dropped, "seed {seed}");
    }
}
