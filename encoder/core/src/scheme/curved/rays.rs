//! Measures the nodes of a split piece against the rays between its cones.
//!
//! The ray of a cone is the alternating cut that starts at its spoke and separates it from the cone
//! before. Its near bank holds the median, and its far bank the cone. A shortest path that avoids the
//! median passes through at most three cones, so a ray concerns two cones on each bank, and each
//! node is searched for a constant number of rays.

use super::cones::Split;
use super::cuts::{self, Longer};
use super::shortcuts::{Bank, Profile, Shortcut, Stretch};
use crate::NodeId;
use crate::graph::faces::Faces;
use crate::graph::traversal::breadth_first;
use crate::graph::{ArcId, Graph};

/// The index of a cone's own ray among its two.
const OWN_RAY: u8 = 0;
/// The index of the ray of the cone after it.
const NEXT_RAY: u8 = 1;

/// What the labels of a piece say about its rays.
pub(super) struct Survey {
    /// For each node of the piece, where it projects onto the two rays of its cone.
    pub stretches: Vec<[Stretch; 2]>,
    pub shortcuts: Vec<Shortcut>,
    /// For each node of the piece, the port that starts a shortest path to the median.
    pub inward_ports: Vec<u16>,
}

pub(super) struct Surveyor<'a> {
    graph: &'a Graph,
    faces: &'a Faces,
    /// Covers the far bank, from the end of the spoke.
    from_apex: Flood,
    from_any_rung: Flood,
    from_last_rung: Flood,
    survey: Survey,
}

impl<'a> Surveyor<'a> {
    pub fn new(graph: &'a Graph, faces: &'a Faces) -> Self {
        let nodes = graph.node_count();
        let [from_apex, from_any_rung, from_last_rung] = [(); 3].map(|()| Flood::new(nodes));
        let survey = Survey {
            stretches: vec![Default::default(); nodes],
            shortcuts: Vec::new(),
            inward_ports: vec![0; nodes],
        };
        Self { graph, faces, from_apex, from_any_rung, from_last_rung, survey }
    }

    pub fn survey(&mut self, split: &Split) -> &Survey {
        self.survey.shortcuts.clear();
        for &node in (0..split.cones.len()).flat_map(|cone| split.members(cone)) {
            self.survey.stretches[node] = Default::default();
            let inward = self.faces.reverse(split.place(node).entry);
            self.survey.inward_ports[node] = self.graph.port(inward);
        }
        for (index, cone) in split.cones.iter().enumerate() {
            let Some(before) = cone.before else { continue };
            let rungs = self.rungs(split, cone.spoke);
            if rungs.len() > 1 {
                self.survey_far_bank(split, &rungs, index, before);
                self.survey_near_bank(split, &rungs, index, before);
            }
        }
        &self.survey
    }

    /// The ray's rungs within the piece, from the near bank to the far one. The first is the spoke.
    fn rungs(&self, split: &Split, spoke: ArcId) -> Vec<ArcId> {
        let inside = |&rung: &ArcId| {
            let ends = [rung, self.faces.reverse(rung)].map(|arc| self.graph.head(arc));
            rung == spoke || ends.iter().all(|&end| split.cone_of(end).is_some())
        };
        let cut = cuts::walk(self.faces, spoke, Longer::Tails);
        cut.map(|(rung, _)| rung).take_while(inside).collect()
    }

    fn survey_far_bank(&mut self, split: &Split, rungs: &[ArcId], cone: usize, before: usize) {
        let Self { graph, faces, from_apex, from_any_rung, from_last_rung, survey } = self;
        let cones = [Some(cone), split.cones[cone].after];
        // Of the cone after, only the nodes that are no nearer to the median than to the apex.
        from_apex.run(graph, [graph.head(rungs[0])], |node, distance| {
            is_in(split, node, cones) && distance <= split.place(node).depth
        });
        let on_bank = |node, _| from_apex.distance(node).is_some();
        let ends = rungs.iter().map(|&rung| graph.head(rung));
        from_any_rung.run(graph, ends.clone(), on_bank);
        from_last_rung.run(graph, ends.rev().take(1), on_bank);

        let crossings = rungs.iter().map(|&rung| faces.reverse(rung));
        let bank = Bank::new(graph, faces, split, crossings, (before, NEXT_RAY));
        let profile = |node| {
            let via_first = 1 + from_apex.distance(node)?;
            let (nearest, last) = (from_any_rung.distance(node)?, from_last_rung.distance(node)?);
            Some(bank.profile(via_first, nearest, last))
        };
        survey.note(split, &bank, (cone, OWN_RAY), from_apex.order.iter().copied(), profile);
    }

