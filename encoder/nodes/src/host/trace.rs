//! Puts a packet's path together from the stretches that the nodes record.

use hoplabel_encoder::{NodeId, Table};
use hoplabel_router::wire::{Cause, Frame, Identity, Kind, Trace};

use super::frames::packet;
use crate::record::{encoded, node_of};

/// Where a traced packet went, by the nodes' own account.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Journey {
    /// Whether its destination confirmed that it arrived.
    pub delivered: bool,
    /// The nodes that it passed, from its source. Empty if no word of it came back.
    pub path: Vec<NodeId>,
    /// Why the last of those dropped it, if that node said so.
    pub lost: Option<Cause>,
}

/// One trace under way. A path that is too long for one frame takes several packets.
pub(crate) struct Tracer {
    id: u32,
    to: NodeId,
    journey: Journey,
}

impl Tracer {
    pub fn new(id: u32, to: NodeId) -> Self {
        Self { id, to, journey: Journey::default() }
    }

    /// The frame that asks for the next stretch.
    pub fn request(&self, table: &Table) -> Vec<u8> {
        let trace = Trace { id: self.id, skip: self.journey.path.len() as u32, ..Trace::default() };
        packet(table, self.to, Kind::Trace, &encoded(&trace))
    }

    /// If the frame is the reply to the last request, takes it in and says whether the path is whole.
    pub fn absorb(&mut self, table: &Table, frame: &Frame<'_>) -> Option<bool> {
        let path = &mut self.journey.path;
        let trace: Trace = postcard::from_bytes(frame.payload).ok()?;
        if (frame.kind, trace.id, trace.skip as usize) != (Kind::TraceReply, self.id, path.len()) {
            return None;
        }
        let nodes =
            trace.nodes.iter().map(|&node| node_of(table, Identity { table: frame.table, node }));
        path.extend(nodes.collect::<Option<Vec<_>>>()?);
        let is_whole = path.len() >= trace.passed as usize || !trace.nodes.is_full();
        if is_whole {
            self.journey.delivered = trace.lost.is_none() && path.last() == Some(&self.to);
            self.journey.lost = trace.lost;
        }
        Some(is_whole)
    }

    pub fn journey(self) -> Journey {
        self.journey
    }
}
