//! What the router needs from the hardware.

use core::convert::Infallible;
use core::ops::DerefMut;

use embedded_hal::digital::{ErrorType, OutputPin};
use embedded_io::{Read, ReadReady, Write, WriteReady};
use embedded_storage::nor_flash::NorFlash;
use heapless::VecView;

use crate::Port;
use crate::wire::{LinkErrors, ResetCause, Serial};

/// The types of one board.
pub trait Board: Sized {
    /// A full-duplex byte stream. The router reads and writes only when it says that it is ready,
    /// and never flushes it.
    type Link: Read + ReadReady + Write + WriteReady;

    /// The status LED and the transceivers' enable pins. High is on.
    type Pin: OutputPin;

    /// The record region: two slots, each half of its capacity and a whole number of erase units.
    /// Its read and write sizes divide 32. Only the `update` feature writes to it.
    type Flash: NorFlash;

    /// Memory for frames and queues, usually `&'static mut VecView<u8>`.
    type Buffer: DerefMut<Target = VecView<u8>>;

    /// The ports, usually an array.
    type Ports: AsRef<[Port<Self>]> + AsMut<[Port<Self>]>;

    /// Milliseconds between two hello messages on a port.
    const GREETING_PERIOD_MS: u16 = 1000;

    /// How long a byte takes on a link, in microseconds. It sets the time-outs of confirmed messages.
    const BYTE_US: u32 = 87;

    /// Whether any port has a [transceiver](Port::with_transceiver). Saying no saves flash.
    const HAS_TRANSCEIVERS: bool = true;

    /// The longest record that the board takes, where its slots and its buffer would hold more.
    const RECORD_BYTES: usize = usize::MAX;

    /// All of the record region, on a board whose flash is mapped into memory. The router then reads
    /// records where they are, and [`Parts::record`] needs no capacity.
    fn mapped(flash: &Self::Flash) -> Option<&[u8]> {
        let _ = flash;
        None
    }

    /// The errors that `link` has had since the last call and has not returned from a read or a
    /// write. The router asks whenever the clock has moved, and it must not wait.
    ///
    /// This is also where to restart a driver that stops at an error without becoming ready, as
    /// `embassy-rp`'s buffered UART does: poll its asynchronous `fill_buf` once, which takes no
    /// bytes away.
    fn take_link_errors(link: &mut Self::Link) -> LinkErrors {
        let _ = link;
        LinkErrors::default()
    }

    /// Why the board last started, for a host to read.
    fn reset_cause() -> ResetCause {
        ResetCause::Normal
    }
}

/// Everything that a [`Router`](crate::Router) is made of.
pub struct Parts<B: Board> {
    /// The links to other nodes.
    pub ports: B::Ports,
    /// The link to a host, if there is one. Its number is not used.
    pub host: Option<Port<B>>,
    /// The status LED. It is steady when all is well. It blinks slowly while a planned cable is
    /// down, and quickly on a node without a usable record.
    pub light: Option<B::Pin>,
    /// The record region.
    pub flash: B::Flash,
    /// The board's unique serial number, such as the chip's unique id.
    pub serial: Serial,
    /// Holds the record, unless the flash is [mapped](Board::mapped). Its capacity, rounded down to
    /// 32 bytes, then limits the record's size.
    pub record: B::Buffer,
    /// Holds packets until the application takes them.
    pub inbox: B::Buffer,
}

/// The [`Board::Pin`] of a board that has neither a status LED nor transceivers.
#[derive(Clone, Copy, Debug)]
pub enum NoPin {}

impl ErrorType for NoPin {
    type Error = Infallible;
}

impl OutputPin for NoPin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        match *self {}
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        match *self {}
    }
}
