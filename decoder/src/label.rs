//! What all schemes share: the tag, components and port numbers.
//!
//! ```text
//! header | address | port list, if the header says so | the scheme's local part
//! ```
//!
//! A port list is its length less one and then the ports, each of the header's `port bytes`.

use crate::address::layout::TAG_BYTES;
use crate::bits::Bits;
use crate::bits::layout::WORD_BYTES;
use crate::header::Header;
use crate::scheme::{Source, Step};
use crate::{Address, Error, Hop, Route, Scheme};

/// What one node stores: a view of bytes, which may be followed by padding.
#[derive(Clone, Copy, Debug)]
pub struct Label<'a> {
    header: Header,
    tag: u16,
    address: &'a [u8],
    ports: &'a [u8],
    source: Source<'a>,
}

impl<'a> Label<'a> {
    /// Views `bytes` as a label. It reads the header only, in constant time.
    ///
    /// # Errors
    ///
    /// If the bytes are blank or too short, or of a version or scheme that this build lacks.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        let (header, body) = Header::split(bytes)?;
        let component_bytes = usize::from(header.component_bytes);
        if header.address_bytes < WORD_BYTES + component_bytes {
            return Err(Error::Malformed);
        }
        let (address, rest) = split(body, header.address_bytes)?;
        let (ports, local) = match (header.port_bytes, rest) {
            (0, _) => (Default::default(), rest),
            (1, &[last, ref rest @ ..]) => split(rest, usize::from(last) + 1)?,
            (2, &[low, high, ref rest @ ..]) => {
                split(rest, 2 * (usize::from(u16::from_le_bytes([low, high])) + 1))?
            }
            (1 | 2, _) => return Err(Error::Truncated),
            _ => return Err(Error::Malformed),
        };
        let bits = Bits::new(split(body, component_bytes)?.1)?;
        let source = Source { bits, local_byte: bits.bytes().len().wrapping_sub(local.len()) };
        let tag = Address::new(address).tag().ok_or(Error::Truncated)?;
        Ok(Self { header, tag, address, ports, source })
    }

    /// The address that other nodes use to reach this one.
    #[inline]
    pub const fn address(&self) -> Address<'a> {
        Address::new(self.address)
    }

    /// The scheme that made this label.
    #[inline]
    pub const fn scheme(&self) -> Scheme {
        self.header.scheme
    }

    /// The tag that all addresses of this network share.
    #[inline]
    pub const fn tag(&self) -> u16 {
        self.tag
    }

    /// The length of a shortest path to `to`, or `None` if it is in another component.
    ///
    /// # Errors
    ///
    /// As [`route`](Self::route).
    #[inline]
    pub fn distance(&self, to: Address<'_>) -> Result<Option<u32>, Error> {
        self.route(to).map(Route::distance)
    }

    /// The port that starts a shortest path to `to`.
    ///
    /// # Errors
    ///
    /// As [`route`](Self::route).
    #[inline]
    pub fn next_port(&self, to: Address<'_>) -> Result<Hop, Error> {
        self.route(to).map(Route::hop)
    }

    /// The distance to `to` and the next port, for the price of one of them.
    ///
    /// # Errors
    ///
    /// If `to` is of another network, or it or this label is cut off or visibly damaged.
    pub fn route(&self, to: Address<'_>) -> Result<Route, Error> {
        if to.tag().ok_or(Error::Truncated)? != self.tag {
            return Err(Error::OtherNetwork);
        }
        let mut to = to.as_bytes();
        if self.header.component_bytes != 0 {
            if self.component(to)? != self.component(self.address)? {
                return Ok(Route::Unreachable);
            }
            to = split(to, self.header.component_bytes.into())?.1;
        }
        Ok(match self.header.scheme.step(self.source, Bits::new(to)?)? {
            Step { distance: 0, .. } => Route::Here,
            Step { distance, port_code } => Route::Via { port: self.port(port_code)?, distance },
        })
    }

    fn component(&self, address: &[u8]) -> Result<u32, Error> {
        Bits::new(address)?.field(8 * TAG_BYTES as u32, 8 * u32::from(self.header.component_bytes))
    }

    #[inline(always)]
    fn port(&self, code: u32) -> Result<u16, Error> {
        let index = code as usize;
        match self.header.port_bytes {
            0 => u16::try_from(code).ok(),
            1 => self.ports.get(index).copied().map(u16::from),
            _ => self.ports.as_chunks().0.get(index).copied().map(u16::from_le_bytes),
        }
        .ok_or(Error::Malformed)
    }
}

#[inline(always)]
fn split(bytes: &[u8], at: usize) -> Result<(&[u8], &[u8]), Error> {
    bytes.split_at_checked(at).ok_or(Error::Truncated)
}
