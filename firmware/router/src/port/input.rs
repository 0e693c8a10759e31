//! Cuts a link's bytes into frames.

use core::ops::DerefMut;

use embedded_io::Read;
use heapless::VecView;

use crate::bytes::move_to_front;

/// The most that one link is read at a time, so that a flood on one cannot starve the others.
const CHUNK_BYTES: usize = 128;

/// The bytes since a link's last zero.
pub(crate) struct Input<Buffer> {
    /// `None` while the router has it.
    bytes: Option<Buffer>,
    length: usize,
    /// They are too many, and their start is gone.
    overflowed: bool,
}

/// An [`Input`] with more bytes, for the time that it takes to handle the frames that they end.
pub(crate) struct Arrival<Buffer> {
    bytes: Buffer,
    /// Where the frame that is arriving starts.
    start: usize,
    /// How far it has been searched for its zero.
    searched: usize,
    /// How far the buffer is filled. One past its end means that `last` is filled too.
    end: usize,
    overflowed: bool,
    /// Room for the zero that ends a frame which fills the buffer.
    last: u8,
}

impl<Buffer: DerefMut<Target = VecView<u8>>> Input<Buffer> {
    pub(super) fn new(bytes: Buffer) -> Self {
        Self { bytes: Some(bytes), length: 0, overflowed: false }
    }

    pub(crate) fn lend(&mut self) -> Option<Arrival<Buffer>> {
        let (bytes, end, overflowed) = (self.bytes.take()?, self.length, self.overflowed);
        Some(Arrival { bytes, start: 0, searched: end, end, overflowed, last: 0 })
    }

    /// Keeps the start of the frame that has not ended yet.
    pub(crate) fn take_back(&mut self, arrival: Arrival<Buffer>) {
        let Arrival { mut bytes, start, end, overflowed, .. } = arrival;
        if 0 < start && start < end {
            move_to_front(&mut bytes, start..end);
        }
        *self = Self { bytes: Some(bytes), length: end - start, overflowed };
    }
}

impl<Buffer: DerefMut<Target = VecView<u8>>> Arrival<Buffer> {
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

    /// The bytes of the next frame that has ended. There are none if they were too many.
    #[cfg_attr(feature = "compact", inline(never))]
    pub(crate) fn next_frame(&mut self) -> Option<&mut [u8]> {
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
                return Some(&mut []);
            } else if !frame.is_empty() {
                return self.bytes.get_mut(frame);
            }
        }
        None
    }
}
