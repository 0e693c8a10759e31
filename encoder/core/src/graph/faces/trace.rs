//! Finds the cycles that bound the faces, from the depths of one breadth-first search.
//!
//! Without positive curvature every face is convex and hangs from its deepest node or edge, with
//! both sides climbing straight toward the root. So each node with two parents, and each edge within
//! a level, closes exactly one face, which ends where climbs from its two sides first meet.
//!
//! A climb could spread over a whole region. But faces are traced by depth, so the edges inside that
//! region already have two faces each. Climbing only over the others follows the region's two
//! borders, and a face of k sides costs O(k) steps. Where this fails, the graph is refused at once.

use std::ops::Range;

use crate::NodeId;
use crate::graph::search::Search;
use crate::graph::{ArcId, Graph};
use crate::network::id::index_type;

const ROOT: NodeId = NodeId(0);

index_type! {
    /// An inner face.
    pub(crate) struct Face;
}

/// Why a graph is no (4,4)-, (3,6)- or (6,3)-graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Flaw {
    /// A clause that the witness is listed after.
    pub reason: &'static str,
    pub witness: Vec<NodeId>,
}

/// One cycle for each edge outside a spanning tree, with no edge on more than two.
pub(super) struct Cycles {
    /// The arcs of each cycle in turn.
    pub arcs: Vec<ArcId>,
    pub starts: Vec<u32>,
    /// The cycles on each edge, at the lesser of its arcs.
    pub of_edge: Vec<[Option<Face>; 2]>,
}

pub(super) fn cycles(graph: &Graph, reverse: &[ArcId]) -> Result<Cycles, Flaw> {
    let mut search = Search::new(graph);
    let search = search.run(ROOT);
    let mut tracer = Tracer::new(graph, reverse);
    for level in search.order().chunk_by(|&a, &b| search.distance(a) == search.distance(b)) {
        let depth = search.distance(level[0]);
        let head_depth = |arc| search.distance(graph.head(arc));
        for &node in level {
            let mut up = graph.arcs(node).filter(|&arc| head_depth(arc) < depth);
            tracer.parents[node] = [up.next(), up.next()];
            match (tracer.parents[node], up.next()) {
                ([Some(a), Some(b)], Some(c)) => {
                    let mut witness = vec![ROOT, node];
                    witness.extend([a, b, c].map(|arc| graph.head(arc)));
                    let reason = "shortest paths between two nodes end in three different links";
                    return Err(Flaw { reason, witness });
                }
                ([Some(a), Some(b)], None) => tracer.close_at_node(a, b)?,
                _ => {}
            }
        }
        for &node in level {
            let across = |&arc: &ArcId| head_depth(arc) == depth && arc < reverse[arc];
            graph.arcs(node).filter(across).try_for_each(|arc| tracer.close_at_edge(arc))?;
        }
    }
    Ok(tracer.cycles)
}

struct Tracer<'a> {
    graph: &'a Graph,
    reverse: &'a [ArcId],
    /// The arcs from each node toward the root.
    parents: Vec<[Option<ArcId>; 2]>,
    climbs: [Climb; 2],
    cycles: Cycles,
}

/// The paths toward the root from one side of a face.
#[derive(Default)]
struct Climb {
    /// Each arc taken, and the index of the one before it. The first is the face's own.
    steps: Vec<(ArcId, usize)>,
    /// The steps that reach the highest level so far.
    front: Range<usize>,
}

impl Climb {
    fn restart(&mut self, arc: ArcId) {
        self.steps.clear();
        self.steps.push((arc, 0));
        self.front = 0..1;
    }

    /// The arcs from `step` back to the first.
    fn back_from(&self, step: usize) -> impl Iterator<Item = ArcId> {
        let before = |&step: &usize| (step > 0).then(|| self.steps[step].1);
        std::iter::successors(Some(step), before).map(|step| self.steps[step].0)
    }
}

