//! Θ-classes of median graphs.
