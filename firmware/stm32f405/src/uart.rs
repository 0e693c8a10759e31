//! The six UARTs as byte streams, buffered by their interrupts.

mod status;

use core::cell::RefCell;
use core::convert::Infallible;

use cortex_m::peripheral::NVIC;
use critical_section::Mutex;
use heapless::Deque;
use hoplabel_router::LinkErrors;
use stm32f4xx_hal::pac::{Interrupt, interrupt};
use stm32f4xx_hal::pacext::uart::{SrR, UartRB};
use stm32f4xx_hal::serial::Instance;

use self::status::Status;
use crate::{PORTS, clock, watchdog};

/// Eleven milliseconds of input: how long the main loop may stay away.
const RECEIVED_BYTES: usize = 128;
const UNSENT_BYTES: usize = 64;

/// What the interrupts need of the six types of UART. The HAL only sets them up, because its own
/// read throws away every byte that comes with a flag.
pub(crate) trait Registers: Send {
    /// Takes the status and the data, if there is anything to take.
    fn receive(&mut self) -> Option<(Status, u8)>;
    /// Says whether there was room for the byte.
    fn send(&mut self, byte: u8) -> bool;
    /// Interrupts whenever a byte has come and, if asked to, when there is room to send one.
    fn listen(&mut self, for_room: bool);
}

impl<U: Instance<RB: UartRB> + Send> Registers for U {
    fn receive(&mut self) -> Option<(Status, u8)> {
        let status = Status(self.sr().read().bits());
        status.needs_read().then(|| (status, self.dr().read().dr().bits() as u8))
    }

    fn send(&mut self, byte: u8) -> bool {
        let has_room = self.sr().read().txe().bit_is_set();
        if has_room {
            self.dr().write(|dr| dr.dr().set(byte.into()));
        }
        has_room
    }

    fn listen(&mut self, for_room: bool) {
        self.cr1().modify(|_, cr1| cr1.rxneie().set_bit().txeie().bit(for_room));
    }
}

/// What an interrupt and the main loop share.
struct Shared {
    hardware: Option<(&'static mut dyn Registers, Interrupt)>,
    received: Deque<u8, RECEIVED_BYTES>,
    unsent: Deque<u8, UNSENT_BYTES>,
    errors: LinkErrors,
}

static SHARED: [Mutex<RefCell<Shared>>; PORTS + 1] = [const {
    Mutex::new(RefCell::new(Shared {
        hardware: None,
        received: Deque::new(),
        unsent: Deque::new(),
        errors: LinkErrors { errors: 0, overruns: 0 },
    }))
}; PORTS + 1];

impl Shared {
    /// Moves bytes between the UART and the buffers until one or the other would have to wait.
    fn service(&mut self) {
        let Some((uart, interrupt)) = &mut self.hardware else { return };
        while !self.received.is_full()
            && let Some((status, byte)) = uart.receive()
        {
            status.count_into(&mut self.errors);
            if status.has_byte() {
                _ = self.received.push_back(byte);
            }
        }
        while self.unsent.front().is_some_and(|&byte| uart.send(byte)) {
            self.unsent.pop_front();
        }
        uart.listen(!self.unsent.is_empty());

        // With no room, the next byte stays in the UART, which flags an overrun if that loses any.
        // QEMU, which has no baud rate, holds back the ones behind it instead.
        if self.received.is_full() {
            NVIC::mask(*interrupt);
        } else {
            // SAFETY: no critical section here relies on masking single interrupts.
            unsafe { NVIC::unmask(*interrupt) };
        }
    }
}

/// One UART. Reading or writing when it is not ready sleeps until it is.
pub struct Uart(&'static Mutex<RefCell<Shared>>);

impl Uart {
    pub(crate) fn new(
        index: usize,
        interrupt: Interrupt,
        registers: &'static mut dyn Registers,
    ) -> Self {
        let uart = Self(&SHARED[index]);
        uart.change(|shared| shared.hardware = Some((registers, interrupt)));
        uart
    }

    pub(crate) fn take_errors(&mut self) -> LinkErrors {
        critical_section::with(|token| core::mem::take(&mut self.0.borrow_ref_mut(token).errors))
    }

    fn look(&self, test: fn(&Shared) -> bool) -> bool {
        critical_section::with(|token| test(&self.0.borrow_ref(token)))
    }

    fn wait_for(&self, test: fn(&Shared) -> bool) {
        while !self.look(test) {
            clock::sleep();
        }
    }

    fn change<T>(&self, change: impl FnOnce(&mut Shared) -> T) -> T {
        critical_section::with(|token| {
            let mut shared = self.0.borrow_ref_mut(token);
            let result = change(&mut shared);
            shared.service();
            result
        })
    }
}

impl embedded_io::ErrorType for Uart {
    type Error = Infallible;
}

impl embedded_io::ReadReady for Uart {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        // Every poll of the router comes by here, whichever clock the program gives it.
        watchdog::note_progress();
        Ok(self.look(|shared| !shared.received.is_empty()))
    }
}

impl embedded_io::Read for Uart {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        if !buffer.is_empty() {
            self.wait_for(|shared| !shared.received.is_empty());
        }
        Ok(self.change(|shared| {
            let bytes = core::iter::from_fn(|| shared.received.pop_front());
            buffer.iter_mut().zip(bytes).map(|(place, byte)| *place = byte).count()
        }))
    }
}

impl embedded_io::WriteReady for Uart {
    fn write_ready(&mut self) -> Result<bool, Infallible> {
        Ok(self.look(|shared| !shared.unsent.is_full()))
    }
}

impl embedded_io::Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        if !bytes.is_empty() {
            self.wait_for(|shared| !shared.unsent.is_full());
        }
        Ok(self.change(|shared| {
            bytes.iter().take_while(|&&byte| shared.unsent.push_back(byte).is_ok()).count()
        }))
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        self.wait_for(|shared| shared.unsent.is_empty());
        Ok(())
    }
}

macro_rules! handlers {
    ($($name:ident => $index:literal),*) => {$(
        #[interrupt]
        fn $name() {
            Uart(&SHARED[$index]).change(|_| ());
            clock::wake();
        }
    )*};
}

handlers!(USART1 => 0, USART2 => 1, USART3 => 2, UART4 => 3, UART5 => 4, USART6 => 5);
