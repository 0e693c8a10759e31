//! A part of a layout, and its scale.

use hoplabel_encoder::NodeId;

use super::geometry::{Point, Rect};

/// Nodes that are placed together.
pub(super) struct Block {
    pub nodes: Vec<NodeId>,
    pub points: Vec<Point>,
}

/// Scales the points so that the usual distance to the nearest other one is 1, but to no more than
/// one unit across for each of them.
pub(super) fn rescale(points: &mut [Point]) {
    const SAMPLES: usize = 100;
    let nearest = |&from: &Point| {
        let distances = points.iter().map(|&to| (to - from).length());
        distances.filter(|&distance| distance > 0.0).min_by(f64::total_cmp)
    };
    let sample = points.iter().step_by(points.len().div_ceil(SAMPLES));
    let mut gaps: Vec<f64> = sample.filter_map(nearest).collect();
    gaps.sort_by(f64::total_cmp);
    let Some(&usual) = gaps.get(gaps.len() / 2) else { return };
    let bounds = Rect::around(points.iter().copied());
    let unit = usual.max(bounds.longer_side() / points.len() as f64);
    points.iter_mut().for_each(|point| *point = (*point - bounds.min) * (1.0 / unit));
}
