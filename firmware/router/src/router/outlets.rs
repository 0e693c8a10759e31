//! The links and the inbox of a node, with its counters.

use crate::{Board, Port, wire};

/// Everywhere that a frame can end up. It stands apart from the store, which frames borrow from.
#[repr(C)]
pub(super) struct Outlets<B: Board> {
    pub(super) counters: wire::Counters,
    pub(super) inbox: B::Buffer,
    pub(super) host: Option<Port<B>>,
    pub(super) ports: B::Ports,
    /// The time of the latest poll.
    pub(super) polled_at: Option<u32>,
    #[cfg(feature = "listen")]
    pub(super) lease: super::listen::Lease,
    #[cfg(feature = "confirm")]
    pub(super) sessions: super::sessions::Sessions<B>,
}

impl<B: Board> Outlets<B> {
    /// The port at this index, or after the last port the host's.
    #[cfg_attr(feature = "compact", inline(never))]
    pub(super) fn link(&mut self, index: usize) -> Option<&mut Port<B>> {
        self.ports.as_mut().get_mut(index).or(self.host.as_mut())
    }

    /// The index of the first link from `index` on that has bytes.
    #[inline(never)] // On its own, the loop keeps all that it needs in registers.
    pub(super) fn readable_from(&mut self, mut index: usize) -> Option<usize> {
        while let Some(port) = self.ports.as_mut().get_mut(index) {
            if port.is_readable() {
                return Some(index);
            }
            index += 1;
        }
        (index == self.host_index() && self.host.as_mut()?.is_readable()).then_some(index)
    }

    /// Without `listen`, the host never asks for packets.
    #[cfg(not(feature = "listen"))]
    pub(super) fn offer_to_host(&self, _: &wire::Frame<'_>) -> Option<Result<(), wire::Cause>> {
        None
    }

    pub(super) fn host_index(&self) -> usize {
        self.ports.as_ref().len()
    }

    #[cfg(feature = "wiring")]
    pub(super) fn links(&mut self) -> impl Iterator<Item = &mut Port<B>> {
        self.ports.as_mut().iter_mut().chain(&mut self.host)
    }
}
