//! Cuts the caller's one block of memory into the router, its ports and its buffers.

use core::ffi::c_void;
use core::mem::{self, MaybeUninit};
use core::{ptr, slice};

use heapless::{Vec, VecView};
use hoplabel_router::Port;

use super::board::CBoard;
use super::config::HoplabelConfig;
use super::result::HoplabelResult;
use super::{HoplabelRouter, pointer};

/// For `HOPLABEL_MEMORY_BYTES`: the most that a router takes beside its links and buffers, in
/// units of a pointer.
pub const HOPLABEL_ROUTER_WORDS: usize = 288;
/// For `HOPLABEL_MEMORY_BYTES`: the same for each link.
pub const HOPLABEL_LINK_WORDS: usize = 64;

/// Every piece starts at a multiple of this.
const ALIGN: usize = align_of::<u64>();
/// What a buffer has before its bytes.
const BUFFER_HEAD: usize = size_of::<Vec<u8, 0>>();

const _: () = {
    let two_buffers_and_padding = 2 * BUFFER_HEAD + 3 * (ALIGN - 1);
    let word = size_of::<usize>();
    assert!(size_of::<HoplabelRouter>() + two_buffers_and_padding <= HOPLABEL_ROUTER_WORDS * word);
    assert!(size_of::<Port<CBoard>>() + two_buffers_and_padding <= HOPLABEL_LINK_WORDS * word);
};

/// The bytes that a router takes from an [`Arena`], if they can be counted.
pub(super) fn needed(config: &HoplabelConfig) -> Option<usize> {
    let padded = |bytes: usize| bytes.checked_next_multiple_of(ALIGN);
    let buffer = |capacity: usize| padded(capacity.checked_add(BUFFER_HEAD)?);
    let ports = usize::from(config.port_count);
    let links = ports.checked_add(usize::from(!config.host.is_null()))?;
    let pieces = [
        padded(size_of::<HoplabelRouter>())?,
        padded(size_of::<Port<CBoard>>().checked_mul(ports)?)?,
        buffer(config.frame_bytes)?.checked_mul(links)?,
        buffer(config.queue_bytes)?.checked_mul(links)?,
        buffer(config.record_bytes)?,
        buffer(config.inbox_bytes)?,
    ];
    pieces.into_iter().try_fold(0, usize::checked_add)
}

/// The memory that has not been given out yet. It starts at a multiple of [`ALIGN`].
pub(super) struct Arena(&'static mut [MaybeUninit<u8>]);

impl Arena {
    /// # Safety
    ///
    /// `start` is null, or `bytes` from it are the arena's alone while any piece is in use.
    pub(super) unsafe fn new(start: *mut c_void, bytes: usize) -> Result<Self, HoplabelResult> {
        pointer::check(start.cast::<u64>())?;
        // SAFETY: it is not null, so the caller vouches for it.
        Ok(Self(unsafe { slice::from_raw_parts_mut(start.cast(), bytes) }))
    }

    /// Room for one value.
    pub(super) fn value<T>(&mut self) -> Result<&'static mut MaybeUninit<T>, HoplabelResult> {
        // SAFETY: the piece is large enough, aligned, and given out only once.
        Ok(unsafe { &mut *self.take(size_of::<T>())? })
    }

    /// An array of what `make` gives for each index.
    pub(super) fn array<T>(
        &mut self,
        count: u16,
        mut make: impl FnMut(u16, &mut Self) -> Result<T, HoplabelResult>,
    ) -> Result<&'static mut [T], HoplabelResult> {
        let start = self.take::<T>(size_of::<T>().saturating_mul(count.into()))?;
        for index in 0..count {
            let value = make(index, self)?;
            // SAFETY: the piece is aligned, and has room for `count` values.
            unsafe { start.add(index.into()).write(value) };
        }
        // SAFETY: every value has been written, and the piece is given out only once.
        Ok(unsafe { slice::from_raw_parts_mut(start, count.into()) })
    }

    /// An empty vector with a capacity that is known only at run time.
    pub(super) fn buffer(
        &mut self,
        capacity: usize,
    ) -> Result<&'static mut VecView<u8>, HoplabelResult> {
        let bytes = capacity.saturating_add(BUFFER_HEAD);
        let start = self.take::<Vec<u8, 0>>(bytes)?;
        // SAFETY: a `Vec<u8, N>` coerces to a `VecView<u8>`, so for every `N` it is the same head
        // and then `N` bytes that may be uninitialised, and a view's metadata is `N`. The piece has
        // room for both, is aligned, and is given out only once.
        let view = unsafe {
            start.write(Vec::new());
            &mut *(ptr::slice_from_raw_parts_mut(start, capacity) as *mut VecView<u8>)
        };
        // Should heapless change its layout, this stops the router before it writes out of bounds.
        assert!(view.capacity() == capacity && size_of_val(view) <= bytes.next_multiple_of(ALIGN));
        Ok(view)
    }

    /// All that is left, as one buffer.
    #[cfg(feature = "confirm")]
    pub(super) fn into_buffer(mut self) -> Result<&'static mut VecView<u8>, HoplabelResult> {
        self.buffer((self.0.len() / ALIGN * ALIGN).saturating_sub(BUFFER_HEAD))
    }

    fn take<T>(&mut self, bytes: usize) -> Result<*mut T, HoplabelResult> {
        const { assert!(align_of::<T>() <= ALIGN) };
        let (piece, rest) = bytes
            .checked_next_multiple_of(ALIGN)
            .and_then(|bytes| mem::take(&mut self.0).split_at_mut_checked(bytes))
            .ok_or(HoplabelResult::TooLittleMemory)?;
        self.0 = rest;
        Ok(piece.as_mut_ptr().cast())
    }
}
