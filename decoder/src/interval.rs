//! Runs of destinations that share a port, and runs that share a formula for the distance.
//!
//! The nodes are put in an order and cut into blocks of at most 256. A block has a few *anchors*,
//! and an address holds the node's distance to each, less the least in the block. A run of
//! distances is a constant and a *term*: nothing, or one of those fields, added or subtracted.
//!
//! ```text
//! address:     place: 8 | block: 8 | field bits: 5 | a field for each anchor
//! local part:  last block: 8 | entry bits: 5 | port bits: 5 | term bits: 3 | distance bits: 6
//!              for each block:  the byte of the local part at which its record starts
//!              for each block, from a whole byte:  a record
//! record:      port runs less one: 8 | distance runs less one: 8
//!              for each port run but the first:      the place at which it starts: 8
//!              for each distance run but the first:  the same
//!              for each port run:                    port code
//!              for each distance run:                term | constant
//! ```
//!
//! The starts are plain bytes, so a query is two binary searches of at most eight cheap steps.

use crate::Error;
use crate::bits::{Bits, unpack};
use crate::cursor::Cursor;
use crate::scheme::{ADDRESS_START, Source, Step};
use layout::*;

/// What the encoder shares.
pub mod layout {
    /// Width of a block's number, of a place in a block, and of a count of runs.
    pub const INDEX_BITS: u32 = u8::BITS;
    /// Width of the width of an address's fields.
    pub const FIELD_WIDTH_BITS: u32 = 5;
    /// Widths of what opens an address: the place, the block, and the width of a field.
    pub const ADDRESS_HEAD: [u32; 3] = [INDEX_BITS, INDEX_BITS, FIELD_WIDTH_BITS];
    /// Widths of what opens a local part: the last block, and then the widths of a directory entry,
    /// a port code, a term and a distance.
    pub const LOCAL_HEAD: [u32; 5] = [INDEX_BITS, 5, 5, 3, 6];
    /// The bit of the local part at which the directory starts.
    pub const DIRECTORY_AT: u32 = 27;
}

const FIELD_WIDTH_AT: u32 = ADDRESS_START + 2 * INDEX_BITS;
const FIELDS_AT: u32 = FIELD_WIDTH_AT + FIELD_WIDTH_BITS;

#[inline(always)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let [_, _, place, block] = to.window(0).to_le_bytes();
    let local = Bits::new(source.local()?)?;
    let [last_block, entry_bits, port_bits, term_bits, distance_bits] =
        unpack(local.window(0), LOCAL_HEAD);
    if u32::from(block) > last_block {
        return Err(Error::Malformed);
    }
    let start = Cursor::new(local, DIRECTORY_AT).row(block.into(), entry_bits).read(entry_bits)?;
    let record = Record::at(local, start).ok_or(Error::Truncated)?;
    let port_run = run_of(place, record.port_starts);
    let distance_run = run_of(place, record.distance_starts);

    let port_code = record.values.row(port_run, port_bits).peek(port_bits);
    let formulas = record.values.row(record.port_starts.len() as u32 + 1, port_bits);
    let mut formula = formulas.row(distance_run, term_bits + distance_bits);
    let term = formula.take(term_bits);
    let [constant] = formula.take_all([distance_bits]);
    // The port code lies before the formula, so this covers both.
    formula.require()?;

    // The sum wraps at the width of a distance, so that a constant needs no sign and no carry.
    let mask = !u32::MAX.unbounded_shl(distance_bits);
    Ok(Step { distance: constant.wrapping_add(value_of(term, to)?) & mask, port_code })
}

/// The runs of one block.
struct Record<'a> {
    port_starts: &'a [u8],
    distance_starts: &'a [u8],
    /// At the first port code.
    values: Cursor<'a>,
}

impl<'a> Record<'a> {
    #[inline(always)]
    fn at(local: Bits<'a>, start: u32) -> Option<Self> {
        let bytes = local.bytes().get(usize::try_from(start).ok()?..)?;
        let (&[ports, distances], rest) = bytes.split_first_chunk()?;
        let (port_starts, rest) = rest.split_at_checked(ports.into())?;
        let distance_starts = rest.get(..distances.into())?;
        let values_byte = start.wrapping_add(2 + u32::from(ports) + u32::from(distances));
        let values = Cursor::new(local, values_byte.wrapping_mul(u8::BITS));
        Some(Self { port_starts, distance_starts, values })
    }
}

/// The number of the run that holds `place`, from the starts of all runs but the first.
#[inline(always)]
fn run_of(place: u8, starts: &[u8]) -> u32 {
    starts.partition_point(|&start| start <= place) as u32
}

/// Term 0 is nothing. Terms 1 and 2 add and subtract the address's first field, and so on.
#[inline(always)]
fn value_of(term: u32, to: Bits<'_>) -> Result<u32, Error> {
    let Some(term) = term.checked_sub(1) else { return Ok(0) };
    let field_bits = Cursor::new(to, FIELD_WIDTH_AT).peek(FIELD_WIDTH_BITS);
    let mut cursor = Cursor::new(to, FIELDS_AT).row(term / 2, field_bits);
    let [field] = cursor.take_all([field_bits]);
    cursor.require()?;
    Ok(if term.is_multiple_of(2) { field } else { field.wrapping_neg() })
}
