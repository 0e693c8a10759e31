//! The first two or four bytes of a label. Fields are listed from the lowest bit.
//!
//! ```text
//! short:  scheme: 4 | 0 | version: 3 | address bytes: 8
//! long:   scheme: 4 | 1 | version: 3 | address bytes: 20 | component bytes: 2 | port bytes: 2
//! ```
//!
//! The short form stands for a connected network and a node without a port list.

use crate::bits::low_bits;
use crate::convert::{to_u8, to_usize};
use crate::{Error, Scheme};
use layout::*;

/// The version of the label format that this crate reads.
pub const FORMAT_VERSION: u8 = 1;

/// What the encoder shares.
pub mod layout {
    /// Width of the scheme's number, at bit 0.
    pub const SCHEME_BITS: u32 = 4;
    /// Set in the long form.
    pub const LONG_FORM: u32 = 1 << 4;
    /// Where the format version starts. It ends with the first byte.
    pub const VERSION_AT: u32 = 5;
    /// Where the length of the address starts.
    pub const ADDRESS_BYTES_AT: u32 = 8;
    /// Where the length of the component's number starts.
    pub const COMPONENT_BYTES_AT: u32 = 28;
    /// Where the length of an entry in the port list starts.
    pub const PORT_BYTES_AT: u32 = 30;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Header {
    pub scheme: Scheme,
    pub address_bytes: usize,
    /// Bytes of the component's number in every address.
    pub component_bytes: u8,
    /// Bytes of each entry in the port list, or 0 if there is no list.
    pub port_bytes: u8,
}

impl Header {
    /// The header, and the bytes after it.
    #[inline]
    pub fn split(label: &[u8]) -> Result<(Self, &[u8]), Error> {
        let &first = label.first().ok_or(Error::Truncated)?;
        if first >> VERSION_AT != FORMAT_VERSION {
            return Err(Error::UnknownVersion);
        }
        let (word, body) = match *label {
            [a, b, ref body @ ..] if u32::from(a) & LONG_FORM == 0 => ([a, b, 0, 0], body),
            [a, b, c, d, ref body @ ..] => ([a, b, c, d], body),
            _ => return Err(Error::Truncated),
        };
        let word = u32::from_le_bytes(word);
        let between = |start: u32, end: u32| low_bits(word >> start, end - start);
        let header = Self {
            scheme: Scheme::from_number(between(0, SCHEME_BITS))?,
            address_bytes: to_usize(between(ADDRESS_BYTES_AT, COMPONENT_BYTES_AT)),
            component_bytes: to_u8(between(COMPONENT_BYTES_AT, PORT_BYTES_AT)),
            port_bytes: to_u8(between(PORT_BYTES_AT, u32::BITS)),
        };
        Ok((header, body))
    }
}
