//! The frames that wait for a link, encoded and back to back.

use core::ops::{DerefMut, Range};

use heapless::VecView;

use crate::wire::{Cause, Frame, Kind};

/// The end of a queue that only hello messages and notices may use, so that a busy link is never
/// taken for dead.
pub(crate) const GREETING_RESERVE: usize = 72;

pub(crate) struct Queue<Buffer> {
    bytes: Buffer,
    /// The part that the link has yet to take.
    waiting: Range<usize>,
    /// While the queue is held, how many of the waiting bytes may still go.
    allowed: Option<usize>,
    /// The longest frame, counted between the zeros.
    pub(crate) frame_bytes: usize,
}

impl<Buffer: DerefMut<Target = VecView<u8>>> Queue<Buffer> {
    pub(super) fn new(bytes: Buffer, frame_bytes: usize) -> Self {
        Self { bytes, waiting: 0..0, allowed: None, frame_bytes }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Queues a frame, whole or not at all.
    pub(crate) fn push(&mut self, frame: &Frame<'_>) -> Result<(), Cause> {
        if self.waiting.start > 0 {
            self.bytes.copy_within(self.waiting.clone(), 0);
            self.waiting = 0..self.waiting.len();
        }
        let start = self.waiting.end;
        let is_local = matches!(frame.kind, Kind::Greeting | Kind::Notice);
        let reserve = if is_local { 0 } else { GREETING_RESERVE };
        let free = self.bytes.len().saturating_sub(start + reserve);
        let longest = self.frame_bytes + 2;
        match frame.encode(&mut self.bytes[start..][..free.min(longest)]) {
            Ok(bytes) => self.waiting.end += bytes.len(),
            Err(_) if free < longest => return Err(Cause::QueueFull),
            Err(cause) => return Err(cause),
        }
        Ok(())
    }

    /// Drops the newest packet of which the link has taken nothing, and says whether there was one.
    pub(crate) fn evict_packet(&mut self) -> bool {
        let first = self.waiting.start + self.allowed.unwrap_or(0);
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

    /// The bytes that may go to the link now.
    pub(crate) fn ready(&self) -> &[u8] {
        let end = self.allowed.map_or(self.waiting.end, |allowed| self.waiting.start + allowed);
        &self.bytes[self.waiting.start..end]
    }

    /// Forgets bytes that the link has taken.
    pub(super) fn advance(&mut self, taken: usize) {
        self.waiting.start += taken;
        self.allowed = self.allowed.map(|allowed| allowed.saturating_sub(taken));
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

    /// Like [`push`](Self::push), but ahead of the frames that are kept back.
    pub(crate) fn push_past_hold(&mut self, frame: &Frame<'_>) -> Result<(), Cause> {
        let before = self.waiting.len();
        self.push(frame)?;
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
