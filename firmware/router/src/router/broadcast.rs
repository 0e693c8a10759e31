//! Packets for every node, by reverse path forwarding.
//!
//! ```text
//!                         by the port that the label gives toward the source?
//! a broadcast arrives ──┬── no ───► discard it
//!                       └── yes ──► deliver it, and send it on every other port that is up
//! ```
//!
//! Those ports make a tree, so each node takes a broadcast once, and needs no memory of it. The source
//! takes none, and every other node takes it from one cable only, so nothing circulates even where the
//! cables are not as planned. A node misses it if its own way to the source is broken.

use hoplabel_decoder::{Address, Hop};

use super::Router;
use super::forward::{Forwarder, cause_of, increment};
use crate::Board;
use crate::wire::{Cause, Frame, Kind};

impl<B: Board> Router<B> {
    /// Sends `payload` to every node, this one included. Delivery is not acknowledged.
    ///
    /// # Errors
    ///
    /// Why it was dropped before it left this node. A port whose queue is full only counts a drop.
    pub fn broadcast(&mut self, payload: &[u8]) -> Result<(), Cause> {
        Forwarder::send(&self.store, &mut self.outlets, Kind::Broadcast, None, &[], payload)
    }
}

impl<B: Board> Forwarder<'_, '_, B> {
    /// Handles a broadcast that starts here, or else came by the port at `arrived_by`.
    pub(super) fn spread(
        &mut self,
        frame: &mut Frame<'_>,
        arrived_by: Option<usize>,
    ) -> Result<(), Cause> {
        let number_at = |this: &Self, index: usize| {
            this.outlets.ports.as_ref().get(index).map(|port| port.number)
        };
        let entry = arrived_by.and_then(|index| number_at(self, index));
        if let Some(entry) = entry {
            let toward_source =
                self.label.next_port(Address::new(frame.source)).map_err(cause_of)?;
            if toward_source != Hop::Port(entry) || self.live_port(entry).is_none() {
                return Ok(());
            }
        }
        let delivered = self.deliver(frame, None);
        frame.hop_limit = frame.hop_limit.checked_sub(1).ok_or(Cause::HopLimit)?;
        let mut is_forwarded = false;
        for index in 0..self.outlets.host_index() {
            let exit = number_at(self, index).filter(|&exit| Some(exit) != entry);
            match exit
                .and_then(|exit| self.live_port(exit))
                .map(|port| port.queue.push(frame, None))
            {
                Some(Ok(())) => is_forwarded = entry.is_some(),
                Some(Err(cause)) => self.outlets.counters.count_drop(cause),
                None => {}
            }
        }
        increment(&mut self.outlets.counters.forwarded, is_forwarded);
        if let Err(cause) = delivered {
            self.outlets.counters.count_drop(cause);
        }
        Ok(())
    }
}
