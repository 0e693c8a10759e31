//! Gives each node of a fixed network a small label, from which it can route along shortest paths.
//!
//! Build or [`generate`] a [`Network`], and [`encode`] it into a [`Table`]. Every query goes through
//! the [`decoder`] that the firmware runs. `hoplabel-formats` reads a network from a topology file,
//! and `hoplabel-nodes` puts the labels on nodes. This crate prints nothing.
//!
//! ```
//! use hoplabel_encoder::decoder::Route;
//! use hoplabel_encoder::{EncodeOptions, Silent, encode, generate};
//!
//! let network = generate::network("grid", "10x10", 0)?;
//! let table = encode(network, &EncodeOptions::default(), &Silent)?.table;
//! let (from, to) = (table.network().find("0_0")?, table.network().find("9_0")?);
//! assert_eq!(table.route(from, to)?, Route::Via { port: 1, distance: 9 });
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod analyze;
pub mod export;
pub mod generate;
pub mod limits;
pub mod network;

mod bits;
mod counting_sort;
mod encode;
#[cfg(feature = "save")]
mod file;
mod progress;
mod query_cost;
mod scheme;
mod table;
mod verify;
mod weak_points;

// What the other hoplabel crates of the same release share with this one. No stable API.
#[doc(hidden)]
pub mod graph;
#[doc(hidden)]
pub mod rng;
#[cfg(any(test, feature = "testing"))]
#[doc(hidden)]
pub mod testing;

pub use encode::{
    Candidate, Capacity, EncodeError, EncodeOptions, Encoded, Figures, Prefer, Refusal, encode,
};
#[cfg(feature = "save")]
pub use file::{check_writable, write_whole};
pub use hoplabel_decoder as decoder;
pub use hoplabel_decoder::Scheme;
pub use network::{Network, NodeId};
pub use progress::{Progress, Silent};
pub use scheme::Cuts;
pub use table::{Table, TableError};
pub use verify::{Coverage, Mismatch, Verified, verify};
