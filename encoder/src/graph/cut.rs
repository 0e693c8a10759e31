//! Balanced cuts of any graph.
