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

mod crystal;
mod flash;
#[cfg_attr(feature = "qemu", path = "platform/qemu.rs")]
#[cfg_attr(not(feature = "qemu"), path = "platform/hardware.rs")]
mod platform;

pub use hoplabel_cortex_m::clock::{now_ms, sleep};
use hoplabel_cortex_m::stm32::{self, Usart};
use hoplabel_cortex_m::uart::{Rings, Uart};
use hoplabel_cortex_m::{Buffer, Memory, MemoryCell, clock, describe, reset};
use hoplabel_router::wire::{Abilities, Descriptor, Serial};
use hoplabel_router::{Board, LinkErrors, Parts, Port, ResetCause, Router};
use stm32f4xx_hal::gpio::{Output, PC1};
use stm32f4xx_hal::pac::{self, interrupt};
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::rcc::{BusClock, Enable, RccBus};

pub use crate::flash::FlashSlots;

/// The number of ports.
pub const PORTS: usize = 5;
/// The longest frame.
pub const FRAME_BYTES: usize = 768;
const QUEUE_BYTES: usize = 1024;
const RECORD_BYTES: usize = 3072;
const INBOX_BYTES: usize = 1024;
/// Eleven milliseconds of input: how long the main loop may stay away.
const RECEIVED_BYTES: usize = 128;
const UNSENT_BYTES: usize = 64;
/// Nominally. It may run at 17 to 47 kHz, so the watchdog waits at least 2.7 s, and the slowest
/// erase of a sector takes 0.8 s.
const WATCHDOG_HZ: u32 = 32_000;
#[cfg(all(feature = "qemu", feature = "update"))]
const RAM_SLOT_BYTES: usize = hoplabel_router::wire::slot::RECORD_OFFSET + RECORD_BYTES;

describe!(Descriptor {
    abilities: Abilities::new(PORTS as u32, FRAME_BYTES as u32, RECORD_BYTES as u32),
    region_address: flash::REGION_ADDRESS as u32,
    region_bytes: flash::REGION_BYTES as u32,
    uf2_family: 0x5775_5A57,
    serial_address: platform::SERIAL_ADDRESS as u32,
    chip: "STM32F405RGTx",
    qemu_machine: platform::QEMU_MACHINE,
});

/// The types of this board.
pub struct Stm32f405;

impl Board for Stm32f405 {
    type Link = Uart<Usart, RECEIVED_BYTES, UNSENT_BYTES>;
    type Pin = PC1<Output>;
    #[cfg(all(feature = "qemu", feature = "update"))]
    type Flash = hoplabel_cortex_m::flash::MappedFlash<hoplabel_cortex_m::RamSlots<RAM_SLOT_BYTES>>;
    #[cfg(not(all(feature = "qemu", feature = "update")))]
    type Flash = FlashSlots;
    type Buffer = Buffer;
    type Ports = [Port<Self>; PORTS];

    const RECORD_BYTES: usize = RECORD_BYTES;

    fn mapped(flash: &Self::Flash) -> Option<&[u8]> {
        Some(flash.region())
    }

    fn take_link_errors(link: &mut Self::Link) -> LinkErrors {
        link.take_errors()
    }

    fn reset_cause() -> ResetCause {
        reset::cause()
    }
}

static RINGS: [Rings<Usart, RECEIVED_BYTES, UNSENT_BYTES>; PORTS + 1] = [const { Rings::new() }; _];
static MEMORY: MemoryCell<{ PORTS + 1 }, FRAME_BYTES, QUEUE_BYTES, INBOX_BYTES> = Memory::cell();

/// Sets up the chip and starts the router.
///
/// It runs on the internal oscillator, unless the environment variable `HOPLABEL_CRYSTAL_HZ` gave
/// a crystal's frequency when it was built.
///
/// # Panics
///
/// If the chip's peripherals have been taken already.
pub fn start() -> Router<Stm32f405> {
    stirred(set_up(crystal::BUILT_FOR_HZ))
}

/// Like [`start`], on a crystal of 4 to 26 MHz. If that does not start, it logs a warning and runs
/// on the internal oscillator.
pub fn start_with_crystal(hz: u32) -> Router<Stm32f405> {
    stirred(set_up(Some(hz)))
}

