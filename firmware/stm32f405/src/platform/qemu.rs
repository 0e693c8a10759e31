//! What is particular to QEMU's model of the chip.

use stm32f4xx_hal::rcc::Config;

/// QEMU runs the core at this rate whatever the firmware asks for.
pub const CORE_HZ: u32 = 168_000_000;
/// QEMU has no unique id, so the emulator loads one into the last bytes of the flash.
pub const SERIAL_ADDRESS: usize = 0x080F_FFF0;
pub const QEMU_MACHINE: &str = "netduinoplus2";

/// QEMU has no PLL: waiting for it to lock would never end.
pub fn clocks(_crystal_hz: Option<u32>) -> Config {
    Config::hsi()
}
