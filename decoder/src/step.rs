//! What each scheme's `step` function is given, and what it answers.
//!
//! `step(source, to)` finds the first step from a source toward an address in the same component.

use crate::Error;
use crate::bits::Bits;
use crate::convert::to_u32;
use crate::cursor::Cursor;

/// The bit at which a scheme's fields start, in the source's bits and the destination's alike.
/// The bits before it are the end of the tag and component, kept so that no view is under a word.
pub(crate) const ADDRESS_START: u32 = 16;

/// What a scheme sees of the source's label.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source<'a> {
    /// The source's own address, from [`ADDRESS_START`], and all that follows it in the label.
    pub bits: Bits<'a>,
    /// The byte of `bits` at which the scheme's local part starts.
    pub local_byte: usize,
}

impl<'a> Source<'a> {
    /// The scheme's local part, and any padding.
    #[inline(always)]
    pub fn local(self) -> Result<&'a [u8], Error> {
        self.bits.bytes().get(self.local_byte..).ok_or(Error::Truncated)
    }

    /// The source's address fields, for a scheme whose local part has two bytes or more. The check
    /// lets the compiler drop a longer one from the first load.
    #[inline(always)]
    pub fn address(self) -> Result<Cursor<'a>, Error> {
        self.bits.require(ADDRESS_START + u32::BITS).map(|()| Cursor::new(self.bits, ADDRESS_START))
    }

    /// The bit of `bits` at which the scheme's local part starts.
    #[inline(always)]
    pub fn local_start(self) -> u32 {
        to_u32(self.local_byte).wrapping_mul(8)
    }
}

/// A scheme's answer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// 0 if the destination is the source, and the port then means nothing.
    pub distance: u32,
    /// An index into the label's port list, or the port itself where there is no list.
    pub port_code: u32,
}

impl Step {
    pub const HERE: Self = Self { distance: 0, port_code: 0 };
}
