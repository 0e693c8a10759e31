//! Tree labels.

/// What the encoder shares.
pub mod layout {}
