//! What a scheme is told besides the graph, and how it declines.

use crate::{Cuts, NodeId, Progress};

/// What a scheme is told besides the graph.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub progress: &'a dyn Progress,
    /// What another scheme has reached already: see [`Job::beatable`].
    pub ceiling: Option<Ceiling>,
    /// The most bytes that a whole label may take. A scheme may give up once it sees that it will
    /// pass them, but labels that it does give can still be over the limit.
    pub label_limit: Option<usize>,
    pub cuts: Cuts,
}

/// The price that labels must stay under to win, in bytes of label.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ceiling {
    pub price: usize,
    /// The price of one byte of address.
    pub address_weight: usize,
}

impl<'a> Job<'a> {
    /// With no limit, and nothing to beat.
    pub fn new(progress: &'a dyn Progress) -> Self {
        Self { progress, ceiling: None, label_limit: None, cuts: Cuts::Best }
    }

    /// Gives up if labels of these sizes would lose against the ceiling anyway. Pass lower bounds
    /// on the bytes of the scheme's longest address and of its longest address and local part.
    pub fn beatable(&self, address_bytes: usize, label_bytes: usize) -> Result<(), Unfit> {
        match self.ceiling {
            Some(Ceiling { price, address_weight })
                if address_weight * address_bytes + label_bytes >= price =>
            {
                Err(Unfit::Larger)
            }
            _ => Ok(()),
        }
    }
}

/// Why a scheme gives no labels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Unfit {
    /// The graph is outside the scheme's family or limits.
    Refused {
        /// A clause such as "it has a cycle of odd length". The witness is listed after it.
        reason: String,
        /// A few nodes that show the reason.
        witness: Vec<NodeId>,
    },
    /// The labels would not get under the job's ceiling.
    Larger,
    /// The labels would pass the job's limit.
    OverLimit {
        /// The largest label takes at least about this many bytes.
        bytes: usize,
    },
}

impl Unfit {
    pub fn because(reason: impl Into<String>) -> Self {
        Self::shown_by(reason, [])
    }

    pub fn shown_by(reason: impl Into<String>, witness: impl IntoIterator<Item = NodeId>) -> Self {
        Self::Refused { reason: reason.into(), witness: witness.into_iter().collect() }
    }
}
