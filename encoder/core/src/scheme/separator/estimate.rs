//! Guesses how many bits a cut would add to a label, from the distances of a few viewpoints.
//!
//! The guesses only steer the choice of cut. They are whole numbers, so that every machine makes the
//! same choice.

use super::cut::Cut;
use super::number;
use crate::bits::width_of;

/// What the guesses count in: this many make a bit.
const UNIT: u64 = 16;

/// Bits for a portal's exit, and its share of a run of ports.
const PORT_BITS: u64 = 2;

/// Bits for a level's count, branch and layout.
const LEVEL_BITS: u64 = 10;

/// Of [`UNIT`] nodes of a set, about this many are left as portals after pruning.
const SET_SHARE: u64 = 12;

/// The mean over `views`, each of which holds one node's distances.
pub(super) fn bits(cut: &Cut, views: &[Vec<u32>]) -> u64 {
    let portals: u64 = views.iter().map(|view| portal_bits(cut, view)).sum();
    let position_bits = width_of(cut.position(cut.nodes.len() - 1));
    portals / views.len() as u64 + UNIT * (LEVEL_BITS + u64::from(position_bits))
}

fn portal_bits(cut: &Cut, view: &[u32]) -> u64 {
    let distance = |index: usize| view[cut.nodes[index]];
    let apart = |a: usize, b: usize| cut.position(a).abs_diff(cut.position(b));
    let leads_to = |index: usize, other: usize| {
        other < cut.stops.len()
            && distance(index).checked_sub(distance(other)) == Some(apart(index, other))
    };
    let mut portals = (0..cut.nodes.len())
        .filter(|&index| !leads_to(index, index.wrapping_sub(1)) && !leads_to(index, index + 1));
    let first = portals.next().expect("the nearest cut node is a portal");
    let (mut before, mut bits) = (first, 0);
    for index in portals {
        let (from, to) = (distance(before), distance(index));
        let gap = (apart(before, index) - 1).saturating_sub(from.abs_diff(to));
        bits += number_bits(gap) + number_bits(number::change(from, to)) + PORT_BITS;
        before = index;
    }
    UNIT * u64::from(width_of(distance(first)))
        + bits * if cut.is_walk() { UNIT } else { SET_SHARE }
}

/// About what a number takes in a code whose order suits it.
fn number_bits(value: u32) -> u64 {
    let width = u64::from(width_of(u64::from(value) + 1));
    (2 * width - 1).min(width + 2)
}

/// How the bits still to be written grow with the nodes of a piece: as the fourth root, which lies
/// between the logarithm of a tree and the square root of the worst planar graph.
pub(super) fn bits_to_come(nodes: usize) -> u64 {
    (((nodes as u64 + 1) << 32).isqrt() << 16).isqrt()
}
