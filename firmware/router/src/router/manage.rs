//! Management requests from a host, and the responses to them.
//!
//! They follow a list of ports instead of labels, so they get through where routing is what has
//! gone wrong: across miswired cables, and through nodes that are blank or hold another label set.
//! Each node takes one port off the list, so they cannot circulate.

use super::Router;
use crate::wire::{self, Answer, Cause, Frame, Kind, Question, Status};
use crate::{Board, port};

impl<B: Board> Router<B> {
    pub(super) fn steer(&mut self, frame: &Frame<'_>) -> Result<(), Cause> {
        match (frame.kind, frame.destination) {
            (Kind::Question, []) => self.answer(frame),
            _ => self.pass_along(frame),
        }
    }

    fn pass_along(&mut self, frame: &Frame<'_>) -> Result<(), Cause> {
        if frame.destination.is_empty() {
            return self.outlets.tell_host(frame);
        }
        let (number, destination) =
            postcard::take_from_bytes(frame.destination).map_err(|_| Cause::Malformed)?;
        let port = port::find(self.outlets.ports.as_mut(), number).ok_or(Cause::LinkDown)?;
        port.enqueue(&Frame { destination, ..*frame })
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
            #[cfg(feature = "update")]
            Question::Update { order, signature } => Answer::Update(self.update(order, &signature)),
            #[cfg(not(feature = "update"))]
            Question::Update { .. } => Answer::Update(Err(wire::Refusal::Unsupported)),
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
