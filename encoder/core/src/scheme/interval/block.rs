//! A stretch of the order with its anchors, and the runs into which a source's paths cut it.

use std::ops::Range;

use hoplabel_decoder::layout::interval::loadable;

use super::paths::Exits;
use crate::bits::width_of;

pub(super) struct Block {
    /// Its part of the order.
    pub indexes: Range<usize>,
    pub field_bits: u32,
    /// For each term in the decoder's numbering, its value at each place, modulo 2³².
    terms: Vec<Vec<u32>>,
}

/// The places from `start` to the next run's start, which share a `value`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run<T> {
    pub start: u8,
    pub value: T,
}

/// A distance is the constant plus the term's value, modulo 2³².
#[derive(Clone, Copy, Debug)]
pub(super) struct Formula {
    pub term: u32,
    pub constant: u32,
}

impl Block {
    /// `anchors` has, for each anchor, its field at each place.
    pub fn new(indexes: Range<usize>, anchors: Vec<Vec<u32>>) -> Self {
        let field_bits = loadable(width_of(anchors.iter().flatten().copied().max().unwrap_or(0)));
        let mut terms = vec![vec![0; indexes.len()]];
        for fields in anchors {
            let negated = fields.iter().map(|field| field.wrapping_neg()).collect();
            terms.extend([fields, negated]);
        }
        Self { indexes, field_bits, terms }
    }

    /// The fields of the address at `place`.
    pub fn fields(&self, place: usize) -> impl Iterator<Item = u32> {
        self.terms.iter().skip(1).step_by(2).map(move |values| values[place])
    }

    /// The fewest runs that each have an exit toward all of their nodes.
    pub fn port_runs(&self, exits: &[Exits]) -> Vec<Run<Exits>> {
        let mut runs: Vec<Run<Exits>> = Vec::new();
        for (start, &value) in (0..=u8::MAX).zip(&exits[self.indexes.clone()]) {
            if let Some(run) = runs.last_mut()
                && let Some(common) = run.value.common(value)
            {
                run.value = common;
            } else {
                runs.push(Run { start, value });
            }
        }
        runs
    }

    /// The fewest runs that each have a formula for all of their distances, with a term of at most
    /// `term_bits`.
    pub fn distance_runs(&self, distances: &[u32], term_bits: u32) -> Vec<Run<Formula>> {
        let distances = &distances[self.indexes.clone()];
        let (mut runs, mut start) = (Vec::new(), 0);
        while let Some(&first) = distances.get(start) {
            let mut best = Formula { term: 0, constant: first };
            let mut end = start + 1;
            for (term, values) in (0..1 << term_bits).zip(&self.terms) {
                let constant = first.wrapping_sub(values[start]);
                let holds =
                    |&place: &usize| constant.wrapping_add(values[place]) == distances[place];
                // Most terms fail where the best so far did, which one look shows.
                if end < distances.len() && holds(&end) {
                    let reached = start + (start..distances.len()).take_while(holds).count();
                    if reached > end {
                        (best, end) = (Formula { term, constant }, reached);
                    }
                }
            }
            runs.push(Run { start: start as u8, value: best });
            start = end;
        }
        runs
    }
}
