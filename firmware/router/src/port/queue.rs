//! The frames that wait for a link, encoded and back to back.

use core::ops::{DerefMut, Range};

use heapless::VecView;

use crate::bytes::move_to_front;
use crate::wire::codec::Put;
use crate::wire::{Cause, Frame, Kind};

/// The end of a queue that only hello messages and notices may use, so that a busy link is never
/// taken for dead.
pub(crate) const GREETING_RESERVE: usize = if cfg!(feature = "wiring") { 72 } else { 0 };

pub(crate) struct Queue<Buffer> {
    bytes: Buffer,
    /// The part that the link has yet to take.
    waiting: Range<usize>,
    /// The longest frame, counted between the zeros.
    pub(crate) frame_bytes: usize,
    /// The same at the other end of the link, as far as that is known.
    #[cfg(feature = "wiring")]
    pub(crate) far_frame_bytes: usize,
    /// While the queue is held, how many of the waiting bytes may still go.
    #[cfg(feature = "wiring")]
    allowed: Option<usize>,
}

impl<Buffer: DerefMut<Target = VecView<u8>>> Queue<Buffer> {
    pub(super) fn new(bytes: Buffer, frame_bytes: usize) -> Self {
        Self {
            bytes,
            waiting: 0..0,
            frame_bytes,
            #[cfg(feature = "wiring")]
            far_frame_bytes: usize::MAX,
            #[cfg(feature = "wiring")]
            allowed: None,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Queues a frame, whole or not at all. A `message` takes the place of its payload.
    pub(crate) fn push(
        &mut self,
        frame: &Frame<'_>,
        message: Option<&dyn Put>,
    ) -> Result<(), Cause> {
        if self.waiting.start > 0 {
            move_to_front(&mut self.bytes, self.waiting.clone());
            self.waiting = 0..self.waiting.len();
        }
        let is_local = matches!(frame.kind, Kind::Greeting | Kind::Notice);
        let end = self.bytes.len().saturating_sub(if is_local { 0 } else { GREETING_RESERVE });
        let room = self.bytes.get_mut(self.waiting.end..end).unwrap_or_default();
        let outcome = frame.encode_with(message, room);
        let (Ok(length) | Err(length)) = outcome;
        match length - 2 {
            inside if inside > self.frame_bytes => return Err(Cause::Oversized),
            #[cfg(feature = "wiring")]
            inside if inside > self.far_frame_bytes => return Err(Cause::TooLargeForNext),
            _ => self.waiting.end += outcome.map_err(|_| Cause::QueueFull)?,
        }
        Ok(())
    }

    /// Like [`push`](Self::push), and with `wiring` at the cost of packets if there is no room.
    /// Also gives how many were dropped.
    pub(crate) fn push_urgently(
        &mut self,
        frame: &Frame<'_>,
        message: Option<&dyn Put>,
    ) -> (Result<(), Cause>, usize) {
        let mut evicted = 0;
        loop {
            match self.push(frame, message) {
                Err(Cause::QueueFull) if cfg!(feature = "wiring") && self.evict_packet() => {
                    evicted += 1
                }
                outcome => return (outcome, evicted),
            }
        }
    }

    /// Drops the newest packet of which the link has taken nothing, and says whether there was one.
    fn evict_packet(&mut self) -> bool {
        let first = self.waiting.start;
        #[cfg(feature = "wiring")]
        let first = first + self.allowed.unwrap_or(0);
        let mut end = self.waiting.end;
        // A frame that has begun to leave has lost its first zero, which ends the search.
        while let Some([body @ .., _]) = self.bytes.get(first..end)
            && let Some(zero) = body.iter().rposition(|&byte| byte == 0)
        {
            let start = first + zero;
            if Frame::is_encoded_packet(&body[zero..]) {
                self.bytes.copy_within(end..self.waiting.end, start);
                self.waiting.end -= end - start;
                return true;
            }
            end = start;
        }
        false
    }

    /// Whether a hold lets no more bytes go.
    pub(crate) fn is_kept_back(&self) -> bool {
        #[cfg(feature = "wiring")]
        return self.allowed == Some(0);
        #[cfg(not(feature = "wiring"))]
        return false;
    }

    /// The bytes that may go to the link now.
    pub(crate) fn ready(&self) -> &[u8] {
        let Range { start, end } = self.waiting;
        #[cfg(feature = "wiring")]
        let end = self.allowed.map_or(end, |allowed| start + allowed);
        self.bytes.get(start..end).unwrap_or_default()
    }

    /// Forgets bytes that the link has taken.
    pub(super) fn advance(&mut self, taken: usize) {
        self.waiting.start += taken;
        #[cfg(feature = "wiring")]
        if let Some(allowed) = &mut self.allowed {
            *allowed = allowed.saturating_sub(taken);
        }
        if self.waiting.is_empty() {
            self.waiting = 0..0;
        }
    }
}

#[cfg(feature = "wiring")]
impl<Buffer: DerefMut<Target = VecView<u8>>> Queue<Buffer> {
    /// Lets the frames go that wait now, and keeps back any that follow.
    pub(crate) fn hold(&mut self) {
        self.allowed.get_or_insert(self.waiting.len());
    }

    pub(crate) fn release(&mut self) {
        self.allowed = None;
    }

    pub(crate) fn is_held(&self) -> bool {
        self.allowed.is_some()
    }

    /// Queues a notice ahead of the frames that are kept back.
    pub(crate) fn push_past_hold(&mut self, notice: &dyn Put) -> Result<(), Cause> {
        let before = self.waiting.len();
        self.push(&Frame::local(Kind::Notice, &[]), Some(notice))?;
        if let Some(allowed) = &mut self.allowed {
            let length = self.waiting.len() - before;
            // Three reversals rotate, in a fraction of the flash that `rotate_right` takes.
            let moved = &mut self.bytes[self.waiting.start + *allowed..self.waiting.end];
            moved.reverse();
            let (pushed, kept) = moved.split_at_mut(length);
            [pushed, kept].into_iter().for_each(<[u8]>::reverse);
            *allowed += length;
        }
        Ok(())
    }
}
