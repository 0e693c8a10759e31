//! Cuts a link's bytes into frames.

use core::ops::DerefMut;

use embedded_io::Read;
use heapless::VecView;

/// The most that one link is read at a time, so that a flood on one cannot starve the others.
const CHUNK_BYTES: usize = 128;

/// Collects the bytes between two zeros.
pub(crate) struct Input<Buffer> {
    bytes: Buffer,
    /// Where the frame that is arriving starts.
    start: usize,
    /// How far it has been searched for its zero.
    searched: usize,
    /// How far the buffer is filled. One past its end means that `last` is filled too.
    end: usize,
    /// The frame that is arriving is too long, and its start is gone.
    overflowed: bool,
    /// Room for the zero that ends a frame which fills the buffer.
    last: u8,
}

impl<Buffer: DerefMut<Target = VecView<u8>>> Input<Buffer> {
    pub(super) fn new(bytes: Buffer) -> Self {
        Self { bytes, start: 0, searched: 0, end: 0, overflowed: false, last: 0 }
    }

    /// Reads from a link that is ready, and says whether any bytes came.
    pub(super) fn fill<L: Read>(&mut self, link: &mut L) -> Result<bool, L::Error> {
        let room = match self.bytes.get_mut(self.end..) {
            Some(room @ [_, ..]) => room,
            _ => core::slice::from_mut(&mut self.last),
        };
        let most = room.len().min(CHUNK_BYTES);
        self.end += link.read(&mut room[..most])?;
        Ok(self.searched < self.end)
    }

    /// The bytes of the next frame that has ended: `Some(None)` if they were too many.
    #[cfg_attr(feature = "compact", inline(never))]
    pub(crate) fn next_frame(&mut self) -> Option<Option<&mut [u8]>> {
        while self.searched < self.end {
            let fresh = self.bytes.get(self.searched..self.end);
            let unsearched = fresh.unwrap_or(core::slice::from_ref(&self.last));
            let Some(before_zero) = unsearched.iter().position(|&byte| byte == 0) else {
                if fresh.is_none() {
                    (self.overflowed, self.start) = (true, self.end);
                }
                break;
            };
            let frame = self.start..self.searched + before_zero;
            (self.start, self.searched) = (frame.end + 1, frame.end + 1);
            if core::mem::take(&mut self.overflowed) {
                return Some(None);
            } else if !frame.is_empty() {
                return Some(self.bytes.get_mut(frame));
            }
        }
        // Only the start of a frame that has not ended yet is ever moved.
        if 0 < self.start && self.start < self.end {
            self.bytes.copy_within(self.start..self.end, 0);
        }
        let unfinished = self.end - self.start;
        (self.start, self.searched, self.end) = (0, unfinished, unfinished);
        None
    }
}
