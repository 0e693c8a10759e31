//! The record region, on a chip whose flash is mapped into memory.

use core::sync::atomic::{Ordering, compiler_fence};

pub use embedded_storage::nor_flash::NorFlashErrorKind as Error;
use embedded_storage::nor_flash::{
    ErrorType, NorFlash, ReadNorFlash, check_erase, check_read, check_write,
};

/// What a board supplies for its flash. Offsets count from the start of the region, and have been
/// checked against its end and the two sizes.
pub trait Controller {
    /// The size of an erase unit.
    const ERASE_BYTES: usize;
    /// What every write is a multiple of. It divides 32.
    const WRITE_BYTES: usize;

    /// The region: two slots of equal size.
    fn region(&self) -> &[u8];
    /// Erases one unit.
    fn erase(&mut self, offset: usize) -> Result<(), Error>;
    /// Writes to erased bytes.
    fn write(&mut self, offset: usize, bytes: &[u8]) -> Result<(), Error>;
}

/// The record region. Offsets count from its start, so nothing else can be erased through it.
pub struct MappedFlash<C>(C);

impl<C: Controller> MappedFlash<C> {
    /// Takes over the flash controller. The clocks must be set up already.
    pub fn new(controller: impl Into<C>) -> Self {
        Self(controller.into())
    }

    /// All of the region.
    pub fn region(&self) -> &[u8] {
        self.0.region()
    }

    fn change(&mut self, change: impl FnOnce(&mut C) -> Result<(), Error>) -> Result<(), Error> {
        let outcome = change(&mut self.0);
        // The compiler cannot see that a write to a register has changed the region.
        compiler_fence(Ordering::SeqCst);
        outcome
    }
}

impl<C> ErrorType for MappedFlash<C> {
    type Error = Error;
}

impl<C: Controller> ReadNorFlash for MappedFlash<C> {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Error> {
        check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&self.region()[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.region().len()
    }
}

impl<C: Controller> NorFlash for MappedFlash<C> {
    const WRITE_SIZE: usize = C::WRITE_BYTES;
    const ERASE_SIZE: usize = C::ERASE_BYTES;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Error> {
        check_erase(self, from, to)?;
        (from as usize / C::ERASE_BYTES..to as usize / C::ERASE_BYTES)
            .try_for_each(|unit| self.change(|flash| flash.erase(unit * C::ERASE_BYTES)))
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Error> {
        check_write(self, offset, bytes.len())?;
        self.change(|flash| flash.write(offset as usize, bytes))
    }
}
