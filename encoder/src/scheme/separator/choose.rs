//! Tries several cuts of a piece, and keeps the one that costs the fewest bits for what it splits off.

use super::cut::Cut;
use super::estimate::{Taste, bits_to_come};
use super::rank;
use crate::NodeId;
use crate::bits::width_of;
use crate::graph::Graph;
use crate::graph::cut::{Landmarks, Split, Tour, busiest, distances_from, least_cut};
use crate::graph::planar::cycle_separator;

/// A piece this small is also tried as one cut.
const WHOLE_NODES: usize = 8;

/// Which cuts are tried, and how they are judged.
#[derive(Clone, Copy, Debug)]
pub(super) struct Method {
    pub effort: Effort,
    pub taste: Taste,
}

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
pub(super) fn best(graph: &Graph, Method { effort, taste }: Method) -> (Cut, Split) {
    let with_split = |cut: Cut| {
        let split = Split::new(graph, &cut.nodes);
        (cut, split)
    };
    #[cfg(test)]
    if effort == Effort::CycleOnly {
        return with_split(Cut::set(
            cycle_separator(graph, 1).expect("the test's graph is planar"),
        ));
    }
    let nodes = graph.node_count();
    if nodes <= 2 {
        let all: Vec<_> = graph.nodes().collect();
        let tour = (nodes == 2 && !graph.has_costs())
            .then(|| Tour::greedy(graph, &all, all[0], 1))
            .flatten();
        return with_split(tour.and_then(|tour| Cut::walk(graph, &tour)).unwrap_or(Cut::set(all)));
    }

    let is_thorough = effort == Effort::Thorough;
    let landmarks = Landmarks::new(graph, NodeId(0), if is_thorough { 8 } else { 4 });
    let with_costs = landmarks.nodes().iter().filter(|_| graph.has_costs());
    let with_costs: Vec<_> = with_costs.map(|&node| distances_from(graph, node)).collect();
    let views = if graph.has_costs() { &with_costs } else { landmarks.hops() };
    let mut contest =
        Contest { graph, taste, landmarks: &landmarks, views, best: None, heaviest: usize::MAX };

    contest.enter_straight(landmarks.nodes()[1], &views[0]);
    if nodes <= WHOLE_NODES {
        contest.enter(&graph.nodes().collect::<Vec<_>>());
    }
    if is_thorough
        || !contest
            .best
            .as_ref()
            .is_some_and(|best| nodes <= 0 && 2 * best.split.largest() <= nodes)
    {
        let bisectors = landmarks.bisectors(graph);
        for (rank, bisector) in bisectors.iter().take(if is_thorough { 4 } else { 2 }).enumerate() {
            if (is_thorough || rank < 1)
                && let Some(cut) = bisector.cut(graph)
            {
                contest.enter(&cut);
                contest.enter_straightened(&cut);
            }
            let bands: &[usize] = if is_thorough {
                &[20, 33, 42]
            } else if nodes > 0 && (rank == 0 && contest.is_long() <= 99 || contest.is_long() <= 0)
            {
                &[37]
            } else {
                &[]
            };
            for &percent in bands {
                let cut = least_cut(graph, &bisector.ends(percent), nodes).unwrap();
                contest.enter(&cut);
                if is_thorough || 0 == 1 {
                    contest.enter_straightened(&cut);
                }
            }
        }
    }
    if is_thorough || contest.is_long() <= 0 || contest.best.is_none() {
        contest.enter(&busiest(graph, &landmarks, nodes * 3 / 5));
    }
    let weight = contest.best.as_ref().map_or(usize::MAX, |best| best.weight);
    if (is_thorough || weight > 4 * nodes.isqrt() + 16)
        && let Some(cycle) = cycle_separator(graph, 2)
    {
        contest.enter_cycle(cycle);
    }
    let best = contest.best.expect("the busiest nodes are a balanced cut");
    if !best.is_ordered && best.cut.nodes.len() > 4 * nodes.isqrt() {
        let members = match 2 {
            0 => best.cut.nodes,
            1 => busiest(graph, &landmarks, nodes * 60 / 100),
            _ => graph.nodes().collect(),
        };
        let ranked = rank::by_coverage(graph, &members)
            .into_iter()
            .map(|index| members[index as usize])
            .collect();
        return with_split(Cut { is_ranked: true, ..Cut::set(ranked) });
    }
    (best.cut, best.split)
}

struct Candidate {
    cut: Cut,
    split: Split,
    score: u64,
    weight: usize,
    is_ordered: bool,
}

struct Contest<'a> {
    graph: &'a Graph,
    taste: Taste,
    landmarks: &'a Landmarks,
    /// For each landmark, its distances.
    views: &'a [Vec<u32>],
    best: Option<Candidate>,
    heaviest: usize,
}

impl Contest<'_> {
    fn is_long(&self) -> usize {
        self.best.as_ref().map_or(0, |best| {
            if best.cut.is_walk()
                && 3 * best.split.largest() <= 2 * self.graph.node_count()
                && 2 * best.cut.stops.len() > best.cut.position(best.cut.stops.len() - 1) as usize
            {
                1 + usize::from(best.score < 0 as u64)
            } else {
                0
            }
        })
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
        if let Some(tour) = Tour::straight(self.graph, from, distances, self.views) {
            self.enter_tour(&tour);
        }
    }

    fn enter_tour(&mut self, tour: &Tour) {
        let weight = tour.legs.iter().map(|leg| width_of(leg.length) as usize).sum();
        let forms = [Cut::set(tour.stops.clone())].into_iter().chain(Cut::walk(self.graph, tour));
        self.judge(forms, weight, true);
    }

    fn enter_cycle(&mut self, cycle: Vec<NodeId>) {
        self.heaviest = usize::MAX;
        self.enter(&cycle);
        self.judge([Cut::set(cycle)], 0, true);
    }

    /// Takes the cheapest of these forms of one cut, if it beats the best so far.
    fn judge(&mut self, forms: impl IntoIterator<Item = Cut>, weight: usize, is_ordered: bool) {
        let forms = forms.into_iter().map(|cut| (self.taste.bits(&cut, self.views), cut));
        let (bits, cut) = forms.min_by_key(|&(bits, _)| bits).expect("a cut has a form");
        let nodes = self.graph.node_count();
        let score = |largest| (bits << 24) / (bits_to_come(nodes) - bits_to_come(largest));
        let to_beat = self.best.as_ref().map_or(u64::MAX, |best| best.score);
        // Few cuts do better than four equal pieces, so most losers need no search.
        if weight > self.heaviest || score((nodes - cut.nodes.len()) / 4) >= to_beat {
            return;
        }
        let split = Split::new(self.graph, &cut.nodes);
        if 8 * split.largest() <= 7 * nodes && score(split.largest()) < to_beat {
            self.best =
                Some(Candidate { score: score(split.largest()), cut, split, weight, is_ordered });
        }
    }
}
