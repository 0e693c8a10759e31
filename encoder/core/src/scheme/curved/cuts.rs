//! Alternating cuts.
//!
//! A cut leaves each face by the edge opposite to the one that it came in by. An odd face has two
//! such edges, and the cut takes the left and the right one by turns. Two cuts cross each edge, both
//! halves of a cut are convex, and two nodes are separated by twice as many cuts as they are hops
//! apart.

use std::iter::successors;

use crate::graph::faces::Faces;
use crate::graph::{ArcId, Graph};

/// The side of a cut that the next odd face makes the longer one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Longer {
    Tails,
    Heads,
}

/// The rungs of a cut, from `first` across its face and on to the outside, each with the turn that
/// comes next. All their tails are on one side.
pub(super) fn walk(
    faces: &Faces,
    first: ArcId,
    turn: Longer,
) -> impl Iterator<Item = (ArcId, Longer)> {
    successors(Some((first, turn)), |&(rung, turn)| {
        let (sides, entry) = faces.locate(rung)?;
        let (ahead, next_turn) = match (sides.len() % 2, turn) {
            (0, _) => (sides.len() / 2, turn),
            (_, Longer::Tails) => (sides.len() / 2, Longer::Heads),
            (_, Longer::Heads) => (sides.len() / 2 + 1, Longer::Tails),
        };
        Some((faces.reverse(sides[(entry + ahead) % sides.len()]), next_turn))
    })
}

/// Numbers the cuts in O(m). Gives the two that cross the edge of each arc, and how many there are.
pub(super) fn number(graph: &Graph, faces: &Faces) -> (Vec<[u32; 2]>, usize) {
    const UNNUMBERED: u32 = u32::MAX;
    let (mut cuts, mut count) = (vec![[UNNUMBERED; 2]; graph.arc_count()], 0);
    for arc in (0..graph.arc_count()).map(ArcId::new) {
        for turn in [Longer::Tails, Longer::Heads] {
            if cuts[arc][turn as usize] != UNNUMBERED {
                continue;
            }
            // Walked backward, both the sides and the turns swap, so the same turn names the cut.
            let ways = [arc, faces.reverse(arc)].map(|first| walk(faces, first, turn));
            for (rung, turn) in ways.into_iter().flatten() {
                cuts[rung][turn as usize] = count;
                cuts[faces.reverse(rung)][turn as usize] = count;
            }
            count += 1;
        }
    }
    (cuts, count as usize)
}
