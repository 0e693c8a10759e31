//! A board made of memory.

use std::convert::Infallible;

use embedded_hal::digital::{ErrorType, OutputPin};
use heapless::VecView;
use hoplabel_router::wire::Abilities;
use hoplabel_router::{Board, LinkErrors, Port};

use super::flash::{self, Flash};
use super::wire::Wire;

pub(super) struct NativeBoard;

type Buffer = Box<VecView<u8>>;

impl Board for NativeBoard {
    type Link = Wire;
    type Pin = UnseenLed;
    type Flash = Flash;
    type Buffer = Buffer;
    type Ports = Vec<Port<Self>>;

    fn take_link_errors(link: &mut Wire) -> LinkErrors {
        LinkErrors { errors: 0, overruns: link.take_overruns() }
    }
}

/// So that a native node identifies itself as a real one does.
pub(super) struct UnseenLed;

impl ErrorType for UnseenLed {
    type Error = Infallible;
}

impl OutputPin for UnseenLed {
    fn set_low(&mut self) -> Result<(), Infallible> {
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

/// The sizes of a board's buffers, and how to make each.
#[derive(Clone, Copy)]
pub(super) struct Memory {
    pub abilities: Abilities,
    pub frame: fn() -> Buffer,
    pub queue: fn() -> Buffer,
    pub record: fn() -> Buffer,
}

impl Memory {
    /// Room for nearly any network.
    pub const LARGE: Self = Self::new::<2048, 4096, { flash::RECORD_BYTES }>();
    /// As on the STM32F405.
    pub const SMALL: Self = Self::new::<768, 1024, 3072>();

    const fn new<const FRAME: usize, const QUEUE: usize, const RECORD: usize>() -> Self {
        Self {
            abilities: Abilities::new(u32::MAX, FRAME as u32, RECORD as u32),
            frame: buffer::<FRAME>,
            queue: buffer::<QUEUE>,
            record: buffer::<RECORD>,
        }
    }
}

fn buffer<const BYTES: usize>() -> Buffer {
    Box::<heapless::Vec<u8, BYTES>>::default()
}
