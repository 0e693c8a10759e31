//! What the recognisers of median graphs and of tilings hand to the maker of trees.

use crate::NodeId;

/// A colour for each edge, from which each tree is made by contracting the edges that do not cross it.
pub(super) struct Colouring {
    pub edges: Vec<(NodeId, NodeId, u8)>,
    pub colours: u8,
    /// An edge crosses every tree but its colour's; otherwise it crosses that one alone.
    pub is_triangles: bool,
}
