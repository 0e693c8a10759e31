//! A whole port of the router, to an STM32F446 on its internal oscillator. It has not run on hardware.
//!
//! Port 0 is USART1 (PA9, PA10), port 1 is USART2 (PA2, PA3), the host is on USART3 (PC10, PC11), and
//! the status LED on PA5.

#![no_std]
#![no_main]

use hoplabel_cortex_m::flash::{Controller, Error, MappedFlash};
use hoplabel_cortex_m::stm32::{self, Usart};
use hoplabel_cortex_m::uart::{Rings, Uart};
use hoplabel_cortex_m::{Memory, MemoryCell, PlainBoard, clock, reset};
use hoplabel_router::wire::{Abilities, Descriptor, Serial, slot};
use hoplabel_router::{Parts, Port, Router};
use stm32f4xx_hal::flash::FlashExt;
use stm32f4xx_hal::gpio::{Output, PA5};
use stm32f4xx_hal::pac::{self, Interrupt, interrupt};
use stm32f4xx_hal::prelude::*;

const FRAME_BYTES: usize = 256;
const SECTOR_BYTES: usize = 16 * 1024;
const REGION_OFFSET: usize = 2 * SECTOR_BYTES;
const REGION_ADDRESS: usize = 0x0800_0000 + REGION_OFFSET;
const RECORD_BYTES: usize = SECTOR_BYTES - slot::RECORD_OFFSET;
const CLOCK_HZ: u32 = 16_000_000;
const WATCHDOG_HZ: u32 = 32_000;

// QEMU's STM32F405 stands in for this chip. It has one clock rate, and no unique id.
const IS_QEMU: bool = cfg!(feature = "qemu");
const CORE_HZ: u32 = if IS_QEMU { 168_000_000 } else { CLOCK_HZ };
const SERIAL_ADDRESS: usize = if IS_QEMU { 0x0807_FFF0 } else { 0x1FFF_7A10 };

hoplabel_cortex_m::describe!(Descriptor {
    abilities: Abilities::new(2, FRAME_BYTES as u32, RECORD_BYTES as u32),
    region_address: REGION_ADDRESS as u32,
    region_bytes: 2 * SECTOR_BYTES as u32,
    uf2_family: 0x5775_5A57,
    serial_address: SERIAL_ADDRESS as u32,
    chip: "STM32F446RETx",
    qemu_machine: if IS_QEMU { "netduinoplus2" } else { "" },
});

type Board = PlainBoard<Uart<Usart, 128, 64>, PA5<Output>, Sectors, 2>;

// SAFETY: each is named once, with its own interrupt.
static USARTS: [Usart; 3] = unsafe {
    [
        Usart::new(pac::USART1::PTR, Interrupt::USART1 as u16),
        Usart::new(pac::USART2::PTR, Interrupt::USART2 as u16),
        Usart::new(pac::USART3::PTR, Interrupt::USART3 as u16),
    ]
};
static RINGS: [Rings<Usart, 128, 64>; 3] = [const { Rings::new() }; _];
static MEMORY: MemoryCell<3, FRAME_BYTES, 1024, 1024> = Memory::cell();
hoplabel_cortex_m::uart_handlers!(RINGS: USART1 => 0, USART2 => 1, USART3 => 2);

/// The record region: two sectors, a slot each.
struct Sectors(pac::FLASH);

impl Controller for Sectors {
    const ERASE_BYTES: usize = SECTOR_BYTES;
    const WRITE_BYTES: usize = 1;

    fn region(&self) -> &[u8] {
        // SAFETY: the region is always mapped, and changes only through `&mut self`.
        unsafe { core::slice::from_raw_parts(REGION_ADDRESS as *const u8, 2 * SECTOR_BYTES) }
    }

    fn erase(&mut self, offset: usize) -> Result<(), Error> {
        let sector = (REGION_OFFSET + offset) / SECTOR_BYTES;
        self.0.unlocked().erase(sector as u8).map_err(|_| Error::Other)
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) -> Result<(), Error> {
        self.0.unlocked().program(REGION_OFFSET + offset, bytes.iter()).map_err(|_| Error::Other)
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (core, chip) = cortex_m::Peripherals::take().zip(pac::Peripherals::take()).unwrap();
    stm32::start_watchdog(WATCHDOG_HZ);
    reset::find_cause(chip.RCC.csr().read().wdgrstf().is_reset());
    chip.RCC.csr().modify(|_, csr| csr.rmvf().clear());
    clock::start(core.SYST, CORE_HZ, stm32::feed_watchdog);

    chip.RCC.apb2enr().modify(|_, on| on.usart1en().set_bit());
    chip.RCC.apb1enr().modify(|_, on| on.usart2en().set_bit().usart3en().set_bit());
    let mut rcc = chip.RCC.constrain();
    let (a, c) = (chip.GPIOA.split(&mut rcc), chip.GPIOC.split(&mut rcc));
    _ = (a.pa9.into_alternate::<7>(), a.pa10.into_alternate::<7>().internal_pull_up(true));
    _ = (a.pa2.into_alternate::<7>(), a.pa3.into_alternate::<7>().internal_pull_up(true));
    _ = (c.pc10.into_alternate::<7>(), c.pc11.into_alternate::<7>().internal_pull_up(true));

    let Memory { links, inbox, record } = MEMORY.take();
    let mut ports = (0..).zip(links).map(|(number, (frame, queue))| {
        let index = usize::from(number);
        let link = RINGS[index].open(USARTS[index].clocked_at(CLOCK_HZ));
        Port::<Board>::new(number, link, frame, queue)
    });
    let mut router = Router::new(Parts::<Board> {
        ports: [(); 2].map(|()| ports.next().unwrap()),
        host: ports.next(),
        light: Some(a.pa5.into_push_pull_output()),
        flash: MappedFlash::new(Sectors(chip.FLASH)),
        // SAFETY: there are twelve readable bytes there, which never change.
        serial: Serial(unsafe { (SERIAL_ADDRESS as *const [u8; 12]).read() }),
        record,
        inbox,
    });
    router.stir(reset::entropy());
    hoplabel_cortex_m::route_forever(&mut router, &mut [0; FRAME_BYTES])
}
