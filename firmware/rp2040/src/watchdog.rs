//! The watchdog, and whether it was what reset the chip.

use hoplabel_cortex_m::clock::WATCHDOG_MS;
use hoplabel_cortex_m::reset;
use rp2040_hal::fugit::ExtU32;
use rp2040_hal::{Watchdog, pac};

/// In the scratch register that the boot ROM overwrites when it restarts the chip, which it does by
/// way of the watchdog.
const ARMED: u32 = 0x484C_5744;

pub(crate) fn find_reset_cause(watchdog: &pac::WATCHDOG, resets: &pac::RESETS) {
    // The flag outlasts a reset of the core alone, such as a probe's. That leaves the UARTs running.
    let has_fired = watchdog.reason().read().timer().bit()
        && watchdog.scratch4().read().bits() == ARMED
        && resets.reset().read().uart0().bit();
    reset::find_cause(has_fired);
    // SAFETY: the boot ROM acts only on another value.
    watchdog.scratch4().write(|scratch| unsafe { scratch.bits(ARMED) });
}

pub(crate) fn start(watchdog: &mut Watchdog) {
    watchdog.pause_on_debug(true);
    watchdog.start(WATCHDOG_MS.millis());
}

pub(crate) fn feed() {
    // It counts two for each microsecond: erratum RP2040-E1.
    const TICKS: u32 = 2 * 1000 * WATCHDOG_MS;
    // SAFETY: the value fits the register, which governs nothing else.
    unsafe { (*pac::WATCHDOG::ptr()).load().write(|load| load.bits(TICKS)) };
}
