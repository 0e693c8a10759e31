//! Many management requests under way at once.
//!
//! A round trip to a far node takes seconds, in which the host's line could carry hundreds of other
//! requests. Two limits keep those from overflowing the nodes' queues:
//!
//! - Requests leave no faster than the line carries them and their responses.
//! - The bytes under way are limited by a window that grows with each response and halves at a
//!   loss, as in TCP. That copes with cables which are slower than the line.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use hoplabel_router::wire::{Answer, Frame, Kind, Question};

use super::client::Host;
use super::line::Line;
use super::path::PortPath;
use crate::Error;
use crate::record::encoded;

/// A node counts as unreachable after this many of the host's time-outs.
const TIMEOUTS: u32 = 3;
/// This much fits in the queues on the way, so it may be under way whatever the limits say. On a
/// path with shorter frames, one frame does.
const SAFE_BYTES: usize = 512;
/// The share of the line that is used. The rest is for hello messages and clocks that differ.
const LOAD: f64 = 0.87;
/// What a frame takes besides its path and its payload.
const FRAME_BYTES: usize = 24;
/// What a node may take to respond, and a USB bridge to pass that on.
const LATENCY: Duration = Duration::from_millis(250);
/// A request is repeated ever more slowly, but at least this often if its path is short.
const LONGEST_BACKOFF: Duration = Duration::from_millis(500);

/// One management request.
pub(crate) struct Request<'a> {
    path: PortPath,
    /// Gives the encoded question, for the moment at which it should arrive.
    question: Box<dyn Fn(Duration) -> Vec<u8> + 'a>,
    response_bytes: usize,
}

impl<'a> Request<'a> {
    pub fn new(path: &PortPath, question: &Question<'_>) -> Self {
        // Typical lengths, for a node with a short name and four or five ports.
        let response_bytes = match question {
            Question::Ports { .. } => 130,
            Question::Status | Question::Health { .. } => 60,
            Question::Counters | Question::Peer { .. } => 30,
            _ => 4,
        };
        let question = encoded(question);
        Self { response_bytes, ..Self::timed(path, move |_| question.clone()) }
    }

    /// A request with a short response, whose question depends on the line's clock.
    pub fn timed(path: &PortPath, question: impl Fn(Duration) -> Vec<u8> + 'a) -> Self {
        Self { path: path.clone(), question: Box::new(question), response_bytes: 4 }
    }

    fn frame(&self, id: u32, now: Duration) -> Vec<u8> {
        self.path.frame(&[encoded(&id), (self.question)(now)].concat())
    }

    /// The bytes of the request and of its response, each where it is longest.
    fn bytes(&self) -> [usize; 2] {
        let response = FRAME_BYTES + self.path.hops as usize + self.response_bytes;
        [self.frame(u32::MAX, Duration::ZERO).len(), response]
    }

    /// How long it keeps the next request waiting, on a line of that speed.
    pub fn line_time(&self, baud: u32) -> Duration {
        let [request, response] = self.bytes();
        wire_time(request.max(response), baud).div_f64(LOAD)
    }

    /// How long it takes to its node on idle cables of that speed: every node stores a whole frame
    /// before it passes it on. On the way, the frame loses a port at each hop.
    fn way_there(&self, baud: u32) -> Duration {
        let [request, _] = self.bytes();
        wire_time(request - self.path.hops as usize / 2, baud) * (self.path.hops + 1)
    }

    /// How long its response takes on such cables, at most.
    pub fn round_trip(&self, baud: u32) -> Duration {
        wire_time(self.bytes().iter().sum(), baud) * (self.path.hops + 1)
    }
}

/// How long bytes take on a UART, at ten bits each.
pub(crate) fn wire_time(bytes: usize, baud: u32) -> Duration {
    Duration::from_secs(10 * bytes as u64) / baud.max(1)
}

/// What came of a request: the payload of its response, if one came.
pub(crate) struct Response(Option<Vec<u8>>);

impl Response {
    pub fn answer(&self) -> Option<Answer<'_>> {
        Some(postcard::from_bytes::<(u32, _)>(self.0.as_ref()?).ok()?.1)
    }
}

struct Flight<'a, Tag> {
    tag: Tag,
    request: Request<'a>,
    bytes: usize,
    attempts: u32,
    /// When the latest attempt counts as lost. `None` while the next one waits for its turn.
    overdue_at: Option<Duration>,
    /// How much longer responses are waited for, beyond the latest attempt.
    patience: Duration,
}

/// Requests that have not been responded to, each with a `Tag` by which its sender knows it.
pub(crate) struct Pipeline<'a, Tag> {
    unsent: VecDeque<(Tag, Request<'a>)>,
    flights: BTreeMap<u32, Flight<'a, Tag>>,
    /// The flights that wait for their turn on the line.
    due: VecDeque<u32>,
    finished: VecDeque<(Tag, Response)>,
    bytes_under_way: usize,
    window: usize,
    /// Once there has been a loss: until when further ones are taken to have the same cause.
    recovers_at: Option<Duration>,
    line_free_at: Duration,
}

