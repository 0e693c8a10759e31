//! Runs of destinations that share a port, and runs that share a formula for the distance.
//!
//! The nodes are put in an order and cut into blocks of at most 256. A block has a few *anchors*,
//! and an address holds the node's distance to each, less the least in the block. A *formula* is a
//! constant and a *term*: nothing, or one of those fields, added or subtracted.
//!
//! ```text
//! address:     place: 8 | block: 8 | field bits: 8 | a field for each anchor
//! local part:  last block: 8 | entry bits: 5 | port bits: 5 | formula bits: 6 | term bits: 3
//!              for each block, an entry: the byte of the local part at which its lists start
//!              for each block: a list of port codes, and a list of formulas
//!              spare: 24
//! list:        runs less one: 8
//!              for each run but the first, the place at which it starts: 8
//!              for each run, its value; then zeros up to a byte
//! formula:     term | constant
//! ```
//!
//! The starts are plain bytes, so a query is two binary searches of at most eight cheap steps.

use crate::Error;
use crate::bits::layout::WORD_BYTES;
use crate::bits::{Bits, low_bits, unpack};
use crate::convert::{to_u32, to_usize};
use crate::step::{ADDRESS_START, Source, Step};
use layout::*;

/// What the encoder shares.
pub mod layout {
    use crate::bits::layout::WINDOW_BITS;

    /// Width of a block's number, of a place in a block, and of a count of runs.
    pub const INDEX_BITS: u32 = u8::BITS;
    /// Widths of what opens an address: the place, the block, and the width of a field.
    pub const ADDRESS_HEAD: [u32; 3] = [INDEX_BITS, INDEX_BITS, u8::BITS];
    /// Widths of what opens a local part: the last block, and then the widths of an entry, a port
    /// code, a formula and a term.
    pub const LOCAL_HEAD: [u32; 5] = [INDEX_BITS, 5, 5, 6, 3];
    /// The bit of the local part at which the entries start.
    pub const ENTRIES_AT: u32 = 27;
    /// Zeros that end a local part, so that a word can be loaded from the last byte of its lists.
    pub const SPARE_BITS: u32 = u32::BITS - u8::BITS;

    /// The least width of `bits` or more that fields and formulas may have, so that one load reads
    /// any of them. Values of a whole word all start on a byte.
    pub const fn loadable(bits: u32) -> u32 {
        match bits {
            0 => 1,
            1..=WINDOW_BITS => bits,
            _ => u32::BITS,
        }
    }
}

const FIELDS_AT: u32 = ADDRESS_START + 2 * INDEX_BITS + u8::BITS;

#[inline(always)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let [_, _, place, block] = to.window(0).to_le_bytes();
    let local = source.local()?;
    let [last_block, entry_bits, port_bits, formula_bits, term_bits] =
        unpack(window(local, 0)?, LOCAL_HEAD);
    if u32::from(block) > last_block {
        return Err(Error::Malformed);
    }
    let entry = window(local, ENTRIES_AT + u32::from(block) * entry_bits)?;
    let (port, formulas_at) = look_up(local, low_bits(entry, entry_bits), port_bits, place)?;
    let (formula, _) = look_up(local, formulas_at, formula_bits, place)?;

    let term = term_value(low_bits(formula, term_bits), to)?;
    // The sum wraps at the constant's width, so that a constant needs no sign.
    let sum = (formula >> term_bits).wrapping_add(term);
    let distance = sum & mask(formula_bits.wrapping_sub(term_bits));
    Ok(Step { distance, port_code: low_bits(port, port_bits) })
}

/// From the list at byte `at`: a window on the value for `place`, and the byte after the list.
#[inline(always)]
fn look_up(local: &[u8], at: u32, value_bits: u32, place: u8) -> Result<(u32, u32), Error> {
    let list = local.get(to_usize(at)..);
    let (&last_run, rest) = list.and_then(<[u8]>::split_first).ok_or(Error::Truncated)?;
    let starts = rest.get(..last_run.into()).ok_or(Error::Truncated)?;
    let last_run = u32::from(last_run);
    let run = last_run.wrapping_sub(to_u32(starts_after(place, starts).len()));

    let values_at = at.wrapping_add(1 + last_run).wrapping_mul(u8::BITS);
    let bit_of = |run: u32| values_at.wrapping_add(run.wrapping_mul(value_bits));
    let end = bit_of(last_run + 1).wrapping_add(u8::BITS - 1) / u8::BITS;
    Ok((window(local, bit_of(run))?, end))
}

/// Those of up to 255 rising `starts` that lie after `place`.
///
/// Unlike `partition_point` this strides by constants, so it compiles to fewer instructions.
#[inline(always)]
fn starts_after(place: u8, mut starts: &[u8]) -> &[u8] {
    for power in (0..INDEX_BITS).rev() {
        if let Some((&[.., start], later)) = starts.split_at_checked(1 << power)
            && start <= place
        {
            starts = later;
        }
    }
    starts
}

/// Term 0 is nothing. Terms 1 and 2 add and subtract the address's first field, and so on.
#[inline(always)]
fn term_value(term: u32, address: Bits<'_>) -> Result<u32, Error> {
    let Some(term) = term.checked_sub(1) else { return Ok(0) };
    let &[_, _, _, _, field_bits, ..] = address.bytes() else { return Err(Error::Truncated) };
    let field_bits = u32::from(field_bits);
    let at = FIELDS_AT + term / 2 * field_bits;
    address.require(at + field_bits)?;
    let field = address.window(at) & mask(field_bits);
    Ok(if term.is_multiple_of(2) { field } else { field.wrapping_neg() })
}

/// Like [`Bits::window`], but checked, and cheaper because the local part ends in spare bytes.
#[inline(always)]
fn window(local: &[u8], at: u32) -> Result<u32, Error> {
    let start = to_usize(at / u8::BITS);
    let word = start.checked_add(WORD_BYTES).and_then(|end| local.get(start..end));
    let word = word.and_then(<[u8]>::first_chunk).ok_or(Error::Truncated)?;
    Ok(u32::from_le_bytes(*word) >> (at % u8::BITS))
}

/// The lowest `bits` bits, from 1 to 32.
#[inline(always)]
fn mask(bits: u32) -> u32 {
    u32::MAX.wrapping_shr(bits.wrapping_neg())
}
