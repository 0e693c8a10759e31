//! Labels grow no faster than the papers' theorems allow.

use hoplabel::{Cuts, Scheme, generate};
use hoplabel_tests::bounds::FAMILIES;
use hoplabel_tests::encode;

fn assert_root_n_growth(cuts: Cuts) {
    for family in FAMILIES {
        let [small, large] = &family.tables(cuts);
        let bytes = [small, large].map(|table| table.max_label_bytes());
        assert!(bytes[1] <= 5 * bytes[0], "{family:?}: {bytes:?}");
        assert!(family.bits_per_bound(large) <= 24.0, "{family:?}: {bytes:?}");
    }
}

#[test]
fn separator_keeps_theorems_1_to_3_with_the_papers_cuts() {
    assert_root_n_growth(Cuts::Paper);
}

#[test]
fn separator_keeps_theorems_1_to_3_with_the_best_cuts() {
    assert_root_n_growth(Cuts::Best);
}

/// The largest label of the larger network is no more bits for each unit of the bound.
fn assert_keeps_to(bound: fn(f64) -> f64, scheme: Scheme, kind: &str, sizes: [&str; 2]) {
    let [small, large] = sizes.map(|size| {
        let table = encode(generate::network(kind, size, 0).unwrap(), scheme);
        table.max_label_bytes() as f64 / bound(table.network().node_count() as f64)
    });
    assert!(large <= small, "{scheme} on {kind}: {small} and {large}");
}

#[test]
fn median_grows_as_log_cubed_at_most() {
    for kind in ["median", "polyomino", "tree"] {
        assert_keeps_to(|n| n.log2().powi(3), Scheme::Median, kind, ["1000", "16000"]);
    }
}

#[test]
fn curved_grows_as_log_squared_at_most() {
    for sizes in [["5x4x1000", "5x4x16000"], ["3x7x1000", "3x7x16000"], ["7x3x1000", "7x3x16000"]] {
        assert_keeps_to(|n| n.log2().powi(2), Scheme::Curved, "tiling", sizes);
    }
}

/// Up to 8,192 nodes, a label has a fixed size of region and so grows with the number of regions.
#[test]
fn voronoi_stays_under_twenty_times_root_n_log_n() {
    for nodes in [500, 2000, 8000, 16_000] {
        let table =
            encode(generate::network("planar", &nodes.to_string(), 0).unwrap(), Scheme::Voronoi);
        let bound = f64::from(nodes).sqrt() * f64::from(nodes).log2();
        assert!(8.0 * table.max_label_bytes() as f64 <= 20.0 * bound, "{nodes}");
    }
}
