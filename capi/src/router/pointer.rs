//! Follows pointers from C, and refuses those that are null or misaligned.

use core::ffi::{CStr, c_char};
use core::mem::MaybeUninit;

use super::result::HoplabelResult;

pub(super) fn check<T>(pointer: *const T) -> Result<(), HoplabelResult> {
    if pointer.is_null() {
        Err(HoplabelResult::NullPointer)
    } else if !pointer.is_aligned() {
        Err(HoplabelResult::Misaligned)
    } else {
        Ok(())
    }
}

/// # Safety
///
/// If it passes [`check`], it points to a value that does not change for `'a`.
pub(super) unsafe fn shared<'a, T>(pointer: *const T) -> Result<&'a T, HoplabelResult> {
    // SAFETY: it has passed, so the caller vouches for it.
    check(pointer).map(|()| unsafe { &*pointer })
}

/// # Safety
///
/// If it passes [`check`], it points to a value that nothing else uses for `'a`.
pub(super) unsafe fn exclusive<'a, T>(pointer: *mut T) -> Result<&'a mut T, HoplabelResult> {
    // SAFETY: it has passed, so the caller vouches for it.
    check(pointer).map(|()| unsafe { &mut *pointer })
}

/// An array, which may be null if it is empty.
///
/// # Safety
///
/// If it passes [`check`], it points to `length` values that do not change for `'a`.
pub(super) unsafe fn slice<'a, T>(
    start: *const T,
    length: usize,
) -> Result<&'a [T], HoplabelResult> {
    if length == 0 {
        return Ok(&[]);
    }
    // SAFETY: it has passed, so the caller vouches for it.
    check(start).map(|()| unsafe { core::slice::from_raw_parts(start, length) })
}

/// A buffer to fill.
///
/// # Safety
///
/// If it is not null, it points to `capacity` bytes that nothing else uses for `'a`. They are not
/// read before they have been written, since C need not have initialised them.
pub(super) unsafe fn buffer<'a>(
    start: *mut u8,
    capacity: usize,
) -> Result<&'a mut [u8], HoplabelResult> {
    // SAFETY: it is not null, so the caller vouches for it.
    check(start).map(|()| unsafe { core::slice::from_raw_parts_mut(start, capacity) })
}

/// A string, or `None` if it is not UTF-8.
///
/// # Safety
///
/// If it is not null, it points to bytes that end with a zero and do not change for `'a`.
pub(super) unsafe fn text<'a>(start: *const c_char) -> Result<Option<&'a str>, HoplabelResult> {
    // SAFETY: it is not null, so the caller vouches for it.
    check(start).map(|()| unsafe { CStr::from_ptr(start) }.to_str().ok())
}

/// Where an answer goes. C need not have initialised it.
pub(super) struct Out<'a, T>(&'a mut MaybeUninit<T>);

impl<T> Out<'_, T> {
    /// # Safety
    ///
    /// If it passes [`check`], it points to room for a value that nothing else uses meanwhile.
    pub(super) unsafe fn new(pointer: *mut T) -> Result<Self, HoplabelResult> {
        // SAFETY: the caller vouches for the room, and any bytes are a valid `MaybeUninit`.
        unsafe { exclusive(pointer.cast()) }.map(Self)
    }

    /// Gives the answer, which is how a call succeeds.
    pub(super) fn set(self, value: T) -> Result<(), HoplabelResult> {
        self.0.write(value);
        Ok(())
    }
}
