//! The record region: the last four pages of the chip's flash.

use hoplabel_cortex_m::flash::{Controller, Error};
use stm32f1::stm32f100::FLASH;

const PAGE_BYTES: usize = 1024;
pub(crate) const REGION_BYTES: usize = 4 * PAGE_BYTES;
pub(crate) const REGION_ADDRESS: usize = 0x0802_0000 - REGION_BYTES;

/// Written in this order, they unlock the control register.
const KEYS: [u32; 2] = [0x4567_0123, 0xCDEF_89AB];

/// The flash controller. The core stands still while it works: up to 40 ms to erase a page.
pub struct Pages(pub(crate) FLASH);

impl Pages {
    fn unlocked(&mut self, start: impl FnOnce(&FLASH)) -> Result<(), Error> {
        for key in KEYS {
            // SAFETY: these are the values that the register expects.
            self.0.keyr().write(|keyr| unsafe { keyr.bits(key) });
        }
        start(&self.0);
        // The operation must have begun before the flag that shows it is read.
        cortex_m::asm::dsb();
        while self.0.sr().read().bsy().bit_is_set() {}
        self.0.cr().write(|cr| cr.lock().set_bit());
        let status = self.0.sr().read();
        self.0.sr().write(|sr| sr.pgerr().set_bit().wrprterr().set_bit());
        if status.pgerr().bit() || status.wrprterr().bit() { Err(Error::Other) } else { Ok(()) }
    }
}

impl Controller for Pages {
    const ERASE_BYTES: usize = PAGE_BYTES;
    const WRITE_BYTES: usize = 2;

    fn region(&self) -> &[u8] {
        // SAFETY: the region is always mapped, and changes only through `&mut self`.
        unsafe { core::slice::from_raw_parts(REGION_ADDRESS as *const u8, REGION_BYTES) }
    }

    fn erase(&mut self, offset: usize) -> Result<(), Error> {
        self.unlocked(|flash| {
            // The register's reset value has the lock set.
            flash.cr().write(|cr| cr.lock().clear_bit().per().set_bit());
            // SAFETY: the page is in the region, which `memory.x` keeps the program out of.
            flash.ar().write(|ar| unsafe { ar.bits((REGION_ADDRESS + offset) as u32) });
            flash.cr().modify(|_, cr| cr.strt().set_bit());
        })
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) -> Result<(), Error> {
        bytes.as_chunks().0.iter().enumerate().try_for_each(|(index, &pair)| {
            self.unlocked(|flash| {
                flash.cr().write(|cr| cr.lock().clear_bit().pg().set_bit());
                let address = (REGION_ADDRESS + offset + 2 * index) as *mut u16;
                // SAFETY: it is aligned, and in the region.
                unsafe { address.write_volatile(u16::from_le_bytes(pair)) };
            })
        })
    }
}
