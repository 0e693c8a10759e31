//! Puts a packet's path together from the stretches that the nodes record.

use hoplabel_encoder::{NodeId, Table};
use hoplabel_router::wire::{Cause, Frame, Identity, Kind, Trace};

use super::frames::{addressed, framed};
use crate::record::{encoded, node_of};

/// A stretch of this many nodes fits in the shortest frames.
const SHORT_STRETCH_NODES: u32 = 8;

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
    /// Whether a whole stretch has been too long for some node's frames.
    is_cramped: bool,
}

impl Tracer {
    pub fn new(id: u32, to: NodeId) -> Self {
        Self { id, to, journey: Journey::default(), is_cramped: false }
    }

    /// The frame that asks for the next stretch.
    pub fn request(&self, table: &Table) -> Vec<u8> {
        let trace = Trace { id: self.id, skip: self.journey.path.len() as u32, ..Trace::default() };
        let payload = encoded(&trace);
        framed(&Frame {
            hop_limit: self.hop_limit(),
            ..addressed(table, self.to, Kind::Trace, &payload)
        })
    }

    /// Nodes fill a stretch, so it is the hop limit that keeps one short.
    fn hop_limit(&self) -> u32 {
        let known = self.journey.path.len() as u32;
        if self.is_cramped { known + SHORT_STRETCH_NODES - 1 } else { u32::MAX }
    }

    /// If the frame is the reply to the last request, takes it in and says whether the path is whole.
    pub fn absorb(&mut self, table: &Table, frame: &Frame<'_>) -> Option<bool> {
        let (hop_limit, path) = (self.hop_limit(), &mut self.journey.path);
        let trace: Trace = postcard::from_bytes(frame.payload).ok()?;
        if (frame.kind, trace.id, trace.skip as usize) != (Kind::TraceReply, self.id, path.len()) {
            return None;
        }
        if !self.is_cramped && matches!(trace.lost, Some(Cause::Oversized | Cause::TooLargeForNext))
        {
            self.is_cramped = true;
            return Some(false);
        }
        let nodes =
            trace.nodes.iter().map(|&node| node_of(table, Identity { table: frame.table, node }));
        path.extend(nodes.collect::<Option<Vec<_>>>()?);
        let was_stopped = trace.lost == Some(Cause::HopLimit) && trace.passed > hop_limit;
        let is_whole =
            !was_stopped && (path.len() >= trace.passed as usize || !trace.nodes.is_full());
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
