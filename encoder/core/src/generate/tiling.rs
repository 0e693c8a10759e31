//! Round patches of the flat and hyperbolic tilings {p,q}.

use super::shape::Shape;
use crate::limits::MAX_PORTS;
use crate::rng::Rng;

/// A node, with its neighbours along the patch's rim while it is on it.
#[derive(Clone, Copy)]
struct Corner {
    before: usize,
    after: usize,
    degree: usize,
    on_rim: bool,
}

/// Adds faces around the oldest node of the rim until there are enough nodes.
pub(super) fn patch(size: &[usize], _: &mut Rng) -> Option<Shape> {
    let &[p @ 3..=MAX_PORTS, q @ 3..=MAX_PORTS, wanted] = size else { return None };
    if (p - 2) * (q - 2) < 4 {
        return None;
    }
    let corner = |before, after| Corner { before, after, degree: 2, on_rim: true };
    let mut corners: Vec<_> =
        (0..p).map(|node| corner((node + p - 1) % p, (node + 1) % p)).collect();
    let mut edges: Vec<_> = (0..p).map(|node| (node, (node + 1) % p)).collect();
    let mut oldest = 0;
    while corners.len() < wanted {
        while !corners[oldest].on_rim {
            oldest += 1;
        }
        // A rim node with all q edges lacks only one face, so the new face must run past it.
        let (mut start, mut end, mut shared) = (oldest, corners[oldest].after, 1);
        while corners[start].degree == q {
            corners[start].on_rim = false;
            (start, shared) = (corners[start].before, shared + 1);
        }
        while corners[end].degree == q {
            corners[end].on_rim = false;
            (end, shared) = (corners[end].after, shared + 1);
        }
        corners[start].degree += 1;
        corners[end].degree += 1;
        let mut last = start;
        for _ in shared + 1..p {
            corners[last].after = corners.len();
            edges.push((last, corners.len()));
            corners.push(corner(last, end));
            last = corners.len() - 1;
        }
        (corners[last].after, corners[end].before) = (end, last);
        edges.push((last, end));
    }
    Some(Shape::new(corners.len(), edges))
}
