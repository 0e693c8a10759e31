//! The record region: two sectors of the chip's flash, a slot each.
//!
//! They are two of the four sectors of 16 KB, since the core stands still while a sector is erased
//! and the others take several times as long.

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};
use stm32f4xx_hal::flash::FlashExt;
use stm32f4xx_hal::pac::FLASH;
use stm32f4xx_hal::pac::flash::cr::PSIZE;

use crate::clock;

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
pub struct FlashSlots(FLASH);

impl FlashSlots {
    /// Takes over the flash controller. The clocks must be set up already.
    pub fn new(flash: FLASH) -> Self {
        // An erase leaves the old bytes in the flash's data cache.
        flash.acr().modify(|_, acr| acr.dcen().clear_bit());
        Self(flash)
    }

    /// Keeps an earlier failure from being taken for one of the next operation.
    fn clear_errors(&mut self) {
        // SAFETY: these bits only clear flags.
        self.0.sr().write(|sr| unsafe { sr.bits(ERROR_FLAGS) });
    }

    /// Erases one sector of the region. The HAL's own erase always goes by 8 bits.
    fn erase_sector(&mut self, index: usize) -> Result<(), NorFlashErrorKind> {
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
            _ => Err(NorFlashErrorKind::Other),
        }
    }
}

impl ErrorType for FlashSlots {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for FlashSlots {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len())?;
        for (address, byte) in (REGION_ADDRESS + offset as usize..).zip(bytes) {
            // SAFETY: the address is within the region, which is always mapped.
            *byte = unsafe { (address as *const u8).read_volatile() };
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        REGION_BYTES
    }
}

impl NorFlash for FlashSlots {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = SECTOR_BYTES;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to)?;
        (from as usize / SECTOR_BYTES..to as usize / SECTOR_BYTES)
            .try_for_each(|index| clock::keep_time_across(|| self.erase_sector(index)))
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len())?;
        self.clear_errors();
        let mut flash = self.0.unlocked();
        flash
            .program(REGION_OFFSET + offset as usize, bytes.iter())
            .map_err(|_| NorFlashErrorKind::Other)
    }
}
