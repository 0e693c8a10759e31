//! A host, which talks to a network through the one node that it is attached to.

mod line;
mod serial;
mod trace;

use std::hash::BuildHasher;
use std::time::Duration;

use hoplabel_encoder::{NodeId, Table};
use hoplabel_router::wire::{Answer, Frame, Kind, Question};

pub use self::line::Line;
pub use self::serial::SerialLine;
pub use self::trace::Journey;
pub(crate) use self::trace::Tracer;
use crate::Error;
use crate::record::{encoded, node_of, table_id};

/// How many times a management request is sent before the node counts as unreachable.
const ATTEMPTS: usize = 3;
/// Longer than any board's frames. Noise without a zero takes no more memory than this.
const MAX_FRAME_BYTES: usize = 1 << 16;

/// Cuts a stream of bytes into frames.
#[derive(Default)]
pub(crate) struct Deframer(Vec<u8>);

impl Deframer {
    /// Adds bytes, and calls `handle` for each sound frame that they end.
    pub fn feed(&mut self, bytes: &[u8], mut handle: impl FnMut(Frame<'_>)) {
        for &byte in bytes {
            if byte == 0 {
                Frame::decode(&mut self.0).into_iter().for_each(&mut handle);
                self.0.clear();
            } else if self.0.len() < MAX_FRAME_BYTES {
                self.0.push(byte);
            }
        }
    }
}

/// The ports that lead from the attached node to another and back, in postcard.
#[derive(Clone, Debug, Default)]
pub(crate) struct PortPath {
    out: Vec<u8>,
    back: Vec<u8>,
}

impl PortPath {
    /// The path to a neighbour of the node that this one leads to.
    pub fn extended(&self, port: u16, neighbour_port: u16) -> Self {
        Self {
            out: [&self.out[..], &encoded(&port)].concat(),
            back: [&encoded(&neighbour_port)[..], &self.back].concat(),
        }
    }

    /// The payload for which this path leaves room in a frame.
    pub fn payload_room(&self, frame_bytes: u32) -> usize {
        Frame::payload_room(frame_bytes as usize, self.out.len() + self.back.len())
    }
}

/// A client of one node's host port.
pub struct Host<L> {
    line: L,
    timeout: Duration,
    deframer: Deframer,
    last_id: u32,
}

impl<L: Line> Host<L> {
    /// A host that waits for each reply no longer than `timeout`.
    pub fn new(line: L, timeout: Duration) -> Self {
        // A late reply to an earlier host must not pass for a reply to this one.
        let last_id = std::hash::RandomState::new().hash_one(()) as u32;
        Self { line, timeout, deframer: Deframer::default(), last_id }
    }

    /// The node that this host is attached to.
    ///
    /// # Errors
    ///
    /// If it does not respond, or its record is not from this table file.
    pub fn attached(&mut self, table: &Table) -> Result<NodeId, Error> {
        let held = self.ask(&PortPath::default(), &Question::Status, |answer| match answer {
            Answer::Status(status) => Some(status.record),
            _ => None,
        })?;
        let held = held.ok_or_else(no_node)?.map_err(|fault| {
            Error::Network(format!("the attached node routes nothing: {fault}"))
        })?;
        node_of(table, held.identity).ok_or_else(|| {
            Error::Network(
                "the attached node holds labels from another table file; give that table file, or update the nodes"
                    .into(),
            )
        })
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

    /// Sends a management request to the node at the end of `path`. Gives what `pick` extracts from
    /// the response, or `None` if none comes.
    pub(crate) fn ask<T>(
        &mut self,
        path: &PortPath,
        question: &Question<'_>,
        mut pick: impl FnMut(Answer<'_>) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        let id = self.next_id();
        let payload = encoded(&(id, question));
        let frame = Frame {
            destination: &path.out,
            source: &path.back,
            ..Frame::local(Kind::Question, &payload)
        };
        for _ in 0..ATTEMPTS {
            let picked = self.exchange(&framed(&frame), |reply| {
                match postcard::from_bytes::<(u32, _)>(reply.payload) {
                    Ok((answered, answer)) if reply.kind == Kind::Answer && answered == id => {
                        pick(answer)
                    }
                    _ => None,
                }
            })?;
            if picked.is_some() {
                return Ok(picked);
            }
        }
        Ok(None)
    }

    /// Sends a frame, and waits for one that `pick` takes.
    fn exchange<T>(
        &mut self,
        bytes: &[u8],
        mut pick: impl FnMut(Frame<'_>) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        self.line.send(bytes)?;
        let deadline = self.line.elapsed().saturating_add(self.timeout);
        let mut picked = None;
        while picked.is_none() && self.line.elapsed() <= deadline {
            self.deframer.feed(&self.line.receive()?, |frame| {
                picked = picked.take().or_else(|| pick(frame));
            });
        }
        Ok(picked)
    }

    fn next_id(&mut self) -> u32 {
        self.last_id = self.last_id.wrapping_add(1);
        self.last_id
    }
}

pub(crate) fn no_node() -> Error {
    Error::Network(
        "no node responds on this line; check the cable, the baud rate, and that it is a node's host port".into(),
    )
}

/// The bytes that make the attached node send a packet. It fills in the source and the hop limit.
pub(crate) fn packet(table: &Table, to: NodeId, kind: Kind, payload: &[u8]) -> Vec<u8> {
    let (destination, table) = (table.address(to).as_bytes(), table_id(table));
    framed(&Frame { table, destination, hop_limit: u32::MAX, ..Frame::local(kind, payload) })
}

pub(crate) fn framed(frame: &Frame<'_>) -> Vec<u8> {
    let mut buffer = vec![0; frame.encoded_bound()];
    let length = frame.encode(&mut buffer).expect("the buffer is long enough").len();
    buffer.truncate(length);
    buffer
}
