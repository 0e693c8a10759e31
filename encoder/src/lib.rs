//! Gives each node of a fixed network a small label, from which it can route along shortest paths.
//!
//! Data flows one way: [`read`] a file or [`generate`] a [`Network`], [`encode`] it into a
//! [`Table`], and put the table's labels on [`nodes`]. Every query goes through the [`decoder`]
//! that the firmware runs. This library prints nothing.
//!
//! ```
//! use hoplabel::decoder::Route;
//! use hoplabel::{EncodeOptions, Silent, encode, generate};
//!
//! let network = generate::network("grid", "10x10", 0)?;
//! let table = encode(network, &EncodeOptions::default(), &Silent)?.table;
//! let (from, to) = (table.network().find("0_0")?, table.network().find("9_0")?);
//! assert_eq!(table.route(from, to)?, Route::Via { port: 1, distance: 9 });
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod analyze;
pub mod draw;
pub mod export;
pub mod generate;
pub mod limits;
pub mod network;
pub mod nodes;
pub mod read;

mod bits;
mod encode;
mod file;
mod graph;
mod progress;
mod query_cost;
mod rng;
mod scheme;
mod table;
mod verify;

#[cfg(test)]
mod testing;

pub use encode::{
    Candidate, Capacity, EncodeError, EncodeOptions, Encoded, Figures, Prefer, Refusal, encode,
};
pub use file::write_whole;
pub use hoplabel_decoder as decoder;
pub use hoplabel_decoder::Scheme;
pub use network::{Network, NodeId};
pub use progress::{Progress, Silent};
pub use table::{Table, TableError};
pub use verify::{Coverage, Mismatch, Verified, verify};
