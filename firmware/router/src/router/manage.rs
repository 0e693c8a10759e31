//! Management requests from a host, and the responses to them.
//!
//! They follow a list of ports instead of labels, so they get through where routing is what has
//! gone wrong: across miswired cables, and through nodes that are blank or hold another label set.
//! Each node takes one port off the list, so they cannot circulate. In a full queue, they take
//! the place of packets.

use super::Router;
use super::response::{Body, Response};
use crate::wire::codec::{Put, Reader};
use crate::wire::{Cause, Frame, Kind, Question, as_usize};
use crate::{Board, port};

impl<B: Board> Router<B> {
    /// Responds to a request that has arrived, and passes any other frame on.
    #[inline(never)] // Keeps the response off the stack of every packet.
    pub(super) fn steer(&mut self, frame: &mut Frame<'_>) -> Result<(), Cause> {
        let (mut outcome, mut response) = (Ok(()), None);
        if frame.kind == Kind::Question && frame.destination.is_empty() {
            let mut payload = Reader::new(frame.payload);
            let (id, question) = (payload.take(), payload.take());
            if !payload.is_done() {
                return Err(Cause::Malformed);
            }
            let Some(body) = self.carry_out(&question) else { return Ok(()) };
            if body.is_refusal() {
                outcome = Err(Cause::Refused);
            }
            let on_the_way = as_usize(core::mem::take(&mut frame.hop_limit));
            let own = self.store.frame_bytes;
            let frame_bytes = if on_the_way == 0 { own } else { on_the_way.min(own) };
            (frame.kind, frame.destination) = (Kind::Answer, core::mem::take(&mut frame.source));
            let room = Frame::message_room(frame_bytes, frame.destination.len());
            let (serial, store, counters) = (&self.serial, &self.store, &self.outlets.counters);
            response = Some(Response { id, room, serial, store, counters, body });
        }
        let message = response.as_ref().map(|response| -> &dyn Put { response });

        let mut path = Reader::new(frame.destination);
        let port = match path.has_more() {
            true => port::find(self.outlets.ports.as_mut(), path.take()),
            false => self.outlets.host.as_mut(),
        };
        frame.destination = path.rest().ok_or(Cause::Malformed)?;
        let (pushed, evicted) = port.ok_or(Cause::LinkDown)?.queue.push_urgently(frame, message);
        (0..evicted).for_each(|_| self.outlets.counters.count_drop(Cause::QueueFull));
        pushed.and(outcome)
    }

    /// Gives `None` if there is to be no response yet.
    fn carry_out(&mut self, question: &Question<'_>) -> Option<Body> {
        Some(match *question {
            Question::Status => {
                Body::Status { ports: self.outlets.host_index(), has_key: self.store.has_key() }
            }
            Question::Counters => Body::Counters,
            Question::Peer { index } => Body::Peer(as_usize(index)),
            #[cfg(feature = "wiring")]
            Question::Ports { skip } => Body::Ports(self.port_reports(as_usize(skip))),
            #[cfg(not(feature = "wiring"))]
            Question::Ports { .. } => Body::NoPorts,
            #[cfg(feature = "wiring")]
            Question::Health { skip, test } => Body::Health(self.health(as_usize(skip), test)),
            #[cfg(feature = "wiring")]
            Question::LaterCounters => Body::LaterCounters,
            #[cfg(feature = "wiring")]
            Question::Name { skip } => Body::Name(as_usize(skip)),
            #[cfg(feature = "wiring")]
            Question::Identify => {
                self.light.identify(self.outlets.polled_at.unwrap_or_default());
                Body::Identify { has_light: self.light.exists() }
            }
            #[cfg(feature = "listen")]
            Question::Listen { for_ms } => {
                let since_ms = self.outlets.polled_at.unwrap_or_default();
                self.outlets.lease = super::listen::Lease { since_ms, for_ms };
                Body::Listen
            }
            #[cfg(feature = "update")]
            Question::Update { order, ref signature } => {
                Body::Update(self.update(order, signature, None)?)
            }
            #[cfg(feature = "update")]
            Question::LiveUpdate { order, ref signature, erase_in_ms } => {
                Body::Update(self.update(order, signature, Some(erase_in_ms))?)
            }
            #[cfg(not(feature = "update"))]
            _ => Body::NoUpdates,
            #[cfg(all(feature = "update", not(feature = "listen")))]
            Question::Listen { .. } => return None,
        })
    }

    #[cfg(feature = "wiring")]
    #[inline(never)] // Keeps its values off the stack of an update.
    fn health(&mut self, skip: usize, test: Option<u16>) -> crate::wire::Health {
        if let Some(test) = test {
            self.outlets.ports.as_mut().iter_mut().for_each(|port| port.begin_cable_test(test));
        }
        self.outlets.links().for_each(|port| port.collect_errors());
        let mut health = crate::wire::Health { reset: B::reset_cause(), ..Default::default() };
        health.host = self.outlets.host.as_ref().map(|host| host.health.link).unwrap_or_default();
        let ports = self.outlets.ports.as_ref().iter().skip(skip).take(health.ports.capacity());
        health.ports.extend(ports.map(|port| port.health));
        #[cfg(feature = "update")]
        {
            health.generation_floor = self.store.generation_floor();
            health.staging = self.transfer.map(|transfer| transfer.revision);
        }
        health
    }
}
