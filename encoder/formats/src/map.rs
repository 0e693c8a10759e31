//! Moving AI maps: a header, then a grid of characters. Each open cell is linked to its four neighbours.

use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::listing::{Link, Listing};
use crate::node_fields::NodeFields;
use crate::remedy::Setting;

const OPEN: &str = ".GS";
const BLOCKED: &str = "@OTW";

pub(crate) fn is_map(text: &str) -> bool {
    let mut words = text.split_whitespace().step_by(2).map(str::to_ascii_lowercase);
    let keys = [(); 4].map(|()| words.next().unwrap_or_default());
    keys == ["type", "height", "width", "map"] || keys == ["type", "width", "height", "map"]
}

pub(crate) fn read(text: &str, listing: &mut Listing) -> Result<()> {
    if listing.options.cost.is_some() {
        return Err(Error::new("a map has no costs").or_set("", [Setting::NoCost]));
    }
    let mut lines = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty());
    let (width, height) = header(&mut lines)?;
    let (mut rows, mut cells, mut last_line) = (0, 0, 0);
    for (row, line) in lines.clone() {
        check_row(row, width).map_err(|cause| Error::at(line, cause))?;
        cells += row.chars().filter(|&cell| OPEN.contains(cell)).count();
        (rows, last_line) = (rows + 1, line);
        limits::check_node_count(cells, line)?;
    }
    if rows != height {
        let cause = format!("the header gives {height} rows, but the map has {rows}");
        return Err(if rows == 0 { Error::new(cause) } else { Error::at(last_line, cause) });
    }

    let mut above = "";
    for (y, (row, line)) in lines.enumerate() {
        let is_open = |row: &str, x| row.get(x..=x).is_some_and(|cell| OPEN.contains(cell));
        for x in (0..width).filter(|&x| is_open(row, x)) {
            let name = format!("{x},{y}");
            let mut fields = NodeFields::default();
            fields.plane = [Some(x as f64), Some(0.0 - y as f64)];
            listing.declare(&name, &fields, line)?;
            let left = (x > 0 && is_open(row, x - 1)).then(|| (x - 1, y));
            for (x, y) in left.into_iter().chain(is_open(above, x).then(|| (x, y - 1))) {
                let nodes = [&*format!("{x},{y}"), &name];
                listing.link(&Link { nodes, line, ..Link::default() })?;
            }
        }
        above = row;
    }
    Ok(())
}

/// The width and the height.
fn header<'a>(lines: &mut impl Iterator<Item = (&'a str, u32)>) -> Result<(usize, usize)> {
    let (mut width, mut height) = (None, None);
    for (text, line) in lines {
        let (key, value) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let size = || {
            let cause = || Error::at(line, format!("{} is not a size", quoted(value)));
            value.trim().parse().map_err(|_| cause())
        };
        match key.to_ascii_lowercase().as_str() {
            "type" => {}
            "width" => width = Some(size()?),
            "height" => height = Some(size()?),
            "map" => {
                let cause = "the header lacks the width or the height";
                return width.zip(height).ok_or_else(|| Error::at(line, cause));
            }
            _ => {
                let cause = format!("expected type, height, width or map, found {}", quoted(text));
                return Err(Error::at(line, cause));
            }
        }
    }
    Err(Error::new("the file ends before the line that says map"))
}

fn check_row(row: &str, width: usize) -> Result<(), String> {
    if let Some(cell) = row.chars().find(|&cell| !OPEN.contains(cell) && !BLOCKED.contains(cell)) {
        let cell = quoted(&cell.to_string());
        return Err(format!("the cell {cell} is neither open ({OPEN}) nor blocked ({BLOCKED})"));
    }
    if row.len() != width {
        return Err(format!(
            "the header gives a width of {width}, but the row has {} cells",
            row.len()
        ));
    }
    Ok(())
}
