//! The flash chip: the record region in its last two sectors, and its unique id.
//!
//! The program runs from the same chip, so the core takes no interrupt while that is busy.

use hoplabel_cortex_m::clock;
use hoplabel_cortex_m::flash::{Controller, Error};
use hoplabel_router::wire::{Serial, slot};
use rp2040_flash::flash::{flash_range_erase, flash_range_program, flash_unique_id};
use rp2040_hal::pac::TIMER;

const FLASH_ADDRESS: usize = 0x1000_0000;
const FLASH_BYTES: usize = 2 << 20;
const SECTOR_BYTES: usize = 4096;
const PAGE_BYTES: usize = 256;
pub(crate) const REGION_BYTES: usize = 2 * SECTOR_BYTES;
const REGION_OFFSET: usize = FLASH_BYTES - REGION_BYTES;
pub(crate) const REGION_ADDRESS: usize = FLASH_ADDRESS + REGION_OFFSET;
/// Has the flash go back to the fast mode that the second stage chose.
const RERUN_SECOND_STAGE: bool = true;

// SAFETY: `memory.x` puts this section where the boot ROM looks for its second stage.
#[unsafe(link_section = ".boot2")]
#[unsafe(no_mangle)]
static SECOND_STAGE: [u8; 256] = rp2040_boot2::BOOT_LOADER_W25Q080;

/// The RP2040 has no id of its own.
pub(crate) fn serial() -> Serial {
    let mut serial = [0; 12];
    // SAFETY: nothing else runs meanwhile, and the id of the Pico's flash has eight bytes.
    critical_section::with(|_| unsafe { flash_unique_id(&mut serial[4..], RERUN_SECOND_STAGE) });
    Serial(serial)
}

/// The two sectors. One takes up to 400 ms to erase, and a page up to 3 ms to write.
pub struct Sectors(pub(crate) ());

impl Controller for Sectors {
    const ERASE_BYTES: usize = SECTOR_BYTES;
    const WRITE_BYTES: usize = 1;

    fn region(&self) -> &[u8] {
        // SAFETY: the region is mapped whenever this code can run, and changes only through `&mut self`.
        unsafe { core::slice::from_raw_parts(REGION_ADDRESS as *const u8, REGION_BYTES) }
    }

    fn erase(&mut self, offset: usize) -> Result<(), Error> {
        // SAFETY: reading this register has no effect.
        let micros = || unsafe { (*TIMER::ptr()).timerawl().read().bits() };
        let start = (REGION_OFFSET + offset) as u32;
        clock::keep_time_across(|| {
            let begun = micros();
            // SAFETY: nothing else runs meanwhile, and `memory.x` keeps the program out of the sector.
            critical_section::with(|_| unsafe {
                flash_range_erase(start, SECTOR_BYTES as u32, RERUN_SECOND_STAGE)
            });
            (Ok(()), micros().wrapping_sub(begun) / 1000)
        })
    }

    fn write(&mut self, mut offset: usize, mut bytes: &[u8]) -> Result<(), Error> {
        while !bytes.is_empty() {
            // The boot ROM writes whole pages. Ones leave a byte as it is.
            let (mut page, skipped) = ([slot::ERASED; PAGE_BYTES], offset % PAGE_BYTES);
            let (part, rest) = bytes.split_at(bytes.len().min(PAGE_BYTES - skipped));
            page[skipped..][..part.len()].copy_from_slice(part);
            let start = (REGION_OFFSET + offset - skipped) as u32;
            // SAFETY: as for an erase, and the bytes are in RAM.
            critical_section::with(|_| unsafe {
                flash_range_program(start, &page, RERUN_SECOND_STAGE)
            });
            (offset, bytes) = (offset + part.len(), rest);
        }
        Ok(())
    }
}
