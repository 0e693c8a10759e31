//! A queue of bytes with one writer and one reader, either of which may be an interrupt of
//! the same core.
//!
//! Unlike `heapless::spsc`, it is shared as a plain `static`, and takes two bytes beside its contents.

use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicU8, compiler_fence};

#[repr(C)]
pub(super) struct Ring<const BYTES: usize> {
    /// How many bytes have ever gone in and out. Both wrap.
    pushed: AtomicU8,
    taken: AtomicU8,
    bytes: [AtomicU8; BYTES],
}

impl<const BYTES: usize> Ring<BYTES> {
    pub const fn new() -> Self {
        const { assert!(BYTES.is_power_of_two() && BYTES <= 128) };
        Self {
            pushed: AtomicU8::new(0),
            taken: AtomicU8::new(0),
            bytes: [const { AtomicU8::new(0) }; _],
        }
    }

    fn len(&self) -> usize {
        let length = self.pushed.load(Relaxed).wrapping_sub(self.taken.load(Relaxed));
        compiler_fence(Acquire);
        length.into()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn is_full(&self) -> bool {
        self.len() == BYTES
    }

    /// Adds a byte to a ring that is not full.
    pub fn push(&self, byte: u8) {
        let pushed = self.pushed.load(Relaxed);
        self.bytes[usize::from(pushed) % BYTES].store(byte, Relaxed);
        compiler_fence(Release);
        self.pushed.store(pushed.wrapping_add(1), Relaxed);
    }

    /// The oldest byte of a ring that is not empty.
    pub fn peek(&self) -> u8 {
        self.bytes[usize::from(self.taken.load(Relaxed)) % BYTES].load(Relaxed)
    }

    /// Forgets that byte.
    pub fn advance(&self) {
        compiler_fence(Release);
        self.taken.store(self.taken.load(Relaxed).wrapping_add(1), Relaxed);
    }
}