impl<'a, Tag> FromIterator<(Tag, Request<'a>)> for Pipeline<'a, Tag> {
    fn from_iter<I: IntoIterator<Item = (Tag, Request<'a>)>>(requests: I) -> Self {
        Self {
            unsent: requests.into_iter().collect(),
            flights: BTreeMap::new(),
            due: VecDeque::new(),
            finished: VecDeque::new(),
            bytes_under_way: 0,
            window: 4 * SAFE_BYTES,
            recovers_at: None,
            line_free_at: Duration::ZERO,
        }
    }
}

impl<'a, Tag> Pipeline<'a, Tag> {
    /// Has requests leave at the line's pace from the first, as suits a network that has kept up.
    pub fn with_open_window(self) -> Self {
        Self { window: usize::MAX / 2, ..self }
    }

    pub fn push(&mut self, tag: Tag, request: Request<'a>) {
        self.unsent.push_back((tag, request));
    }

    /// Waits until a request has been responded to or given up. `None` once none is left.
    pub fn next(&mut self, host: &mut Host<impl Line>) -> Result<Option<(Tag, Response)>, Error> {
        while self.finished.is_empty() && !(self.unsent.is_empty() && self.flights.is_empty()) {
            while self.send_one(host)? {}
            host.deframer.feed(&host.line.receive()?, |frame| self.absorb(&frame));
            self.note_losses(host.line.elapsed(), host.line.baud());
        }
        Ok(self.finished.pop_front())
    }

    /// Sends the next request if its turn has come, and says whether another may follow at once.
    fn send_one(&mut self, host: &mut Host<impl Line>) -> Result<bool, Error> {
        let (now, baud) = (host.line.elapsed(), host.line.baud());
        if self.due.is_empty()
            && let Some((tag, request)) = self.unsent.pop_front()
        {
            // An attempt is waited for twice as long as it should take, however far the node is.
            let patience = host.timeout.saturating_add(2 * request.round_trip(baud));
            let (id, bytes) = (host.next_id(), request.bytes().into_iter().max().unwrap_or(0));
            let patience = patience.saturating_mul(TIMEOUTS);
            let flight = Flight { tag, request, bytes, attempts: 0, overdue_at: None, patience };
            self.flights.insert(id, flight);
            self.due.push_back(id);
        }
        let Some(&id) = self.due.front() else { return Ok(false) };
        let Some(flight) = self.flights.get_mut(&id) else {
            // A late response has come meanwhile.
            return Ok(self.due.pop_front().is_some());
        };
        let under_way = self.bytes_under_way + flight.bytes;
        let safe_bytes = SAFE_BYTES.min(flight.request.path.frame_bytes as usize);
        let is_safe = self.bytes_under_way == 0 || under_way <= safe_bytes;
        if !is_safe && (under_way > self.window || now < self.line_free_at) {
            return Ok(false);
        }
        host.line.send(&flight.request.frame(id, now + flight.request.way_there(baud)))?;
        self.due.pop_front();
        self.bytes_under_way = under_way;
        // Time that was slept through is made up for, but no more than a queue can take.
        let slack = wire_time(SAFE_BYTES / 2, baud);
        let line_free_at = self.line_free_at.clamp(now.saturating_sub(slack), now + slack);
        self.line_free_at = line_free_at + flight.request.line_time(baud);

        let backoff = (LATENCY * (flight.attempts + 1)).min(LONGEST_BACKOFF);
        let wait = (2 * flight.request.round_trip(baud) + backoff).min(flight.patience);
        flight.patience -= wait;
        flight.overdue_at = Some(now + wait);
        flight.attempts += 1;
        // Repeats go singly, so that what was lost together is not lost together again.
        Ok(flight.attempts == 1)
    }

    fn absorb(&mut self, frame: &Frame<'_>) {
        let Ok((id, _)) = postcard::take_from_bytes::<u32>(frame.payload) else { return };
        if frame.kind == Kind::Answer
            && let Some(flight) = self.flights.remove(&id)
        {
            self.bytes_under_way -= flight.overdue_at.map_or(0, |_| flight.bytes);
            self.window += if self.recovers_at.is_some() { flight.bytes / 4 } else { flight.bytes };
            self.finished.push_back((flight.tag, Response(Some(frame.payload.to_vec()))));
        }
    }

    fn note_losses(&mut self, now: Duration, baud: u32) {
        let mut given_up = Vec::new();
        for (&id, flight) in &mut self.flights {
            if flight.overdue_at.take_if(|at| *at <= now).is_none() {
                continue;
            }
            // A request that is lost again and again says more about its node than about the load.
            if flight.attempts == 1 && self.recovers_at.is_none_or(|at| at <= now) {
                self.window = self.window.min(2 * self.bytes_under_way) / 2;
                self.recovers_at = Some(now + 2 * flight.request.round_trip(baud) + LATENCY);
            }
            self.bytes_under_way -= flight.bytes;
            if flight.patience.is_zero() {
                given_up.push(id);
            } else {
                self.due.push_back(id);
            }
        }
        let given_up = given_up.iter().filter_map(|id| self.flights.remove(id));
        self.finished.extend(given_up.map(|flight| (flight.tag, Response(None))));
    }
}
