//! The answers to a query.

/// What to do with a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Hop {
    /// The packet is for this node.
    Here,
    /// This port starts a shortest path to the destination.
    Port(u16),
    /// The destination is in another component of the network.
    Unreachable,
}

/// The distance and the next port, from one query.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Route {
    /// The destination is this node.
    Here,
    /// The destination is another node of this component.
    Via {
        /// The port that starts a shortest path.
        port: u16,
        /// That path's length, in hops or in scaled cost.
        distance: u32,
    },
    /// The destination is in another component of the network.
    Unreachable,
}

impl Route {
    /// The length of a shortest path, if there is a path.
    #[inline]
    pub const fn distance(self) -> Option<u32> {
        match self {
            Self::Here => Some(0),
            Self::Via { distance, .. } => Some(distance),
            Self::Unreachable => None,
        }
    }

    /// What to do with a packet on this route.
    #[inline]
    pub const fn hop(self) -> Hop {
        match self {
            Self::Here => Hop::Here,
            Self::Via { port, .. } => Hop::Port(port),
            Self::Unreachable => Hop::Unreachable,
        }
    }
}
