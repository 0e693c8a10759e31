//! Cuts a long fundamental cycle short with two rings of equal distance from the root.
//!
//! For each level `i`, take the triangles that the fundamental cycle's tip can reach without
//! touching a node above level `i`. They form a disc, whose edge is a simple cycle within level `i`:
//! a ring. The discs are nested and the rings share no node, so there is a short ring not far
//! above the level that halves the weight, and another not far below it. Those two and the
//! stretches of the fundamental cycle between them have `O(√n)` nodes, and cut the plane into four
//! parts. One part, or two that touch, make a balanced disc.

use std::cmp::Reverse;

use super::palm_tree::NONE;
use super::triangulation::{Triangle, Triangulation};

/// One level's disc.
#[derive(Clone, Copy, Default)]
struct Disc {
    weight: u64,
    ring_length: usize,
}

/// The triangles of a disc with a short edge, which has at least `least` weight on either side.
/// The fundamental cycle must have as much, and `least` be at most a third of the whole, rounded up.
/// Gives `None` only where the weight is too small or too lumpy to split.
///
/// `levels` has each node's level, and `inside` marks the triangles within the fundamental cycle.
/// `tip` is the one of them on the link that closes it.
pub(super) fn shorten(
    mesh: &Triangulation,
    levels: &[u32],
    inside: &[bool],
    tip: Triangle,
    weights: &[u32],
    least: u64,
) -> Option<Vec<bool>> {
    let (depths, discs) = nest(mesh, levels, tip, weights);
    let total = discs[0].weight;
    let balanced = |weight: u64| weight.min(total - weight) >= least.max(1);

    let middle = discs.iter().rposition(|disc| 2 * disc.weight >= total)?;
    let detour = |level: &usize| discs[*level].ring_length + 2 * level.abs_diff(middle);
    let upper = (0..=middle).min_by_key(|level| (detour(level), Reverse(*level)))?;
    let lower = (middle + 1..discs.len()).min_by_key(detour)?;

    // This covers the parts above `upper` and below `lower`, if either is heavy enough.
    let ring = (0..discs.len())
        .filter(|&level| balanced(discs[level].weight))
        .min_by_key(|&level| discs[level].ring_length)
        .filter(|&level| discs[level].ring_length <= detour(&upper) + detour(&lower));
    if let Some(level) = ring {
        return Some(depths.iter().map(|&depth| depth as usize >= level).collect());
    }

    let band = upper as u32..lower as u32;
    let part = |enclosed: bool, with_lower_disc: bool| -> Vec<bool> {
        (depths.iter().enumerate())
            .map(|(triangle, depth)| match band.contains(depth) {
                true => inside[triangle] == enclosed,
                false => with_lower_disc && *depth >= band.end,
            })
            .collect()
    };
    // The rest of the band comes last: it is a disc whenever the first two are too light.
    [(true, false), (true, true), (false, false)]
        .into_iter()
        .map(|(enclosed, with_lower_disc)| part(enclosed, with_lower_disc))
        .find(|part| {
            let chosen = weights.iter().zip(part).filter(|(_, chosen)| **chosen);
            balanced(chosen.map(|(&weight, _)| u64::from(weight)).sum())
        })
}

/// The deepest disc that holds each triangle, and the discs from the whole plane to the empty one.
fn nest(
    mesh: &Triangulation,
    levels: &[u32],
    tip: Triangle,
    weights: &[u32],
) -> (Vec<u32>, Vec<Disc>) {
    let top_level = |triangle: Triangle| {
        let corners = mesh.sides(triangle).map(|dart| levels[mesh.head(dart) as usize]);
        corners.into_iter().fold(NONE, u32::min)
    };
    let mut depths = vec![NONE; mesh.triangle_count()];
    let mut discs = vec![Disc::default(); top_level(tip) as usize + 2];
    let (mut weight, mut pending, mut beyond) = (0, vec![tip], Vec::new());
    for level in (0..=top_level(tip)).rev() {
        while let Some(triangle) = pending.pop() {
            if depths[triangle as usize] != NONE {
                continue;
            }
            if top_level(triangle) < level {
                beyond.push(triangle);
                continue;
            }
            depths[triangle as usize] = level;
            weight += u64::from(weights[triangle as usize]);
            pending.extend(mesh.sides(triangle).map(|dart| mesh.triangle(mesh.twin(dart))));
        }
        let ring_length = beyond.len();
        discs[level as usize] = Disc { weight, ring_length };
        std::mem::swap(&mut pending, &mut beyond);
    }
    (depths, discs)
}
