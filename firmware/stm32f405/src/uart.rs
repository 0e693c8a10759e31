//! The six UARTs as byte streams, buffered by their interrupts.

use core::cell::RefCell;
use core::convert::Infallible;

use cortex_m::peripheral::NVIC;
use critical_section::Mutex;
use embedded_hal_nb::{nb, serial};
use heapless::Deque;
use stm32f4xx_hal::pac::{Interrupt, interrupt};
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::serial::{Error, Event, Instance, Serial};

use crate::{PORTS, clock};

/// Eleven milliseconds of input: how long the main loop may stay away.
const RECEIVED_BYTES: usize = 128;
const UNSENT_BYTES: usize = 64;

/// What the interrupts need of the HAL's six types of UART.
pub(crate) trait Registers: serial::Read<Error = Error> + serial::Write + Send {
    fn interrupt_on(&mut self, event: Event, on: bool);
}

impl<U: Instance> Registers for Serial<U>
where
    Self: serial::Read<Error = Error> + serial::Write + Send,
{
    fn interrupt_on(&mut self, event: Event, on: bool) {
        if on { self.listen(event) } else { self.unlisten(event) }
    }
}

/// What an interrupt and the main loop share.
struct Shared {
    hardware: Option<(&'static mut dyn Registers, Interrupt)>,
    received: Deque<u8, RECEIVED_BYTES>,
    unsent: Deque<u8, UNSENT_BYTES>,
}

static SHARED: [Mutex<RefCell<Shared>>; PORTS + 1] = [const {
    Mutex::new(RefCell::new(Shared {
        hardware: None,
        received: Deque::new(),
        unsent: Deque::new(),
    }))
}; PORTS + 1];

impl Shared {
    /// Moves bytes between the UART and the buffers until one or the other would have to wait.
    fn service(&mut self) {
        let Some((uart, interrupt)) = &mut self.hardware else { return };
        while !self.received.is_full() {
            match uart.read() {
                Ok(byte) => _ = self.received.push_back(byte),
                Err(nb::Error::WouldBlock) => break,
                // The frame that this byte was part of fails its CRC, and is counted then.
                Err(nb::Error::Other(_)) => {}
            }
        }
        while self.unsent.front().is_some_and(|&byte| uart.write(byte).is_ok()) {
            self.unsent.pop_front();
        }
        uart.interrupt_on(Event::TxEmpty, !self.unsent.is_empty());

        // With no room, the next byte stays in the UART. QEMU, which has no baud rate, then holds
        // back the ones behind it.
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
        registers.interrupt_on(Event::RxNotEmpty, true);
        let uart = Self(&SHARED[index]);
        uart.change(|shared| shared.hardware = Some((registers, interrupt)));
        uart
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