#[inline(always)]
#[cfg_attr(not(feature = "confirm"), expect(unused_mut))]
fn stirred(mut router: Router<Stm32f405>) -> Router<Stm32f405> {
    #[cfg(feature = "confirm")]
    router.stir(reset::entropy());
    router
}

#[inline(never)] // Gives the stack that setting up takes back afterwards.
fn set_up(crystal_hz: Option<u32>) -> Router<Stm32f405> {
    let (Some(core), Some(chip)) = (cortex_m::Peripherals::take(), pac::Peripherals::take()) else {
        defmt::panic!("the peripherals are taken");
    };
    // First, so that it also covers a clock that never settles.
    chip.DBGMCU.apb1_fz().modify(|_, freeze| freeze.dbg_iwdg_stop().set_bit());
    stm32::start_watchdog(WATCHDOG_HZ);
    reset::find_cause(chip.RCC.csr().read().wdgrstf().is_reset());
    chip.RCC.csr().modify(|_, csr| csr.rmvf().clear());
    let crystal_hz = crystal_hz.filter(|&hz| crystal::start(&chip.RCC, hz));
    let mut rcc = chip.RCC.freeze(platform::clocks(crystal_hz));
    clock::start(core.SYST, platform::CORE_HZ, stm32::feed_watchdog);
    let a = chip.GPIOA.split(&mut rcc);
    let b = chip.GPIOB.split(&mut rcc);
    let c = chip.GPIOC.split(&mut rcc);
    let d = chip.GPIOD.split(&mut rcc);

    let Memory { links, inbox, record } = MEMORY.take();
    let mut links = links.iter_mut();
    macro_rules! port {
        ($number:literal, $uart:ident, $function:literal, $tx:expr, $rx:expr) => {{
            $tx.into_alternate::<$function>();
            // The pull-up keeps a port without a cable from hearing noise.
            $rx.into_alternate::<$function>().internal_pull_up(true);
            pac::$uart::enable(&mut rcc);
            let bus_hz = <pac::$uart as RccBus>::Bus::clock(&rcc.clocks).raw();
            static USART: Usart =
                // SAFETY: all peripherals have been taken, and each UART is named once.
                unsafe { Usart::new(pac::$uart::PTR, pac::Interrupt::$uart as u16) };
            let link = RINGS[$number].open(USART.clocked_at(bus_hz));
            let (frame, queue) = defmt::unwrap!(links.next());
            Port::<Stm32f405>::new($number, link, frame, queue)
        }};
    }
    let flash = FlashSlots::new(chip.FLASH);
    #[cfg(all(feature = "qemu", feature = "update"))]
    let flash = {
        use hoplabel_cortex_m::{RamSlots, flash::MappedFlash};
        static SLOTS: static_cell::ConstStaticCell<[[u8; RAM_SLOT_BYTES]; 2]> =
            static_cell::ConstStaticCell::new([[0; _]; _]);
        MappedFlash::new(RamSlots::copy_of(flash.region(), SLOTS.take()))
    };
    Router::new(Parts::<Stm32f405> {
        ports: [
            port!(0, USART1, 7, a.pa9, a.pa10),
            port!(1, USART2, 7, a.pa2, a.pa3),
            port!(2, USART3, 7, b.pb10, b.pb11),
            port!(3, UART4, 8, a.pa0, a.pa1),
            port!(4, UART5, 8, c.pc12, d.pd2),
        ],
        host: Some(port!(5, USART6, 8, c.pc6, c.pc7)),
        light: Some(c.pc1.into_push_pull_output()),
        flash,
        // SAFETY: both platforms have twelve readable bytes there, which never change.
        serial: Serial(unsafe { (platform::SERIAL_ADDRESS as *const [u8; 12]).read() }),
        record,
        inbox,
    })
}

hoplabel_cortex_m::uart_handlers!(
    RINGS: USART1 => 0, USART2 => 1, USART3 => 2, UART4 => 3, UART5 => 4, USART6 => 5
);
