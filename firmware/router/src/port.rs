//! One link with its buffers: bytes become frames here, and frames bytes.

mod input;
#[cfg(feature = "wiring")]
mod neighbour;
pub(crate) mod queue;

use embedded_hal::digital::OutputPin;
use embedded_io::{ReadReady, Write, WriteReady};
use serde::Serialize;

use self::input::Input;
#[cfg(feature = "wiring")]
use self::neighbour::Neighbour;
use self::queue::{GREETING_RESERVE, Queue};
use crate::Board;
use crate::wire::{Frame, Kind, LinkErrors, PortHealth};

/// One link of a board.
pub struct Port<B: Board> {
    pub(crate) number: u16,
    link: B::Link,
    /// The frame that is arriving. The router takes it out while it handles it.
    pub(crate) input: Option<Input<B::Buffer>>,
    pub(crate) queue: Queue<B::Buffer>,
    pub(crate) health: PortHealth,
    transceiver: Option<Transceiver<B>>,
    #[cfg(feature = "wiring")]
    pub(crate) neighbour: Neighbour,
}

struct Transceiver<B: Board> {
    enable: B::Pin,
    linger_ms: u32,
    /// When the link last took bytes, while the pin is high.
    written_at: Option<u32>,
}

impl<B: Board> Port<B> {
    /// A port with the number that the topology gives it.
    ///
    /// The capacity of `frame` is the longest frame, which should be the same all over a network.
    /// `queue` holds frames until the link takes them, and should be at least 128 bytes larger.
    pub fn new(number: u16, link: B::Link, mut frame: B::Buffer, mut queue: B::Buffer) -> Self {
        // At their full length, the buffers can be written a slice at a time and not byte by byte.
        for buffer in [&mut frame, &mut queue] {
            while buffer.push(0).is_ok() {}
        }
        Self {
            number,
            link,
            queue: Queue::new(queue, frame.capacity()),
            input: Some(Input::new(frame)),
            health: PortHealth { port: number, ..PortHealth::default() },
            transceiver: None,
            #[cfg(feature = "wiring")]
            neighbour: Neighbour::new(),
        }
    }

    /// Raises `enable` before the port sends, and lowers it when the link has been given nothing
    /// for more than `linger_ms`: the time that it needs to send all it can hold, plus one step of
    /// the clock.
    #[must_use]
    pub fn with_transceiver(mut self, mut enable: B::Pin, linger_ms: u32) -> Self {
        // A pin that fails shows as a dead link, which is all that can be said of it.
        let _ = enable.set_low();
        self.transceiver = Some(Transceiver { enable, linger_ms, written_at: None });
        self
    }

    /// Reads what the link has ready into the input, and gives that if anything came. It must be put
    /// back. Bytes lost to an error show as a frame with a wrong CRC.
    pub(crate) fn read(&mut self) -> Option<Input<B::Buffer>> {
        let errors = &mut self.health.link;
        if !errors.count(self.link.read_ready()) {
            return None;
        }
        self.input.take_if(|input| errors.count(input.fill(&mut self.link)))
    }

    /// Adds the errors that only the board knows of.
    pub(crate) fn collect_errors(&mut self) {
        let LinkErrors { errors, overruns } = B::take_link_errors(&mut self.link);
        let total = &mut self.health.link;
        total.errors = total.errors.wrapping_add(errors);
        total.overruns = total.overruns.wrapping_add(overruns);
    }

    /// Queues a short message for the other end of the link, and says whether there was room.
    pub(crate) fn tell(&mut self, kind: Kind, message: &impl Serialize) -> bool {
        postcard::to_slice(message, &mut [0; GREETING_RESERVE])
            .is_ok_and(|payload| self.queue.push(&Frame::local(kind, payload)).is_ok())
    }

    /// Gives the link as much of the queue as it takes without waiting, and says whether it took any.
    pub(crate) fn transmit(&mut self, now_ms: u32) -> bool {
        let (errors, mut moved) = (&mut self.health.link, false);
        while !self.queue.is_empty()
            && let bytes @ [_, ..] = self.queue.ready()
            && errors.count(self.link.write_ready())
        {
            if let Some(transceiver) = &mut self.transceiver
                && transceiver.written_at.replace(now_ms).is_none()
            {
                let _ = transceiver.enable.set_high();
            }
            let taken @ 1.. = errors.count(self.link.write(bytes)) else { break };
            self.queue.advance(taken);
            moved = true;
        }
        moved
    }

    /// Turns off a transceiver that has had time to finish.
    pub(crate) fn rest_transceiver(&mut self, now_ms: u32) {
        if let Some(transceiver) = &mut self.transceiver
            && let Some(written_at) = transceiver.written_at
            && self.queue.is_empty()
            && now_ms.wrapping_sub(written_at) > transceiver.linger_ms
        {
            transceiver.written_at = None;
            let _ = transceiver.enable.set_low();
        }
    }
}

/// The port with this number. Most boards number their ports from 0, which needs no search.
pub(crate) fn find<B: Board>(ports: &mut [Port<B>], number: u16) -> Option<&mut Port<B>> {
    match ports.get(usize::from(number)) {
        Some(port) if port.number == number => ports.get_mut(usize::from(number)),
        _ => ports.iter_mut().find(|port| port.number == number),
    }
}
