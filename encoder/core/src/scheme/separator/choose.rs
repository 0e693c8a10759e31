//! Tries several cuts of a piece, and keeps the one that costs the fewest bits for what it splits off.

use super::bound::{self, Surface};
use super::cut::Cut;
use super::{estimate, rank};
use crate::NodeId;
use crate::graph::Graph;
use crate::graph::cut::{Landmarks, Split, Tour, busiest, distances_from, least_cut};
use crate::graph::planar::cycle_separator;

/// A piece this small is also tried as one cut.
const WHOLE_NODES: usize = 8;

/// From this many nodes on, a level has enough portals to repay a search for a straighter cut.
const LARGE_NODES: usize = 200;

/// Nodes besides the landmarks from which a large piece's cuts are judged.
const INNER_VIEWS: usize = 4;

/// Which cuts are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effort {
    /// The likeliest cuts, and the others only if those are poor.
    Quick,
    /// Every kind of cut, in several directions.
    Thorough,
    /// The paper's alone.
    Paper,
}

/// A cut, and the pieces that it leaves. None has more than 7/8 of the nodes, unless the cut is the
/// paper's.
pub(super) fn best(graph: &Graph, effort: Effort) -> (Cut, Split) {
    within(graph, effort, |surface| surface.weight_limit(graph))
}

/// Like [`best`], for any limit on weight that is no higher in the plane than on other surfaces.
pub(super) fn within(
    graph: &Graph,
    effort: Effort,
    weight_limit: impl Fn(Surface) -> usize,
) -> (Cut, Split) {
    let with_split = |cut: Cut| {
        let split = Split::new(graph, &cut.nodes);
        (cut, split)
    };
    if effort == Effort::Paper {
        let surface = Surface::of(graph).expect("the whole network has few enough handles");
        return with_split(surface.papers_cut(graph));
    }
    if graph.node_count() <= 2 {
        return with_split(tiny(graph));
    }
    let best = winner(graph, effort, usize::MAX).expect("the busiest nodes are a balanced cut");
    let is_scattered = !best.is_ordered && best.cut.nodes.len() > 4 * graph.node_count().isqrt();
    if !is_scattered && best.weight <= weight_limit(Surface::Plane) {
        return (best.cut, best.split);
    }
    match Surface::of(graph) {
        Ok(surface) if best.weight <= weight_limit(surface) => (best.cut, best.split),
        Ok(surface) => match winner(graph, effort, weight_limit(surface)) {
            Some(lighter) => (lighter.cut, lighter.split),
            None => with_split(surface.papers_cut(graph)),
        },
        // A large, scattered cut gains nothing from its order. One ranking of all nodes prunes better.
        Err(_) if is_scattered => {
            let all: Vec<_> = graph.nodes().collect();
            let ranked = rank::by_coverage(graph, &all).into_iter().map(NodeId).collect();
            with_split(Cut { is_ranked: true, ..Cut::set(ranked) })
        }
        Err(_) => (best.cut, best.split),
    }
}

/// The best balanced cut that is the paper's or weighs at most `weight_limit`.
fn winner(graph: &Graph, effort: Effort, weight_limit: usize) -> Option<Candidate> {
    let (nodes, is_thorough) = (graph.node_count(), effort == Effort::Thorough);
    let landmarks = Landmarks::new(graph, if is_thorough { 8 } else { 4 });
    let views = &views(graph, &landmarks);
    let mut contest = Contest { graph, landmarks: &landmarks, views, weight_limit, best: None };

    contest.enter_straight(landmarks.nodes()[1], &views[0]);
    if nodes <= WHOLE_NODES {
        contest.enter(&graph.nodes().collect::<Vec<_>>());
    }
    if is_thorough {
        contest.enter_every_kind();
    } else {
        contest.enter_likely_kinds();
    }
    // The paper's cycle is dear to find, and seldom beats a cut this light.
    let is_light = |best: &Candidate| best.weight <= 4 * nodes.isqrt() + 16;
    if (is_thorough || !contest.best.as_ref().is_some_and(is_light))
        && let Some(cycle) = cycle_separator(graph, 2)
    {
        contest.enter(&cycle);
        contest.judge([(Cut::set(cycle), 0)], true);
    }
    contest.best
}

/// The distances from each landmark. Those lie on the rim, so a large piece adds a few inner nodes.
fn views(graph: &Graph, landmarks: &Landmarks) -> Vec<Vec<u32>> {
    let from = |&node: &NodeId| distances_from(graph, node);
    let mut views = if graph.has_costs() {
        landmarks.nodes().iter().map(from).collect()
    } else {
        landmarks.hops().to_vec()
    };
    if graph.node_count() >= LARGE_NODES {
        let step = graph.node_count() / INNER_VIEWS;
        views.extend((0..INNER_VIEWS).map(|index| from(&NodeId::new(index * step + step / 2))));
    }
    views
}

/// All of a piece of one or two nodes.
fn tiny(graph: &Graph) -> Cut {
    let all: Vec<_> = graph.nodes().collect();
    // With costs, two small indexes are shorter than two positions.
    let tour = Tour::greedy(graph, &all, all[0], 1).filter(|_| !graph.has_costs());
    tour.and_then(|tour| Cut::walk(graph, &tour)).unwrap_or(Cut::set(all))
}

