//! One link with its buffers: bytes become frames here, and frames bytes.

mod input;
#[cfg(feature = "wiring")]
mod neighbour;
pub(crate) mod queue;

use embedded_hal::digital::OutputPin;
use embedded_io::{ReadReady, Write, WriteReady};

use self::input::{Arrival, Input};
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
    transceiver: Option<Transceiver<B>>,
    link: B::Link,
    pub(crate) input: Input<B::Buffer>,
    pub(crate) queue: Queue<B::Buffer>,
    #[cfg(feature = "wiring")]
    pub(crate) health: PortHealth,
    #[cfg(feature = "wiring")]
    pub(crate) neighbour: Neighbour,
}

struct Transceiver<B: Board> {
    enable: B::Pin,
    is_on: bool,
    linger_ms: u16,
    /// When the link last took bytes, by the low half of the clock.
    written_at: u16,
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
            input: Input::new(frame),
            #[cfg(feature = "wiring")]
            health: PortHealth { port: number, ..PortHealth::default() },
            transceiver: None,
            #[cfg(feature = "wiring")]
            neighbour: Neighbour::new(),
        }
    }

    /// Raises `enable` before the port sends, and lowers it when the link has been given nothing
    /// for more than `linger_ms`: the time that it needs to send all it can hold, plus one step of
    /// the clock. It lingers for a minute at most.
    #[must_use]
    pub fn with_transceiver(mut self, mut enable: B::Pin, linger_ms: u32) -> Self {
        const { assert!(B::HAS_TRANSCEIVERS, "the board says that it has no transceivers") };
        // A pin that fails shows as a dead link, which is all that can be said of it.
        let _ = enable.set_low();
        let linger_ms = low_half(linger_ms.min(60_000));
        self.transceiver = Some(Transceiver { enable, is_on: false, linger_ms, written_at: 0 });
        self
    }

    pub(crate) fn is_readable(&mut self) -> bool {
        let is_ready = self.link.read_ready();
        self.or_count(is_ready)
    }

    /// Reads from a link that is ready, and says whether any bytes came. Bytes lost to an error
    /// show as a frame with a wrong CRC.
    pub(crate) fn read(&mut self, arrival: &mut Arrival<B::Buffer>) -> bool {
        let has_come = arrival.fill(&mut self.link);
        self.or_count(has_come)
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
    #[inline(never)] // Keeps the frame off the stack while a record is checked.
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
        while !self.queue.is_empty() && !self.queue.is_kept_back() {
            let is_ready = self.link.write_ready();
            if !self.or_count(is_ready) {
                break;
            }
            if B::HAS_TRANSCEIVERS
                && let Some(transceiver) = &mut self.transceiver
            {
                transceiver.written_at = low_half(now_ms);
                if !core::mem::replace(&mut transceiver.is_on, true) {
                    let _ = transceiver.enable.set_high();
                }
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
            && transceiver.is_on
            && self.queue.is_empty()
            && low_half(now_ms).wrapping_sub(transceiver.written_at) > transceiver.linger_ms
        {
            transceiver.is_on = false;
            let _ = transceiver.enable.set_low();
        }
    }
}

fn low_half(value: u32) -> u16 {
    let [low, high, ..] = value.to_le_bytes();
    u16::from_le_bytes([low, high])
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
