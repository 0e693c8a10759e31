//! Shortest-path routing from labels, for microcontrollers.
//!
//! A host runs `hoplabel encode` on a network's cable list, and gives each node a [`Label`]. A
//! packet carries its destination's [`Address`]. Those two give the distance and the port to send
//! on, with no routing table and no protocol.
//!
//! ```
//! use hoplabel_decoder::{Address, Error, Hop, Label};
//!
//! fn port_toward(own_buffer: &[u8], destination: &[u8]) -> Result<Option<u16>, Error> {
//!     let me = Label::new(own_buffer)?;
//!     Ok(match me.next_port(Address::new(destination))? {
//!         Hop::Port(port) => Some(port),
//!         Hop::Here | Hop::Unreachable => None,
//!     })
//! }
//!
//! // Blank flash is not mistaken for a label.
//! assert_eq!(port_toward(&[0xFF; 64], &[0; 8]), Err(Error::UnknownVersion));
//! ```
//!
//! # Promises
//!
//! - No allocation, no `unsafe`, and on any bytes at all no panic and no unbounded loop.
//! - Labels and addresses need no alignment, and may be followed by padding.
//! - The answers are the same where `usize` has 16 bits.
//! - An address of another network gives [`Error::OtherNetwork`], unless the two 16-bit tags
//!   happen to be equal.
//!
//! A label has no checksum, so damaged bytes can give a wrong answer. Whatever stores or carries
//! them has to detect damage, as the records and frames of `hoplabel-router` do.
//!
//! # Features
//!
//! Each [`Scheme`] is a feature of its own name, and all are on by default. `defmt` and `serde`
//! derive those crates' traits for the plain types.

#![no_std]
#![deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]
// `usize` may have 16 bits: see `convert`.
#![cfg_attr(not(test), deny(clippy::as_conversions, clippy::arithmetic_side_effects))]
// The schemes share helpers, of which a build with few schemes needs only some.
#![cfg_attr(not(feature = "all-schemes"), allow(dead_code, unused_imports, unused_variables))]

mod address;
mod bits;
mod convert;
mod cursor;
mod error;
mod header;
mod label;
mod route;
mod scheme;
mod step;
mod tree;

#[cfg(feature = "curved")]
mod curved;
#[cfg(feature = "interval")]
mod interval;
#[cfg(feature = "median")]
mod median;
#[cfg(feature = "product")]
mod product;
#[cfg(feature = "separator")]
mod separator;
#[cfg(feature = "table")]
mod table;
#[cfg(feature = "voronoi")]
mod voronoi;

pub use address::Address;
pub use error::Error;
pub use header::FORMAT_VERSION;
pub use label::Label;
pub use route::{Hop, Route};
pub use scheme::Scheme;

/// The format's constants, for the encoder of the same release. No stable API.
#[doc(hidden)]
pub mod layout {
    pub use crate::address::layout as address;
    pub use crate::bits::layout as bits;
    #[cfg(feature = "curved")]
    pub use crate::curved::layout as curved;
    pub use crate::header::layout as header;
    #[cfg(feature = "interval")]
    pub use crate::interval::layout as interval;
    pub use crate::label::local_part;
    #[cfg(feature = "median")]
    pub use crate::median::layout as median;
    #[cfg(feature = "product")]
    pub use crate::product::layout as product;
    #[cfg(feature = "separator")]
    pub use crate::separator::layout as separator;
    #[cfg(feature = "table")]
    pub use crate::table::layout as table;
    pub use crate::tree::layout as tree;
    #[cfg(feature = "voronoi")]
    pub use crate::voronoi::layout as voronoi;
}
