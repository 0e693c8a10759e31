//! A connected part of the network, and its nodes' labels so far.

use hoplabel_decoder::layout::separator::Layout;

use super::choose::{self, Effort};
use super::draft::Draft;
use super::portals::{self, TooMany};
use super::slots::Narrower;
use super::write;
use crate::NodeId;
use crate::bits::width_of;
use crate::graph::Graph;
use crate::graph::search::Search;
use crate::scheme::Job;

pub(super) struct Piece {
    graph: Graph,
    drafts: Vec<Draft>,
    /// How many cut nodes above the piece have a slot.
    slots: usize,
    /// The layout of the level above.
    layout: Layout,
}

/// What cutting a piece gives.
pub(super) struct Level {
    /// The cut's nodes, whose labels are complete.
    pub done: Vec<Draft>,
    pub pieces: Vec<Piece>,
    /// How many portals the level leaves in memory.
    pub portals: u64,
    /// The longest address so far.
    pub address_bytes: usize,
    /// The longest address and local part so far.
    pub label_bytes: usize,
}

impl Piece {
    /// Numbers the nodes outward from a hub, as a split does further down. Neighbours are then
    /// close in memory, and ties between paths all fall the same way, which makes cuts straighter
    /// than the order of the users' names would.
    pub fn whole(graph: &Graph) -> Self {
        let hub = graph.nodes().max_by_key(|&node| graph.degree(node)).expect("a graph has a node");
        let mut search = Search::new(graph);
        let members = search.run(hub).order();
        let mut places = vec![NodeId::default(); members.len()];
        members.iter().zip(graph.nodes()).for_each(|(&node, place)| places[node] = place);
        let drafts = members.iter().map(|&node| Draft::new(graph, node)).collect();
        let graph = graph.induced(members, |node| Some(places[node]));
        Self { graph, drafts, slots: 0, layout: Layout::START }
    }

    /// Adds a level to every label, of at most `room_per_node` portals on average.
    pub fn cut(self, effort: Effort, room_per_node: u64, job: &Job<'_>) -> Result<Level, TooMany> {
        let Self { graph, mut drafts, slots, layout } = self;
        let (cut, split) = choose::best(&graph, effort);
        let room = room_per_node * graph.node_count() as u64;
        let portals = portals::find(&graph, &cut, &mut drafts, slots, room)?;
        let layout = write::level(&graph, &cut, &split, slots, &layout, &mut drafts);

        let address_bytes = drafts.iter().map(|draft| draft.address.bytes()).max().unwrap_or(0);
        let label_bytes = drafts.iter().map(|draft| draft.address.bytes() + draft.local.bytes());
        let label_bytes = label_bytes.max().unwrap_or(0);

        // Pruning by a walk's portals would save few bits, and keeping them would cost most of the
        // memory.
        for draft in &mut drafts {
            if cut.is_walk() {
                draft.portals.truncate(draft.level_start);
            }
            draft.level_start = draft.portals.len();
        }
        let mut take = |&node: &NodeId| std::mem::take(&mut drafts[node]);
        let done = cut.nodes.iter().map(&mut take);
        let done = done.map(|draft| Draft { portals: Vec::new(), ..draft }).collect();
        let mut narrower = Narrower::new(slots + cut.nodes.len());
        let pieces = split.pieces().map(|members| {
            let mut drafts: Vec<_> = members.iter().map(&mut take).collect();
            let slots = narrower.narrow(&mut drafts);
            Self { graph: split.subgraph(&graph, members), drafts, slots, layout }
        });
        let pieces = pieces.collect();
        let work_left: u64 = split.pieces().map(|members| work(members.len())).sum();
        job.progress.advance(work(graph.node_count()) - work_left);
        let portals = if cut.is_walk() { 0 } else { portals };
        Ok(Level { done, pieces, portals, address_bytes, label_bytes })
    }
}

/// Steps of progress for a piece and all below it.
pub(super) fn work(nodes: usize) -> u64 {
    nodes as u64 * u64::from(width_of(nodes as u64)).pow(2)
}
