//! One link with its buffers: bytes become frames here, and frames bytes.

mod input;
#[cfg(feature = "wiring")]
mod neighbour;
pub(crate) mod queue;

use embedded_hal::digital::OutputPin;
use embedded_io::{ReadReady, Write, WriteReady};

use self::input::Input;
#[cfg(feature = "wiring")]
use self::neighbour::Neighbour;
use self::queue::Queue;
use crate::Board;
#[cfg(feature = "wiring")]
use crate::wire::PortHealth;
use crate::wire::codec::Put;
use crate::wire::{Frame, Greeting, Kind, as_u32};

/// One link of a board.
#[repr(C)] // What is used most comes first, where a Cortex-M0 reaches it in fewer instructions.
pub struct Port<B: Board> {
    pub(crate) number: u16,
    link: B::Link,
    /// The frame that is arriving. The router takes it out while it handles it.
    pub(crate) input: Option<Input<B::Buffer>>,
    pub(crate) queue: Queue<B::Buffer>,
    #[cfg(feature = "wiring")]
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
    /// The capacity of `frame` is the longest frame, at least 128 bytes. `queue` holds frames until
    /// the link takes them. It needs 2 bytes more than that, or 74 with the feature `wiring`, and
    /// room for two frames if packets from several ports are to meet on this one.
    pub fn new(number: u16, link: B::Link, mut frame: B::Buffer, mut queue: B::Buffer) -> Self {
        // At their full length, the buffers can be written a slice at a time and not byte by byte.
        fill(&mut frame);
        fill(&mut queue);
        Self {
            number,
            link,
            queue: Queue::new(queue, frame.capacity()),
            input: Some(Input::new(frame)),
            #[cfg(feature = "wiring")]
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
        const { assert!(B::HAS_TRANSCEIVERS, "the board says that it has no transceivers") };
        // A pin that fails shows as a dead link, which is all that can be said of it.
        let _ = enable.set_low();
        self.transceiver = Some(Transceiver { enable, linger_ms, written_at: None });
        self
    }

    /// Reads what the link has ready into the input, and gives that if anything came. It must be put
    /// back. Bytes lost to an error show as a frame with a wrong CRC.
    pub(crate) fn read(&mut self) -> Option<Input<B::Buffer>> {
        let is_ready = self.link.read_ready();
        if !self.or_count(is_ready) {
            return None;
        }
        let has_come = self.input.as_mut()?.fill(&mut self.link);
        if self.or_count(has_come) { self.input.take() } else { None }
    }

    /// What the link gave; or, if it failed, which is counted, the value that means "nothing".
    fn or_count<T: Default, E>(&mut self, result: Result<T, E>) -> T {
        #[cfg(feature = "wiring")]
        if result.is_err() {
            self.health.link.errors = self.health.link.errors.wrapping_add(1);
        }
        result.unwrap_or_default()
    }

    /// Lets the board restart the link, and adds the errors that only the board knows of.
    pub(crate) fn collect_errors(&mut self) {
        let _more = B::take_link_errors(&mut self.link);
        #[cfg(feature = "wiring")]
        {
            let total = &mut self.health.link;
            total.errors = total.errors.wrapping_add(_more.errors);
            total.overruns = total.overruns.wrapping_add(_more.overruns);
        }
    }

    /// Queues a notice for the other end of the link, and says whether there was room.
    pub(crate) fn tell(&mut self, notice: &dyn Put) -> bool {
        self.queue.push(&Frame::local(Kind::Notice, &[]), Some(notice)).is_ok()
    }

    /// The same for a hello message. A node without `wiring` sends only replies, which have a
    /// source so that they are not replied to.
    pub(crate) fn greet(&mut self, greeting: &Greeting) -> bool {
        let source: &[u8] = if cfg!(feature = "wiring") { &[] } else { &[1] };
        let hop_limit = as_u32(self.queue.frame_bytes);
        let frame = Frame { hop_limit, source, ..Frame::local(Kind::Greeting, &[]) };
        self.queue.push(&frame, Some(greeting)).is_ok()
    }

    /// Gives the link as much of the queue as it takes without waiting, and says whether it took any.
    #[cfg_attr(feature = "compact", inline(never))]
    pub(crate) fn transmit(&mut self, now_ms: u32) -> bool {
        let mut moved = false;
        while !self.queue.is_empty() && !self.queue.ready().is_empty() {
            let is_ready = self.link.write_ready();
            if !self.or_count(is_ready) {
                break;
            }
            if B::HAS_TRANSCEIVERS
                && let Some(transceiver) = &mut self.transceiver
                && transceiver.written_at.replace(now_ms).is_none()
            {
                let _ = transceiver.enable.set_high();
            }
            let written = self.link.write(self.queue.ready());
            let taken @ 1.. = self.or_count(written) else { break };
            self.queue.advance(taken);
            moved = true;
        }
        moved
    }

    /// Turns off a transceiver that has had time to finish.
    pub(crate) fn rest_transceiver(&mut self, now_ms: u32) {
        if B::HAS_TRANSCEIVERS
            && let Some(transceiver) = &mut self.transceiver
            && let Some(written_at) = transceiver.written_at
            && self.queue.is_empty()
            && now_ms.wrapping_sub(written_at) > transceiver.linger_ms
        {
            transceiver.written_at = None;
            let _ = transceiver.enable.set_low();
        }
    }
}

#[inline(never)]
fn fill(buffer: &mut heapless::VecView<u8>) {
    while buffer.push(0).is_ok() {}
}

/// The port with this number. Most boards number their ports from 0, which needs no search.
pub(crate) fn find<B: Board>(ports: &mut [Port<B>], number: u16) -> Option<&mut Port<B>> {
    match ports.get(usize::from(number)) {
        Some(port) if port.number == number => ports.get_mut(usize::from(number)),
        _ => ports.iter_mut().find(|port| port.number == number),
    }
}
