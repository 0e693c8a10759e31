//! The two slots in RAM, because QEMU cannot write this chip's flash. An update lasts until the
//! node is started again.

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};
use hoplabel_router::wire::slot;
use static_cell::ConstStaticCell;

use crate::{FlashSlots, RECORD_BYTES};

const SLOT_BYTES: usize = slot::RECORD_OFFSET + RECORD_BYTES;

static SLOTS: ConstStaticCell<[u8; 2 * SLOT_BYTES]> = ConstStaticCell::new([0; 2 * SLOT_BYTES]);

/// Memory that behaves as flash does.
pub struct RamSlots(&'static mut [u8; 2 * SLOT_BYTES]);

impl RamSlots {
    /// Starts with what is in the flash, as far as a record can reach into each slot.
    pub(crate) fn copy_of(mut flash: FlashSlots) -> Self {
        let slots = SLOTS.take();
        for (index, slot) in slots.chunks_mut(SLOT_BYTES).enumerate() {
            defmt::unwrap!(flash.read((index * flash.capacity() / 2) as u32, slot).ok());
        }
        Self(slots)
    }
}

impl ErrorType for RamSlots {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for RamSlots {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&self.0[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.0.len()
    }
}

impl NorFlash for RamSlots {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = SLOT_BYTES;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to)?;
        self.0[from as usize..to as usize].fill(slot::ERASED);
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len())?;
        for (cell, byte) in self.0[offset as usize..].iter_mut().zip(bytes) {
            *cell &= byte;
        }
        Ok(())
    }
}
