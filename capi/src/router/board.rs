//! A C program's functions behind the traits that the router asks of a board.

use core::convert::Infallible;
use core::ffi::c_void;
use core::sync::atomic::{AtomicU8, Ordering};

use embedded_hal::digital::{self, OutputPin};
use embedded_io::{ErrorKind, Read, ReadReady, Write, WriteReady};
use embedded_storage::nor_flash::{self, NorFlash, NorFlashErrorKind, ReadNorFlash};
use heapless::VecView;
use hoplabel_router::wire::slot;
use hoplabel_router::{Board, LinkErrors, Port, ResetCause};

use super::config::{
    HoplabelFlash, HoplabelLink, HoplabelLinkErrors, HoplabelPin, HoplabelResetCause,
};
use super::result::HoplabelResult;

/// The library's only static, because [`Board::reset_cause`] has no `self`.
static RESET_CAUSE: AtomicU8 = AtomicU8::new(HoplabelResetCause::Normal as u8);

pub(super) fn set_reset_cause(number: u8) {
    RESET_CAUSE.store(number, Ordering::Relaxed);
}

pub(super) enum CBoard {}

impl Board for CBoard {
    type Link = Link;
    type Pin = Pin;
    type Flash = Flash;
    type Buffer = &'static mut VecView<u8>;
    type Ports = &'static mut [Port<Self>];

    fn mapped(flash: &Flash) -> Option<&[u8]> {
        flash.mapped()
    }

    fn take_link_errors(link: &mut Link) -> LinkErrors {
        let mut taken = HoplabelLinkErrors::default();
        if let Some(take_errors) = link.take_errors {
            // SAFETY: `Link::new` was promised that this call is sound.
            unsafe { take_errors(link.context, &raw mut taken) };
        }
        LinkErrors { errors: taken.errors, overruns: taken.overruns }
    }

    fn reset_cause() -> ResetCause {
        // C may pass any number, which must not become a Rust enum.
        let causes = [
            (HoplabelResetCause::Watchdog, ResetCause::Watchdog),
            (HoplabelResetCause::Panic, ResetCause::Panic),
            (HoplabelResetCause::Fault, ResetCause::Fault),
            (HoplabelResetCause::StackOverflow, ResetCause::StackOverflow),
        ];
        let number = RESET_CAUSE.load(Ordering::Relaxed);
        let known = causes.into_iter().find(|&(known, _)| known as u8 == number);
        known.map_or(ResetCause::Normal, |(_, cause)| cause)
    }
}

/// A link that is always ready, since its functions never wait. They may move no bytes.
pub(super) struct Link {
    context: *mut c_void,
    read: unsafe extern "C" fn(*mut c_void, *mut u8, usize) -> usize,
    write: unsafe extern "C" fn(*mut c_void, *const u8, usize) -> usize,
    take_errors: Option<unsafe extern "C" fn(*mut c_void, *mut HoplabelLinkErrors)>,
}

impl Link {
    /// # Safety
    ///
    /// The functions can be called as their docs say, for as long as the result is in use.
    pub(super) unsafe fn new(link: &HoplabelLink) -> Result<Self, HoplabelResult> {
        let (read, write) = link.read.zip(link.write).ok_or(HoplabelResult::NullPointer)?;
        Ok(Self { context: link.context, read, write, take_errors: link.take_errors })
    }
}

/// A count beyond the buffer, such as a driver's -1, becomes an error of the link.
fn at_most(limit: usize, count: usize) -> Result<usize, ErrorKind> {
    if count <= limit { Ok(count) } else { Err(ErrorKind::Other) }
}

impl embedded_io::ErrorType for Link {
    type Error = ErrorKind;
}

impl ReadReady for Link {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(true)
    }
}

impl Read for Link {
    fn read(&mut self, bytes: &mut [u8]) -> Result<usize, ErrorKind> {
        // SAFETY: `new` was promised that this call is sound.
        at_most(bytes.len(), unsafe { (self.read)(self.context, bytes.as_mut_ptr(), bytes.len()) })
    }
}

impl WriteReady for Link {
    fn write_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(true)
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        // SAFETY: `new` was promised that this call is sound.
        at_most(bytes.len(), unsafe { (self.write)(self.context, bytes.as_ptr(), bytes.len()) })
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}

pub(super) struct Pin {
    context: *mut c_void,
    set: unsafe extern "C" fn(*mut c_void, bool),
}

impl Pin {
    /// # Safety
    ///
    /// The function can be called as its docs say, for as long as the result is in use.
    pub(super) unsafe fn new(pin: &HoplabelPin) -> Option<Self> {
        Some(Self { context: pin.context, set: pin.set? })
    }

    fn set(&mut self, on: bool) -> Result<(), Infallible> {
        // SAFETY: `new` was promised that this call is sound.
        unsafe { (self.set)(self.context, on) };
        Ok(())
    }
}

impl digital::ErrorType for Pin {
    type Error = Infallible;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.set(false)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.set(true)
    }
}

pub(super) struct Flash(HoplabelFlash);

impl Flash {
    /// # Safety
    ///
    /// For as long as the result is in use, the functions can be called as their docs say, and a
    /// mapped region can be read and changes only through them.
    pub(super) unsafe fn new(flash: &HoplabelFlash) -> Result<Self, HoplabelResult> {
        let can_read = flash.read.is_some() || !flash.mapped.is_null();
        let can_write = flash.write.is_some() && flash.erase.is_some();
        if !can_read || (cfg!(feature = "update") && !can_write) {
            return Err(HoplabelResult::NullPointer);
        }
        Ok(Self(HoplabelFlash { ..*flash }))
    }

    fn mapped(&self) -> Option<&[u8]> {
        // SAFETY: `new` was promised that the region can be read. It changes only in `write` and
        // `erase`, which cannot be called while this borrow lasts.
        (!self.0.mapped.is_null())
            .then(|| unsafe { core::slice::from_raw_parts(self.0.mapped, self.capacity()) })
    }
}

fn outcome(has_succeeded: bool) -> Result<(), NorFlashErrorKind> {
    if has_succeeded { Ok(()) } else { Err(NorFlashErrorKind::Other) }
}

impl nor_flash::ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = slot::UNIT;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), NorFlashErrorKind> {
        nor_flash::check_read(self, offset, bytes.len())?;
        if let Some(region) = self.mapped() {
            bytes.copy_from_slice(&region[offset as usize..][..bytes.len()]);
            return Ok(());
        }
        outcome(self.0.read.is_some_and(|read| {
            // SAFETY: `new` was promised that this call is sound within the region.
            unsafe { read(self.0.context, offset, bytes.as_mut_ptr(), bytes.len()) }
        }))
    }

    fn capacity(&self) -> usize {
        self.0.region_bytes as usize
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = slot::UNIT;
    /// The real unit is not known at compile time, so the program's function rounds up to it.
    const ERASE_SIZE: usize = slot::UNIT;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), NorFlashErrorKind> {
        nor_flash::check_erase(self, from, to)?;
        outcome(self.0.erase.is_some_and(|erase| {
            // SAFETY: `new` was promised that this call is sound within the region.
            unsafe { erase(self.0.context, from, to - from) }
        }))
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), NorFlashErrorKind> {
        nor_flash::check_write(self, offset, bytes.len())?;
        outcome(self.0.write.is_some_and(|write| {
            // SAFETY: `new` was promised that this call is sound within the region.
            unsafe { write(self.0.context, offset, bytes.as_ptr(), bytes.len()) }
        }))
    }
}
