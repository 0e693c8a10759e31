//! What can go wrong between a table file and a running network.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use hoplabel_encoder::Scheme;
use hoplabel_encoder::network::UnknownNode;

/// Why nodes could not be provisioned, reached, emulated or updated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused something.
    #[error("{what}")]
    #[non_exhaustive]
    Io {
        /// The file, device or program.
        what: String,
        /// What the operating system said.
        source: io::Error,
    },
    /// A key, firmware or manifest is not what it should be.
    #[error("{}: {problem}", path.display())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it, and what to do.
        problem: String,
    },
    /// A node's firmware cannot hold or use its record.
    #[error("node {node:?}: {problem}")]
    #[non_exhaustive]
    Unfit {
        /// The node's name.
        node: String,
        /// What does not fit.
        problem: String,
        /// What would make it fit, where that is up to the caller. It is not displayed.
        remedy: Option<Remedy>,
    },
    /// An update was not begun, because the network may not be the one that is meant.
    #[error(transparent)]
    Doubt(#[from] Doubt),
    /// A name picks no node.
    #[error(transparent)]
    UnknownNode(#[from] UnknownNode),
    /// What was asked for cannot be done as it was asked.
    #[error("{0}")]
    Request(String),
    /// The nodes did not respond, or responded wrongly.
    #[error("{0}")]
    Network(String),
    /// QEMU or `probe-rs` is missing or has failed.
    #[error("{0}")]
    Tool(String),
    /// The [flag](super::EmulatorOptions::interrupted) that stops an emulator was raised.
    #[error("interrupted")]
    Interrupted,
}

/// What the caller can do about a node that is [unfit](Error::Unfit).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Encode the network again with one of these schemes, which the firmware has.
    OtherScheme(Vec<Scheme>),
    /// Encode the network again within the firmware's [capacity](crate::Firmware::capacity).
    SmallerLabels,
    /// Flash the node again, with the network's key.
    FlashKey,
}

/// Why an [update](crate::UpdatePlan) was not begun.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{problem}; nothing has been changed")]
#[non_exhaustive]
pub struct Doubt {
    /// What was seen.
    pub problem: String,
    /// The option that goes ahead all the same, if there is one.
    pub overruled_by: Option<UpdateOption>,
}

/// One of the [`UpdateOptions`](crate::UpdateOptions).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpdateOption {
    /// [`peers`](crate::UpdateOptions::peers)
    Peers,
    /// [`attached`](crate::UpdateOptions::attached)
    Attached,
    /// [`partial`](crate::UpdateOptions::partial)
    Partial,
    /// [`any_table`](crate::UpdateOptions::any_table)
    AnyTable,
}

impl Error {
    pub(crate) fn unfit(node: &str, problem: impl Display, remedy: Option<Remedy>) -> Self {
        Self::Unfit { node: node.to_owned(), problem: problem.to_string(), remedy }
    }

    /// For `map_err`: names what an I/O error is about.
    pub(crate) fn io<E: Into<io::Error>>(what: impl Display) -> impl FnOnce(E) -> Self {
        move |source| Self::Io { what: what.to_string(), source: source.into() }
    }

    pub(crate) fn file(path: &Path, problem: impl Display) -> Self {
        Self::File { path: path.to_owned(), problem: problem.to_string() }
    }
}
