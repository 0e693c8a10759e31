//! Flash made of memory.

use std::cell::RefCell;
use std::rc::Rc;

use embedded_storage::nor_flash::{self, NorFlash, NorFlashErrorKind, ReadNorFlash};
use hoplabel_router::wire::slot;

/// The longest record that a slot holds.
pub(super) const RECORD_BYTES: usize = 96 * 1024;
const SLOT_BYTES: usize = slot::RECORD_OFFSET + RECORD_BYTES;

/// A record region, which outlasts its router.
#[derive(Clone)]
pub(in crate::emulator) struct Flash(pub Rc<RefCell<Cells>>);

#[derive(Clone, Debug, PartialEq)]
pub(in crate::emulator) struct Cells {
    /// The start of each slot. The rest is erased.
    pub slots: [Vec<u8>; 2],
    /// How many more bytes can be erased or written before the power fails.
    pub power: usize,
    /// The erases that have yet to take their time.
    erases: u32,
}

impl Flash {
    pub(super) fn new(first_slot: Vec<u8>) -> Self {
        let cells = Cells { slots: [first_slot, Vec::new()], power: usize::MAX, erases: 0 };
        Self(Rc::new(RefCell::new(cells)))
    }

    /// How many slots have been erased since the last call.
    pub(super) fn take_erases(&self) -> u32 {
        std::mem::take(&mut self.0.borrow_mut().erases)
    }
}

impl Cells {
    fn set(
        &mut self,
        address: usize,
        change: impl FnOnce(u8) -> u8,
    ) -> Result<(), NorFlashErrorKind> {
        self.power = self.power.checked_sub(1).ok_or(NorFlashErrorKind::Other)?;
        let (slot, offset) = (&mut self.slots[address / SLOT_BYTES], address % SLOT_BYTES);
        slot.resize(slot.len().max(offset + 1), slot::ERASED);
        slot[offset] = change(slot[offset]);
        Ok(())
    }
}

impl nor_flash::ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = slot::UNIT;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        nor_flash::check_read(self, offset, bytes.len())?;
        let slots = &self.0.borrow().slots;
        for (address, byte) in (offset as usize..).zip(bytes) {
            *byte = *slots[address / SLOT_BYTES].get(address % SLOT_BYTES).unwrap_or(&slot::ERASED);
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        2 * SLOT_BYTES
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = slot::UNIT;
    const ERASE_SIZE: usize = SLOT_BYTES;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        nor_flash::check_erase(self, from, to)?;
        let mut cells = self.0.borrow_mut();
        for start in (from as usize..to as usize).step_by(SLOT_BYTES) {
            cells.erases += 1;
            let used = cells.slots[start / SLOT_BYTES].len();
            (start..start + used).try_for_each(|address| cells.set(address, |_| slot::ERASED))?;
        }
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, offset, bytes.len())?;
        let mut cells = self.0.borrow_mut();
        (offset as usize..)
            .zip(bytes)
            .try_for_each(|(address, byte)| cells.set(address, |old| old & byte))
    }
}
