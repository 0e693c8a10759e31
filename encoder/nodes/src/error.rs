//! What can go wrong between a table file and a running network.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use hoplabel_encoder::Scheme;
use hoplabel_encoder::network::{BuildError, UnknownNode};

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
    /// No board that was discovered has this name or serial number.
    #[error("none of the {boards} boards in reach has the name or serial number {wanted:?}")]
    #[non_exhaustive]
    UnknownBoard {
        /// The name or serial number.
        wanted: String,
        /// How many boards there are.
        boards: usize,
    },
    /// What the boards report of themselves and their cables makes no network.
    #[error("the boards and their cables make no network")]
    Discovered(#[source] BuildError),
    /// A node cannot do what was asked of it.
    #[error("{} {lack}", shown(node))]
    #[non_exhaustive]
    Unable {
        /// The node's name.
        node: String,
        /// What it would need.
        lack: Lack,
    },
    /// The destination is in another component than the attached node.
    #[error("no path leads from {}, the attached node, to {}", shown(from), shown(to))]
    #[non_exhaustive]
    NoPath {
        /// The attached node's name.
        from: String,
        /// The destination's name.
        to: String,
    },
    /// A payload does not fit in a frame.
    #[error("{bytes} bytes are too many for one packet, which holds {most}")]
    #[non_exhaustive]
    TooLong {
        /// The payload's length.
        bytes: usize,
        /// The longest that fits.
        most: usize,
    },
    /// An emulator cannot model the cables or the flash as asked.
    #[error(transparent)]
    Model(#[from] ModelError),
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

/// Why a node is [unable](Error::Unable).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Lack {
    /// Its firmware was built without the router's Cargo feature of this name.
    #[error("has a firmware without the feature `{0}`")]
    Feature(&'static str),
    /// Its firmware is too small or too old to blink when it is asked to.
    #[error("has a firmware that cannot identify it")]
    Identify,
    /// Its board has no LED.
    #[error("has no status LED")]
    StatusLed,
    /// All its UARTs are ports.
    #[error("was built with no host port, which this needs")]
    HostPort,
}

/// What is wrong with a baud rate, a noise rate or an erase time for an emulator.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// Only the native emulator has them.
    #[error("a baud rate, noise and an erase time are not emulated under QEMU")]
    UnderQemu,
    /// The baud rate is 0.
    #[error("a baud rate must be above 0")]
    ZeroBaud,
    /// This is no share of the bytes.
    #[error("a noise rate is from 0 to 1, and {0} is not")]
    NoiseRate(f64),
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

    pub(crate) fn unable(node: &str, lack: Lack) -> Self {
        Self::Unable { node: node.to_owned(), lack }
    }

    /// For `map_err`: names what an I/O error is about.
    pub(crate) fn io<E: Into<io::Error>>(what: impl Display) -> impl FnOnce(E) -> Self {
        move |source| Self::Io { what: what.to_string(), source: source.into() }
    }

    pub(crate) fn file(path: &Path, problem: impl Display) -> Self {
        Self::File { path: path.to_owned(), problem: problem.to_string() }
    }
}

/// A name as it is, unless it could break the line or steer a terminal.
pub(crate) fn shown(name: &str) -> String {
    if name.contains(char::is_control) { format!("{name:?}") } else { name.to_owned() }
}
