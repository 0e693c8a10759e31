//! How a node and its links are doing.

use serde::{Deserialize, Serialize};

/// Why a node last started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ResetCause {
    /// It was powered up or reset on purpose, or its board cannot tell.
    #[default]
    Normal,
    /// Its firmware hung, and the watchdog ran out.
    Watchdog,
    /// Its firmware panicked.
    Panic,
    /// Its processor faulted.
    Fault,
    /// Its stack overflowed.
    StackOverflow,
}

/// What has gone wrong on a link, below the frames. The counts wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct LinkErrors {
    /// Framing, parity and noise errors, breaks, and reads and writes that failed.
    pub errors: u32,
    /// The times that bytes were lost because they were not read in time.
    pub overruns: u32,
}
