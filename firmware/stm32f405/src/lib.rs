//! The hoplabel router on an STM32F405.
//!
//! | | UART | TX | RX |
//! | --- | --- | --- | --- |
//! | port 0 | USART1 | PA9 | PA10 |
//! | port 1 | USART2 | PA2 | PA3 |
//! | port 2 | USART3 | PB10 | PB11 |
//! | port 3 | UART4 | PA0 | PA1 |
//! | port 4 | UART5 | PC12 | PD2 |
//! | host | USART6 | PC6 | PC7 |
//!
//! All run at 115,200 baud, 8N1. The status LED is on PC1. The chip runs from its internal
//! oscillator, which is exact enough only near room temperature, or [from a
//! crystal](start_with_crystal).
//!
//! A panic, a fault or a stack overflow resets the chip. So does a watchdog, unless the program
//! calls [`Router::poll`] or [`now_ms`] at least every two seconds.

#![no_std]

#[cfg(all(feature = "hardware", feature = "qemu"))]
compile_error!("the features `hardware` and `qemu` exclude each other");

mod clock;
mod crystal;
mod flash;
#[cfg_attr(feature = "qemu", path = "platform/qemu.rs")]
#[cfg_attr(not(feature = "qemu"), path = "platform/hardware.rs")]
mod platform;
#[cfg(all(feature = "qemu", feature = "update"))]
mod ram_slots;
mod reset;
mod uart;
mod watchdog;

use core::cell::Cell;

use critical_section::Mutex;
use heapless::{Vec, VecView};
use hoplabel_router::wire::{Abilities, Descriptor, Serial};
use hoplabel_router::{Board, LinkErrors, Parts, Port, ResetCause, Router};
use static_cell::ConstStaticCell;
use stm32f4xx_hal::gpio::{Output, PC1};
use stm32f4xx_hal::pac;
use stm32f4xx_hal::prelude::*;

pub use crate::clock::{now_ms, sleep};
pub use crate::flash::FlashSlots;
use crate::uart::Uart;

/// The number of ports.
pub const PORTS: usize = 5;
/// The longest frame.
pub const FRAME_BYTES: usize = 768;
const QUEUE_BYTES: usize = 1024;
const RECORD_BYTES: usize = 3072;
const INBOX_BYTES: usize = 1024;
const BAUD: u32 = 115_200;

// SAFETY: `memory.x` keeps this section out of the chip's memory, and no code reads it.
#[unsafe(link_section = ".hoplabel")]
#[used]
static DESCRIPTOR: [u8; Descriptor::BYTES] = Descriptor {
    abilities: Abilities::new(PORTS as u32, FRAME_BYTES as u32, RECORD_BYTES as u32),
    region_address: flash::REGION_ADDRESS as u32,
    region_bytes: flash::REGION_BYTES as u32,
    uf2_family: 0x5775_5A57,
    serial_address: platform::SERIAL_ADDRESS as u32,
    chip: "STM32F405RGTx",
    qemu_machine: platform::QEMU_MACHINE,
}
.encode();

/// The types of this board.
pub struct Stm32f405;

impl Board for Stm32f405 {
    type Link = Uart;
    type Pin = PC1<Output>;
    #[cfg(all(feature = "qemu", feature = "update"))]
    type Flash = ram_slots::RamSlots;
    #[cfg(not(all(feature = "qemu", feature = "update")))]
    type Flash = FlashSlots;
    type Buffer = &'static mut VecView<u8>;
    type Ports = [Port<Self>; PORTS];

    fn take_link_errors(link: &mut Uart) -> LinkErrors {
        link.take_errors()
    }

    fn reset_cause() -> ResetCause {
        critical_section::with(|token| RESET_CAUSE.borrow(token).get())
    }
}

/// The buffers of one port.
type PortMemory = (Vec<u8, FRAME_BYTES>, Vec<u8, QUEUE_BYTES>);

static PORT_MEMORY: [ConstStaticCell<PortMemory>; PORTS + 1] =
    [const { ConstStaticCell::new((Vec::new(), Vec::new())) }; PORTS + 1];
