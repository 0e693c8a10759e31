//! The hoplabel router on a Raspberry Pi Pico. `docs/boards/rp2040.md` has the pins and the limits.

#![no_std]

mod chip;
mod flash;
mod link;
mod pio;
mod uart;
mod watchdog;

pub use hoplabel_cortex_m::clock::{now_ms, sleep};
use hoplabel_cortex_m::flash::MappedFlash;
use hoplabel_cortex_m::uart::{Rings, Uart};
use hoplabel_cortex_m::{Memory, MemoryCell, PlainBoard, describe};
use hoplabel_router::wire::{Abilities, Descriptor, slot};
use hoplabel_router::{Parts, Port, Router};
use rp2040_hal::pac::interrupt;

use crate::chip::Led;
use crate::flash::{REGION_ADDRESS, REGION_BYTES, Sectors};
use crate::link::{LINKS, Link};

/// The number of ports.
pub const PORTS: usize = 5;
/// The longest frame.
pub const FRAME_BYTES: usize = 768;
const QUEUE_BYTES: usize = 4096;
const INBOX_BYTES: usize = 4096;
const RECORD_BYTES: usize = REGION_BYTES / 2 - slot::RECORD_OFFSET;
/// Eleven milliseconds of input: how long the main loop may stay away.
const RECEIVED_BYTES: usize = 128;
const UNSENT_BYTES: usize = 64;

describe!(Descriptor {
    abilities: Abilities::new(PORTS as u32, FRAME_BYTES as u32, RECORD_BYTES as u32),
    region_address: REGION_ADDRESS as u32,
    region_bytes: REGION_BYTES as u32,
    uf2_family: 0xE48B_FF56,
    serial_address: 0,
    chip: "RP2040",
    qemu_machine: "",
});

/// The types of this board.
pub type Pico = PlainBoard<Uart<Link, RECEIVED_BYTES, UNSENT_BYTES>, Led, Sectors, PORTS>;

static RINGS: [Rings<Link, RECEIVED_BYTES, UNSENT_BYTES>; PORTS + 1] = [const { Rings::new() }; _];
static MEMORY: MemoryCell<{ PORTS + 1 }, FRAME_BYTES, QUEUE_BYTES, INBOX_BYTES> = Memory::cell();

hoplabel_cortex_m::uart_handlers!(
    RINGS: UART1_IRQ => 0, PIO0_IRQ_0 => 1, PIO0_IRQ_1 => 2, PIO1_IRQ_0 => 3, PIO1_IRQ_1 => 4,
    UART0_IRQ => 5
);

/// Sets up the chip and starts the router. The second core must stay asleep, since the flash is
/// out of its reach during an update.
///
/// # Panics
///
/// If the chip's peripherals have been taken already.
pub fn start() -> Router<Pico> {
    let light = chip::set_up();
    let serial = flash::serial();
    let Memory { links, inbox, record } = MEMORY.take();
    let mut number = 0;
    let [ports @ .., host] = links.each_mut().map(|(frame, queue)| {
        let index = usize::from(number);
        number += 1;
        Port::<Pico>::new(number - 1, RINGS[index].open(LINKS[index].unmasked()), frame, queue)
    });
    let (host, light, flash) = (Some(host), Some(light), MappedFlash::new(Sectors(())));
    #[cfg_attr(not(feature = "confirm"), expect(unused_mut))]
    let mut router =
        Router::new(Parts::<Pico> { ports, host, light, flash, serial, record, inbox });
    #[cfg(feature = "confirm")]
    router.stir(hoplabel_cortex_m::reset::entropy());
    router
}
