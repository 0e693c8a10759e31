//! Labels for (4,4)-, (3,6)- and (6,3)-graphs, after Chepoi, Dragan and Vaxès, "Distance and routing
//! labeling schemes for non-positively curved plane graphs".
//!
//! A median splits a piece of the graph into convex cones of at most half its size, which are split
//! in turn. Between two neighbouring cones runs a ray, the part of an alternating cut that leads
//! away from the median. A node's address says where it projects onto the two rays of its cone. Its
//! local part lists the stretches of nearby rays that it reaches sooner than through the median.
//!
//! Labels take O(log² n) bits whatever the degree, and a query O(1) time. Encoding takes a constant
//! number of searches for each of the at most log₂ n levels.

mod cones;
mod cuts;
mod family;
mod labels;
mod rays;
mod shortcuts;
#[cfg(test)]
mod tests;

use super::{Job, Parts, Unfit};
use crate::NodeId;
use crate::graph::Graph;
use cones::Splitter;
use labels::Labels;
use rays::Surveyor;

/// Whether a connected graph without costs is a (4,4)-, (3,6)- or (6,3)-graph. O(m log degree).
pub(crate) fn applies(graph: &Graph) -> bool {
    family::recognise(graph).is_ok()
}

pub(super) fn encode(graph: &Graph, job: &Job<'_>) -> Result<Parts, Unfit> {
    let (address_bytes, label_bytes) = labels::least_bytes(graph);
    job.beatable(address_bytes, label_bytes)?;
    let faces = family::recognise(graph)?;

    job.progress.begin("splitting into cones", graph.node_count() as u64);
    let mut splitter = Splitter::new(graph, &faces);
    let mut surveyor = Surveyor::new(graph, &faces);
    let mut labels = Labels::new(graph);
    // A node of each piece that waits, and the piece that it was split from.
    let mut waiting = vec![(NodeId(0), None)];
    while let Some((member, parent)) = waiting.pop() {
        let split = splitter.split(member);
        let piece = labels.add(parent, split, surveyor.survey(split))?;
        if job.ceiling.is_some() {
            let (address_bytes, label_bytes) = labels.least_bytes_of(split.median);
            job.beatable(address_bytes, label_bytes)?;
        }
        let mut cones: Vec<_> = split.cones.iter().filter(|cone| cone.size() > 1).collect();
        // Largest first, so that a label long enough to lose against the ceiling comes up early.
        cones.sort_by_key(|cone| cone.size());
        waiting.extend(cones.iter().map(|cone| (graph.head(cone.spoke), Some(piece))));
        job.progress.advance((1 + split.cones.len() - cones.len()) as u64);
    }
    Ok(labels.finish())
}
