//! The list of schemes.

use crate::Error;
use crate::convert::to_usize;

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
        let scheme = Self::ALL.get(to_usize(number)).copied();
        scheme.filter(|scheme| scheme.is_built_in()).ok_or(Error::UnsupportedScheme)
    }
}

impl core::fmt::Display for Scheme {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.pad(self.name())
    }
}
