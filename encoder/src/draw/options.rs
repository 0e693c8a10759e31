//! What the caller asks of a picture.

use hoplabel_encoder::NodeId;

/// How much is written into a picture. Every node's name is also its tooltip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Detail {
    /// Only the names along the route.
    Dots,
    /// The names of the nodes, and the ports along the route.
    Names,
    /// The names of the nodes, and the ports at both ends of each cable.
    Ports,
}

/// What a picture shows.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DrawOptions {
    /// Highlight the route that the labels give from the first node to the second.
    pub route: Option<(NodeId, NodeId)>,
    /// `None` for as much as stays readable.
    pub detail: Option<Detail>,
    /// Compute a layout even if the topology file had coordinates.
    pub ignore_coordinates: bool,
}
