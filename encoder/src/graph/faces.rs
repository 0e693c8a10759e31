//! Faces of a graph without an embedding.
