//! What can go wrong between a table and a running network.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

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
        /// What does not fit, and what to do.
        problem: String,
    },
    /// A name picks no node.
    #[error(transparent)]
    UnknownNode(#[from] UnknownNode),
    /// What was asked for cannot be done as it was asked.
    #[error("{0}")]
    Request(String),
    /// The nodes did not answer, or not as they should.
    #[error("{0}")]
    Network(String),
    /// QEMU or `probe-rs` is missing or has failed.
    #[error("{0}")]
    Tool(String),
    /// The [flag](super::EmulatorOptions::interrupted) that stops an emulator was raised.
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    /// For `map_err`: names what an I/O error is about.
    pub(crate) fn io<E: Into<io::Error>>(what: impl Display) -> impl FnOnce(E) -> Self {
        move |source| Self::Io { what: what.to_string(), source: source.into() }
    }

    pub(crate) fn file(path: &Path, problem: impl Display) -> Self {
        Self::File { path: path.to_owned(), problem: problem.to_string() }
    }
}
