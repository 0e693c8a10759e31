//! Point location in Voronoi diagrams, for planar networks: a query reads few of a label's bits.
//!
//! The network is divided into regions, and the inside of each region again. A shortest path enters
//! the destination's region through a site on one of its holes. The source has a diagram for each
//! hole of each region, which finds the best such site. If both nodes are in one inner piece, the
//! next level tries the paths that stay in it. The last level is a table.
//!
//! ```text
//! address, a level:     index                                          (a table)
//!                  or   region | each hole's entries | piece | next level, unless piece is 0
//!
//! local part, a level:  index bits: 5 | port bits: 5 | distance bits: 5 | offset bits: 5
//!                       then for each index:  distance | port code     (if offset bits is 0)
//!                  or   own region | offset of "below" | offset of each region
//!                       each region's diagrams
//!                       below:  piece bits: 5 | own piece | next level, unless that is 0
//! ```
//!
//! Offsets count bits from the start of the level.

mod diagram;
pub mod layout;

use crate::Error;
use crate::bits::Bits;
use crate::cursor::Cursor;
use crate::step::{ADDRESS_START, Source, Step};
use diagram::{Diagram, Level, keep_shorter};
use layout::*;

#[inline(always)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let mut label = Cursor::new(source.bits, source.local_start());
    let mut address = Cursor::new(to, ADDRESS_START);
    let mut best = Step { distance: u32::MAX, port_code: 0 };
    for _ in 0..MAX_LEVELS {
        let start = label;
        let [index_bits, port_bits, distance_bits, offset_bits] = label.take_all([WIDTH_BITS; 4]);
        label.require()?;
        let index = address.read(index_bits)?;
        if offset_bits == 0 {
            let mut row = label.row(index, distance_bits + port_bits);
            let distance = row.read(distance_bits)?;
            keep_shorter(&mut best, distance, || row.read(port_bits))?;
            return Ok(best);
        }

        let own_region = label.take(index_bits);
        let mut diagrams =
            start.skip(label.row(index.wrapping_add(1), offset_bits).read(offset_bits)?);
        try_region(&mut diagrams, &mut address, Level { port_bits, distance_bits }, &mut best)?;
        if index != own_region {
            return Ok(best);
        }

        label = start.skip(label.read(offset_bits)?);
        let piece_bits = label.read(WIDTH_BITS)?;
        let own_piece = label.read(piece_bits)?;
        if own_piece == 0 || own_piece != address.read(piece_bits)? {
            return Ok(best);
        }
    }
    Err(Error::Malformed)
}

/// Tries the paths through each hole of a region, and moves `address` past the holes' entries.
#[inline(always)]
fn try_region<'a>(
    label: &mut Cursor<'a>,
    address: &mut Cursor<'a>,
    level: Level,
    best: &mut Step,
) -> Result<(), Error> {
    for _ in 0..MAX_HOLES {
        let diagram = Diagram::open(label, address, level)?;
        diagram.search(*label, best)?;
        if diagram.to_next_hole == 0 {
            return Ok(());
        }
        *label = label.skip(diagram.to_next_hole);
    }
    Err(Error::Malformed)
}