impl<'a> Tracer<'a> {
    fn new(graph: &'a Graph, reverse: &'a [ArcId]) -> Self {
        let of_edge = vec![[None; 2]; graph.arc_count()];
        let cycles = Cycles { arcs: Vec::new(), starts: vec![0], of_edge };
        let parents = vec![[None; 2]; graph.node_count()];
        Self { graph, reverse, parents, climbs: Default::default(), cycles }
    }

    /// Traces the face between the arcs from a node to its two parents.
    fn close_at_node(&mut self, left: ArcId, right: ArcId) -> Result<(), Flaw> {
        self.climbs[0].restart(left);
        self.climbs[1].restart(right);
        self.close()
    }

    /// Traces the face above an edge within a level.
    fn close_at_edge(&mut self, arc: ArcId) -> Result<(), Flaw> {
        self.climbs[0].restart(arc);
        self.climbs[1].restart(self.reverse[arc]);
        self.climb()?;
        self.close()
    }

    fn close(&mut self) -> Result<(), Flaw> {
        let (left, top, right) = loop {
            match self.meeting() {
                Some(meeting) => break meeting,
                None => self.climb()?,
            }
        };
        let Cycles { arcs, starts, of_edge } = &mut self.cycles;
        let (face, start) = (Face::new(starts.len() - 1), arcs.len());
        arcs.extend(self.climbs[0].back_from(left));
        arcs[start..].reverse();
        arcs.extend(top);
        arcs.extend(self.climbs[1].back_from(right).map(|arc| self.reverse[arc]));
        // Climbs from an edge both start with it.
        if arcs.last() == arcs.get(start) {
            arcs.pop();
        }
        starts.push(arcs.len() as u32);
        for &arc in &arcs[start..] {
            let Some(free) = of_edge[arc.min(self.reverse[arc])].iter_mut().find(|f| f.is_none())
            else {
                let witness = [self.reverse[arc], arc].map(|arc| self.graph.head(arc)).into();
                return Err(Flaw { reason: "a link would be a side of three faces", witness });
            };
            *free = Some(face);
        }
        Ok(())
    }

    /// A step of each climb that end in one node, or else in the ends of an arc.
    fn meeting(&self) -> Option<(usize, Option<ArcId>, usize)> {
        let [left, right] = &self.climbs;
        let pairs = left.front.clone().flat_map(|l| right.front.clone().map(move |r| (l, r)));
        let end = |climb: &Climb, step: usize| self.graph.head(climb.steps[step].0);
        let at_node = pairs.clone().find(|&(l, r)| end(left, l) == end(right, r));
        at_node.map(|(l, r)| (l, None, r)).or_else(|| {
            let linked = |(l, r)| Some((l, Some(self.graph.arc(end(left, l), end(right, r))?), r));
            pairs.clone().find_map(linked)
        })
    }

    /// Takes both climbs one level up, over edges that still lack a face.
    fn climb(&mut self) -> Result<(), Flaw> {
        let graph = self.graph;
        for Climb { steps, front } in &mut self.climbs {
            for step in front.clone() {
                for arc in self.parents[graph.head(steps[step].0)].into_iter().flatten() {
                    let is_open = self.cycles.of_edge[arc.min(self.reverse[arc])][1].is_none();
                    let mut reached = steps[front.end..].iter().map(|&(arc, _)| graph.head(arc));
                    if is_open && reached.all(|node| node != graph.head(arc)) {
                        steps.push((arc, step));
                    }
                }
            }
            *front = front.end..steps.len();
        }
        if self.climbs.iter().all(|climb| (1..=2).contains(&climb.front.len())) {
            return Ok(());
        }
        let [(left, _), (right, _)] = self.climbs.each_ref().map(|climb| climb.steps[0]);
        let mut witness = [left, self.reverse[left], right].map(|arc| graph.head(arc)).to_vec();
        witness.dedup();
        let reason =
            "the shortest cycle through these nodes does not fit between the faces near it";
        Err(Flaw { reason, witness })
    }
}
