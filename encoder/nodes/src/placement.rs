//! Works out which node of a table file each board is.
//!
//! A board with a record is identified by its node index if the record is from this table file, and
//! otherwise by its name. Any other board, such as a blank one, is the node that the table file
//! puts behind its neighbours' ports, provided that they all agree and no other board is that node.
//! Of two boards that hold one node's record, it is the one whose cables agree with the table file.

use std::cmp::Reverse;

use hoplabel_encoder::network::End;
use hoplabel_encoder::{NodeId, Table};

use crate::record::node_of;
use crate::survey::{Board, Survey};

pub(crate) struct Placement {
    /// For each board.
    nodes: Vec<Option<NodeId>>,
    /// For each node.
    boards: Vec<Option<usize>>,
    /// The boards that say they are a node which another board is, with that node.
    pub doubles: Vec<(usize, NodeId)>,
}

impl Placement {
    /// `earlier` is a label set that some boards may hold. `attached` says which node the first
    /// board is, in case its record does not.
    pub fn new(
        survey: &Survey,
        table: &Table,
        earlier: Option<&Table>,
        attached: Option<NodeId>,
    ) -> Self {
        let mut placement = Self {
            nodes: vec![None; survey.boards.len()],
            boards: vec![None; table.network().node_count()],
            doubles: Vec::new(),
        };
        let by_place = |board: &Board| node_of(table, board.record.ok()?.identity);
        let by_name = |board: &Board| table.network().node(whole_name(board, earlier)?);
        let boards = || survey.boards.iter().enumerate();
        let placed = boards().filter_map(|(index, board)| Some((index, by_place(board)?)));
        let others = boards().filter(|(_, board)| by_place(board).is_none());
        let named = others.filter_map(|(index, board)| Some((index, by_name(board)?)));
        let mut claims: Vec<_> = placed.chain(named).collect();
        let claim = |board: &Board| by_place(board).or_else(|| by_name(board));
        claims.sort_by_cached_key(|&(index, node)| {
            let board = &survey.boards[index];
            let as_planned = board.ports.iter().filter_map(|report| {
                let (heard, here) = (report.heard?, End { node, port: report.port });
                let neighbour = claim(&survey.boards[survey.index_of(heard.serial)?])?;
                let found = End { node: neighbour, port: heard.port };
                (table.network().port(here)?.peer == found).then_some(())
            });
            (Reverse(as_planned.count()), by_place(board).is_none())
        });
        for (index, node) in claims {
            if !placement.assign(index, node) {
                placement.doubles.push((index, node));
            }
        }

        let mut open: Vec<usize> =
            (0..survey.boards.len()).filter(|&index| placement.nodes[index].is_none()).collect();
        if let (Some(0), Some(node)) = (open.first(), attached)
            && placement.assign(0, node)
        {
            open.remove(0);
        }
        // Each board that is identified lets its neighbours be identified.
        loop {
            let before = open.len();
            open.retain(|&index| {
                let node = placement.by_neighbours(&survey.boards[index], survey, table);
                !node.is_some_and(|node| placement.assign(index, node))
            });
            if open.len() == before {
                return placement;
            }
            open.reverse();
        }
    }

    /// Takes each board for the node of that name, whatever record it holds. The names all differ.
    pub fn by_names(names: &[String], table: &Table) -> Self {
        let nodes: Vec<_> = names.iter().map(|name| table.network().node(name)).collect();
        let mut boards = vec![None; table.network().node_count()];
        for (board, node) in nodes.iter().enumerate() {
            node.iter().for_each(|&node| boards[node] = Some(board));
        }
        Self { nodes, boards, doubles: Vec::new() }
    }

    pub fn node_of(&self, board: usize) -> Option<NodeId> {
        self.nodes[board]
    }

    pub fn board_of(&self, node: NodeId) -> Option<usize> {
        self.boards[node]
    }

    /// Says whether the node was still free.
    fn assign(&mut self, board: usize, node: NodeId) -> bool {
        let is_free = self.boards[node].is_none();
        if is_free {
            self.boards[node] = Some(board);
            self.nodes[board] = Some(node);
        }
        is_free
    }

    fn by_neighbours(&self, board: &Board, survey: &Survey, table: &Table) -> Option<NodeId> {
        let mut votes = board.ports.iter().filter_map(|report| {
            let heard = report.heard?;
            let neighbour = self.nodes[survey.index_of(heard.serial)?]?;
            Some(table.network().port(End { node: neighbour, port: heard.port })?.peer.node)
        });
        let first = votes.next()?;
        votes.all(|vote| vote == first).then_some(first)
    }
}

/// The name in a board's record, unless the response may have truncated it and no table file has
/// the full name.
fn whole_name<'a>(board: &'a Board, earlier: Option<&'a Table>) -> Option<&'a str> {
    let identity = board.record.ok()?.identity;
    let known = earlier.and_then(|table| Some(table.network().name(node_of(table, identity)?)));
    known.or(board.has_whole_name().then_some(&board.name))
}
