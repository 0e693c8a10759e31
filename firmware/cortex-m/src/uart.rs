//! A UART as a byte stream, buffered by its interrupt.

mod ring;

use core::cell::Cell;
use core::convert::Infallible;

use critical_section::Mutex;
use hoplabel_router::LinkErrors;

use self::ring::Ring;
use crate::clock;

/// What a board supplies for a UART. No method may wait, and all are
/// called with interrupts off.
pub trait Registers: Sync + 'static {
    /// Takes a byte that has arrived, and counts the errors that it meets.
    fn receive(&self, errors: &Cell<Errors>) -> Option<u8>;
    /// Sends a byte, and says whether there was room for it.
    fn send(&self, byte: u8) -> bool;
    /// Chooses whether to interrupt when a byte has arrived, and when there is room to send one.
    fn listen(&self, for_bytes: bool, for_room: bool);
}

/// What a UART's interrupt and the main loop share: room for `IN` bytes that have arrived, which
/// sets how long the main loop may stay away, and for `OUT` that are yet to leave. Both are
/// powers of two, up to 128.
#[repr(C)]
pub struct Rings<R: 'static, const IN: usize, const OUT: usize> {
    registers: Mutex<Cell<Option<&'static R>>>,
    errors: Mutex<Cell<Errors>>,
    unsent: Ring<OUT>,
    received: Ring<IN>,
}

/// What has gone wrong since the router last asked, which it does at every tick of the clock.
#[derive(Clone, Copy, Default)]
pub struct Errors {
    /// Bytes with a framing, parity or noise error.
    damaged: u16,
    /// Times that bytes were lost for want of room.
    overruns: u16,
}

impl Errors {
    /// These, and those of one more byte.
    #[must_use]
    pub fn and(&self, is_damaged: bool, has_overrun: bool) -> Self {
        Self {
            damaged: self.damaged.wrapping_add(is_damaged.into()),
            overruns: self.overruns.wrapping_add(has_overrun.into()),
        }
    }
}

impl<R: Registers, const IN: usize, const OUT: usize> Rings<R, IN, OUT> {
    /// For a `static`.
    #[expect(clippy::new_without_default, reason = "only a static is of any use")]
    pub const fn new() -> Self {
        Self {
            registers: Mutex::new(Cell::new(None)),
            errors: Mutex::new(Cell::new(Errors { damaged: 0, overruns: 0 })),
            unsent: Ring::new(),
            received: Ring::new(),
        }
    }

    /// Starts listening on a UART that has been set up.
    pub fn open(&'static self, registers: &'static R) -> Uart<R, IN, OUT> {
        critical_section::with(|token| self.registers.borrow(token).set(Some(registers)));
        self.service();
        Uart(self)
    }

    /// All that the UART's interrupt handler has to do.
    #[inline(always)]
    pub fn on_interrupt(&self) {
        clock::wake();
        self.service();
    }

    /// Moves bytes between the UART and the rings until one or the other would have to wait.
    #[inline(never)]
    fn service(&self) {
        critical_section::with(|token| {
            let Some(uart) = self.registers.borrow(token).get() else { return };
            while !self.received.is_full()
                && let Some(byte) = uart.receive(self.errors.borrow(token))
            {
                self.received.push(byte);
            }
            while !self.unsent.is_empty() && uart.send(self.unsent.peek()) {
                self.unsent.advance();
            }
            // With no room, the next byte stays in the UART, which flags an overrun if that loses
            // any. QEMU, which has no baud rate, holds back the ones behind it instead.
            uart.listen(!self.received.is_full(), !self.unsent.is_empty());
        });
    }
}

/// Defines the interrupt handler of each UART in an array of [`Rings`]. The chip's attribute
/// `interrupt` must be in scope.
#[macro_export]
macro_rules! uart_handlers {
    ($rings:ident: $($name:ident => $index:literal),*) => {$(
        #[interrupt]
        fn $name() {
            $rings[$index].on_interrupt();
        }
    )*};
}

/// One UART. Reading or writing when it is not ready sleeps until it is.
pub struct Uart<R: 'static, const IN: usize, const OUT: usize>(&'static Rings<R, IN, OUT>);

impl<R: Registers, const IN: usize, const OUT: usize> Uart<R, IN, OUT> {
    /// The errors since the last call.
    pub fn take_errors(&mut self) -> LinkErrors {
        let Errors { damaged, overruns } =
            critical_section::with(|token| self.0.errors.borrow(token).take());
        LinkErrors { errors: damaged.into(), overruns: overruns.into() }
    }
}

impl<R, const IN: usize, const OUT: usize> embedded_io::ErrorType for Uart<R, IN, OUT> {
    type Error = Infallible;
}

impl<R: Registers, const IN: usize, const OUT: usize> embedded_io::ReadReady for Uart<R, IN, OUT> {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        // Every poll of the router comes by here, whichever clock the program gives it.
        clock::note_progress();
        Ok(!self.0.received.is_empty())
    }
}

impl<R: Registers, const IN: usize, const OUT: usize> embedded_io::Read for Uart<R, IN, OUT> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        let ring = &self.0.received;
        while ring.is_empty() && !buffer.is_empty() {
            clock::sleep();
        }
        let mut count = 0;
        while let Some(place) = buffer.get_mut(count).filter(|_| !ring.is_empty()) {
            *place = ring.peek();
            ring.advance();
            count += 1;
        }
        self.0.service();
        Ok(count)
    }
}

impl<R: Registers, const IN: usize, const OUT: usize> embedded_io::WriteReady for Uart<R, IN, OUT> {
    fn write_ready(&mut self) -> Result<bool, Infallible> {
        Ok(!self.0.unsent.is_full())
    }
}

impl<R: Registers, const IN: usize, const OUT: usize> embedded_io::Write for Uart<R, IN, OUT> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        let ring = &self.0.unsent;
        while ring.is_full() && !bytes.is_empty() {
            clock::sleep();
        }
        let mut count = 0;
        while let Some(&byte) = bytes.get(count).filter(|_| !ring.is_full()) {
            ring.push(byte);
            count += 1;
        }
        self.0.service();
        Ok(count)
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        while !self.0.unsent.is_empty() {
            clock::sleep();
        }
        Ok(())
    }
}