struct Candidate {
    cut: Cut,
    split: Split,
    /// The bits that it takes for each bit that it saves further down.
    score: u64,
    /// As [`bound`] counts it; 0 for the paper's cycle, which needs no check.
    weight: usize,
    /// Whether nodes that follow each other in it are near each other.
    is_ordered: bool,
}

struct Contest<'a> {
    graph: &'a Graph,
    landmarks: &'a Landmarks,
    /// The distances from each landmark, and then from any other nodes.
    views: &'a [Vec<u32>],
    weight_limit: usize,
    best: Option<Candidate>,
}

impl Contest<'_> {
    fn enter_every_kind(&mut self) {
        let graph = self.graph;
        for bisector in self.landmarks.bisectors(graph).iter().take(4) {
            let least = [20, 33, 42].map(|percent| least_cut(graph, &bisector.ends(percent)));
            for cut in bisector.cut(graph).iter().chain(&least) {
                self.enter(cut);
                self.enter_straightened(cut);
            }
        }
        self.enter_busiest();
    }

    fn enter_likely_kinds(&mut self) {
        let graph = self.graph;
        let bisectors = self.landmarks.bisectors(graph);
        if graph.node_count() >= LARGE_NODES {
            for cut in bisectors.iter().take(4).skip(1).filter_map(|bisector| bisector.cut(graph)) {
                self.enter_straightened(&cut);
            }
        }
        if let Some(cut) = bisectors[0].cut(graph) {
            self.enter(&cut);
            self.enter_straightened(&cut);
        }
        for bisector in bisectors.iter().take(2) {
            self.enter(&least_cut(graph, &bisector.ends(37)));
            if self.has_even_walk() {
                return;
            }
        }
        self.enter_busiest();
    }

    /// Whether the best cut so far is a balanced walk with few gaps, which is hard to beat.
    fn has_even_walk(&self) -> bool {
        self.best.as_ref().is_some_and(|Candidate { cut, split, .. }| {
            3 * split.largest() <= 2 * self.graph.node_count()
                && cut.stops.last().is_some_and(|last| 2 * cut.stops.len() > last.position as usize)
        })
    }

    fn enter_busiest(&mut self) {
        self.enter(&busiest(self.graph, self.landmarks, self.graph.node_count() * 3 / 5));
    }

    /// Tries these nodes in an order with short steps, if there is one.
    fn enter(&mut self, nodes: &[NodeId]) {
        let (start, arcs) = (self.landmarks.end_of(nodes), 1000 + 4 * self.graph.arc_count());
        match Tour::greedy(self.graph, nodes, start, arcs) {
            Some(tour) => self.enter_tour(&tour),
            None => {
                let weight = bound::scattered_weight(self.graph, nodes);
                self.judge([(Cut::set(nodes.to_vec()), weight)], false);
            }
        }
    }

    /// Tries a shortest path between the two ends of `cut`. In a planar graph it is a cut as well.
    fn enter_straightened(&mut self, cut: &[NodeId]) {
        if cut.len() > 2 {
            let distances = distances_from(self.graph, self.landmarks.end_of(cut));
            let other_end = cut.iter().copied().max_by_key(|&node| distances[node]);
            self.enter_straight(other_end.expect("a cut has a node"), &distances);
        }
    }

    fn enter_straight(&mut self, from: NodeId, distances: &[u32]) {
        let from_rim = &self.views[..self.landmarks.nodes().len()];
        if let Some(tour) = Tour::straight(self.graph, from, distances, from_rim) {
            self.enter_tour(&tour);
        }
    }

    fn enter_tour(&mut self, tour: &Tour) {
        let set = (Cut::set(tour.stops.clone()), bound::set_weight(tour));
        let walk =
            Cut::walk(self.graph, tour).map(|cut| (cut, bound::walk_weight(self.graph, tour)));
        self.judge([set].into_iter().chain(walk), true);
    }

    /// Takes the cheapest of these forms of one cut, each with its weight, if it beats the best so far.
    fn judge(&mut self, forms: impl IntoIterator<Item = (Cut, usize)>, is_ordered: bool) {
        let forms = forms.into_iter().filter(|&(_, weight)| weight <= self.weight_limit);
        let forms = forms.map(|(cut, weight)| (estimate::bits(&cut, self.views), cut, weight));
        let Some((bits, cut, weight)) = forms.min_by_key(|&(bits, ..)| bits) else { return };
        let nodes = self.graph.node_count();
        let saved = |largest| estimate::bits_to_come(nodes) - estimate::bits_to_come(largest);
        let score = |largest| (bits << 24) / saved(largest);
        let to_beat = self.best.as_ref().map_or(u64::MAX, |best| best.score);
        // Few cuts do better than four equal pieces, so most losers need no search.
        if score((nodes - cut.nodes.len()) / 4) >= to_beat {
            return;
        }
        let split = Split::new(self.graph, &cut.nodes);
        if 8 * split.largest() <= 7 * nodes && score(split.largest()) < to_beat {
            self.best =
                Some(Candidate { score: score(split.largest()), cut, split, weight, is_ordered });
        }
    }
}
