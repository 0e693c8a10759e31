//! The byte stream between a host and its node.

use std::time::Duration;

use crate::Error;

/// The link between a host and its node.
pub trait Line {
    /// Sends bytes to the node.
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error>;
    /// Gives the bytes that have come from the node. If there are none, it waits a moment for some.
    fn receive(&mut self) -> Result<Vec<u8>, Error>;
    /// The time since some start, on the clock that the nodes go by.
    fn elapsed(&self) -> Duration;

    /// The speed of the line and, for want of better knowledge, of the cables. A host paces its
    /// requests by it.
    fn baud(&self) -> u32 {
        115_200
    }
}
