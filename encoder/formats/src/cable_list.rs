//! A table with one cable in each row, from CSV, an edge list or a worksheet.
//!
//! It is read in four steps: find the [`header`], give the columns their roles in a [`layout`],
//! [`tidy`] each row, and make [`cables`] of the rows. Before those, [`shapes`] and [`port_grid`]
//! see to tables of other shapes, and [`doubts`] looks for what the layout has missed.

mod cables;
mod columns;
mod dictionary;
mod doubts;
mod header;
mod layout;
mod port_grid;
mod shapes;
mod tidy;

use cables::Table;
pub(crate) use cables::{DATE_CELL, is_plain_cable};
pub(crate) use columns::{find_ends, find_ports};
use layout::Layout;
use port_grid::PortGrid;

use crate::error::Result;
use crate::listing::Listing;
use crate::options::Options;
use crate::rows::Rows;

/// Whether a row among the first names the columns.
pub(crate) fn has_header<'a>(rows: &impl Rows<'a>, options: &Options) -> bool {
    header::recognised(rows, options).is_some()
        || PortGrid::find(&rows.plain_sample(), options).is_some()
}

pub(crate) fn read<'a>(rows: impl Rows<'a>, listing: &mut Listing) -> Result<()> {
    let (sample, options) = (rows.plain_sample(), listing.options);
    if options.end_columns() == [None; 2] {
        shapes::refuse_matrix(&sample)?;
    }
    if let Some(grid) = PortGrid::find(&sample, options) {
        return grid.read(rows, listing);
    }
    let mut layout = Layout::find(&rows, options, &mut listing.warnings)?;
    let cables: Vec<_> = sample.iter().filter(|row| row.line > layout.header_line()).collect();
    if !options.literal {
        layout.guess_units(&cables);
    }
    layout.account(&sample, &mut listing.notes);
    listing.expects_lists = layout.expects_lists();
    if layout.assumed {
        shapes::doubt_adjacency_list(&cables, &mut listing.warnings)?;
    }
    if !options.ignore_ports {
        doubts::unread_ports(&layout, &cables, &mut listing.warnings)?;
    }
    Table { rows, layout }.read(&cables, listing)
}
