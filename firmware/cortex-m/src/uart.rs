//! A UART as a byte stream, buffered by its interrupt.

use core::cell::RefCell;
use core::convert::Infallible;

use critical_section::Mutex;
use heapless::Deque;
use hoplabel_router::LinkErrors;

use crate::clock;

/// What a board supplies for a UART. No method may wait.
pub trait Registers: Send + 'static {
    /// Takes a byte that has arrived, and counts the errors that it meets.
    fn receive(&mut self, errors: &mut LinkErrors) -> Option<u8>;
    /// Sends a byte, and says whether there was room for it.
    fn send(&mut self, byte: u8) -> bool;
    /// Chooses whether to interrupt when a byte has arrived, and when there is room to send one.
    fn listen(&mut self, for_bytes: bool, for_room: bool);
}

/// What a UART's interrupt and the main loop share: room for `IN` bytes that have arrived, which
/// sets how long the main loop may stay away, and for `OUT` that are yet to leave.
pub struct Rings<R, const IN: usize, const OUT: usize>(Mutex<RefCell<State<R, IN, OUT>>>);

struct State<R, const IN: usize, const OUT: usize> {
    registers: Option<R>,
    errors: LinkErrors,
    received: Deque<u8, IN>,
    unsent: Deque<u8, OUT>,
}

impl<R: Registers, const IN: usize, const OUT: usize> Rings<R, IN, OUT> {
    /// For a `static`.
    #[expect(clippy::new_without_default, reason = "only a static is of any use")]
    pub const fn new() -> Self {
        Self(Mutex::new(RefCell::new(State {
            registers: None,
            errors: LinkErrors { errors: 0, overruns: 0 },
            received: Deque::new(),
            unsent: Deque::new(),
        })))
    }

    /// Starts listening on a UART that has been set up.
    pub fn open(&'static self, registers: R) -> Uart<R, IN, OUT> {
        self.change(|state| state.registers = Some(registers));
        Uart(self)
    }

    /// All that the UART's interrupt handler has to do.
    #[inline(never)] // One copy for all handlers.
    pub fn on_interrupt(&self) {
        self.change(|_| ());
        clock::wake();
    }

    fn look<T>(&self, look: impl FnOnce(&mut State<R, IN, OUT>) -> T) -> T {
        critical_section::with(|token| look(&mut self.0.borrow_ref_mut(token)))
    }

    fn change<T>(&self, change: impl FnOnce(&mut State<R, IN, OUT>) -> T) -> T {
        self.look(|state| {
            let result = change(state);
            state.service();
            result
        })
    }

    /// Repeats `attempt` until it has moved a byte or all that it was asked to, sleeping in between.
    fn wait(
        &self,
        wanted: usize,
        mut attempt: impl FnMut(&mut State<R, IN, OUT>) -> usize,
    ) -> usize {
        loop {
            match self.change(&mut attempt) {
                0 if wanted > 0 => clock::sleep(),
                moved => return moved,
            }
        }
    }
}

impl<R: Registers, const IN: usize, const OUT: usize> State<R, IN, OUT> {
    /// Moves bytes between the UART and the rings until one or the other would have to wait.
    fn service(&mut self) {
        let Some(uart) = &mut self.registers else { return };
        while !self.received.is_full()
            && let Some(byte) = uart.receive(&mut self.errors)
        {
            _ = self.received.push_back(byte);
        }
        while self.unsent.front().is_some_and(|&byte| uart.send(byte)) {
            self.unsent.pop_front();
        }
        // With no room, the next byte stays in the UART, which flags an overrun if that loses any.
        // QEMU, which has no baud rate, holds back the ones behind it instead.
        uart.listen(!self.received.is_full(), !self.unsent.is_empty());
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
        self.0.look(|state| core::mem::take(&mut state.errors))
    }
}

impl<R, const IN: usize, const OUT: usize> embedded_io::ErrorType for Uart<R, IN, OUT> {
    type Error = Infallible;
}

impl<R: Registers, const IN: usize, const OUT: usize> embedded_io::ReadReady for Uart<R, IN, OUT> {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        // Every poll of the router comes by here, whichever clock the program gives it.
        clock::note_progress();
        Ok(self.0.look(|state| !state.received.is_empty()))
    }
}

impl<R: Registers, const IN: usize, const OUT: usize> embedded_io::Read for Uart<R, IN, OUT> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        Ok(self.0.wait(buffer.len(), |state| {
            let bytes = core::iter::from_fn(|| state.received.pop_front());
            buffer.iter_mut().zip(bytes).map(|(place, byte)| *place = byte).count()
        }))
    }
}

impl<R: Registers, const IN: usize, const OUT: usize> embedded_io::WriteReady for Uart<R, IN, OUT> {
    fn write_ready(&mut self) -> Result<bool, Infallible> {
        Ok(self.0.look(|state| !state.unsent.is_full()))
    }
}

impl<R: Registers, const IN: usize, const OUT: usize> embedded_io::Write for Uart<R, IN, OUT> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        Ok(self.0.wait(bytes.len(), |state| {
            bytes.iter().take_while(|&&byte| state.unsent.push_back(byte).is_ok()).count()
        }))
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        self.0.wait(1, |state| state.unsent.is_empty().into());
        Ok(())
    }
}
