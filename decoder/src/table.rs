//! A routing table, packed to the bit. It fits any network, and grows with the node count.
//!
//! ```text
//! address:     index: 16
//! local part:  port bits: 8 | distance bits: 8 | last index: 16
//!              then for each index:  port code | distance
//! ```
//!
//! The widths of a row are the source's own: a node with one cable stores no ports at all.

use crate::Error;
use crate::bits::layout::WINDOW_BITS;
use crate::bits::{Bits, low_bits};
use crate::cursor::Cursor;
use crate::step::{ADDRESS_START, Source, Step};
use layout::*;

/// What the encoder shares.
pub mod layout {
    /// Width of each of the two widths.
    pub const WIDTH_BITS: u32 = 8;
    /// Width of an index.
    pub const INDEX_BITS: u32 = 16;
}

#[inline(always)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let &[port_bits, distance_bits, low, high, ..] = source.local()? else {
        return Err(Error::Truncated);
    };
    let (port_bits, distance_bits) = (u32::from(port_bits), u32::from(distance_bits));
    let index = to.window(0) >> ADDRESS_START;
    if index > u16::from_le_bytes([low, high]).into() {
        return Err(Error::Malformed);
    }
    let row_bits = port_bits + distance_bits;
    let first_row = source.local_start().wrapping_add(2 * WIDTH_BITS + INDEX_BITS);
    let at = first_row.wrapping_add(index.wrapping_mul(row_bits));
    if row_bits <= WINDOW_BITS {
        let row = source.bits.field(at, row_bits)?;
        return Ok(Step { port_code: low_bits(row, port_bits), distance: row >> port_bits });
    }
    let mut row = Cursor::new(source.bits, at);
    let [port_code, distance] = row.take_all([port_bits, distance_bits]);
    row.require().map(|()| Step { distance, port_code })
}
