//! The router firmware: its size, its cost for each frame, and what its repairs add to a path.

use anyhow::Result;
use hoplabel::nodes::{Emulator, Provisioning};
use hoplabel::{EncodeOptions, Scheme, Silent, generate};
use hoplabel_tests::dead_nodes::stop_each;
use hoplabel_tests::{encode, router_figures, stack, with_costs};
use serde_json::json;
use xtask::firmware::{Board, EXTRAS, Variant};

use crate::report::{Report, count, pair};

/// Cut in turn too, where the public topology files are at hand.
const REAL_FILES: [&str; 3] = [
    "topology-zoo/Abilene.graphml",
    "topology-zoo/Arpanet19728.gml",
    "topology-zoo/Interoute.graphml",
];

pub fn all(report: &Report) -> Result<()> {
    sizes(report)?;
    extras(report)?;
    forwarding(report)?;
    repairs(report)?;
    dead_nodes(report)
}

fn sizes(report: &Report) -> Result<()> {
    let builds = [
        (Board::Stm32f100, true, Some(Scheme::Product)),
        (Board::Stm32f100, true, Some(Scheme::Interval)),
        (Board::Stm32f100, false, Some(Scheme::Product)),
        (Board::Stm32f100, false, Some(Scheme::Interval)),
        (Board::Stm32f405, true, None),
        (Board::Stm32f405, false, None),
        (Board::Rp2040, false, None),
    ];
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for (board, small, scheme) in builds {
        let name = scheme.map(|scheme| scheme.to_string());
        let schemes = name.as_deref();
        let size = router_figures::size(Variant {
            board,
            hardware: true,
            small,
            schemes,
            ..Variant::default()
        })?;
        let used = scheme.map(|scheme| stack::high_water("router", scheme, small)).transpose()?;
        let (build, schemes) = (if small { "small" } else { "full" }, schemes.unwrap_or("all"));
        figures.push(json!({
            "board": board.name(), "build": build, "schemes": schemes, "flash": size.flash_bytes,
            "ram": size.ram_bytes, "stack": size.stack_bytes, "stack_used": used,
        }));
        let numbers = [size.flash_bytes, size.ram_bytes, size.stack_bytes].map(count);
        let words = [board.name(), build, schemes].map(String::from);
        rows.push([&words[..], &numbers, &[used.map(count).unwrap_or_default()]].concat());
    }
    report.json("router-sizes", &figures)?;
    report.table(
        "router sizes",
        "board | build | schemes | flash | RAM | of that, stack | stack used",
        3,
        &rows,
    )
}

/// What each feature for applications adds to a small build.
fn extras(report: &Report) -> Result<()> {
    let size = |extras| {
        let (board, schemes, extras) = (Board::Stm32f100, Some("product"), Some(extras));
        router_figures::size(Variant {
            board,
            hardware: true,
            small: true,
            schemes,
            extras,
            ..Variant::default()
        })
    };
    let (bare, mut rows, mut figures) = (size("none")?, Vec::new(), Vec::new());
    for feature in EXTRAS {
        let with = size(feature)?;
        let [flash, ram] = [with.flash_bytes - bare.flash_bytes, with.ram_bytes - bare.ram_bytes];
        figures.push(json!({"feature": feature, "flash": flash, "ram": ram}));
        rows.push(vec![format!("`{feature}`"), count(flash), count(ram)]);
    }
    report.json("router-extras", &figures)?;
    report.table("router extras", "feature | flash | static RAM", 1, &rows)
}

fn dead_nodes(report: &Report) -> Result<()> {
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for (kind, size, most_cost) in [
        ("ring", "16", 1),
        ("grid", "6x6", 1),
        ("holes", "10x10", 1),
        ("torus", "7x7", 1),
        ("planar", "60", 1),
        ("planar", "60", 20),
    ] {
        let network = with_costs(&generate::network(kind, size, 0)?, most_cost);
        let table = hoplabel::encode(network, &EncodeOptions::default(), &Silent)?.table;
        let mut emulator = Emulator::native(&Provisioning::new(&table), Default::default())?;
        let found = stop_each(&mut emulator, &table, &table.network().nodes().collect::<Vec<_>>())?;
        let name = format!("{kind} {size}{}", if most_cost > 1 { ", with costs" } else { "" });
        figures.push(json!({
            "network": name, "annex": found.annex_bytes, "packets": found.packets,
            "worst": found.worst_extra_hops, "mean": found.mean_extra_hops, "above_best": found.mean_above_best,
        }));
        let extra = format!("{} / {:.2}", found.worst_extra_hops, found.mean_extra_hops);
        rows.push(vec![
            name,
            count(found.annex_bytes),
            count(found.packets),
            extra,
            format!("{:.2}", found.mean_above_best),
        ]);
    }
    report.json("dead-nodes", &figures)?;
    report.table(
        "dead nodes",
        "network | annex, bytes | packets | extra hops | above the best",
        1,
        &rows,
    )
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
            json!({"network": network, "scheme": scheme, "worst": cost.worst, "mean": cost.mean, "total": cost.total}),
        );
        rows.push(vec![
            network,
            scheme.to_string(),
            pair(cost.worst, cost.mean as f64),
            count(cost.total),
        ]);
    }
    report.json("forwarding", &figures)?;
    report.table(
        "forwarding",
        "network | scheme | last byte in to first byte out | all the work",
        2,
        &rows,
    )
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
