//! Cuts a link's bytes into frames.

use core::ffi::CStr;
use core::ops::{DerefMut, Range};

use embedded_io::Read;
use heapless::VecView;

/// The most that one link is read at a time, so that a flood on one cannot starve the others.
const CHUNK_BYTES: usize = 128;

/// Collects the bytes between two zeros.
pub(crate) struct Input<Buffer> {
    bytes: Buffer,
    /// The bytes that have been read but not yet searched for a zero. Those before them have none.
    fresh: Range<usize>,
    /// The frame that is arriving is too long, and its start is gone.
    overflowed: bool,
    /// Room for the zero that ends a frame which fills the buffer.
    last: u8,
}

impl<Buffer: DerefMut<Target = VecView<u8>>> Input<Buffer> {
    pub(super) fn new(bytes: Buffer) -> Self {
        Self { bytes, fresh: 0..0, overflowed: false, last: 0 }
    }

    /// Reads from a link that is ready, and says whether any bytes came.
    pub(super) fn fill<L: Read>(&mut self, link: &mut L) -> Result<bool, L::Error> {
        let room = match &mut self.bytes[self.fresh.start..] {
            [] => core::slice::from_mut(&mut self.last),
            room => room,
        };
        let most = room.len().min(CHUNK_BYTES);
        self.fresh.end += link.read(&mut room[..most])?;
        Ok(!self.fresh.is_empty())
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
