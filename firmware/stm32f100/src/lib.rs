//! The hoplabel router on an STM32F100. `docs/boards/stm32f100.md` has the pins and the limits.

#![no_std]

mod bytewise;
mod chip;
mod flash;

pub use hoplabel_cortex_m::clock::{now_ms, sleep};
use hoplabel_cortex_m::flash::MappedFlash;
use hoplabel_cortex_m::stm32::{self, Usart};
use hoplabel_cortex_m::uart::{Rings, Uart};
use hoplabel_cortex_m::{Buffer, Memory, clock, describe, reset};
use hoplabel_router::wire::{Abilities, Descriptor, Serial, slot};
use hoplabel_router::{Board, LinkErrors, Parts, Port, ResetCause, Router};
use stm32f1::stm32f100::{self as pac, Interrupt};

use crate::chip::{CLOCK_HZ, Led};
use crate::flash::{Pages, REGION_ADDRESS, REGION_BYTES};

/// The number of ports.
pub const PORTS: usize = if cfg!(feature = "no-host") { 3 } else { 2 };
/// The longest frame.
pub const FRAME_BYTES: usize = 128;
const QUEUE_BYTES: usize = if cfg!(feature = "wiring") { 512 } else { 160 };
const INBOX_BYTES: usize = if cfg!(feature = "wiring") { 256 } else { 128 };
/// How long the main loop may stay away, at 87 µs a byte.
const RECEIVED_BYTES: usize = if cfg!(feature = "wiring") { 64 } else { 32 };
const UNSENT_BYTES: usize = 8;
/// Nominally. It may run at 30 to 60 kHz.
const WATCHDOG_HZ: u32 = 40_000;

const IS_QEMU: bool = cfg!(feature = "qemu");
/// The chip's 96-bit unique id. QEMU has none, so the emulator loads one below the region.
const SERIAL_ADDRESS: usize = if IS_QEMU { REGION_ADDRESS - 16 } else { 0x1FFF_F7E8 };
const SLOT_BYTES: usize = if IS_QEMU && cfg!(feature = "update") { 1024 } else { REGION_BYTES / 2 };
const RECORD_BYTES: usize = SLOT_BYTES - slot::RECORD_OFFSET;

describe!(Descriptor {
    abilities: Abilities::new(PORTS as u32, FRAME_BYTES as u32, RECORD_BYTES as u32),
    region_address: REGION_ADDRESS as u32,
    region_bytes: REGION_BYTES as u32,
    uf2_family: 0x5EE2_1072,
    serial_address: SERIAL_ADDRESS as u32,
    chip: "STM32F100RB",
    qemu_machine: if IS_QEMU { "stm32vldiscovery" } else { "" },
});

/// The types of this board.
pub struct Stm32f100;

impl Board for Stm32f100 {
    type Link = Uart<Usart, RECEIVED_BYTES, UNSENT_BYTES>;
    type Pin = Led;
    #[cfg(all(feature = "qemu", feature = "update"))]
    type Flash = MappedFlash<hoplabel_cortex_m::RamSlots<SLOT_BYTES>>;
    #[cfg(not(all(feature = "qemu", feature = "update")))]
    type Flash = MappedFlash<Pages>;
    type Buffer = Buffer;
    type Ports = [Port<Self>; PORTS];

    const HAS_TRANSCEIVERS: bool = false;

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

static RINGS: [Rings<Usart, RECEIVED_BYTES, UNSENT_BYTES>; 3] = [const { Rings::new() }; _];
static FRAMES: [Memory<FRAME_BYTES>; 3] = [const { Memory::new() }; _];
static QUEUES: [Memory<QUEUE_BYTES>; 3] = [const { Memory::new() }; _];
static INBOX: Memory<INBOX_BYTES> = Memory::new();
static NO_RECORD: Memory<0> = Memory::new();

// SAFETY: `memory.x` puts this section at the vectors of USART1 to USART3.
#[unsafe(link_section = ".usart_vectors")]
#[used]
static VECTORS: [extern "C" fn(); 3] = [on_interrupt::<0>, on_interrupt::<1>, on_interrupt::<2>];

extern "C" fn on_interrupt<const INDEX: usize>() {
    RINGS[INDEX].on_interrupt();
}

/// Sets up the chip and starts the router.
///
/// # Panics
///
/// The second time.
#[inline(never)] // Gives the stack that setting up takes back afterwards.
pub fn start() -> Router<Stm32f100> {
    let inbox = INBOX.take();
    // SAFETY: this runs once, as taking the inbox has shown, and no other code uses them.
    let (core, chip) = unsafe { (cortex_m::Peripherals::steal(), pac::Peripherals::steal()) };
    chip.DBGMCU.cr().modify(|_, cr| cr.dbg_iwdg_stop().set_bit());
    stm32::start_watchdog(WATCHDOG_HZ);
    reset::find_cause(chip.RCC.csr().read().iwdgrstf().bit());
    chip.RCC.csr().modify(|_, csr| csr.rmvf().set_bit());
    chip::set_up(&chip);
    clock::start(core.SYST, CLOCK_HZ, stm32::feed_watchdog);

    let usarts = [
        (pac::USART1::PTR, Interrupt::USART1),
        (pac::USART2::PTR, Interrupt::USART2),
        (pac::USART3::PTR, Interrupt::USART3),
    ];
    let port = |index: usize| {
        let (base, interrupt) = usarts[index];
        // SAFETY: the table pairs them, and each index comes once.
        let link = RINGS[index].open(unsafe { Usart::new(base, interrupt, CLOCK_HZ) });
        Port::<Stm32f100>::new(index as u16, link, FRAMES[index].take(), QUEUES[index].take())
    };
    let flash = MappedFlash::<Pages>::new(Pages(chip.FLASH));
    #[cfg(all(feature = "qemu", feature = "update"))]
    let flash = {
        // SAFETY: these are the chip's last 2 KB of RAM, which `memory.x` leaves out.
        let memory = unsafe { &mut *(0x2000_1800 as *mut _) };
        MappedFlash::new(hoplabel_cortex_m::RamSlots::copy_of(flash.region(), memory))
    };
    Router::new(Parts::<Stm32f100> {
        #[cfg(feature = "no-host")]
        ports: [port(0), port(1), port(2)],
        #[cfg(not(feature = "no-host"))]
        ports: [port(0), port(1)],
        host: (PORTS == 2).then(|| port(2)),
        light: Some(Led(chip.GPIOC)),
        flash,
        // SAFETY: there are twelve readable bytes there, which never change.
        serial: Serial(unsafe { (SERIAL_ADDRESS as *const [u8; 12]).read() }),
        record: NO_RECORD.take(),
        inbox,
    })
}
