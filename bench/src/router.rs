//! The router firmware: its size, its cost for each frame, and what its repairs add to a path.

use anyhow::Result;
use hoplabel::{EncodeOptions, Scheme, Silent, generate};
use hoplabel_tests::{encode, router_figures};
use serde_json::json;
use xtask::firmware::Variant;

use crate::report::{Report, count, pair};

/// Cut in turn too, where the public topology files are at hand.
const REAL_FILES: [&str; 3] = [
    "topology-zoo/Abilene.graphml",
    "topology-zoo/Arpanet19728.gml",
    "topology-zoo/Interoute.graphml",
];

pub fn all(report: &Report) -> Result<()> {
    sizes(report)?;
    forwarding(report)?;
    repairs(report)
}

fn sizes(report: &Report) -> Result<()> {
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for (small, parts) in [(true, "routing only"), (false, "with wiring, repair and update")] {
        for (hardware, platform) in [(true, "chip"), (false, "QEMU")] {
            let size = router_figures::size(Variant { hardware, small, ..Variant::default() })?;
            let (flash, ram) = (size.flash_bytes, size.ram_bytes);
            figures.push(json!({"parts": parts, "for": platform, "flash": flash, "ram": ram}));
            rows.push(vec![parts.to_owned(), platform.to_owned(), count(flash), count(ram)]);
        }
    }
    report.json("router-sizes", &figures)?;
    report.table("router sizes", "router | for | flash | RAM", 2, &rows)
}

fn forwarding(report: &Report) -> Result<()> {
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    let subjects = [
        (Scheme::Product, "grid"),
        (Scheme::Median, "grid"),
        (Scheme::Interval, "holes"),
        (Scheme::Separator, "holes"),
    ];
    for (scheme, kind) in subjects {
        let table = encode(generate::network(kind, "100x100", 0)?, scheme);
        let (cost, network) = (router_figures::forwarding(&table)?, format!("{kind} 100x100"));
        figures.push(
            json!({"network": network, "scheme": scheme, "worst": cost.worst, "mean": cost.mean}),
        );
        rows.push(vec![network, scheme.to_string(), pair(cost.worst, cost.mean as f64)]);
    }
    report.json("forwarding", &figures)?;
    report.table("forwarding", "network | scheme | instructions", 2, &rows)
}

fn repairs(report: &Report) -> Result<()> {
    let kinds = [("ring", "16"), ("grid", "8x8"), ("holes", "10x10"), ("torus", "7x7")];
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for (name, network) in crate::networks(&kinds, &REAL_FILES)? {
        let table = hoplabel::encode(network, &EncodeOptions::default(), &Silent)?.table;
        let found = router_figures::repairs(&table)?;
        figures.push(json!({
            "network": name, "cuts": found.cuts, "packets": found.packets,
            "worst_extra_hops": found.worst_extra_hops, "mean_extra_hops": found.mean_extra_hops,
            "mean_above_best": found.mean_above_best, "periods": found.worst_periods_to_notice,
        }));
        rows.push(vec![
            name,
            count(found.cuts),
            count(found.packets),
            format!("{} / {:.2}", found.worst_extra_hops, found.mean_extra_hops),
            format!("{:.2}", found.mean_above_best),
            format!("{:.1}", found.worst_periods_to_notice),
        ]);
    }
    report.json("repairs", &figures)?;
    let heading = "network | cuts | packets | extra hops | above the best | periods to notice";
    report.table("repairs", heading, 1, &rows)
}
