//! One link with its buffers: bytes become frames here, and frames bytes.

use core::ffi::CStr;
use core::ops::Range;

use embedded_hal::digital::OutputPin;
use embedded_io::{Read, ReadReady, Write, WriteReady};
use serde::Serialize;

use crate::Board;
#[cfg(feature = "wiring")]
use crate::router::wiring::Neighbour;
use crate::wire::{Cause, Frame, Kind};

/// The end of a queue that only hello messages may use, so that a busy link is never taken for
/// dead.
pub(crate) const GREETING_RESERVE: usize = 72;

/// The most that one link is read at a time, so that a flood on one cannot starve the others.
const CHUNK_BYTES: usize = 128;

/// One link of a board.
pub struct Port<B: Board> {
    pub(crate) number: u16,
    link: B::Link,
    /// The frame that is arriving. The router takes it out while it handles it.
    pub(crate) input: Option<Input<B>>,
    frame_bytes: usize,
    queue: B::Buffer,
    /// The part of the queue that the link has yet to take.
    waiting: Range<usize>,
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
        // At their full length, the buffers can be written a slice at a time and not byte by byte.
        for buffer in [&mut frame, &mut queue] {
            while buffer.push(0).is_ok() {}
        }
        Self {
            number,
            link,
            frame_bytes: frame.capacity(),
            input: Some(Input { bytes: frame, fresh: 0..0, overflowed: false, last: 0 }),
            queue,
            waiting: 0..0,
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

    /// Reads what the link has ready into the input, and gives that if anything came. It must be put
    /// back. Bytes lost to an error show as a frame with a wrong CRC.
    pub(crate) fn read(&mut self) -> Option<Input<B>> {
        self.link.read_ready().ok().filter(|&is_ready| is_ready)?;
        self.input.take_if(|input| input.fill(&mut self.link))
    }

    /// Queues a frame, whole or not at all.
    pub(crate) fn enqueue(&mut self, frame: &Frame<'_>) -> Result<(), Cause> {
        if self.waiting.start > 0 {
            self.queue.copy_within(self.waiting.clone(), 0);
            self.waiting = 0..self.waiting.len();
        }
        let start = self.waiting.end;
        let reserve = if frame.kind == Kind::Greeting { 0 } else { GREETING_RESERVE };
        let free = self.queue.len().saturating_sub(start + reserve);
        let longest = self.frame_bytes + 2;
        match frame.encode(&mut self.queue[start..][..free.min(longest)]) {
            Ok(bytes) => self.waiting.end += bytes.len(),
            Err(_) if free < longest => return Err(Cause::QueueFull),
            Err(cause) => return Err(cause),
        }
        Ok(())
    }

    /// Queues a short message for the other end of the link, and says whether there was room.
    pub(crate) fn tell(&mut self, kind: Kind, message: &impl Serialize) -> bool {
        postcard::to_slice(message, &mut [0; GREETING_RESERVE])
            .is_ok_and(|payload| self.enqueue(&Frame::local(kind, payload)).is_ok())
    }

    /// Gives the link as much of the queue as it takes without waiting, and says whether it took any.
    pub(crate) fn transmit(&mut self, now_ms: u32) -> bool {
        let mut moved = false;
        while !self.waiting.is_empty() && matches!(self.link.write_ready(), Ok(true)) {
            if let Some(transceiver) = &mut self.transceiver
                && transceiver.written_at.replace(now_ms).is_none()
            {
                let _ = transceiver.enable.set_high();
            }
            let Ok(taken @ 1..) = self.link.write(&self.queue[self.waiting.clone()]) else { break };
            self.waiting.start += taken;
            moved = true;
        }
        if moved && self.waiting.is_empty() {
            self.waiting = 0..0;
        }
        moved
    }

    /// Turns off a transceiver that has had time to finish.
    pub(crate) fn rest_transceiver(&mut self, now_ms: u32) {
        if let Some(transceiver) = &mut self.transceiver
            && let Some(written_at) = transceiver.written_at
            && self.waiting.is_empty()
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
    /// The bytes that have been read but not yet searched for a zero. Those before them have none.
    fresh: Range<usize>,
    /// The frame that is arriving is too long, and its start is gone.
    overflowed: bool,
    /// Room for the zero that ends a frame which fills the buffer.
    last: u8,
}

impl<B: Board> Input<B> {
    fn fill(&mut self, link: &mut B::Link) -> bool {
        let room = match &mut self.bytes[self.fresh.start..] {
            [] => core::slice::from_mut(&mut self.last),
            room => room,
        };
        let most = room.len().min(CHUNK_BYTES);
        self.fresh.end += link.read(&mut room[..most]).unwrap_or(0);
        !self.fresh.is_empty()
    }

    /// Calls `handle` with the bytes of each frame that has ended, or `None` if they were too many.
    pub(crate) fn frames(&mut self, mut handle: impl FnMut(Option<&mut [u8]>)) {
        if self.fresh.end > self.bytes.len() {
            return self.end_of_full_buffer(handle);
        }
        let (mut frame_start, mut searched, end) = (0, self.fresh.start, self.fresh.end);
        // `CStr` finds a zero a word at a time, which takes far fewer instructions than `position`.
        while let Ok(before_zero) = CStr::from_bytes_until_nul(&self.bytes[searched..end]) {
            let frame_end = searched + before_zero.count_bytes();
            if core::mem::take(&mut self.overflowed) {
                handle(None);
            } else if frame_start < frame_end {
                handle(Some(&mut self.bytes[frame_start..frame_end]));
            }
            (frame_start, searched) = (frame_end + 1, frame_end + 1);
        }
        // Only the start of a frame that has not ended yet is ever moved.
        let unfinished = frame_start..end;
        if frame_start > 0 && !unfinished.is_empty() {
            self.bytes.copy_within(unfinished.clone(), 0);
        }
        self.fresh = unfinished.len()..unfinished.len();
    }

    /// The byte after a full buffer either ends a frame of the greatest length, or makes it too long.
    fn end_of_full_buffer(&mut self, mut handle: impl FnMut(Option<&mut [u8]>)) {
        if self.last == 0 {
            let is_whole = !core::mem::take(&mut self.overflowed);
            handle(is_whole.then_some(&mut self.bytes));
        } else {
            self.overflowed = true;
        }
        self.fresh = 0..0;
    }
}

/// The port with this number. Most boards number their ports from 0, which needs no search.
pub(crate) fn find<B: Board>(ports: &mut [Port<B>], number: u16) -> Option<&mut Port<B>> {
    match ports.get(usize::from(number)) {
        Some(port) if port.number == number => ports.get_mut(usize::from(number)),
        _ => ports.iter_mut().find(|port| port.number == number),
    }
}
