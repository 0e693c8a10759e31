//! Sending a packet around a port that is down.
//!
//! For each cable, the record holds a [`Waypoint`] that the host has worked out: no shortest path to
//! the waypoint uses the cable, and none from beyond the waypoint's port does either. The packet
//! also notes how far the dead link was from its destination, which does two things.
//!
//! - Any other node that is no further than that cannot route through the dead link, so the packet
//!   leaves its detour at the first such node.
//! - A packet gets another detour only at a dead link that is strictly nearer. However many links
//!   and nodes fail, it cannot circulate.
//!
//! If that leads nowhere, the node behind the port is taken for dead, and the packet goes on a
//! [tour](super::tour).

use hoplabel_decoder::{Address, Hop};

use super::forward::{Forwarder, cause_of};
use super::tour::ON_TOUR;
use crate::Board;
use crate::wire::codec::Put;
use crate::wire::{Bypass, Cause, Detour, Frame, Waypoint};

impl<'a, B: Board> Forwarder<'a, '_, B> {
    /// The port toward the frame's waypoint, unless its detour ends here.
    #[cold]
    pub(super) fn continue_detour(&mut self, frame: &mut Frame<'a>) -> Result<Option<u16>, Cause> {
        if let Some(detour) = &mut frame.detour
            && let Some(waypoint) = detour.waypoint.take()
            && self.distance(frame.destination)? > detour.distance
        {
            let port = self.head_for(waypoint, detour)?;
            if self.live_port(port).is_some() {
                return Ok(Some(port));
            } else if detour.distance == ON_TOUR {
                return Err(Cause::LinkDown);
            }
            // No dead link is nearer than this, so the next one starts a tour.
            *detour = Detour { distance: 1, waypoint: None };
        }
        Ok(None)
    }

    /// The port to take in place of the one that the label gives, which is down.
    #[cold]
    pub(super) fn way_around(
        &mut self,
        dead_port: u16,
        frame: &mut Frame<'a>,
    ) -> Result<u16, Cause> {
        let bypass = Bypass::find(self.store.annex(), dead_port);
        // Detours must leave a packet the hops to reach the start of a tour.
        let has_hops = frame.detour.is_none()
            || frame.hop_limit >= self.summary.hop_limit - self.summary.hop_limit / 4;
        if (has_hops || bypass.is_none())
            && let Ok(port) = self.start_detour(dead_port, frame)
            && self.live_port(port).is_some()
        {
            return Ok(port);
        }
        self.tour(&bypass.ok_or(Cause::LinkDown)?, frame)
    }

    /// Sends a packet around a neighbour that is erasing, and for which no more packets can wait.
    #[cold]
    pub(super) fn spill(
        &mut self,
        port: u16,
        frame: &mut Frame<'a>,
        message: Option<&dyn Put>,
    ) -> Result<(), Cause> {
        let is_heading_for_waypoint = frame.detour.is_some_and(|detour| detour.waypoint.is_some());
        let other = self.start_detour(port, frame).ok().filter(|_| !is_heading_for_waypoint);
        other
            .and_then(|other| self.live_port(other))
            .ok_or(Cause::QueueFull)?
            .queue
            .push(frame, message)
    }

    #[cold]
    fn start_detour(&self, dead_port: u16, frame: &mut Frame<'a>) -> Result<u16, Cause> {
        let distance = self.distance(frame.destination)?;
        if frame.detour.is_some_and(|earlier| earlier.distance <= distance) {
            return Err(Cause::LinkDown);
        }
        let mut cables = self.store.record().ok_or(Cause::NoRecord)?.cables().flatten();
        let cable = cables.find(|cable| cable.port == dead_port);
        let waypoint = cable.and_then(|cable| cable.repair).ok_or(Cause::LinkDown)?;
        self.head_for(waypoint, frame.detour.insert(Detour { distance, waypoint: None }))
    }

    /// The port toward a waypoint. The detour keeps the waypoint unless this node is it.
    pub(super) fn head_for<'f>(
        &self,
        waypoint: Waypoint<'f>,
        detour: &mut Detour<'f>,
    ) -> Result<u16, Cause> {
        if waypoint.address.is_empty() {
            return Ok(waypoint.port);
        }
        match self.label.next_port(Address::new(waypoint.address)).map_err(cause_of)? {
            Hop::Here => Ok(waypoint.port),
            Hop::Port(port) => {
                detour.waypoint = Some(waypoint);
                Ok(port)
            }
            Hop::Unreachable => Err(Cause::Unreachable),
        }
    }

    pub(super) fn distance(&self, to: &[u8]) -> Result<u32, Cause> {
        self.label.distance(Address::new(to)).map_err(cause_of)?.ok_or(Cause::Unreachable)
    }
}
