//! Finds, in constant time, how far down a tree two nodes stay together.
//!
//! A node's *code* has a codeword for each step down from the root, the first in the lowest bits,
//! and no sibling's codeword starts with another's. Its *mask* has a one at the last bit of each
//! step's codeword. The steps that two nodes share are then the ones in the mask below the first
//! bit in which their codes differ.
//!
//! The steps may be the parts of a decomposition, or the light edges between a tree's heavy paths.

use crate::Error;
use crate::bits::{Bits, low_bits};
use crate::cursor::Cursor;
use crate::step::{ADDRESS_START, Source};
use layout::*;

/// What the encoder shares.
pub mod layout {
    /// Width of a code's length. A tree of n nodes and depth d needs at most log₂ n + d bits.
    pub const CODE_LENGTH_BITS: u32 = 6;
    /// Width of a number of steps, and of the width of a depth or a port code.
    pub const WIDTH_BITS: u32 = 5;
    /// Bits of the widths that open a local part, before its mask. The first is the code's length.
    pub const SUMMARY_BITS: u32 = 24;
    /// The least length of such a local part, so that the mask is a plain load.
    pub const LEAST_LOCAL_BYTES: u32 = 7;
}

/// Bits of a code that are compared at once. Two such words hold the longest code.
const WORD_BITS: u32 = 24;
/// The same for the first word, where it starts on a byte. That is enough for millions of nodes.
const ALIGNED_WORD_BITS: u32 = 31;

/// What two codes have in common.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Common {
    pub steps: u32,
    pub is_all: bool,
}

/// Compares the first `length` bits of two codes, under the mask of the first.
#[cfg_attr(feature = "compact", inline(never))]
#[cfg_attr(not(feature = "compact"), inline(always))]
pub(crate) fn common(
    own: &Cursor<'_>,
    other: &Cursor<'_>,
    mask: &Cursor<'_>,
    length: u32,
) -> Common {
    if cfg!(feature = "compact") {
        word_by_word([own, other, mask], length)
    } else {
        in_two_words([*own, *other, *mask], length, WORD_BITS)
    }
}

/// Takes less flash than [`in_two_words`], and more time.
#[inline(always)]
fn word_by_word([own, other, mask]: [&Cursor<'_>; 3], length: u32) -> Common {
    let (mut steps, mut at) = (0u32, 0);
    loop {
        let width = length.wrapping_sub(at).min(WORD_BITS);
        let differing = own.peek_at(at, width) ^ other.peek_at(at, width);
        steps = steps.wrapping_add(count_shared(differing, mask.peek_at(at, width)));
        at = at.wrapping_add(WORD_BITS);
        if differing != 0 || at >= length {
            return Common { steps, is_all: differing == 0 };
        }
    }
}

/// For a scheme whose addresses open with a code, and whose local parts with a summary and the mask:
/// that summary, and the level at which the two nodes part unless they are the same.
#[inline(always)]
pub(crate) fn where_parted(source: Source<'_>, to: Bits<'_>) -> Result<Option<(u32, u32)>, Error> {
    let local = Bits::new(source.local()?)?;
    local.require(u8::BITS * LEAST_LOCAL_BYTES)?;
    let summary = local.window(0);
    let code_bits = low_bits(summary, CODE_LENGTH_BITS);
    let (other, mask) = (Cursor::new(to, ADDRESS_START), Cursor::new(local, SUMMARY_BITS));
    let common = in_two_words([source.address()?, other, mask], code_bits, ALIGNED_WORD_BITS);
    if common.is_all {
        return other.skip(code_bits).require().map(|()| None);
    }
    Ok(Some((summary, common.steps)))
}

#[inline(always)]
fn in_two_words([own, other, mask]: [Cursor<'_>; 3], length: u32, first_bits: u32) -> Common {
    let width = length.min(first_bits);
    let mut differing = low_bits(own.window() ^ other.window(), width);
    let (mut ones, mut steps) = (mask.peek(width), 0);
    if length > first_bits && differing == 0 {
        core::hint::cold_path();
        let rest =
            |cursor: Cursor<'_>| cursor.skip(first_bits).peek(length.wrapping_sub(first_bits));
        (steps, ones, differing) = (ones.count_ones(), rest(mask), rest(own) ^ rest(other));
    }
    let steps = shared_steps(differing, ones).count_ones().wrapping_add(steps);
    Common { steps, is_all: differing == 0 }
}

#[cfg_attr(feature = "compact", inline(never))]
#[cfg_attr(not(feature = "compact"), inline(always))]
fn count_shared(differing: u32, mask: u32) -> u32 {
    shared_steps(differing, mask).count_ones()
}

/// The ones of `mask` below the first bit in which two codes differ.
#[inline(always)]
pub(crate) fn shared_steps(differing: u32, mask: u32) -> u32 {
    mask & !differing & differing.wrapping_sub(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_of_every_length_share_the_steps_below_their_first_difference() {
        let (code, mask) = (0x9D31_F06B_C417_AE58_u64, 0x6B2D_95A6_D34B_5AD9_u64);
        for at in [0, 7, 8] {
            for (length, flipped) in
                (0..=48).flat_map(|length| (0..50).map(move |bit| (length, bit)))
            {
                let bytes =
                    [code, code ^ 1 << flipped, mask].map(|bits| (bits << at).to_le_bytes());
                let cursors =
                    bytes.each_ref().map(|bytes| Cursor::new(Bits::new(bytes).unwrap(), at));
                let first_bits = if at == 8 { ALIGNED_WORD_BITS } else { WORD_BITS };
                let steps = (mask & ((1 << length.min(flipped)) - 1)).count_ones();
                let looped = word_by_word(cursors.each_ref(), length);
                for common in [looped, in_two_words(cursors, length, first_bits)] {
                    assert_eq!((common.steps, common.is_all), (steps, flipped >= length));
                }
            }
        }
    }
}
