//! Measures the router.
