//! The two slots in RAM, because QEMU cannot write an STM32's flash. An update lasts until the node
//! is started again.

use hoplabel_router::wire::slot;

use crate::flash::{Controller, Error};

/// Memory that behaves as flash does, with two slots of `SLOT` bytes.
pub struct RamSlots<const SLOT: usize>(&'static mut [[u8; SLOT]; 2]);

impl<const SLOT: usize> RamSlots<SLOT> {
    /// Starts with as much of each slot of `region` as there is room for.
    pub fn copy_of(region: &[u8], memory: &'static mut [[u8; SLOT]; 2]) -> Self {
        let (first, second) = region.split_at(region.len() / 2);
        for (copy, slot) in memory.iter_mut().zip([first, second]) {
            copy.copy_from_slice(&slot[..SLOT]);
        }
        Self(memory)
    }
}

impl<const SLOT: usize> Controller for RamSlots<SLOT> {
    const ERASE_BYTES: usize = SLOT;
    const WRITE_BYTES: usize = 1;

    fn region(&self) -> &[u8] {
        self.0.as_flattened()
    }

    fn erase(&mut self, offset: usize) -> Result<(), Error> {
        self.0.as_flattened_mut()[offset..][..SLOT].fill(slot::ERASED);
        Ok(())
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) -> Result<(), Error> {
        for (cell, byte) in self.0.as_flattened_mut()[offset..].iter_mut().zip(bytes) {
            *cell &= byte;
        }
        Ok(())
    }
}
