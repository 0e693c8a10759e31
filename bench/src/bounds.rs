//! The `separator` scheme's labels against the bounds of its paper.

use anyhow::Result;
use hoplabel::Cuts;
use hoplabel_tests::bounds::FAMILIES;
use serde_json::json;

use crate::report::{Report, count};

pub fn all(report: &Report) -> Result<()> {
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for family in FAMILIES {
        let [small, large] = family.sizes;
        let mut name = format!("{} {small} → {large}", family.kind);
        if family.max_cost > 1 {
            name += &format!(", costs to {}", count(family.max_cost));
        }
        let mut row = vec![name.clone()];
        for (cuts, flag) in [(Cuts::Paper, "paper"), (Cuts::Best, "best")] {
            let tables = family.tables(cuts);
            let bytes = tables.each_ref().map(|table| table.max_label_bytes());
            let ratios = tables.each_ref().map(|table| family.bits_per_bound(table));
            figures.push(json!({"network": name, "cuts": flag, "label_bytes": bytes, "bits_per_bound": ratios}));
            row.push(format!("{:.1} → {:.1}", ratios[0], ratios[1]));
            row.push(format!("{:.1}", bytes[1] as f64 / bytes[0] as f64));
        }
        rows.push(row);
    }
    report.json("bounds", &figures)?;
    let heading =
        "network | paper's cuts: bits / bound | growth | best cuts: bits / bound | growth";
    report.table("bounds", heading, 1, &rows)
}
