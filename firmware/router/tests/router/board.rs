//! A board whose every part the tests can see into.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::convert::Infallible;
use std::rc::Rc;

use embedded_io::ErrorKind;
use embedded_storage::nor_flash::{self, NorFlash, NorFlashErrorKind, ReadNorFlash};
use heapless::VecView;
use hoplabel_router::{Board, LinkErrors, Port, ResetCause};

pub const SLOT_BYTES: usize = 1024;

pub struct Mocks;

impl Board for Mocks {
    type Link = Link;
    type Pin = Pin;
    type Flash = Flash;
    type Buffer = Box<VecView<u8>>;
    type Ports = [Port<Self>; 3];

    fn reset_cause() -> ResetCause {
        ResetCause::Watchdog
    }

    fn take_link_errors(link: &mut Link) -> LinkErrors {
        LinkErrors { errors: link.halted.take().into(), overruns: link.overruns.take() }
    }
}

#[derive(Clone, Default)]
pub struct Link {
    pub input: Rc<RefCell<VecDeque<u8>>>,
    pub output: Rc<RefCell<Vec<u8>>>,
    /// Takes no bytes while this is set.
    pub stalled: Rc<Cell<bool>>,
    /// Like `embassy-rp`'s UART after an error, it is not ready until the board has restarted it.
    pub halted: Rc<Cell<bool>>,
    /// The next read fails.
    pub failing: Rc<Cell<bool>>,
    pub overruns: Rc<Cell<u32>>,
    /// Its transceiver's pin, without which it must not be written to.
    pub enable: Option<Pin>,
}

impl embedded_io::ErrorType for Link {
    type Error = ErrorKind;
}

impl embedded_io::ReadReady for Link {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(!self.halted.get() && !self.input.borrow().is_empty())
    }
}

impl embedded_io::Read for Link {
    /// Gives a few bytes at a time, so that frames arrive in pieces.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        if self.failing.take() {
            return Err(ErrorKind::Other);
        }
        let mut input = self.input.borrow_mut();
        assert!(!input.is_empty(), "this read would block");
        let length = input.len().min(buffer.len()).min(23);
        buffer[..length].fill_with(|| input.pop_front().unwrap());
        Ok(length)
    }
}

impl embedded_io::WriteReady for Link {
    fn write_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(!self.stalled.get())
    }
}

impl embedded_io::Write for Link {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        assert!(!self.stalled.get(), "this write would block");
        assert!(self.enable.as_ref().is_none_or(|pin| pin.0.get()), "the transceiver is off");
        let length = bytes.len().min(17);
        self.output.borrow_mut().extend(&bytes[..length]);
        Ok(length)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        panic!("a flush may block")
    }
}

#[derive(Clone, Default)]
pub struct Pin(pub Rc<Cell<bool>>);

impl embedded_hal::digital::ErrorType for Pin {
    type Error = Infallible;
}

impl embedded_hal::digital::OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.set(false);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.set(true);
        Ok(())
    }
}

/// Flash that insists on whole, aligned units, and on each byte being written once between erases.
#[derive(Clone)]
pub struct Flash(pub Rc<RefCell<Vec<u8>>>);

impl nor_flash::ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 32;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        nor_flash::check_read(self, offset, bytes.len()).unwrap();
        bytes.copy_from_slice(&self.0.borrow()[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        2 * SLOT_BYTES
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 32;
    const ERASE_SIZE: usize = SLOT_BYTES / 2;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        nor_flash::check_erase(self, from, to).unwrap();
        self.0.borrow_mut()[from as usize..to as usize].fill(0xFF);
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, offset, bytes.len()).unwrap();
        let cells = &mut self.0.borrow_mut()[offset as usize..][..bytes.len()];
        assert!(cells.iter().all(|&byte| byte == 0xFF), "written twice");
        cells.copy_from_slice(bytes);
        Ok(())
    }
}
