//! Sizes and instruction counts repeat exactly, so they are held to budgets. Times are not.
//!
//! The budgets for instructions, flash and stack leave a tenth to spare, for other compilers.

use hoplabel::{Scheme, Table, generate};
use hoplabel_tests::probe::{Core, Cost, Probe, link_without_panics};
use hoplabel_tests::{cases, encode};

fn table(scheme: Scheme, kind: &str, size: &str) -> Table {
    encode(generate::network(kind, size, 0).unwrap(), scheme)
}

fn costs(probe: &Probe, table: &Table) -> Vec<Cost> {
    probe.run(&cases::samples(table, 24)).unwrap()
}

fn worst(probe: &Probe, table: &Table) -> u64 {
    costs(probe, table).iter().map(|cost| cost.worst).max().unwrap()
}

#[test]
fn labels_and_queries_keep_to_their_budgets() {
    // The largest address and label in bytes, and the worst query on the Cortex-M4.
    let budgets = [
        (Scheme::Median, "grid", "100x100", [18, 56], 350),
        (Scheme::Median, "tree", "10000", [12, 69], 190),
        (Scheme::Median, "median", "10000", [40, 94], 550),
        (Scheme::Product, "grid", "100x100", [4, 11], 160),
        (Scheme::Product, "torus", "100x100", [4, 13], 240),
        (Scheme::Product, "tiling", "6x3x10000", [5, 18], 860),
        (Scheme::Curved, "tiling", "5x4x10000", [22, 117], 650),
        (Scheme::Separator, "holes", "100x100", [49, 76], 8600),
        (Scheme::Separator, "torus", "100x100", [28, 54], 5100),
        (Scheme::Separator, "planar", "10000", [88, 125], 20_000),
        (Scheme::Voronoi, "planar", "2000", [42, 673], 1200),
        (Scheme::Table, "planar", "500", [4, 573], 80),
        (Scheme::Interval, "planar", "1000", [12, 320], 285),
        (Scheme::Interval, "holes", "100x100", [12, 1000], 285),
    ];
    let probe = Probe::build(Core::M4, None).unwrap();
    let mut over = Vec::new();
    for (scheme, kind, size, [address, label], instructions) in budgets {
        let table = table(scheme, kind, size);
        let found = (table.max_address_bytes(), table.max_label_bytes(), worst(&probe, &table));
        if found.0 > address || found.1 > label || found.2 > instructions {
            over.push(format!("{scheme} on {kind} {size}: {found:?}"));
        }
    }
    assert!(over.is_empty(), "{over:#?}");
}

#[test]
fn constant_time_queries_grow_by_under_a_seventh_over_a_hundred_times_the_nodes() {
    let probe = Probe::build(Core::M4, None).unwrap();
    for (scheme, kind, sizes) in [
        (Scheme::Median, "grid", ["32x32", "316x316"]),
        (Scheme::Curved, "tiling", ["5x4x1000", "5x4x100000"]),
    ] {
        let [small, large] = sizes.map(|size| worst(&probe, &table(scheme, kind, size)));
        assert!(7 * large < 8 * small, "{scheme}: {small} and {large}");
    }
}

#[test]
fn median_alone_keeps_to_its_flash_and_stack() {
    let flash = link_without_panics(Core::M4, Some(Scheme::Median), &[]).unwrap();
    let probe = Probe::build(Core::M4, Some(Scheme::Median)).unwrap();
    let costs = costs(&probe, &table(Scheme::Median, "median", "2000"));
    let stack = costs.iter().map(|cost| cost.stack).max().unwrap();
    assert!((1000..=3300).contains(&flash) && (32..=144).contains(&stack), "{flash} and {stack}");
}
