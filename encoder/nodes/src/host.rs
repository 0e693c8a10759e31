//! A host, which talks to a network through the one node that it is attached to.

mod client;
mod frames;
mod line;
mod path;
mod pipeline;
mod serial;
mod trace;

use std::time::Duration;

use hoplabel_encoder::{NodeId, Table};
use hoplabel_router::wire::{Abilities, Answer, Kind, Question};

pub use self::client::Host;
pub(crate) use self::frames::{Deframer, framed, packet};
pub use self::line::Line;
pub(crate) use self::path::PortPath;
pub(crate) use self::pipeline::{Pipeline, Request, wire_time};
pub use self::serial::SerialLine;
pub use self::trace::Journey;
pub(crate) use self::trace::Tracer;
use crate::Error;
use crate::record::node_of;

impl<L: Line> Host<L> {
    /// The node that this host is attached to.
    ///
    /// # Errors
    ///
    /// If it does not respond, or its record is not from this table file.
    pub fn attached(&mut self, table: &Table) -> Result<NodeId, Error> {
        Ok(self.attached_with_abilities(table)?.0)
    }

    pub(crate) fn attached_with_abilities(
        &mut self,
        table: &Table,
    ) -> Result<(NodeId, Abilities), Error> {
        let status = self.ask_attached(&Question::Status, |answer| match answer {
            Answer::Status(status) => Some((status.record, status.abilities)),
            _ => None,
        });
        let (record, abilities) = status?.ok_or_else(no_node)?;
        let held = record.map_err(|fault| {
            Error::Network(format!("the attached node routes nothing: {fault}"))
        })?;
        let node = node_of(table, held.identity).ok_or_else(|| {
            Error::Network(
                "the attached node holds labels from another table file; give that table file, or update the nodes"
                    .into(),
            )
        })?;
        Ok((node, abilities))
    }

    pub(crate) fn ask_attached<T>(
        &mut self,
        question: &Question<'_>,
        read: impl FnOnce(Answer<'_>) -> T,
    ) -> Result<T, Error> {
        let request = Request::new(&PortPath::default(), question);
        let (_, response) = Pipeline::from_iter([((), request)]).next(self)?.ok_or_else(no_node)?;
        response.answer().map(read).ok_or_else(no_node)
    }

    /// Sends an echo, and gives the time until it came back, or `None` if it did not.
    pub fn ping(&mut self, table: &Table, to: NodeId) -> Result<Option<Duration>, Error> {
        let payload = self.next_id().to_le_bytes();
        let sent_at = self.line.elapsed();
        let echoed = self.exchange(&packet(table, to, Kind::Echo, &payload), |reply| {
            (reply.kind == Kind::EchoReply && reply.payload == payload).then_some(())
        })?;
        Ok(echoed.map(|()| self.line.elapsed() - sent_at))
    }

    /// Has the nodes record a packet's path.
    pub fn trace(&mut self, table: &Table, to: NodeId) -> Result<Journey, Error> {
        let mut tracer = Tracer::new(self.next_id(), to);
        loop {
            match self.exchange(&tracer.request(table), |reply| tracer.absorb(table, &reply))? {
                Some(false) => {}
                Some(true) | None => return Ok(tracer.journey()),
            }
        }
    }
}

pub(crate) fn no_node() -> Error {
    Error::Network(
        "no node responds on this line; check the cable, the baud rate, and that it is a node's host port".into(),
    )
}
