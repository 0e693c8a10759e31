//! What is particular to a real chip.

use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::rcc::Config;

pub const CORE_HZ: u32 = 84_000_000;
/// The chip's 96-bit unique id.
pub const SERIAL_ADDRESS: usize = 0x1FFF_7A10;
pub const QEMU_MACHINE: &str = "";

pub fn clocks(crystal_hz: Option<u32>) -> Config {
    let source = crystal_hz.map_or(Config::hsi(), |hz| Config::hse(hz.Hz()));
    // The HAL picks the flash's wait states for the system clock at 2.7 V or more. With that clock
    // at twice the core's, they are enough for a lower supply too.
    if cfg!(feature = "low-voltage") {
        source.sysclk((2 * CORE_HZ).Hz()).hclk(CORE_HZ.Hz())
    } else {
        source.sysclk(CORE_HZ.Hz())
    }
}
