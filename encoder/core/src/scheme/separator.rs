//! Labels any network, with or without costs, by cutting it again and again.
//!
//! A shortest path between two nodes of a piece either stays clear of the piece's cut, and then lies
//! in one of the smaller pieces, or passes through it. So a node needs its distances to the cuts above
//! it (Gavoille, Peleg, Pérennes and Raz, 2004). Listed in the cut's order and written as
//! differences, they take O(√n) bits in a planar network (Gawrychowski and Uznański, 2023). Most of
//! them follow from others, and a label keeps only the rest: its *portals*.
//!
//! Any cut gives correct labels, so [`choose`] is free to try several, and [`bound`] says which of
//! them keep the paper's bounds. A query takes time linear in the label, and encoding O(n h²) at
//! worst for h portals in a label.

mod bound;
mod branch;
mod choose;
mod cut;
mod draft;
mod estimate;
mod exits;
mod number;
mod piece;
mod portals;
mod rank;
mod slots;
#[cfg(test)]
mod tests;
mod write;
mod writer;

use rayon::prelude::*;

use super::{Job, Parts, Unfit};
use crate::graph::Graph;
use bound::{MAX_GENUS, Surface, TooManyHandles};
use choose::Effort;
use draft::Draft;
use piece::Piece;
use portals::TooMany;

/// Portals in all labels of a component together. Each takes 12 bytes until the labels are written.
const MAX_PORTALS: u64 = 400_000_000;

/// With fewer nodes, waking the thread pool takes longer than the work.
const PARALLEL_NODES: usize = 256;

/// Up to this many nodes, trying every kind of cut takes a fraction of a second.
const THOROUGH_NODES: usize = 2000;

/// Which cuts the `separator` scheme may take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cuts {
    /// The best of several kinds, within the paper's bounds where those apply.
    #[default]
    Best,
    /// Only those of Gawrychowski and Uznański's Theorems 1 to 3. The network must be planar, or
    /// have a [genus](crate::analyze::Analysis::port_order_genus) of at most 64.
    Paper,
}

pub(super) fn encode(graph: &Graph, job: &Job<'_>) -> Result<Parts, Unfit> {
    let effort = match job.cuts {
        Cuts::Paper => Surface::of(graph).map(|_| Effort::Paper).map_err(too_many_handles)?,
        Cuts::Best if graph.node_count() <= THOROUGH_NODES => Effort::Thorough,
        Cuts::Best => Effort::Quick,
    };
    encode_by(effort, MAX_PORTALS, graph, job)
}

/// Cuts all pieces of one depth at a time. They share nothing, so the threads cannot affect the result.
fn encode_by(effort: Effort, limit: u64, graph: &Graph, job: &Job<'_>) -> Result<Parts, Unfit> {
    let nodes = graph.node_count();
    job.progress.begin("cutting the network", piece::work(nodes));
    let mut done: Vec<Draft> = Vec::with_capacity(nodes);
    let mut pieces = vec![Piece::whole(graph)];
    let mut portals = 0;
    while !pieces.is_empty() {
        let room_per_node = limit.saturating_sub(portals) / (nodes - done.len()) as u64;
        let cut = |piece: Piece| piece.cut(effort, room_per_node, job);
        let levels: Vec<_> = if nodes < PARALLEL_NODES {
            pieces.drain(..).map(cut).collect()
        } else {
            pieces.par_drain(..).map(cut).collect()
        };
        for level in levels {
            let level = level.map_err(|TooMany| too_many(limit))?;
            job.beatable(level.address_bytes, level.label_bytes)?;
            portals += level.portals;
            done.extend(level.done);
            pieces.extend(level.pieces);
        }
    }
    done.sort_unstable_by_key(|draft| draft.node);
    Ok(Parts::write(nodes, |node, address, local| {
        done[node].address.write_to(address);
        done[node].local.write_to(local);
    }))
}

fn too_many(limit: u64) -> Unfit {
    Unfit::because(format!(
        "it has no small cuts, so its labels would hold more than the limit of {limit} distances \
         in all; split it into smaller networks"
    ))
}

fn too_many_handles(TooManyHandles { genus }: TooManyHandles) -> Unfit {
    Unfit::because(format!(
        "it is not planar, and the order of its ports puts it on a surface of genus {genus}; the \
         paper's cuts take at most {MAX_GENUS}, so number each node's ports clockwise"
    ))
}
