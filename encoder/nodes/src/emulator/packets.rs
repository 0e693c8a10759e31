//! The packets that the emulator itself sends, to learn their paths.

use hoplabel_encoder::NodeId;
use hoplabel_router::wire::Frame;

use super::machines::Pace;
use super::{Emulator, Power};
use crate::error::shown;
use crate::host::Tracer;
use crate::{Error, Journey};

/// How many traces are under way at once: too few to fill a queue.
const WINDOW: usize = 8;
/// How often packets are sent again because a starved machine made a link look dead meanwhile.
const ATTEMPTS: usize = 5;

impl Emulator<'_> {
    /// Once the network has settled, sends a packet for each pair of the table file's nodes, and
    /// gives the paths that the nodes recorded.
    pub fn trace(&mut self, pairs: &[(NodeId, NodeId)]) -> Result<Vec<Journey>, Error> {
        let nodes = pairs.iter().flat_map(|&(from, to)| [from, to]);
        if let Some(node) =
            nodes.max().filter(|node| node.index() >= self.table.network().node_count())
        {
            return Err(Error::Request(format!(
                "{} is not in the table file, so it has no address",
                shown(self.panel.name(node))
            )));
        }
        pairs.iter().try_for_each(|&(from, _)| self.require_host_port(from))?;
        self.settle()?;
        let mut journeys = Vec::with_capacity(pairs.len());
        for window in pairs.chunks(WINDOW) {
            journeys.extend(self.trace_undisturbed(window)?);
        }
        Ok(journeys)
    }

    fn trace_undisturbed(&mut self, pairs: &[(NodeId, NodeId)]) -> Result<Vec<Journey>, Error> {
        // Links that noise or a slow line takes down are part of what is emulated.
        if self.panel.is_noisy() || self.machines.baud().is_some() {
            return self.trace_together(pairs);
        }
        for _ in 0..ATTEMPTS {
            let changes = self.changes;
            let journeys = self.trace_together(pairs)?;
            if self.changes == changes {
                return Ok(journeys);
            }
            self.settle()?;
        }
        Err(Error::Network(
            "links keep going down by themselves: this machine is too busy for so many nodes"
                .into(),
        ))
    }

    fn trace_together(&mut self, pairs: &[(NodeId, NodeId)]) -> Result<Vec<Journey>, Error> {
        let mut tracers = Vec::new();
        for &(from, to) in pairs {
            self.last_trace_id = self.last_trace_id.wrapping_add(1);
            let tracer = Tracer::new(self.last_trace_id, to);
            self.machines.send(from, &tracer.request(self.table));
            tracers.push((from, tracer, self.watches[from].state == Power::Off));
        }
        let mut asked_at = self.machines.elapsed();
        while tracers.iter().any(|(.., is_over)| !is_over)
            && self.machines.elapsed() - asked_at <= self.machines.packet_lifetime()
        {
            self.step(Pace::FREE)?;
            for reply in self.replies.drain(..) {
                let Ok(frame) = postcard::from_bytes::<Frame<'_>>(&reply) else { continue };
                for (from, tracer, is_over) in &mut tracers {
                    let Some(is_whole) = tracer.absorb(self.table, &frame) else { continue };
                    *is_over = is_whole;
                    if !is_whole {
                        self.machines.send(*from, &tracer.request(self.table));
                        asked_at = self.machines.elapsed();
                    }
                }
            }
        }
        Ok(tracers.into_iter().map(|(_, tracer, _)| tracer.journey()).collect())
    }
}
