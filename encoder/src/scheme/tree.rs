//! Tree labels.
