//! A router for networks that hoplabel has labelled. It knows no board and never allocates.
//!
//! Every node runs the same firmware and holds its own [record](wire::Record) in flash. A board
//! names its types in a [`Board`], hands its [`Parts`] to [`Router::new`], and calls
//! [`Router::poll`] whenever a link or the clock has moved. Nothing here waits for a link.
//!
//! ```
//! use hoplabel_router::{Board, Router};
//!
//! fn answer_everyone<B: Board>(router: &mut Router<B>, now_ms: u32) {
//!     while router.poll(now_ms) {}
//!     let mut buffer = [0; 256];
//!     while let Ok(Some(packet)) = router.receive(&mut buffer) {
//!         // A packet that cannot be sent is counted, so there is nothing more to do about it.
//!         let _ = router.reply(&packet, packet.payload());
//!     }
//! }
//! ```
//!
//! | feature | adds |
//! | --- | --- |
//! | `wiring` | hello messages between neighbours; a silent or miswired port counts as down; cable tests |
//! | `repair` | detours around a port that is down |
//! | `update` | new records through the network, signed with its key |
//! | `broadcast` | packets to every node |
//! | `confirm` | messages whose arrival is confirmed |
//! | `listen` | a host may take part in place of the application |
//! | `median`, `product`, … | that scheme of the decoder |
//! | `compact` | less flash and stack, for some speed |
//! | `defmt` | a log |
//!
//! All but the last two are on by default.

#![cfg_attr(not(test), no_std)]
// A cast may cut a value short where `usize` has 16 bits.
#![cfg_attr(not(test), deny(clippy::as_conversions))]

mod board;
mod bytes;
#[cfg(feature = "confirm")]
pub mod confirm;
mod inbox;
mod port;
mod router;
mod store;
pub mod wire;

pub use board::{Board, NoPin, Parts};
pub use hoplabel_decoder::Address;
pub use inbox::{BufferTooSmall, Packet};
pub use port::Port;
pub use router::Router;
pub use wire::{Cause, Counters, Fault, LinkErrors, ResetCause};
