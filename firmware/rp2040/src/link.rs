//! The two kinds of link as one.

use core::cell::Cell;

use cortex_m::peripheral::NVIC;
use hoplabel_cortex_m::uart::{Errors, Registers};
use rp2040_hal::pac::{Interrupt, PIO0, PIO1, UART0, UART1};

use crate::pio::PioUart;
use crate::uart::HardwareUart;

/// The ports, and then the host.
// SAFETY: each is named once, and `chip::set_up` lets go of what it has set up.
pub(crate) static LINKS: [Link; crate::PORTS + 1] = unsafe {
    [
        Link(Kind::Hardware(HardwareUart::new(UART1::PTR)), Interrupt::UART1_IRQ),
        Link(Kind::Pio(PioUart::new(PIO0::PTR, 0)), Interrupt::PIO0_IRQ_0),
        Link(Kind::Pio(PioUart::new(PIO0::PTR, 1)), Interrupt::PIO0_IRQ_1),
        Link(Kind::Pio(PioUart::new(PIO1::PTR, 0)), Interrupt::PIO1_IRQ_0),
        Link(Kind::Pio(PioUart::new(PIO1::PTR, 1)), Interrupt::PIO1_IRQ_1),
        Link(Kind::Hardware(HardwareUart::new(UART0::PTR)), Interrupt::UART0_IRQ),
    ]
};

/// The registers of a port, or of the host's link.
pub struct Link(Kind, Interrupt);

enum Kind {
    Hardware(HardwareUart),
    Pio(PioUart),
}

impl Link {
    /// Lets its interrupt through. That stays quiet until it is told to listen.
    pub(crate) fn unmasked(&self) -> &Self {
        // SAFETY: no critical section here relies on masking single interrupts.
        unsafe { NVIC::unmask(self.1) };
        self
    }

    fn registers(&self) -> &dyn Registers {
        match &self.0 {
            Kind::Hardware(uart) => uart,
            Kind::Pio(uart) => uart,
        }
    }
}

impl Registers for Link {
    fn receive(&self, errors: &Cell<Errors>) -> Option<u8> {
        self.registers().receive(errors)
    }

    fn send(&self, byte: u8) -> bool {
        self.registers().send(byte)
    }

    fn listen(&self, for_bytes: bool, for_room: bool) {
        self.registers().listen(for_bytes, for_room);
    }
}
