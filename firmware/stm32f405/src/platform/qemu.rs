//! What is particular to QEMU's model of the chip.

use defmt_semihosting as _;
use stm32f4xx_hal::pac::{DBGMCU, IWDG};
use stm32f4xx_hal::rcc::Config;

use crate::clock::TICK_MS;
use crate::reset::{self, Note};

/// QEMU runs the core at this rate whatever the firmware asks for.
pub const CORE_HZ: u32 = 168_000_000;
/// QEMU has no unique id, so the emulator loads one into the last bytes of the flash.
pub const SERIAL_ADDRESS: usize = 0x080F_FFF0;
pub const QEMU_MACHINE: &str = "netduinoplus2";

/// QEMU has no PLL: waiting for it to lock would never end.
pub fn clocks(_crystal_hz: Option<u32>) -> Config {
    Config::hsi()
}

/// QEMU has no watchdog, so this counts the clock's ticks. It misses a hang that holds those back.
pub struct Watchdog {
    timeout_ms: u32,
    unfed_ms: u32,
}

impl Watchdog {
    pub fn start(_: IWDG, _: &DBGMCU, timeout_ms: u32) -> Self {
        Self { timeout_ms, unfed_ms: 0 }
    }

    pub fn tick(&mut self, has_progressed: bool) {
        self.unfed_ms = if has_progressed { 0 } else { self.unfed_ms + TICK_MS };
        if self.unfed_ms > self.timeout_ms {
            reset::restart(Note::Watchdog);
        }
    }
}
