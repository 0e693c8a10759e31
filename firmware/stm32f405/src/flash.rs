//! The record region: two sectors of the chip's flash, a slot each.
//!
//! They are two of the four sectors of 16 KB, since the core stands still while a sector is erased
//! and the others take several times as long.

use cortex_m::peripheral::DWT;
use hoplabel_cortex_m::clock;
use hoplabel_cortex_m::flash::{Controller, Error, MappedFlash};
use stm32f4xx_hal::flash::FlashExt;
use stm32f4xx_hal::pac::FLASH;
use stm32f4xx_hal::pac::flash::cr::PSIZE;

use crate::platform::CORE_HZ;

const SECTOR_BYTES: usize = 16 * 1024;
const FIRST_SECTOR: usize = 2;
const REGION_OFFSET: usize = FIRST_SECTOR * SECTOR_BYTES;
pub(crate) const REGION_ADDRESS: usize = 0x0800_0000 + REGION_OFFSET;
pub(crate) const REGION_BYTES: usize = 2 * SECTOR_BYTES;

/// The error flags of the status register. They stay set until they are written with ones.
const ERROR_FLAGS: u32 = 0b1111_0010;
/// Written in this order, they unlock the control register.
const KEYS: [u32; 2] = [0x4567_0123, 0xCDEF_89AB];
/// A sector takes up to 800 ms by 8 bits, and up to 500 ms by 32, which needs at least 2.7 V.
const ERASE_WIDTH: PSIZE =
    if cfg!(feature = "low-voltage") { PSIZE::Psize8 } else { PSIZE::Psize32 };

/// The record region. Offsets count from its start, so nothing else can be erased through it.
pub type FlashSlots = MappedFlash<Sectors>;

/// The flash controller.
pub struct Sectors(FLASH);

impl From<FLASH> for Sectors {
    fn from(flash: FLASH) -> Self {
        // An erase leaves the old bytes in the flash's data cache.
        flash.acr().modify(|_, acr| acr.dcen().clear_bit());
        Self(flash)
    }
}

impl Sectors {
    /// Keeps an earlier failure from being taken for one of the next operation.
    fn clear_errors(&mut self) {
        // SAFETY: these bits only clear flags.
        self.0.sr().write(|sr| unsafe { sr.bits(ERROR_FLAGS) });
    }

    /// Erases one sector of the region. The HAL's own erase always goes by 8 bits.
    fn erase_sector(&mut self, index: usize) -> Result<(), Error> {
        self.clear_errors();
        for key in KEYS {
            self.0.keyr().write(|keyr| keyr.key().set(key));
        }
        self.0.cr().modify(|_, cr| {
            // SAFETY: the chip has this sector, and `memory.x` keeps the program out of it.
            unsafe { cr.snb().bits((FIRST_SECTOR + index) as u8) };
            cr.psize().variant(ERASE_WIDTH).pg().clear_bit().ser().set_bit()
        });
        self.0.cr().modify(|_, cr| cr.strt().set_bit());
        // The erase must have begun before the flag that shows it is read.
        cortex_m::asm::dsb();
        while self.0.sr().read().bsy().bit_is_set() {}
        self.0.cr().modify(|_, cr| cr.ser().clear_bit().lock().set_bit());
        match self.0.sr().read().bits() & ERROR_FLAGS {
            0 => Ok(()),
            _ => Err(Error::Other),
        }
    }
}

impl Controller for Sectors {
    const ERASE_BYTES: usize = SECTOR_BYTES;
    const WRITE_BYTES: usize = 1;

    fn region(&self) -> &[u8] {
        // SAFETY: the region is always mapped, and changes only through `&mut self`.
        unsafe { core::slice::from_raw_parts(REGION_ADDRESS as *const u8, REGION_BYTES) }
    }

    fn erase(&mut self, offset: usize) -> Result<(), Error> {
        // SAFETY: this only turns the cycle counter on, which disturbs no other user of it. It is
        // done each time, because a debugger may turn the counter off when it leaves.
        let mut core = unsafe { cortex_m::Peripherals::steal() };
        core.DCB.enable_trace();
        core.DWT.enable_cycle_counter();
        clock::keep_time_across(|| {
            let start = DWT::cycle_count();
            let outcome = self.erase_sector(offset / SECTOR_BYTES);
            (outcome, DWT::cycle_count().wrapping_sub(start) / (CORE_HZ / 1000))
        })
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) -> Result<(), Error> {
        self.clear_errors();
        self.0.unlocked().program(REGION_OFFSET + offset, bytes.iter()).map_err(|_| Error::Other)
    }
}
