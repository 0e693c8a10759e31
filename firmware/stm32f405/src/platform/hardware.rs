//! What is particular to a real chip.

use defmt_rtt as _;
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::rcc::Config;

pub const CORE_HZ: u32 = 84_000_000;
/// The chip's 96-bit unique id.
pub const SERIAL_ADDRESS: usize = 0x1FFF_7A10;
pub const QEMU_MACHINE: &str = "";

pub fn clocks() -> Config {
    Config::hsi().sysclk(CORE_HZ.Hz())
}

/// A node in the field does better to start again than to stop.
pub fn give_up() -> ! {
    cortex_m::peripheral::SCB::sys_reset()
}
