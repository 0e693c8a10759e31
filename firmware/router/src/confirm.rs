//! Confirmed delivery: messages that arrive once each and in order, or whose sender is told otherwise.
//!
//! A [`Sender`] and a [`Receiver`] know no links and no clock of their own, so a host runs the same two
//! as a [`Router`](crate::Router::send_confirmed) does.
//!
//! ```text
//! sender                     receiver
//!   │ ── Open(nonce) ──────────► │   sets a place aside, with a salt of its own
//!   │ ◄───────── Accept(salt) ── │
//!   │ ── Message 0, 1, 2 … ────► │   takes only the next in order
//!   │ ◄─────────── Arrived(3) ── │
//!   │ ── Close ────────────────► │
//! ```
//!
//! Both ends put something new into the session's number. So after either has restarted, nothing
//! of an earlier session passes for part of a later one, however late it comes.

mod ledger;
mod receiver;
mod sender;
#[cfg(test)]
mod tests;

pub use self::receiver::{Intake, Receiver};
pub use self::sender::{Path, Sender};

/// The number by which a sender knows a message. Numbers wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct MessageId(pub u32);

/// What became of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Outcome {
    /// It is in the receiver's inbox, or has been taken from there.
    Arrived,
    /// It was given up after it had left: the receiver restarted, or fell silent. It may have arrived.
    Unknown,
    /// It was given up before it left, so it has not arrived.
    NotSent,
}

/// A number that is unlike `earlier`, and depends on the time too.
fn fresh(earlier: u32, now_ms: u32) -> u32 {
    (earlier ^ now_ms.rotate_left(16)).wrapping_mul(0x2C92_77B5).wrapping_add(0xAC56_4B05)
}
