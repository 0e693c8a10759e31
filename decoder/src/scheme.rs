//! The list of schemes, and the one function that each of them provides.

use crate::bits::Bits;
use crate::cursor::Cursor;
use crate::{Address, Error, Label, Route};

/// A way to label a network. Its number in a label's header is the enum's discriminant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Scheme {
    /// Cube-free median graphs: trees, grids, square tiles without holes.
    Median = 0,
    /// Products of trees and rings: meshes, hypercubes, tori, hexagonal and triangular tiles.
    Product = 1,
    /// Plane graphs without positive curvature: (4,4)-, (3,6)- and (6,3)-graphs.
    Curved = 2,
    /// Any network, with or without costs, from small labels.
    Separator = 3,
    /// Planar networks, with polylogarithmic queries from large labels.
    Voronoi = 4,
    /// Any network, with or without costs, from a packed routing table.
    Table = 5,
    /// Any network of up to 65,536 nodes, with or without costs, from runs of like destinations.
    Interval = 6,
}

impl Scheme {
    /// Every scheme, whether or not it is built in.
    pub const ALL: &'static [Self] = &[
        Self::Median,
        Self::Product,
        Self::Curved,
        Self::Separator,
        Self::Voronoi,
        Self::Table,
        Self::Interval,
    ];

    /// The name that the command line and the Cargo features use.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Median => "median",
            Self::Product => "product",
            Self::Curved => "curved",
            Self::Separator => "separator",
            Self::Voronoi => "voronoi",
            Self::Table => "table",
            Self::Interval => "interval",
        }
    }

    /// Whether this build of the decoder reads the scheme.
    pub const fn is_built_in(self) -> bool {
        match self {
            Self::Median => cfg!(feature = "median"),
            Self::Product => cfg!(feature = "product"),
            Self::Curved => cfg!(feature = "curved"),
            Self::Separator => cfg!(feature = "separator"),
            Self::Voronoi => cfg!(feature = "voronoi"),
            Self::Table => cfg!(feature = "table"),
            Self::Interval => cfg!(feature = "interval"),
        }
    }

    /// Whether a query takes no longer in a network with more nodes. A `product` query does depend
    /// on the number of factors and on the source's degree.
    pub const fn is_constant_time(self) -> bool {
        !matches!(self, Self::Separator | Self::Voronoi)
    }

    #[inline]
    pub(crate) fn from_number(number: u32) -> Result<Self, Error> {
        let scheme = Self::ALL.get(number as usize).copied();
        scheme.filter(|scheme| scheme.is_built_in()).ok_or(Error::UnsupportedScheme)
    }

    /// Asks a label of this scheme. A scheme's `step` gives the first step from a source toward an
    /// address in the same component.
    #[inline(always)]
    pub(crate) fn route(self, label: &Label<'_>, to: Address<'_>) -> Result<Route, Error> {
        match self {
            #[cfg(feature = "median")]
            Self::Median => label.route_by(to, crate::median::step),
            #[cfg(feature = "product")]
            Self::Product => label.route_by(to, crate::product::step),
            #[cfg(feature = "curved")]
            Self::Curved => label.route_by(to, crate::curved::step),
            #[cfg(feature = "separator")]
            Self::Separator => label.route_by(to, crate::separator::step),
            #[cfg(feature = "voronoi")]
            Self::Voronoi => label.route_by(to, crate::voronoi::step),
            #[cfg(feature = "table")]
            Self::Table => label.route_by(to, crate::table::step),
            #[cfg(feature = "interval")]
            Self::Interval => label.route_by(to, crate::interval::step),
            #[allow(unreachable_patterns, reason = "reachable when a scheme is left out")]
            _ => Err(Error::UnsupportedScheme),
        }
    }
}

impl core::fmt::Display for Scheme {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.pad(self.name())
    }
}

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
        (self.local_byte as u32).wrapping_mul(8)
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
