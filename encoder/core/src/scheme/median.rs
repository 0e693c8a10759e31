//! Cube-free median graphs, after Chepoi, Labourel and Ratel, "Distance and routing labeling schemes
//! for cube-free median graphs".
//!
//! The edges and squares at a centroid form its star, and each node belongs to the fiber of the
//! star's node that is nearest to it: a panel behind an edge, or a cone behind a square. A shortest
//! path between two fibers passes the centroid, or follows the boundary of a panel, which is a tree.
//! So a node records where it meets those trees, and the fibers, none above half the size, are split
//! in their turn.
//!
//! Labels take O(log³ n) bits, a query O(1) time, and encoding O(n log n) for the splits and the
//! time to write the labels.

mod label;
mod part;
mod star;

#[cfg(test)]
mod tests;

use std::ops::Range;

use super::{Job, Parts, Unfit};
use crate::graph::Graph;
use crate::graph::theta::{Obstacle, Theta};
use label::{Labels, Level};
use part::Rooter;

/// Nodes that are labelled between two reports of progress.
const REPORT_EVERY: u32 = 1 << 12;

pub(super) fn encode(graph: &Graph, job: &Job<'_>) -> Result<Parts, Unfit> {
    let theta = Theta::of_cube_free(graph)?;
    let (mut vertices, mut rooter) = (part::whole(graph, &theta), Rooter::new(theta.class_count()));
    drop(theta);

    job.progress.begin("splitting at centroids", graph.node_count() as u64);
    let mut labels = Labels::new(graph.node_count());
    // Depth first, so that only the levels above the current part are in memory.
    let mut levels: Vec<Level> = Vec::new();
    let mut waiting = vec![Part { members: 0..vertices.len(), depth: 0, parent: None, start: 0 }];
    while let Some(Part { members, depth, parent, start }) = waiting.pop() {
        let part = &mut vertices[members.clone()];
        let (centroid, own_levels) = if let [only] = *part {
            (only.id, &levels[..depth])
        } else {
            if levels.len() == depth {
                levels.push(Level::default());
            }
            let rooted = rooter.root_at_centroid(part);
            levels[depth].star.survey(rooted);
            levels[depth].star.sort_into_fibers(rooted, part);
            levels[depth].fit(start)?;
            (0, &levels[..=depth])
        };
        let index = labels.add(centroid, own_levels, parent, job)?;
        if (index + 1) % REPORT_EVERY == 0 {
            job.progress.advance(REPORT_EVERY.into());
        }
        if let Some(level) = own_levels.get(depth) {
            waiting.extend(level.star.fibers().map(|fiber| Part {
                members: members.start + fiber.start as usize..members.start + fiber.end as usize,
                depth: depth + 1,
                parent: Some(index),
                start: level.record_end(fiber),
            }));
        }
    }
    drop((vertices, rooter, levels));
    Ok(labels.finish())
}

/// A convex part of the graph that waits to be split.
struct Part {
    members: Range<usize>,
    depth: usize,
    /// The part that it is a fiber of.
    parent: Option<u32>,
    /// The bits of the records that its nodes have so far.
    start: u32,
}

impl From<Obstacle> for Unfit {
    fn from(obstacle: Obstacle) -> Self {
        Self::shown_by(obstacle.reason(), obstacle.nodes)
    }
}
