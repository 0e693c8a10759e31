//! The broadcasts that the emulator itself sends, to learn whom they reach.

use std::collections::BTreeMap;
use std::time::Duration;

use hoplabel_encoder::NodeId;
use hoplabel_encoder::network::End;
use hoplabel_router::wire::{Answer, Frame, Kind, Question};

use super::{Emulator, Power};
use crate::host::{Deframer, framed, wire_time};
use crate::record::table_id;
use crate::{Error, Host};

/// After this long without a frame, a broadcast is over, even on a busy machine.
const QUIET_TIME: Duration = Duration::from_millis(500);

/// Where one broadcast went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spread {
    /// For each node of the table file, how often its router handed it to the application; or `None`
    /// if the node is stopped.
    pub received: Vec<Option<u32>>,
    /// How many frames crossed cables.
    pub frames: usize,
}

/// Counts the broadcasts that enter cables.
#[derive(Default)]
pub(super) struct Tally {
    deframers: BTreeMap<End, Deframer>,
    frames: usize,
}

impl Tally {
    pub fn add(&mut self, from: End, bytes: &[u8]) {
        let count = |frame: Frame<'_>| self.frames += usize::from(frame.kind == Kind::Broadcast);
        self.deframers.entry(from).or_default().feed(bytes, count);
    }
}

impl Emulator<'_> {
    /// Once the network has settled, sends one broadcast from a node. It goes by the nodes' counters,
    /// so no other packets may be under way.
    pub fn broadcast(&mut self, from: NodeId) -> Result<Spread, Error> {
        self.settle()?;
        let before = self.deliveries()?;
        self.panel.tally.replace(Some(Tally::default()));
        let frame = Frame::local(Kind::Broadcast, &[]);
        self.inject(
            from,
            &framed(&Frame { table: table_id(self.table), hop_limit: u32::MAX, ..frame }),
        );
        let counted =
            |this: &Self| this.panel.tally.borrow().as_ref().map_or(0, |tally| tally.frames);
        let frame_time = self.machines.baud().map(|baud| wire_time(Frame::MESSAGE_BYTES, baud));
        let mut frames = None;
        while frames.replace(counted(self)) != frames {
            self.run_for(QUIET_TIME + frame_time.unwrap_or_default())?;
        }
        self.panel.tally.take();
        let both = before.into_iter().zip(self.deliveries()?);
        let received = both.map(|(before, after)| Some(after?.wrapping_sub(before?))).collect();
        Ok(Spread { received, frames: frames.unwrap_or_default() })
    }

    fn deliveries(&mut self) -> Result<Vec<Option<u32>>, Error> {
        let (nodes, timeout) = (self.table.network().nodes(), self.timeout);
        let of_node = |node: NodeId| {
            if self.watches[node].state == Power::Off {
                return Ok(None);
            }
            self.require_host_port(node)?;
            Host::new(self.line(node), timeout).ask_attached(&Question::Counters, |answer| {
                match answer {
                    Answer::Counters(counters) => Some(counters.delivered),
                    _ => None,
                }
            })
        };
        nodes.map(of_node).collect()
    }
}
