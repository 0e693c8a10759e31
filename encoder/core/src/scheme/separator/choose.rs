//! Tries several cuts of a piece, and keeps the one that costs the fewest bits for what it splits off.

use super::cut::Cut;
use super::{estimate, rank};
use crate::NodeId;
use crate::bits::width_of;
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
    /// The planar separator of the paper alone, as a set in the cycle's order.
    #[cfg(test)]
    CycleOnly,
}

/// A cut that leaves no piece with more than 7/8 of the nodes, and those pieces.
pub(super) fn best(graph: &Graph, effort: Effort) -> (Cut, Split) {
    let with_split = |cut: Cut| {
        let split = Split::new(graph, &cut.nodes);
        (cut, split)
    };
    let nodes = graph.node_count();
    let is_thorough = match effort {
        #[cfg(test)]
        Effort::CycleOnly => return with_split(Cut::set(cycle_separator(graph, 1).unwrap())),
        _ if nodes <= 2 => return with_split(tiny(graph)),
        effort => effort == Effort::Thorough,
    };

    let landmarks = Landmarks::new(graph, if is_thorough { 8 } else { 4 });
    let views = &views(graph, &landmarks);
    let mut contest = Contest { graph, landmarks: &landmarks, views, best: None };

    contest.enter_straight(landmarks.nodes()[1], &views[0]);
    if nodes <= WHOLE_NODES {
        contest.enter(&graph.nodes().collect::<Vec<_>>());
    }
    if is_thorough {
        contest.enter_every_kind();
    } else {
        contest.enter_likely_kinds();
    }
    // The paper's cycle keeps the O(√n) bound wherever no other cut is as light.
    let is_light = |best: &Candidate| best.weight <= 4 * nodes.isqrt() + 16;
    if (is_thorough || !contest.best.as_ref().is_some_and(is_light))
        && let Some(cycle) = cycle_separator(graph, 2)
    {
        contest.enter(&cycle);
        contest.judge([Cut::set(cycle)], 0, true);
    }

    let best = contest.best.expect("the busiest nodes are a balanced cut");
    if best.is_ordered || best.cut.nodes.len() <= 4 * nodes.isqrt() {
        return (best.cut, best.split);
    }
    // A large, scattered cut gains nothing from its order. One ranking of all nodes prunes better.
    let all: Vec<_> = graph.nodes().collect();
    let ranked = rank::by_coverage(graph, &all).into_iter().map(NodeId).collect();
    with_split(Cut { is_ranked: true, ..Cut::set(ranked) })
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
    /// The bits for its differences if no portal were pruned, as the paper counts them.
    weight: usize,
    /// Whether nodes that follow each other in it are near each other.
    is_ordered: bool,
}

struct Contest<'a> {
    graph: &'a Graph,
    landmarks: &'a Landmarks,
    /// The distances from each landmark, and then from any other nodes.
    views: &'a [Vec<u32>],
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
                let weight = nodes.len() * width_of(self.graph.node_count() as u64) as usize;
                self.judge([Cut::set(nodes.to_vec())], weight, false);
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
        let weight = tour.legs.iter().map(|leg| width_of(leg.length) as usize).sum();
        let forms = [Cut::set(tour.stops.clone())].into_iter().chain(Cut::walk(self.graph, tour));
        self.judge(forms, weight, true);
    }

    /// Takes the cheapest of these forms of one cut, if it beats the best so far.
    fn judge(&mut self, forms: impl IntoIterator<Item = Cut>, weight: usize, is_ordered: bool) {
        let forms = forms.into_iter().map(|cut| (estimate::bits(&cut, self.views), cut));
        let (bits, cut) = forms.min_by_key(|&(bits, _)| bits).expect("a cut has a form");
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
