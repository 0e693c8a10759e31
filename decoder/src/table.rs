//! A routing table, packed to the bit. It fits any network, and grows with the node count.
//!
//! ```text
//! address:     index
//! local part:  index bits: 8 | port bits: 8 | distance bits: 8 | rows: 24
//!              then for each index:  port code | distance
//! ```
//!
//! The widths of a row are the source's own: a node with one cable stores no ports at all.

use crate::Error;
use crate::bits::layout::WINDOW_BITS;
use crate::bits::{Bits, low_bits};
use crate::scheme::{ADDRESS_START, Source, Step};
use layout::*;

/// What the encoder shares.
pub mod layout {
    /// Width of each of the three widths.
    pub const WIDTH_BITS: u32 = 8;
    /// Width of the row count.
    pub const ROW_COUNT_BITS: u32 = 24;
}

#[inline(always)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let &[index_bits, port_bits, distance_bits, a, b, c, ..] = source.local() else {
        return Err(Error::Truncated);
    };
    let (port_bits, distance_bits) = (u32::from(port_bits), u32::from(distance_bits));
    let index = to.field(ADDRESS_START, index_bits.into())?;
    if index >= u32::from_le_bytes([a, b, c, 0]) {
        return Err(Error::Malformed);
    }
    let row_bits = port_bits + distance_bits;
    let first_row = source.local_start().wrapping_add(3 * WIDTH_BITS + ROW_COUNT_BITS);
    let at = first_row.wrapping_add(index.wrapping_mul(row_bits));
    if row_bits <= WINDOW_BITS {
        let row = source.bits.field(at, row_bits)?;
        return Ok(Step { port_code: low_bits(row, port_bits), distance: row >> port_bits });
    }
    Ok(Step {
        port_code: source.bits.field(at, port_bits)?,
        distance: source.bits.wide_field(at.wrapping_add(port_bits), distance_bits)?,
    })
}