static RESET_CAUSE: Mutex<Cell<ResetCause>> = Mutex::new(Cell::new(ResetCause::Normal));
static RECORD: ConstStaticCell<Vec<u8, RECORD_BYTES>> = ConstStaticCell::new(Vec::new());
static INBOX: ConstStaticCell<Vec<u8, INBOX_BYTES>> = ConstStaticCell::new(Vec::new());

/// Sets up the chip and starts the router.
///
/// It runs on the internal oscillator, unless the environment variable `HOPLABEL_CRYSTAL_HZ` gave
/// a crystal's frequency when it was built.
///
/// # Panics
///
/// If the chip's peripherals have been taken already.
pub fn start() -> Router<Stm32f405> {
    set_up(crystal::BUILT_FOR_HZ)
}

/// Like [`start`], on a crystal of 4 to 26 MHz. If that does not start, it logs a warning and runs
/// on the internal oscillator.
pub fn start_with_crystal(hz: u32) -> Router<Stm32f405> {
    set_up(Some(hz))
}

#[inline(never)] // Gives the stack that setting up takes back afterwards.
fn set_up(crystal_hz: Option<u32>) -> Router<Stm32f405> {
    let (Some(core), Some(chip)) = (cortex_m::Peripherals::take(), pac::Peripherals::take()) else {
        defmt::panic!("the peripherals are taken");
    };
    // First, so that it also covers a clock that never settles.
    watchdog::start(chip.IWDG, &chip.DBGMCU);
    let reset_cause = reset::take_cause(&chip.RCC);
    critical_section::with(|token| RESET_CAUSE.borrow(token).set(reset_cause));
    if reset_cause != ResetCause::Normal {
        defmt::error!("restarted: {}", reset_cause);
    }
    let crystal_hz = crystal_hz.filter(|&hz| crystal::start(&chip.RCC, hz));
    let mut rcc = chip.RCC.freeze(platform::clocks(crystal_hz));
    clock::start(core.SYST);
    let a = chip.GPIOA.split(&mut rcc);
    let b = chip.GPIOB.split(&mut rcc);
    let c = chip.GPIOC.split(&mut rcc);
    let d = chip.GPIOD.split(&mut rcc);

    macro_rules! port {
        ($number:literal, $uart:ident, $tx:expr, $rx:expr) => {{
            // The pull-up keeps a port without a cable from hearing noise.
            let pins = ($tx, $rx.into_alternate().internal_pull_up(true));
            let serial = chip.$uart.serial::<u8>(pins, BAUD.bps(), &mut rcc);
            let (registers, _pins) = defmt::unwrap!(serial.ok()).release();
            let registers = cortex_m::singleton!(: pac::$uart = registers);
            let link = Uart::new($number, pac::Interrupt::$uart, defmt::unwrap!(registers));
            let (frame, queue) = PORT_MEMORY[$number].take();
            Port::<Stm32f405>::new($number, link, frame, queue)
        }};
    }
    let flash = FlashSlots::new(chip.FLASH);
    Router::new(Parts::<Stm32f405> {
        ports: [
            port!(0, USART1, a.pa9, a.pa10),
            port!(1, USART2, a.pa2, a.pa3),
            port!(2, USART3, b.pb10, b.pb11),
            port!(3, UART4, a.pa0, a.pa1),
            port!(4, UART5, c.pc12, d.pd2),
        ],
        host: Some(port!(5, USART6, c.pc6, c.pc7)),
        light: Some(c.pc1.into_push_pull_output()),
        #[cfg(all(feature = "qemu", feature = "update"))]
        flash: ram_slots::RamSlots::copy_of(flash),
        #[cfg(not(all(feature = "qemu", feature = "update")))]
        flash,
        // SAFETY: both platforms have twelve readable bytes there, which never change.
        serial: Serial(unsafe { (platform::SERIAL_ADDRESS as *const [u8; 12]).read() }),
        record: RECORD.take(),
        inbox: INBOX.take(),
    })
}
