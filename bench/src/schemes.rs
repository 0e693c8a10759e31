//! Each scheme on each family that it is meant for.

use anyhow::Result;
use hoplabel::{Scheme, generate};
use hoplabel_tests::probe::{Core, link_without_panics};
use hoplabel_tests::{cases, encode};
use serde_json::json;

use crate::report::{Report, count, pair, rough};
use crate::row::{Instructions, Row, SAMPLE_SIDE};
use crate::{charts, in_child};

const SQUARES: &str = "32x32 100x100 316x316 1000x1000";
const COUNTS: &str = "1000 10000 100000 1000000";

/// For each scheme, kinds and their sizes.
const PLAN: &[(Scheme, &[(&str, &str)])] = &[
    (Scheme::Median, &[("grid", SQUARES), ("tree", COUNTS), ("median", COUNTS)]),
    (
        Scheme::Product,
        &[
            ("grid", SQUARES),
            ("torus", SQUARES),
            ("mesh", "10x10x10 22x22x22 46x46x46 100x100x100"),
            ("hypercube", "10 13 17"),
            ("tiling", "6x3x1000 6x3x10000 6x3x100000 6x3x1000000"),
            ("tiling", "3x6x1000 3x6x10000 3x6x100000 3x6x1000000"),
            ("tree", "10000"),
        ],
    ),
    (
        Scheme::Curved,
        &[
            ("tiling", "5x4x1000 5x4x10000 5x4x100000 5x4x1000000"),
            ("tiling", "7x3x1000 7x3x10000 7x3x100000"),
            ("tiling", "3x7x1000 3x7x10000 3x7x100000"),
        ],
    ),
    (
        Scheme::Separator,
        &[
            ("holes", "32x32 100x100 316x316"),
            ("planar", "1000 2000 8000 10000 32000 100000"),
            ("torus", "32x32 100x100 316x316"),
        ],
    ),
    (
        Scheme::Interval,
        &[
            ("holes", "32x32 100x100"),
            ("planar", "1000 3000 10000"),
            ("planar --max-cost=100", "1000 10000"),
            ("tiling", "6x3x10000 3x6x10000"),
            ("regular", "2000"),
        ],
    ),
    (Scheme::Voronoi, &[("planar", "2000 8000 32000")]),
    (Scheme::Table, &[("planar", "500 1000 10000")]),
];

/// What `auto` is tried on, beside the [`REAL_FILES`].
const AUTO_PLAN: &[(&str, &str)] = &[
    ("grid", "100x100"),
    ("mesh", "22x22x22"),
    ("torus", "100x100"),
    ("tree", "10000"),
    ("tiling", "6x3x10000 3x6x10000 5x4x10000 5x4x100000"),
    ("holes", "100x100"),
    ("planar", "100 1000 10000 32000"),
];

/// Measured with the schemes for any network too, where the public topology files are at hand.
pub const REAL_FILES: [&str; 3] =
    ["topology-zoo/Kdl.graphml", "gephi/Power Grid.gml", "movingai/warehouse-10-20-10-2-1.map"];

const HEADING: &str = "network | nodes | address | label | Cortex-M4 | Cortex-M0 | encoding | MB";

pub fn all(report: &Report) -> Result<()> {
    let mut all = Vec::new();
    for &(scheme, families) in PLAN {
        let takes_any = matches!(scheme, Scheme::Separator | Scheme::Interval);
        let rows = measure(scheme.name(), families, if takes_any { &REAL_FILES } else { &[] })?;
        report.table(scheme.name(), HEADING, 1, &rows.iter().map(cells).collect::<Vec<_>>())?;
        all.extend(rows);
    }
    report.json("schemes", &all)?;
    charts::draw_all(report, &all)
}

/// What `encode` gives with no flags.
pub fn auto(report: &Report) -> Result<()> {
    let rows = measure("auto", AUTO_PLAN, &REAL_FILES)?;
    let with_scheme = |row: &Row| {
        let mut cells = cells(row);
        cells.insert(1, row.scheme.to_string());
        cells
    };
    let heading = HEADING.replacen('|', "| scheme |", 1);
    report.table("auto", &heading, 2, &rows.iter().map(with_scheme).collect::<Vec<_>>())?;
    report.json("auto", &rows)
}

/// A row for each size of each family, and for each of the public files. A kind may have flags.
fn measure(scheme: &str, families: &[(&str, &str)], files: &[&str]) -> Result<Vec<Row>> {
    let files = crate::real_files(files);
    let generated = families.iter().flat_map(|&(kind, sizes)| {
        sizes.split(' ').map(move |size| kind.split(' ').chain([size]).collect())
    });
    let networks = generated.chain(files.iter().map(|file| vec![file.as_str()]));
    let measure =
        |network: Vec<&str>| in_child([&["measure", "--scheme", scheme], &*network].concat());
    networks.map(measure).collect()
}

fn cells(row: &Row) -> Vec<String> {
    let on = |core: Option<Instructions>| {
        core.map(|core| pair(core.worst, core.mean)).unwrap_or_default()
    };
    vec![
        row.network.clone(),
        count(row.nodes),
        pair(row.address_bytes.largest, row.address_bytes.mean),
        pair(row.label_bytes.largest, row.label_bytes.mean),
        on(row.m4),
        on(row.m0),
        rough(row.encode_searches),
        rough(row.peak_megabytes),
    ]
}

/// The decoder with each scheme alone, and with all.
pub fn footprints(report: &Report) -> Result<()> {
    let subjects = [
        (Scheme::Median, "median", "2000"),
        (Scheme::Product, "tiling", "3x6x2000"),
        (Scheme::Curved, "tiling", "5x4x2000"),
        (Scheme::Separator, "planar", "2000"),
        (Scheme::Voronoi, "planar", "2000"),
        (Scheme::Table, "planar", "500"),
        (Scheme::Interval, "planar", "2000"),
    ];
    let (mut builds, mut of_all) = (Vec::new(), [Vec::new(), Vec::new()]);
    for (scheme, kind, size) in subjects {
        let batches =
            cases::samples(&encode(generate::network(kind, size, 0)?, scheme), SAMPLE_SIDE / 2);
        of_all.iter_mut().zip(&batches).for_each(|(all, batch)| all.extend_from_slice(batch));
        builds.push((Some(scheme), batches));
    }
    builds.push((None, of_all));

    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for (only, batches) in builds {
        let mut row = vec![only.map_or("all", Scheme::name).to_owned()];
        for core in Core::ALL {
            let flash = link_without_panics(core, only, &[])?;
            let small = link_without_panics(core, only, &["--profile=small"])?;
            let measured = Instructions::count(core, only, &batches)?;
            let stack = [measured.stack_bytes, measured.stack_bytes_with_header].map(count);
            row.extend([count(flash), count(small), stack.join(" / ")]);
            figures.push(json!({
                "scheme": only, "core": format!("{core:?}"), "flash_bytes": flash,
                "flash_bytes_for_size": small, "queries": measured,
            }));
        }
        rows.push(row);
    }
    report.json("footprints", &figures)?;
    let heading = "schemes | M4 flash | for size | M4 stack | M0 flash | for size | M0 stack";
    report.table("footprints", heading, 1, &rows)
}