    /// Must follow the survey of the same ray's far bank.
    fn survey_near_bank(&mut self, split: &Split, rungs: &[ArcId], cone: usize, before: usize) {
        let Self { graph, faces, from_apex, from_any_rung, from_last_rung, survey } = self;
        let cones = [Some(before), split.cones[before].before];
        let on_bank = |node| is_in(split, node, cones) && from_apex.distance(node).is_none();
        // The median is left out, or each of its rays would scan all of its arcs.
        let ends = rungs[1..].iter().map(|&rung| graph.head(faces.reverse(rung)));
        from_any_rung.run(graph, ends.clone(), |node, _| on_bank(node));
        from_last_rung.run(graph, ends.rev().take(1), |node, _| on_bank(node));

        let bank = Bank::new(graph, faces, split, rungs.iter().copied(), (cone, OWN_RAY));
        let profile = |node| {
            let (nearest, last) = (from_any_rung.distance(node)?, from_last_rung.distance(node)?);
            let depth = split.place(node).depth;
            Some(bank.profile(depth, nearest.min(depth), last.min(depth + bank.length())))
        };
        survey.note(split, &bank, (before, NEXT_RAY), from_any_rung.order.iter().copied(), profile);
    }
}

fn is_in(split: &Split, node: NodeId, cones: [Option<usize>; 2]) -> bool {
    split.cone_of(node).is_some_and(|cone| cones.contains(&Some(cone)))
}

impl Survey {
    /// Records the shortcuts of a bank's `nodes`, and the stretches of those in the bordering cone.
    fn note(
        &mut self,
        split: &Split,
        bank: &Bank<'_>,
        (bordering, ray): (usize, u8),
        nodes: impl Iterator<Item = NodeId>,
        profile: impl Fn(NodeId) -> Option<Profile>,
    ) {
        for node in nodes {
            let own = profile(node).expect("a bank is connected");
            if split.cone_of(node) == Some(bordering) {
                self.stretches[node][usize::from(ray)] = own.stretch;
            }
            bank.shortcuts(node, own, &profile, &mut self.shortcuts);
        }
    }
}

/// A breadth-first search from several nodes, within a region. A run costs only what it reaches.
struct Flood {
    distances: Vec<u32>,
    order: Vec<NodeId>,
}

impl Flood {
    const UNSEEN: u32 = u32::MAX;

    fn new(nodes: usize) -> Self {
        Self { distances: vec![Self::UNSEEN; nodes], order: Vec::new() }
    }

    /// Spreads from `sources` to each node that `admits` accepts at its distance.
    fn run(
        &mut self,
        graph: &Graph,
        sources: impl IntoIterator<Item = NodeId>,
        admits: impl Fn(NodeId, u32) -> bool,
    ) {
        let (order, distances) = (&mut self.order, self.distances.as_mut_slice());
        order.drain(..).for_each(|node| distances[node] = Self::UNSEEN);
        for source in sources {
            if std::mem::replace(&mut distances[source], 0) == Self::UNSEEN {
                order.push(source);
            }
        }
        let neighbours = |node| graph.neighbours(node);
        breadth_first(order, neighbours, |node, &next| {
            if distances[next] != Self::UNSEEN {
                return None;
            }
            let distance = distances[node] + 1;
            admits(next, distance).then(|| {
                distances[next] = distance;
                next
            })
        });
    }

    #[inline]
    fn distance(&self, node: NodeId) -> Option<u32> {
        Some(self.distances[node]).filter(|&distance| distance != Self::UNSEEN)
    }
}
