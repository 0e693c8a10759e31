//! Why a network cannot be drawn.

/// The most nodes in a picture.
pub const MAX_NODES: usize = 2_000_000;

/// Why there is no picture.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// The network has this many nodes, which is more than [`MAX_NODES`].
    #[error("the network has {0} nodes, and a picture holds at most {MAX_NODES}")]
    TooLarge(usize),
    /// The ends of the route, whose names these are, lie in different components.
    #[error("there is no route from {0:?} to {1:?}: no chain of cables joins them")]
    NoRoute(String, String),
    /// The labels along the route gave no answer.
    #[error("the route cannot be followed: {0}")]
    Labels(#[from] hoplabel_encoder::decoder::Error),
}
