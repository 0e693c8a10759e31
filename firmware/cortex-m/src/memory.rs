//! The router's buffers.

use heapless::{Vec, VecView};

/// The [`Board::Buffer`](hoplabel_router::Board::Buffer) of these boards.
pub type Buffer = &'static mut VecView<u8>;

/// The buffers of a board with `LINKS` links, the host's included. In a
/// [`ConstStaticCell`](static_cell::ConstStaticCell), they never pass through the stack.
pub struct Memory<const LINKS: usize, const FRAME: usize, const QUEUE: usize, const INBOX: usize> {
    /// For each link, the frame that is arriving and the queue.
    pub links: [(Vec<u8, FRAME>, Vec<u8, QUEUE>); LINKS],
    /// For [`Parts::inbox`](hoplabel_router::Parts::inbox).
    pub inbox: Vec<u8, INBOX>,
    /// For [`Parts::record`](hoplabel_router::Parts::record). Records are read where they are.
    pub record: Vec<u8, 0>,
}

impl<const LINKS: usize, const FRAME: usize, const QUEUE: usize, const INBOX: usize>
    Memory<LINKS, FRAME, QUEUE, INBOX>
{
    /// For a `static`.
    pub const fn cell() -> MemoryCell<LINKS, FRAME, QUEUE, INBOX> {
        let links = [const { (Vec::new(), Vec::new()) }; _];
        MemoryCell::new(Self { links, inbox: Vec::new(), record: Vec::new() })
    }
}

/// [`Memory`] that can be taken once.
pub type MemoryCell<
    const LINKS: usize,
    const FRAME: usize,
    const QUEUE: usize,
    const INBOX: usize,
> = static_cell::ConstStaticCell<Memory<LINKS, FRAME, QUEUE, INBOX>>;
