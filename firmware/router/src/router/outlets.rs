//! The links and the inbox of a node, with its counters.

use crate::wire::{Cause, Counters, Frame};
use crate::{Board, Port};

/// Everywhere that a frame can end up. It stands apart from the store, which frames borrow from.
pub(super) struct Outlets<B: Board> {
    pub(super) ports: B::Ports,
    pub(super) host: Option<Port<B>>,
    pub(super) inbox: B::Buffer,
    pub(super) counters: Counters,
}

/// One of the links.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// The port at this index.
    Port(usize),
    Host,
}

impl<B: Board> Outlets<B> {
    pub(super) fn link(&mut self, side: Side) -> Option<&mut Port<B>> {
        match side {
            Side::Port(index) => self.ports.as_mut().get_mut(index),
            Side::Host => self.host.as_mut(),
        }
    }

    pub(super) fn links(&mut self) -> impl Iterator<Item = &mut Port<B>> {
        self.ports.as_mut().iter_mut().chain(&mut self.host)
    }

    /// Queues a frame that packets must not crowd out, dropping some of those if need be.
    pub(super) fn send_urgently(&mut self, side: Side, frame: &Frame<'_>) -> Result<(), Cause> {
        loop {
            let queue = &mut self.link(side).ok_or(Cause::LinkDown)?.queue;
            match queue.push(frame) {
                Err(Cause::QueueFull) if queue.evict_packet() => {
                    self.counters.count_drop(Cause::QueueFull);
                }
                outcome => return outcome,
            }
        }
    }
}
