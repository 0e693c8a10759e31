//! Why a scheme was passed over, and why a network got no labels.

use std::fmt;

use crate::scheme::Unfit;
use crate::{Mismatch, Network, Scheme};

/// The most nodes that a refusal names.
const WITNESS_NAMES: usize = 12;

/// Why one scheme was not used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The scheme.
    pub scheme: Scheme,
    /// The cause, as a clause for people to read.
    pub reason: String,
    /// The names of nodes that show the cause, such as those of an odd cycle.
    pub witness: Vec<String>,
}

impl Refusal {
    pub(crate) fn new(scheme: Scheme, unfit: Unfit, network: &Network) -> Self {
        let (reason, witness) = match unfit {
            Unfit::Refused { reason, witness } => (reason, witness),
            Unfit::Larger => ("its labels would be no smaller".to_owned(), Vec::new()),
            Unfit::OverLimit { bytes } => {
                (format!("its largest label would take about {bytes} bytes or more"), Vec::new())
            }
        };
        let witness = witness.into_iter().map(|node| network.name(node).to_owned()).collect();
        Self { scheme, reason, witness }
    }

    /// The reason and the first nodes of the witness, for people to read.
    pub fn cause(&self) -> String {
        let mut text = self.reason.clone();
        for (index, name) in self.witness.iter().take(WITNESS_NAMES).enumerate() {
            text += &format!("{}{name:?}", if index == 0 { ": " } else { ", " });
        }
        match self.witness.len().saturating_sub(WITNESS_NAMES) {
            0 => text,
            more => format!("{text} and {more} more"),
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.scheme, self.cause())
    }
}

/// Why a network got no labels.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EncodeError {
    /// No scheme that was allowed applies.
    #[error("no allowed scheme can label this network{}", lines(.0))]
    Refused(Vec<Refusal>),
    /// Labels were made, but the largest is over the limit in every scheme.
    #[error(
        "no labels fit in {limit} bytes; the smallest were {scheme}'s, of up to {smallest} bytes{}",
        lines(.refusals)
    )]
    #[non_exhaustive]
    OverLimit {
        /// The limit that was asked for.
        limit: usize,
        /// The largest label of the scheme that came closest.
        smallest: usize,
        /// That scheme.
        scheme: Scheme,
        /// What became of each scheme.
        refusals: Vec<Refusal>,
    },
    /// A distance does not fit in the decoder's `u32`.
    #[error(
        "the distance from {from:?} to {to:?} is {distance} after scaling, and the limit is {}",
        u32::MAX
    )]
    #[non_exhaustive]
    TooFar {
        /// One node's name.
        from: String,
        /// The other's.
        to: String,
        /// Their distance, in scaled cost.
        distance: u64,
    },
    /// The labels failed the self-check, which is a bug in this library.
    #[error("the labels failed their self-check, which is a bug in hoplabel: {0}")]
    SelfCheck(Mismatch),
}

fn lines(refusals: &[Refusal]) -> String {
    refusals.iter().map(|refusal| format!("\n  {refusal}")).collect()
}
