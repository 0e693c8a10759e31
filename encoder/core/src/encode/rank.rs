//! How `auto` compares labels: by their grade, and within a grade by their price.

use super::{EncodeOptions, Figures, Prefer};
use crate::Scheme;

/// The longest address of [`Grade::First`] labels, when speed is preferred.
const SHORT_ADDRESS_BYTES: usize = 16;
/// Their dearest query.
const QUICK_INSTRUCTIONS: u32 = 400;

/// The bytes of label that one byte of address is worth. Every packet carries it twice, over every
/// hop, while a label only sits in flash.
const ADDRESS_WEIGHT: usize = 32;
/// A query up to this is lost in the work of forwarding a frame, and is not priced.
const FREE_INSTRUCTIONS: u32 = 250;
/// The further instructions that one byte of label is worth.
const INSTRUCTIONS_PER_BYTE: u32 = 2;

/// Labels of a better grade win at any price.
///
/// | grade | [`Prefer::Fast`] | [`Prefer::Small`] |
/// | --- | --- | --- |
/// | first | within the budget, with a short address and a quick query | a scheme for a family |
/// | second | within the budget, in constant time | a scheme for any network |
/// | third | all others | `interval`, unless it stands in for `separator` |
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Grade {
    First,
    Second,
    Third,
}

/// The lower of two ranks wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub grade: Grade,
    /// In bytes of label.
    pub price: usize,
}

impl Rank {
    pub fn of(scheme: Scheme, figures: Figures, options: &EncodeOptions) -> Self {
        let Figures { address_bytes, label_bytes, instructions, constant_time } = figures;
        let grade = if options.prefer == Prefer::Small {
            Grade::best_of(scheme, options)
        } else if !constant_time || label_bytes > options.label_budget() {
            Grade::Third
        } else if address_bytes <= SHORT_ADDRESS_BYTES && instructions <= QUICK_INSTRUCTIONS {
            Grade::First
        } else {
            Grade::Second
        };
        let mut price = label_bytes + grade.address_weight(options) * address_bytes;
        if grade.prices_speed(options) {
            let priced = instructions.saturating_sub(FREE_INSTRUCTIONS);
            price += (priced / INSTRUCTIONS_PER_BYTE) as usize;
        }
        Self { grade, price }
    }
}

impl Grade {
    /// The best grade that the scheme's labels can have.
    pub fn best_of(scheme: Scheme, options: &EncodeOptions) -> Self {
        match (options.prefer, scheme) {
            (Prefer::Fast, Scheme::Curved) => Self::Second,
            (Prefer::Fast, Scheme::Separator | Scheme::Voronoi) => Self::Third,
            (Prefer::Fast, _) => Self::First,
            (Prefer::Small, Scheme::Product | Scheme::Median | Scheme::Curved) => Self::First,
            (Prefer::Small, Scheme::Interval) if options.bars(Scheme::Separator).is_none() => {
                Self::Third
            }
            (Prefer::Small, _) => Self::Second,
        }
    }

    /// The price of one byte of address.
    pub fn address_weight(self, options: &EncodeOptions) -> usize {
        if self.prices_speed(options) { ADDRESS_WEIGHT } else { 1 }
    }

    /// Where speed cannot be had or is not asked for, only bytes count.
    fn prices_speed(self, options: &EncodeOptions) -> bool {
        options.prefer == Prefer::Fast && self != Self::Third
    }
}
