//! The peripherals that the STM32F1 and F4 families share, register for register.

mod status;

use core::cell::Cell;

use cortex_m::interrupt::InterruptNumber;
use cortex_m::peripheral::NVIC;

use self::status::Status;
use crate::clock::WATCHDOG_MS;
use crate::uart::{Errors, Registers};

const WATCHDOG_KEY: *mut u32 = 0x4000_3000 as _;
const WATCHDOG_PRESCALER: *mut u32 = 0x4000_3004 as _;
const WATCHDOG_RELOAD: *mut u32 = 0x4000_3008 as _;

/// Starts the independent watchdog, whose oscillator has this nominal frequency.
pub fn start_watchdog(oscillator_hz: u32) {
    const START: u32 = 0xCCCC;
    const UNLOCK: u32 = 0x5555;
    const DIVIDE_BY_64: u32 = 4;
    let reload = oscillator_hz / 64 * WATCHDOG_MS / 1000;
    // SAFETY: both families have these registers there, and they govern nothing else.
    unsafe {
        WATCHDOG_KEY.write_volatile(START);
        WATCHDOG_KEY.write_volatile(UNLOCK);
        WATCHDOG_PRESCALER.write_volatile(DIVIDE_BY_64);
        WATCHDOG_RELOAD.write_volatile(reload);
    }
}

/// Winds the independent watchdog up again.
pub fn feed_watchdog() {
    const RELOAD: u32 = 0xAAAA;
    // SAFETY: as in `start_watchdog`.
    unsafe { WATCHDOG_KEY.write_volatile(RELOAD) };
}

/// The registers of a USART, in their order.
#[derive(Clone, Copy)]
enum Register {
    Status,
    Data,
    BaudRate,
    Control,
}

/// One USART or UART. The HALs' drivers throw away every byte that comes with a flag.
pub struct Usart {
    base: *mut u32,
    interrupt: Interrupt,
}

// SAFETY: its registers are the same from everywhere, and each access is a single load or store.
unsafe impl Sync for Usart {}

#[derive(Clone, Copy)]
struct Interrupt(u16);

// SAFETY: `Usart::new` is given only real numbers.
unsafe impl InterruptNumber for Interrupt {
    fn number(self) -> u16 {
        self.0
    }
}

impl Usart {
    const ON: u32 = 1 << 13 | 1 << 3 | 1 << 2;
    const INTERRUPT_FOR_BYTES: u32 = 1 << 5;
    const INTERRUPT_FOR_ROOM: u32 = 1 << 7;
    const HAS_ROOM: u32 = 1 << 7;

    /// For a `static`.
    ///
    /// # Safety
    ///
    /// `base` is the address of the USART that raises `interrupt`, and nothing else uses either.
    pub const unsafe fn new<T>(base: *const T, interrupt: u16) -> Self {
        Self { base: base.cast_mut().cast(), interrupt: Interrupt(interrupt) }
    }

    /// Sets its speed, once its clock is on and runs at `bus_hz`.
    #[inline(always)] // Leaves the division to the compiler.
    pub fn clocked_at(&self, bus_hz: u32) -> &Self {
        self.write(Register::BaudRate, (bus_hz + crate::BAUD / 2) / crate::BAUD);
        self
    }

    fn read(&self, register: Register) -> u32 {
        // SAFETY: it is a register of this USART.
        unsafe { self.base.add(register as usize).read_volatile() }
    }

    fn write(&self, register: Register, value: u32) {
        // SAFETY: it is a register of this USART.
        unsafe { self.base.add(register as usize).write_volatile(value) }
    }
}

impl Registers for Usart {
    fn receive(&self, errors: &Cell<Errors>) -> Option<u8> {
        let status = Status(self.read(Register::Status) as u16);
        let byte = status.needs_read().then(|| self.read(Register::Data) as u8)?;
        errors.set(errors.get().and(status.is_damaged(), status.has_overrun()));
        status.has_byte().then_some(byte)
    }

    fn send(&self, byte: u8) -> bool {
        let has_room = self.read(Register::Status) & Self::HAS_ROOM != 0;
        if has_room {
            self.write(Register::Data, byte.into());
        }
        has_room
    }

    fn listen(&self, for_bytes: bool, for_room: bool) {
        let for_room = if for_room { Self::INTERRUPT_FOR_ROOM } else { 0 };
        self.write(Register::Control, Self::ON | Self::INTERRUPT_FOR_BYTES | for_room);
        // In the NVIC, because QEMU keeps the line raised whatever the control register says.
        if for_bytes {
            // SAFETY: no critical section here relies on masking single interrupts.
            unsafe { NVIC::unmask(self.interrupt) };
        } else {
            NVIC::mask(self.interrupt);
        }
    }
}
