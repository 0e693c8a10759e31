//! The hoplabel router on an STM32F100. `docs/boards/stm32f100.md` has the pins and the limits.

#![no_std]

mod bytewise;
mod chip;
mod flash;

use heapless::Vec;
pub use hoplabel_cortex_m::clock::{now_ms, sleep};
use hoplabel_cortex_m::flash::MappedFlash;
use hoplabel_cortex_m::stm32::{self, Usart};
use hoplabel_cortex_m::uart::{Rings, Uart};
use hoplabel_cortex_m::{Memory, MemoryCell, PlainBoard, clock, describe, reset};
use hoplabel_router::wire::{Abilities, Descriptor, Serial, slot};
use hoplabel_router::{Parts, Port, Router};
use static_cell::StaticCell;
use stm32f1::stm32f100::{self as pac, Interrupt};

use crate::chip::{CLOCK_HZ, Led};
use crate::flash::{Pages, REGION_ADDRESS, REGION_BYTES};

/// The number of ports.
pub const PORTS: usize = if cfg!(feature = "no-host") { 3 } else { 2 };
/// The longest frame.
pub const FRAME_BYTES: usize = 128;
const QUEUE_BYTES: usize = if cfg!(feature = "wiring") { 304 } else { FRAME_BYTES + 4 };
const INBOX_BYTES: usize = if cfg!(feature = "wiring") { 160 } else { 96 };
/// How long the main loop may stay away, at 87 µs a byte.
const RECEIVED_BYTES: usize = if cfg!(feature = "wiring") { 64 } else { 32 };
const UNSENT_BYTES: usize = if cfg!(feature = "wiring") { 16 } else { 4 };
/// Nominally. It may run at 30 to 60 kHz.
const WATCHDOG_HZ: u32 = 40_000;

const IS_QEMU: bool = cfg!(feature = "qemu");
/// The chip's 96-bit unique id. QEMU has none, so the emulator loads one below the region.
const SERIAL_ADDRESS: usize = if IS_QEMU { REGION_ADDRESS - 16 } else { 0x1FFF_F7E8 };
const SLOT_BYTES: usize = if IS_QEMU && cfg!(feature = "update") { 1024 } else { REGION_BYTES / 2 };
const RECORD_BYTES: usize = SLOT_BYTES - slot::RECORD_OFFSET;
const ABILITIES: Abilities = Abilities::new(PORTS as u32, FRAME_BYTES as u32, RECORD_BYTES as u32);

describe!(Descriptor {
    abilities: Abilities {
        features: ABILITIES.features | if PORTS == 3 { Abilities::NO_HOST } else { 0 },
        ..ABILITIES
    },
    region_address: REGION_ADDRESS as u32,
    region_bytes: REGION_BYTES as u32,
    uf2_family: 0x5EE2_1072,
    serial_address: SERIAL_ADDRESS as u32,
    chip: "STM32F100RB",
    qemu_machine: if IS_QEMU { "stm32vldiscovery" } else { "" },
});

/// The types of this board.
pub type Stm32f100 = PlainBoard<Uart<Usart, RECEIVED_BYTES, UNSENT_BYTES>, Led, Slots, PORTS>;

#[cfg(all(feature = "qemu", feature = "update"))]
type Slots = hoplabel_cortex_m::RamSlots<SLOT_BYTES>;
#[cfg(not(all(feature = "qemu", feature = "update")))]
type Slots = Pages;

// SAFETY: each is named once, with its own interrupt.
static USARTS: [Usart; 3] = unsafe {
    [
        Usart::new(pac::USART1::PTR, Interrupt::USART1 as u16),
        Usart::new(pac::USART2::PTR, Interrupt::USART2 as u16),
        Usart::new(pac::USART3::PTR, Interrupt::USART3 as u16),
    ]
};
static RINGS: [Rings<Usart, RECEIVED_BYTES, UNSENT_BYTES>; 3] = [const { Rings::new() }; _];
static MEMORY: MemoryCell<3, FRAME_BYTES, QUEUE_BYTES, INBOX_BYTES> = Memory::cell();
static ROUTER: StaticCell<Router<Stm32f100>> = StaticCell::new();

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
pub fn start() -> &'static mut Router<Stm32f100> {
    let router = set_up();
    #[cfg(feature = "confirm")]
    router.stir(reset::entropy());
    router.start();
    router
}

#[inline(never)] // Gives the stack that setting up takes back afterwards.
fn set_up() -> &'static mut Router<Stm32f100> {
    let (place, Memory { links: [first, second, third], inbox, record }) =
        (ROUTER.uninit(), MEMORY.take());
    // SAFETY: this runs once, as taking the memory has shown, and no other code uses them.
    let (core, chip) = unsafe { (cortex_m::Peripherals::steal(), pac::Peripherals::steal()) };
    chip.DBGMCU.cr().modify(|_, cr| cr.dbg_iwdg_stop().set_bit());
    stm32::start_watchdog(WATCHDOG_HZ);
    reset::find_cause(chip.RCC.csr().read().iwdgrstf().bit());
    chip.RCC.csr().modify(|_, csr| csr.rmvf().set_bit());
    chip::set_up(&chip);
    clock::start(core.SYST, CLOCK_HZ, stm32::feed_watchdog);

    let port =
        |index: u16, (frame, queue): &'static mut (Vec<u8, FRAME_BYTES>, Vec<u8, QUEUE_BYTES>)| {
            let link =
                RINGS[usize::from(index)].open(USARTS[usize::from(index)].clocked_at(CLOCK_HZ));
            Port::<Stm32f100>::new(index, link, frame, queue)
        };
    let (first, second, third) = (port(0, first), port(1, second), port(2, third));
    let flash = MappedFlash::<Pages>::new(Pages(chip.FLASH));
    #[cfg(all(feature = "qemu", feature = "update"))]
    let flash = {
        // SAFETY: these are the chip's last 2 KB of RAM, which `memory.x` leaves out.
        let memory = unsafe { &mut *(0x2000_1800 as *mut _) };
        MappedFlash::new(hoplabel_cortex_m::RamSlots::copy_of(flash.region(), memory))
    };
    #[cfg(feature = "no-host")]
    let (ports, host) = ([first, second, third], None);
    #[cfg(not(feature = "no-host"))]
    let (ports, host) = ([first, second], Some(third));
    place.write(Router::assemble(Parts::<Stm32f100> {
        ports,
        host,
        light: Some(Led(chip.GPIOC)),
        flash,
        // SAFETY: there are twelve readable bytes there, which never change.
        serial: Serial(unsafe { (SERIAL_ADDRESS as *const [u8; 12]).read() }),
        record,
        inbox,
    }))
}
