//! The decoder on emulated Cortex-M cores, against graph search on the host.

use hoplabel::network::{Builder, Plug};
use hoplabel::{Network, Scheme, generate};
use hoplabel_tests::cases::{self, Case};
use hoplabel_tests::encode;
use hoplabel_tests::probe::{Core, Probe, link_without_panics};

/// Two copies of a generated network, with shuffled names, arbitrary ports and costs up to `max_cost`.
fn disguised(kind: &str, size: &str, max_cost: u32) -> Network {
    let plain = generate::network(kind, size, 1).unwrap();
    let (mut builder, mut rng) = (Builder::default(), fastrand::Rng::with_seed(4));
    for copy in 0..2 {
        let name = |node| format!("{}-{copy}-{node:?}", rng.u32(..));
        let names: Vec<_> = plain.nodes().map(name).collect();
        for cable in plain.cables() {
            let [a, b] = cable.ends.map(|end| {
                let node = builder.node(&names[end.node]).unwrap();
                Plug::at(node, end.port.wrapping_mul([1, 7, 40_503][end.node.index() % 3]))
            });
            builder.cable(a, b, rng.u32(1..=max_cost)).unwrap();
        }
    }
    builder.build().unwrap()
}

/// Kinds of network, each with a size.
type Kinds = &'static [(&'static str, &'static str)];

fn batches() -> Vec<Vec<Case>> {
    let subjects: [(Scheme, u32, Kinds); 11] = [
        (
            Scheme::Median,
            1,
            &[
                ("tree", "300"),
                ("star", "40"),
                ("grid", "30x17"),
                ("polyomino", "400"),
                ("tree-product", "12x14"),
                ("median", "900"),
                ("tiling", "4x5x500"),
            ],
        ),
        (
            Scheme::Product,
            1,
            &[
                ("grid", "30x17"),
                ("mesh", "5x6x7"),
                ("hypercube", "7"),
                ("ring", "31"),
                ("cylinder", "9x8"),
                ("torus", "3x4x9"),
                ("tree", "300"),
                ("median", "500"),
                ("tree-product", "5x6x7"),
                ("hex", "9x8"),
                ("tiling", "3x6x300"),
            ],
        ),
        (
            Scheme::Curved,
            1,
            &[
                ("tiling", "7x3x600"),
                ("tiling", "5x4x600"),
                ("tiling", "3x7x600"),
                ("tiling", "4x30x400"),
                ("hex", "9x8"),
                ("triangles", "12x9"),
                ("tree", "200"),
            ],
        ),
        (
            Scheme::Separator,
            1,
            &[("planar", "900"), ("torus", "15x14"), ("regular", "300"), ("holes", "30x30")],
        ),
        (Scheme::Separator, 3, &[("planar", "300"), ("hypercube", "7")]),
        (Scheme::Separator, 1 << 27, &[("holes", "12x12")]),
        (Scheme::Voronoi, 1, &[("planar", "1500"), ("holes", "30x30"), ("tree", "300")]),
        (Scheme::Table, 1 << 27, &[("planar", "200")]),
        (Scheme::Interval, 1, &[("planar", "900"), ("regular", "600"), ("star", "300")]),
        (Scheme::Interval, 100, &[("holes", "20x20")]),
        (Scheme::Interval, 1 << 27, &[("planar", "300"), ("tree", "100")]),
    ];
    let mut batches = Vec::new();
    for (scheme, max_cost, networks) in subjects {
        for (kind, size) in networks {
            batches.extend(cases::samples(&encode(disguised(kind, size, max_cost), scheme), 14));
        }
    }
    for &scheme in Scheme::ALL {
        batches
            .push(cases::all_pairs(&encode(generate::network("grid", "6x5", 0).unwrap(), scheme)));
    }
    batches
}

#[test]
fn every_scheme_matches_graph_search_on_both_cores() {
    let batches = batches();
    for core in Core::ALL {
        let costs = Probe::build(core, None).unwrap().run(&batches).unwrap();
        assert_eq!(costs.len(), batches.len());
    }
}

#[test]
fn a_wrong_distance_or_port_fails_the_run() {
    let table = encode(generate::network("path", "3", 0).unwrap(), Scheme::Table);
    let right = cases::all_pairs(&table).into_iter().find(|case| case.distance == Some(2)).unwrap();
    let probe = Probe::build(Core::M4, None).unwrap();
    for wrong in
        [Case { distance: Some(1), ..right.clone() }, Case { ports: vec![9], ..right.clone() }]
    {
        let error = probe.run(&[vec![right.clone(), wrong]]).unwrap_err().to_string();
        assert!(error.contains("case 1") && error.contains("is wrong"), "{error}");
    }
}

#[test]
fn no_panic_is_reachable_in_any_scheme() {
    for core in Core::ALL {
        link_without_panics(core, None, &[]).unwrap();
        // Debug builds check arithmetic too.
        link_without_panics(core, None, &["--profile=checked"]).unwrap();
    }
    for &scheme in Scheme::ALL {
        link_without_panics(Core::M4, Some(scheme), &[]).unwrap();
    }
}

#[test]
fn the_link_check_fails_on_an_unchecked_index() {
    let error = link_without_panics(Core::M4, None, &["--features=unchecked-index"]).unwrap_err();
    assert!(error.to_string().contains("a_panic_is_reachable"), "{error}");
}
