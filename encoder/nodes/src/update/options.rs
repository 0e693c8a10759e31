//! What a user can choose about an update.

use hoplabel_encoder::NodeId;

/// How to update. The default refuses unless every node can be updated.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct UpdateOptions {
    /// Roles and their nodes in the new table file. With `None`, each node keeps the peers that it
    /// has, and a blank one gets those of the node nearest the host.
    pub peers: Option<Vec<(String, NodeId)>>,
    /// Which node of the new table file the host is attached to. Needed only if all nodes are
    /// blank.
    pub attached: Option<NodeId>,
    /// Go ahead although some nodes cannot be reached, now or by the cables of the new table file.
    pub partial: bool,
    /// Go ahead although some nodes hold neither label set.
    pub any_table: bool,
}
