//! One link with its buffers: bytes become frames here, and frames bytes.

use embedded_hal::digital::OutputPin;
use embedded_io::{Read, ReadReady, Write, WriteReady};
use serde::Serialize;

use crate::Board;
#[cfg(feature = "wiring")]
use crate::router::wiring::Neighbour;
use crate::wire::{Cause, Frame, Kind};

/// The end of a queue that only greetings may use, so that a busy link is never taken for dead.
pub(crate) const GREETING_RESERVE: usize = 72;

/// One link of a board.
pub struct Port<B: Board> {
    pub(crate) number: u16,
    link: B::Link,
    /// The frame that is arriving. The router takes it out while it handles it.
    pub(crate) input: Option<Input<B>>,
    frame_bytes: usize,
    queue: B::Buffer,
    /// How much of the queue the link has taken.
    written: usize,
    transceiver: Option<Transceiver<B>>,
    #[cfg(feature = "wiring")]
    pub(crate) neighbour: Neighbour,
}

struct Transceiver<B: Board> {
    enable: B::Pin,
    linger_ms: u32,
    /// When the link last took bytes, while the pin is high.
    written_at: Option<u32>,
}

impl<B: Board> Port<B> {
    /// A port with the number that the topology gives it.
    ///
    /// The capacity of `frame` is the longest frame, which should be the same all over a network.
    /// `queue` holds frames until the link takes them, and should be at least 128 bytes larger.
    pub fn new(number: u16, link: B::Link, mut frame: B::Buffer, mut queue: B::Buffer) -> Self {
        frame.clear();
        queue.clear();
        Self {
            number,
            link,
            frame_bytes: frame.capacity(),
            input: Some(Input { bytes: frame, overflowed: false }),
            queue,
            written: 0,
            transceiver: None,
            #[cfg(feature = "wiring")]
            neighbour: Neighbour::new(),
        }
    }

    /// Raises `enable` before the port sends, and lowers it when the link has been given nothing
    /// for more than `linger_ms`: the time that it needs to send all it can hold, plus one step of
    /// the clock.
    #[must_use]
    pub fn with_transceiver(mut self, mut enable: B::Pin, linger_ms: u32) -> Self {
        // A pin that fails shows as a dead link, which is all that can be said of it.
        let _ = enable.set_low();
        self.transceiver = Some(Transceiver { enable, linger_ms, written_at: None });
        self
    }

    pub(crate) fn frame_bytes(&self) -> usize {
        self.frame_bytes
    }

    /// Whether packets may be sent here.
    pub(crate) fn is_up(&self) -> bool {
        #[cfg(feature = "wiring")]
        return self.neighbour.is_up();
        #[cfg(not(feature = "wiring"))]
        true
    }

    /// Takes what the link has ready. Bytes lost to an error show as a frame with a wrong CRC.
    pub(crate) fn read(&mut self, chunk: &mut [u8]) -> usize {
        match self.link.read_ready() {
            Ok(true) => self.link.read(chunk).unwrap_or(0),
            _ => 0,
        }
    }

    /// Queues a frame, whole or not at all.
    pub(crate) fn enqueue(&mut self, frame: &Frame<'_>) -> Result<(), Cause> {
        if self.written > 0 {
            self.queue.drain(..self.written);
            self.written = 0;
        }
        let start = self.queue.len();
        let reserve = if frame.kind == Kind::Greeting { 0 } else { GREETING_RESERVE };
        let free = self.queue.capacity().saturating_sub(start + reserve);
        let wanted = frame.encoded_bound().min(self.frame_bytes + 2);
        self.queue.resize(start + wanted.min(free), 0).map_err(|_| Cause::QueueFull)?;
        let encoded = frame.encode(&mut self.queue[start..]).map(<[u8]>::len);
        self.queue.truncate(start + encoded.unwrap_or(0));
        match encoded {
            Ok(_) => Ok(()),
            Err(_) if free < wanted => Err(Cause::QueueFull),
            Err(cause) => Err(cause),
        }
    }

    /// Queues a short message for the other end of the link, and says whether there was room.
    pub(crate) fn tell(&mut self, kind: Kind, message: &impl Serialize) -> bool {
        postcard::to_slice(message, &mut [0; GREETING_RESERVE])
            .is_ok_and(|payload| self.enqueue(&Frame::local(kind, payload)).is_ok())
    }

    /// Gives the link as much of the queue as it takes without waiting, and says whether it took any.
    pub(crate) fn transmit(&mut self, now_ms: u32) -> bool {
        let mut moved = false;
        while let Some(waiting @ [_, ..]) = self.queue.get(self.written..)
            && matches!(self.link.write_ready(), Ok(true))
        {
            if let Some(transceiver) = &mut self.transceiver
                && transceiver.written_at.replace(now_ms).is_none()
            {
                let _ = transceiver.enable.set_high();
            }
            let Ok(taken @ 1..) = self.link.write(waiting) else { break };
            self.written += taken;
            moved = true;
        }
        if moved && self.written >= self.queue.len() {
            self.queue.clear();
            self.written = 0;
        }
        moved
    }

    /// Turns off a transceiver that has had time to finish.
    pub(crate) fn rest_transceiver(&mut self, now_ms: u32) {
        if let Some(transceiver) = &mut self.transceiver
            && let Some(written_at) = transceiver.written_at
            && self.queue.is_empty()
            && now_ms.wrapping_sub(written_at) > transceiver.linger_ms
        {
            transceiver.written_at = None;
            let _ = transceiver.enable.set_low();
        }
    }
}

/// Collects the bytes between two zeros.
pub(crate) struct Input<B: Board> {
    bytes: B::Buffer,
    overflowed: bool,
}

impl<B: Board> Input<B> {
    /// Adds bytes, and calls `handle` for each frame that they end.
    pub(crate) fn feed(
        &mut self,
        mut chunk: &[u8],
        mut handle: impl FnMut(Result<Frame<'_>, Cause>),
    ) {
        loop {
            let end = chunk.iter().position(|&byte| byte == 0);
            let (part, rest) = chunk.split_at(end.unwrap_or(chunk.len()));
            self.overflowed |= self.bytes.extend_from_slice(part).is_err();
            let [_zero, rest @ ..] = rest else { return };
            if self.overflowed {
                handle(Err(Cause::Oversized));
            } else if !self.bytes.is_empty() {
                handle(Frame::decode(&mut self.bytes));
            }
            self.bytes.clear();
            self.overflowed = false;
            chunk = rest;
        }
    }
}

/// The port with this number. Most boards number their ports from 0, which needs no search.
pub(crate) fn find<B: Board>(ports: &mut [Port<B>], number: u16) -> Option<&mut Port<B>> {
    match ports.get(usize::from(number)) {
        Some(port) if port.number == number => ports.get_mut(usize::from(number)),
        _ => ports.iter_mut().find(|port| port.number == number),
    }
}
