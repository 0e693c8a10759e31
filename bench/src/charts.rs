//! Charts of how labels and queries grow with the network.

use anyhow::Result;
use hoplabel::Scheme;
use plotters::prelude::*;

use crate::report::{Report, count};
use crate::row::Row;

/// A scheme, the start of its networks' names, the legend and the colour.
const SERIES: [(Scheme, &str, &str, RGBColor); 7] = [
    (Scheme::Table, "planar", "table, Delaunay", RGBColor(90, 90, 90)),
    (Scheme::Interval, "planar", "interval, Delaunay", RGBColor(86, 180, 233)),
    (Scheme::Voronoi, "planar", "voronoi, Delaunay", RGBColor(204, 121, 167)),
    (Scheme::Separator, "planar", "separator, Delaunay", RGBColor(213, 94, 0)),
    (Scheme::Curved, "tiling 5x4", "curved, {5,4} patch", RGBColor(230, 159, 0)),
    (Scheme::Median, "grid", "median, grid", RGBColor(0, 114, 178)),
    (Scheme::Product, "grid", "product, grid", RGBColor(0, 158, 115)),
];

pub fn draw_all(report: &Report, rows: &[Row]) -> Result<()> {
    let bytes = |row: &Row| row.label_bytes.largest as f64;
    report.chart("label-bytes", &draw(rows, "largest label, bytes", bytes)?)?;
    let instructions = |row: &Row| row.m4.map_or(0, |core| core.worst) as f64;
    report.chart(
        "instructions",
        &draw(rows, "worst query on the Cortex-M4, instructions", instructions)?,
    )
}

fn draw(rows: &[Row], title: &str, value: impl Fn(&Row) -> f64) -> Result<String> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, (760, 420)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(title, ("sans-serif", 20))
        .margin(14)
        .margin_right(40)
        .x_label_area_size(42)
        .y_label_area_size(56)
        .build_cartesian_2d((400f64..1.2e6).log_scale(), (10f64..1e5).log_scale())?;
    let number = |number: &f64| count(number.round() as u64);
    let mut mesh = chart.configure_mesh();
    mesh.x_label_formatter(&number).y_label_formatter(&number).x_desc("nodes");
    mesh.label_style(("sans-serif", 14)).max_light_lines(0).draw()?;

    for (scheme, family, legend, colour) in SERIES {
        let is_in_hops =
            |row: &&Row| row.network.starts_with(family) && !row.network.contains("cost");
        let rows = rows.iter().filter(|row| row.scheme == scheme).filter(is_in_hops);
        let points = rows.map(|row| (row.nodes as f64, value(row)));
        let style = colour.filled().stroke_width(2);
        chart
            .draw_series(LineSeries::new(points, style).point_size(3))?
            .label(legend)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], style));
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperRight).label_font(("sans-serif", 14));
    legend.background_style(WHITE).border_style(BLACK.mix(0.3)).draw()?;
    area.present()?;
    drop((chart, area));
    Ok(svg)
}
