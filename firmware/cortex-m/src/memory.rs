//! The router's buffers, as statics.

use heapless::{Vec, VecView};
use static_cell::ConstStaticCell;

/// The [`Board::Buffer`](hoplabel_router::Board::Buffer) of these boards.
pub type Buffer = &'static mut VecView<u8>;

/// The memory of one buffer. It never passes through the stack.
pub struct Memory<const BYTES: usize>(ConstStaticCell<Vec<u8, BYTES>>);

impl<const BYTES: usize> Memory<BYTES> {
    /// For a `static`.
    #[expect(clippy::new_without_default, reason = "only a static is of any use")]
    pub const fn new() -> Self {
        Self(ConstStaticCell::new(Vec::new()))
    }

    /// The buffer.
    ///
    /// # Panics
    ///
    /// The second time.
    pub fn take(&'static self) -> Buffer {
        self.0.take()
    }
}
