//! The chip's two UARTs. The HAL's driver throws away every byte that comes with a flag.

use core::cell::Cell;

use hoplabel_cortex_m::BAUD;
use hoplabel_cortex_m::uart::{Errors, Registers};
use rp2040_hal::fugit::{HertzU32, RateExtU32};
use rp2040_hal::pac::{RESETS, uart0};
use rp2040_hal::uart::{
    DataBits, StopBits, UartConfig, UartDevice, UartPeripheral, ValidUartPinout,
};

/// Turns a UART on, with its FIFOs.
pub(crate) fn start<D: UartDevice>(
    device: D,
    pins: impl ValidUartPinout<D>,
    resets: &mut RESETS,
    bus: HertzU32,
) {
    let config = UartConfig::new(BAUD.Hz(), DataBits::Eight, None, StopBits::One);
    let started = UartPeripheral::new(device, pins, resets).enable(config, bus);
    assert!(started.is_ok(), "the bus clock can be divided to the baud rate");
}

pub(crate) struct HardwareUart(*const uart0::RegisterBlock);

// SAFETY: its registers are the same from everywhere, and are used only with interrupts off.
unsafe impl Sync for HardwareUart {}

impl HardwareUart {
    /// # Safety
    ///
    /// These are the registers of a UART that nothing else uses.
    pub(crate) const unsafe fn new(registers: *const uart0::RegisterBlock) -> Self {
        Self(registers)
    }

    fn uart(&self) -> &uart0::RegisterBlock {
        // SAFETY: the caller of `new` vouches for it.
        unsafe { &*self.0 }
    }
}

impl Registers for HardwareUart {
    fn receive(&self, errors: &Cell<Errors>) -> Option<u8> {
        while self.uart().uartfr().read().rxfe().bit_is_clear() {
            let data = self.uart().uartdr().read();
            let is_damaged = data.fe().bit() || data.be().bit();
            errors.set(errors.get().and(is_damaged, data.oe().bit()));
            if !is_damaged {
                return Some(data.data().bits());
            }
        }
        None
    }

    fn send(&self, byte: u8) -> bool {
        let has_room = self.uart().uartfr().read().txff().bit_is_clear();
        if has_room {
            // SAFETY: every byte is a valid value.
            self.uart().uartdr().write(|data| unsafe { data.data().bits(byte) });
        }
        has_room
    }

    fn listen(&self, for_bytes: bool, for_room: bool) {
        // Bytes that leave the FIFO below its level raise the time-out's interrupt.
        self.uart()
            .uartimsc()
            .write(|on| on.rxim().bit(for_bytes).rtim().bit(for_bytes).txim().bit(for_room));
    }
}
