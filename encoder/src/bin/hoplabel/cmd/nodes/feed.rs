//! Lines of standard input, on their way into the network.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, TryRecvError};

use anyhow::Context;
use hoplabel::NodeId;
use hoplabel::nodes::{Endpoint, MessageId, Outcome, SerialLine};

use crate::output;

/// Far above any packet in hex, with any node's name.
const MAX_LINE_BYTES: usize = 1 << 17;
const LINES_AHEAD: usize = 64;

/// What a line asks for.
pub struct Order {
    /// `None` for every node.
    pub to: Option<NodeId>,
    pub payload: Vec<u8>,
}

pub struct Feed {
    lines: Receiver<io::Result<Vec<u8>>>,
    is_confirmed: bool,
    has_ended: bool,
    line: usize,
    /// An order for which there has been no room yet.
    waiting: Option<Order>,
    /// The line of each confirmed message that is under way.
    under_way: BTreeMap<MessageId, usize>,
    /// How many have been given up.
    pub failures: usize,
}

impl Feed {
    /// A thread reads, so that a quiet input holds nothing up.
    pub fn start(is_confirmed: bool) -> Self {
        let (sender, lines) = mpsc::sync_channel(LINES_AHEAD);
        std::thread::spawn(move || {
            // After an error, it is not known where the next line starts.
            while let Some(line) = read_line().transpose() {
                let is_last = line.is_err();
                if sender.send(line).is_err() || is_last {
                    break;
                }
            }
        });
        Self {
            lines,
            is_confirmed,
            has_ended: false,
            line: 0,
            waiting: None,
            under_way: BTreeMap::new(),
            failures: 0,
        }
    }

    /// Sends the lines for which there is room. After an error, it goes on with the next.
    pub fn send(
        &mut self,
        endpoint: &mut Endpoint<'_, SerialLine>,
        parse: impl Fn(&[u8]) -> anyhow::Result<Order>,
    ) -> anyhow::Result<()> {
        while !self.has_ended {
            let order = match self.waiting.take() {
                Some(order) => Ok(order),
                None => match self.lines.try_recv() {
                    Ok(line) => {
                        self.line += 1;
                        line.map_err(anyhow::Error::from).and_then(|line| parse(&line))
                    }
                    Err(why) => {
                        self.has_ended = why == TryRecvError::Disconnected;
                        break;
                    }
                },
            };
            let line = self.line;
            self.waiting = order
                .and_then(|order| self.obey(endpoint, order))
                .with_context(|| format!("line {line}"))?;
            if self.waiting.is_some() {
                break;
            }
        }
        Ok(())
    }

    /// Gives the order back if there is no room for it.
    fn obey(
        &mut self,
        endpoint: &mut Endpoint<'_, SerialLine>,
        order: Order,
    ) -> anyhow::Result<Option<Order>> {
        let is_sent = match order.to {
            None => endpoint.broadcast(&order.payload)?,
            Some(to) if self.is_confirmed => {
                let id = endpoint.send_confirmed(to, &order.payload)?;
                self.under_way.extend(id.map(|id| (id, self.line)));
                id.is_some()
            }
            Some(to) => endpoint.send(to, &order.payload)?,
        };
        Ok((!is_sent).then_some(order))
    }

    /// Warns of each confirmed message that has been given up.
    pub fn collect_outcomes(&mut self, endpoint: &mut Endpoint<'_, SerialLine>) {
        while let Some((id, outcome)) = endpoint.outcome() {
            let line = self.under_way.remove(&id).unwrap_or_default();
            let what = match outcome {
                Outcome::Arrived => continue,
                Outcome::Unknown => {
                    "may or may not have arrived: the node restarted or fell silent"
                }
                Outcome::NotSent => "has not arrived: the node does not respond",
            };
            output::warn(format_args!("line {line} {what}"));
            self.failures += 1;
        }
    }

    /// Takes no more lines, and gives the number of the first that has not been sent.
    pub fn stop(&mut self) -> usize {
        self.has_ended = true;
        self.line + usize::from(self.waiting.is_none())
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub fn is_done(&self) -> bool {
        self.has_ended && self.under_way.is_empty()
    }
}

/// The next line, without its line end.
fn read_line() -> io::Result<Option<Vec<u8>>> {
    let (mut input, mut line) = (io::stdin().lock(), Vec::new());
    if (&mut input).take(MAX_LINE_BYTES as u64).read_until(b'\n', &mut line)? == 0 {
        return Ok(None);
    }
    if line.pop_if(|end| *end == b'\n').is_some() {
        line.pop_if(|end| *end == b'\r');
    } else if line.len() == MAX_LINE_BYTES {
        return Err(io::Error::other("it is far too long for one packet"));
    }
    Ok(Some(line))
}

/// Spaces between the digits do not count.
pub fn from_hex(text: &[u8]) -> anyhow::Result<Vec<u8>> {
    let text = text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text);
    let digits: Vec<_> = text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    hex::decode(digits).context("it is not hex")
}
