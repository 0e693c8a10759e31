//! Plane embeddings.
