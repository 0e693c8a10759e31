//! The few rungs of a ray that matter to a node, and the ports that lead over them.
//!
//! Both borders of a ray are shortest paths from the median, so a border node is known by its depth.
//! Along a border, a node's distance to the rungs falls by one a hop, stays level, and rises again.

use super::cones::Split;
use crate::NodeId;
use crate::graph::faces::Faces;
use crate::graph::{ArcId, Graph};

/// A run of a border, between two depths.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stretch {
    pub start: u32,
    pub end: u32,
}

/// A node's distances to the rungs, on its own bank.
#[derive(Clone, Copy)]
pub(super) struct Profile {
    /// The distance to each rung within the stretch, and the least to any.
    height: u32,
    pub stretch: Stretch,
}

impl Profile {
    fn distance(self, rung: &Rung) -> u32 {
        let Stretch { start, end } = self.stretch;
        self.height + start.saturating_sub(rung.depth) + rung.depth.saturating_sub(end)
    }
}

/// Rungs that `node` crosses at one distance and by one port.
pub(super) struct Shortcut {
    pub node: NodeId,
    /// The median's port to the cone that the rungs lead into.
    pub cone: u16,
    /// Which of that cone's rays they are on.
    pub ray: u8,
    /// The depths of their ends in that cone.
    pub stretch: Stretch,
    /// How much longer the way to the median is over the first of them.
    pub detour: u32,
    pub port: u16,
}

struct Rung {
    /// From this bank to the other.
    crossing: ArcId,
    depth: u32,
    depth_across: u32,
    /// The run of rungs around this one whose two depths differ alike.
    first_alike: usize,
    last_alike: usize,
}

/// A ray as the nodes on one side see it.
pub(super) struct Bank<'a> {
    graph: &'a Graph,
    faces: &'a Faces,
    split: &'a Split,
    rungs: Vec<Rung>,
    /// The cone across the ray, and the index of this ray among its two.
    target: (usize, u8),
}

impl<'a> Bank<'a> {
    pub fn new(
        graph: &'a Graph,
        faces: &'a Faces,
        split: &'a Split,
        crossings: impl Iterator<Item = ArcId>,
        target: (usize, u8),
    ) -> Self {
        let head_depth = |arc| split.place(graph.head(arc)).depth;
        let rung = |crossing| {
            let (depth, depth_across) = (head_depth(faces.reverse(crossing)), head_depth(crossing));
            Rung { crossing, depth, depth_across, first_alike: 0, last_alike: 0 }
        };
        let mut rungs: Vec<_> = crossings.map(rung).collect();
        let mut first = 0;
        for run in rungs.chunk_by_mut(|a, b| a.depth + b.depth_across == b.depth + a.depth_across) {
            let last = first + run.len() - 1;
            run.iter_mut().for_each(|rung| (rung.first_alike, rung.last_alike) = (first, last));
            first = last + 1;
        }
        Self { graph, faces, split, rungs, target }
    }

    /// The depth of the last rung.
    pub fn length(&self) -> u32 {
        self.rungs.last().map_or(0, |rung| rung.depth)
    }

    /// The profile of a node at these distances from the nearest and the last rung. `via_first` is
    /// the length of its way to the median through this bank's end of the spoke.
    pub fn profile(&self, via_first: u32, nearest: u32, last: u32) -> Profile {
        let stretch = Stretch { start: via_first - nearest, end: self.length() + nearest - last };
        Profile { height: nearest, stretch }
    }

    /// Adds the shortcuts of `node`: its ways across that no other, nor the median, makes needless.
    pub fn shortcuts(
        &self,
        node: NodeId,
        own: Profile,
        profile: impl Fn(NodeId) -> Option<Profile>,
        found: &mut Vec<Shortcut>,
    ) {
        let (rungs, depth) = (&self.rungs, self.split.place(node).depth);
        let beats_median = |rung: &Rung| own.distance(rung) + 1 < depth + rung.depth_across;
        let mut add = |first: usize, last: usize, arc| {
            let [start, end] = [first, last].map(|rung| rungs[rung].depth_across);
            found.push(Shortcut {
                node,
                cone: self.graph.port(self.split.cones[self.target.0].spoke),
                ray: self.target.1,
                stretch: Stretch { start, end },
                detour: own.distance(&rungs[first]) + 1 + start - depth,
                port: self.graph.port(arc),
            });
        };

        let first_level = rungs.partition_point(|rung| rung.depth < own.stretch.start);
        let last_level = self.last_within(own.stretch);
        let level = &rungs[first_level..=last_level];
        let mut first = first_level + level.partition_point(|rung| !beats_median(rung));
        while first <= last_level {
            let (arc, reach) = self.toward(node, own, &rungs[first], &profile);
            let last = reach.map_or(first, |stretch| self.last_within(stretch));
            add(first, last, arc);
            first = last + 1;
        }

        // Past the level stretch, a rung is worth going to only if that beats crossing earlier and
        // following the other border. The borders differ by at most one hop, so that leaves the next
        // rung, and the first after it at which their difference changes.
        let outward = |index: usize| Some(rungs.get(index)?.last_alike + 1);
        let inward = |index: usize| rungs[index].first_alike.checked_sub(1);
        let (after, before) = (Some(last_level + 1), first_level.checked_sub(1));
        let sides = [
            (last_level, [after, after.and_then(outward)]),
            (first_level, [before, before.and_then(inward)]),
        ];
        for (mut best, candidates) in sides {
            for index in candidates.into_iter().flatten() {
                let Some(rung) = rungs.get(index) else { break };
                let along = rung.depth_across.abs_diff(rungs[best].depth_across);
                if own.distance(rung) < own.distance(&rungs[best]) + along {
                    best = index;
                    if beats_median(rung) {
                        add(index, index, self.toward(node, own, rung, &profile).0);
                    }
                }
            }
        }
    }

    fn last_within(&self, stretch: Stretch) -> usize {
        self.rungs.partition_point(|rung| rung.depth <= stretch.end) - 1
    }

    /// The first arc of a shortest path from `node` over `rung`. Unless that is the rung itself, it
    /// is the one to the neighbour whose stretch ends last, and comes with that stretch.
    fn toward(
        &self,
        node: NodeId,
        own: Profile,
        rung: &Rung,
        profile: impl Fn(NodeId) -> Option<Profile>,
    ) -> (ArcId, Option<Stretch>) {
        if self.graph.head(self.faces.reverse(rung.crossing)) == node {
            return (rung.crossing, None);
        }
        let nearer = self.graph.arcs(node).filter_map(|arc| {
            let next = profile(self.graph.head(arc))?;
            (next.distance(rung) < own.distance(rung)).then_some((arc, next.stretch))
        });
        let (arc, stretch) =
            nearer.max_by_key(|(_, stretch)| stretch.end).expect("a bank is convex");
        (arc, Some(stretch))
    }
}
