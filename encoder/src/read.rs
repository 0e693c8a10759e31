//! Reads topology files.
