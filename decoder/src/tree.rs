//! Finds, in constant time, how far down a tree two nodes stay together.
//!
//! A node's *code* has a codeword for each step down from the root, the first in the lowest bits,
//! and no sibling's codeword starts with another's. Its *mask* has a one at the last bit of each
//! step's codeword. The steps that two nodes share are then the ones in the mask below the first
//! bit in which their codes differ.
//!
//! The steps may be the parts of a decomposition, or the light edges between a tree's heavy paths.

use crate::cursor::Cursor;
use layout::*;

/// What the encoder shares.
pub mod layout {
    /// Width of a code's length. A tree of n nodes and depth d needs at most log₂ n + d bits.
    pub const CODE_LENGTH_BITS: u32 = 6;
    /// Width of a number of steps, and of the width of a depth or a port code.
    pub const WIDTH_BITS: u32 = 5;
}

/// Bits of a code that are compared at once. Two such words hold the longest code.
const WORD_BITS: u32 = 24;

/// What two codes have in common.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Common {
    pub steps: u32,
    pub is_all: bool,
}

/// Compares the first `length` bits of two codes, under the mask of the first.
#[inline(always)]
pub(crate) fn common(own: Cursor<'_>, other: Cursor<'_>, mask: Cursor<'_>, length: u32) -> Common {
    let (mut steps, mut done) = (0u32, 0);
    loop {
        let width = WORD_BITS.min(length.wrapping_sub(done));
        let [own, other, mask] = [own, other, mask].map(|cursor| cursor.skip(done).peek(width));
        let differing = own ^ other;
        steps = steps.wrapping_add((mask & !differing & differing.wrapping_sub(1)).count_ones());
        if differing != 0 || done != 0 || length <= WORD_BITS {
            return Common { steps, is_all: differing == 0 };
        }
        done = WORD_BITS;
    }
}

const _: () = assert!(2 * WORD_BITS < 1 << CODE_LENGTH_BITS && WORD_BITS < 1 << WIDTH_BITS);
