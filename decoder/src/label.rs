//! What all schemes share: the tag, components, port numbers, and the call to a label's scheme.
//!
//! ```text
//! header | address | port list, if the header says so | the scheme's local part
//! ```
//!
//! A port list is its length less one and then the ports, each of the header's `port bytes`.

use crate::bits::layout::WORD_BYTES;
use crate::bits::{Bits, low_bits};
use crate::convert::to_usize;
use crate::header::Header;
use crate::step::{Source, Step};
use crate::{Address, Error, Hop, Route, Scheme};

/// What one node stores: a view of bytes, which may be followed by padding.
///
/// # Examples
///
/// ```
/// use hoplabel_decoder::{Address, Hop, Label, Route};
///
/// // In the chain a - b - c, node b reaches a on port 5 and c on port 9.
/// const LABEL_B: &[u8] = b"\x35\x04\x00\x40\xce\xac\x01\x00\x01\x05\x09\x01\x01\x02\x00\x32";
/// const ADDRESS_C: &[u8] = b"\xce\xac\x02\x00";
///
/// # if hoplabel_decoder::Scheme::Table.is_built_in() {
/// let b = Label::new(LABEL_B)?;
/// assert_eq!(b.route(Address::new(ADDRESS_C))?, Route::Via { port: 9, distance: 1 });
/// assert_eq!(b.next_port(b.address())?, Hop::Here);
/// # }
/// # Ok::<(), hoplabel_decoder::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Label<'a> {
    /// All that follows the header. Offsets stand in for more slices, to keep the view small.
    body: &'a [u8],
    /// Where the scheme's local part starts in the scheme's view of `body`.
    local_byte: usize,
    tag: u16,
    header: Header,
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
        if header.address_bytes < WORD_BYTES.saturating_add(component_bytes) {
            return Err(Error::Malformed);
        }
        let (address, rest) = split(body, header.address_bytes)?;
        let (_, local) = match (header.port_bytes, rest) {
            (0, _) => (Default::default(), rest),
            (1, &[last, ref rest @ ..]) => split(rest, to_usize(u32::from(last) + 1))?,
            (2, &[low, high, ref rest @ ..]) => {
                split(rest, to_usize(2 * (u32::from(u16::from_le_bytes([low, high])) + 1)))?
            }
            (1 | 2, _) => return Err(Error::Truncated),
            _ => return Err(Error::Malformed),
        };
        let local_byte = body.len().wrapping_sub(local.len()).wrapping_sub(component_bytes);
        let tag = Address::new(address).tag().ok_or(Error::Truncated)?;
        Ok(Self { body, local_byte, tag, header })
    }

    /// The address that other nodes use to reach this one.
    #[inline]
    pub fn address(&self) -> Address<'a> {
        Address::new(self.body.get(..self.header.address_bytes).unwrap_or_default())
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
    // Not inline, so that the schemes are compiled with this crate's `opt-level` and not the caller's.
    pub fn route(&self, to: Address<'_>) -> Result<Route, Error> {
        match self.header.scheme {
            #[cfg(feature = "median")]
            Scheme::Median => self.route_by(to, crate::median::step),
            #[cfg(feature = "product")]
            Scheme::Product => self.route_by(to, crate::product::step),
            #[cfg(feature = "curved")]
            Scheme::Curved => self.route_by(to, crate::curved::step),
            #[cfg(feature = "separator")]
            Scheme::Separator => self.route_by(to, crate::separator::step),
            #[cfg(feature = "voronoi")]
            Scheme::Voronoi => self.route_by(to, crate::voronoi::step),
            #[cfg(feature = "table")]
            Scheme::Table => self.route_by(to, crate::table::step),
            #[cfg(feature = "interval")]
            Scheme::Interval => self.route_by(to, crate::interval::step),
            #[allow(unreachable_patterns, reason = "reachable when a scheme is left out")]
            _ => Err(Error::UnsupportedScheme),
        }
    }

    /// [`route`](Self::route) with one scheme's `step`. Each scheme gets a function of its own, so
    /// that it never pays for the registers and the stack of another.
    #[cfg_attr(not(feature = "compact"), inline(never))]
    fn route_by(
        &self,
        to: Address<'_>,
        step: impl FnOnce(Source<'_>, Bits<'_>) -> Result<Step, Error>,
    ) -> Result<Route, Error> {
        let (mut own, mut to) = (self.body, to.as_bytes());
        if Address::new(Bits::new(to)?.bytes()).tag() != Some(self.tag) {
            return Err(Error::OtherNetwork);
        }
        if self.header.component_bytes != 0 {
            core::hint::cold_path();
            let bytes = self.header.component_bytes;
            if component(own, bytes)? != component(to, bytes)? {
                return Ok(Route::Unreachable);
            }
            // This leaves the scheme's fields where they are in a connected network.
            (own, to) = (split(own, bytes.into())?.1, split(to, bytes.into())?.1);
        }
        let source = Source { bits: Bits::new(own)?, local_byte: self.local_byte };
        Ok(match step(source, Bits::new(to)?)? {
            Step { distance: 0, .. } => Route::Here,
            Step { distance, port_code } => Route::Via { port: self.port(port_code)?, distance },
        })
    }

    #[inline(always)]
    fn port(&self, code: u32) -> Result<u16, Error> {
        let port =
            if self.header.port_bytes == 0 { code.try_into().ok() } else { self.listed_port(code) };
        port.ok_or(Error::Malformed)
    }

    /// Out of line, so that a scheme need not keep the list's place in registers while it works.
    #[inline(never)]
    fn listed_port(&self, code: u32) -> Option<u16> {
        let end = self.local_byte.wrapping_add(self.header.component_bytes.into());
        let list = self.body.get(self.header.address_bytes..end)?;
        // A list opens with its length.
        let index = to_usize(code.checked_add(1)?);
        match self.header.port_bytes {
            1 => list.get(index).copied().map(u16::from),
            _ => list.as_chunks().0.get(index).copied().map(u16::from_le_bytes),
        }
    }
}

/// Whether the label has a port list, and the scheme's local part with any padding.
pub fn local_part<'a>(label: &Label<'a>) -> (bool, &'a [u8]) {
    let start = label.local_byte.wrapping_add(label.header.component_bytes.into());
    (label.header.port_bytes != 0, label.body.get(start..).unwrap_or_default())
}

/// The number of an address's component, which has 1 to 3 bytes.
#[inline(always)]
fn component(address: &[u8], bytes: u8) -> Result<u32, Error> {
    let &[_, _, a, b, c, ..] = address else { return Err(Error::Truncated) };
    Ok(low_bits(u32::from_le_bytes([a, b, c, 0]), 8 * u32::from(bytes)))
}

#[inline(always)]
fn split(bytes: &[u8], at: usize) -> Result<(&[u8], &[u8]), Error> {
    bytes.split_at_checked(at).ok_or(Error::Truncated)
}
