//! Management requests from a host, and the responses to them.
//!
//! They follow a list of ports instead of labels, so they get through where routing is what has
//! gone wrong: across miswired cables, and through nodes that are blank or hold another label set.
//! Each node takes one port off the list, so they cannot circulate. In a full queue, they take
//! the place of packets.

use super::Router;
use super::outlets::Side;
use crate::Board;
use crate::wire::{self, Answer, Cause, Frame, Health, Kind, Question, Status};

impl<B: Board> Router<B> {
    pub(super) fn steer(&mut self, frame: &Frame<'_>) -> Result<(), Cause> {
        match (frame.kind, frame.destination) {
            (Kind::Question, []) => self.answer(frame),
            _ => self.pass_along(frame),
        }
    }

    fn pass_along(&mut self, frame: &Frame<'_>) -> Result<(), Cause> {
        if frame.destination.is_empty() {
            return self.outlets.send_urgently(Side::Host, frame);
        }
        let (number, destination): (u16, _) =
            postcard::take_from_bytes(frame.destination).map_err(|_| Cause::Malformed)?;
        let mut ports = self.outlets.ports.as_ref().iter();
        let index = ports.position(|port| port.number == number).ok_or(Cause::LinkDown)?;
        self.outlets.send_urgently(Side::Port(index), &Frame { destination, ..*frame })
    }

    #[inline(never)] // Keeps its buffers off the stack of every other frame.
    fn answer(&mut self, frame: &Frame<'_>) -> Result<(), Cause> {
        let (id, question): (u32, _) = wire::parse(frame.payload).ok_or(Cause::Malformed)?;
        let answer = match question {
            Question::Status => Answer::Status(self.status()),
            Question::Counters => Answer::Counters(self.outlets.counters.clone()),
            Question::Peer { index } => {
                let peer =
                    self.store.record().and_then(|mut record| record.peers.nth(index as usize));
                Answer::Peer(peer.map(|peer| (peer.role, peer.node)))
            }
            #[cfg(feature = "wiring")]
            Question::Ports { skip } => Answer::Ports(self.port_reports(skip as usize)),
            #[cfg(not(feature = "wiring"))]
            Question::Ports { .. } => Answer::Ports(heapless::Vec::new()),
            Question::Health { skip, test } => Answer::Health(self.health(skip as usize, test)),
            #[cfg(feature = "update")]
            Question::Update { order, signature } => {
                let Some(outcome) = self.update(order, &signature, None) else { return Ok(()) };
                Answer::Update(outcome)
            }
            #[cfg(feature = "update")]
            Question::LiveUpdate { order, signature, erase_in_ms } => {
                let outcome = self.update(order, &signature, Some(erase_in_ms));
                let Some(outcome) = outcome else { return Ok(()) };
                Answer::Update(outcome)
            }
            #[cfg(not(feature = "update"))]
            Question::Update { .. } | Question::LiveUpdate { .. } => {
                Answer::Update(Err(wire::Refusal::Unsupported))
            }
        };
        let refused = matches!(answer, Answer::Update(Err(_)));
        let mut buffer = [0; Frame::MESSAGE_BYTES];
        let payload =
            postcard::to_slice(&(id, answer), &mut buffer).map_err(|_| Cause::Oversized)?;
        self.pass_along(&Frame {
            destination: frame.source,
            ..Frame::local(Kind::Answer, payload)
        })?;
        if refused { Err(Cause::Refused) } else { Ok(()) }
    }

    #[cfg_attr(not(feature = "wiring"), expect(unused_variables))]
    fn health(&mut self, skip: usize, test: Option<u16>) -> Health {
        #[cfg(feature = "wiring")]
        if let Some(test) = test {
            self.outlets.ports.as_mut().iter_mut().for_each(|port| port.begin_cable_test(test));
        }
        self.outlets.links().for_each(|port| port.collect_errors());
        let mut health = Health { reset: B::reset_cause(), ..Health::default() };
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

    fn status(&mut self) -> Status<'_> {
        let has_key = self.store.key().is_some();
        let name = self.name().unwrap_or_default();
        Status {
            serial: self.serial,
            abilities: self.store.abilities,
            has_key,
            record: self.store.summary.map(|summary| summary.held),
            name: name.get(..name.floor_char_boundary(Status::NAME_BYTES)).unwrap_or_default(),
        }
    }
}
