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
//!
//! It gathers three smaller crates, and adds [`draw`] and the command's [`advice`]. A program that needs only labels builds
//! faster with `hoplabel-encoder` alone.

pub mod advice;
pub mod draw;

pub use hoplabel_encoder::{
    Candidate, Capacity, Coverage, Cuts, EncodeError, EncodeOptions, Encoded, Figures, Mismatch,
    Network, NodeId, Prefer, Progress, Refusal, Scheme, Silent, Table, TableError, Verified,
    analyze, check_writable, decoder, encode, export, generate, limits, network, verify,
    write_whole,
};
#[doc(inline)]
pub use hoplabel_formats as read;
#[doc(inline)]
pub use hoplabel_nodes as nodes;
