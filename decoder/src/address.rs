//! The part of a label that packets carry.
//!
//! ```text
//! tag: 2 bytes | component: 0 to 3 bytes | the scheme's fields: 2 bytes or more
//! ```
//!
//! An address does not describe itself: the source's label has the scheme and every width.

/// What the encoder shares.
pub mod layout {
    /// Bytes of the network's tag, which opens every address.
    pub const TAG_BYTES: usize = 2;
}

/// A destination, as a packet names it: a view of bytes, which may be followed by padding.
///
/// It is not `PartialEq`, because padding would make equal addresses differ. To learn whether an
/// address is a node's own, ask that node's label for [`Hop::Here`](crate::Hop::Here).
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Address<'a>(&'a [u8]);

impl<'a> Address<'a> {
    /// Views `bytes` as an address. They are checked when a label is asked about them.
    #[inline]
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// The bytes in view. Those from [`Label::address`](crate::Label::address) have no padding.
    #[inline]
    pub const fn as_bytes(&self) -> &'a [u8] {
        self.0
    }

    /// The tag of the network that this address belongs to, or `None` if it is too short for one.
    #[inline]
    pub fn tag(&self) -> Option<u16> {
        self.0.first_chunk().copied().map(u16::from_le_bytes)
    }
}
