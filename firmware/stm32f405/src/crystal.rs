//! The external crystal, on a board that has one.

use core::ops::RangeInclusive;

use stm32f4xx_hal::pac::RCC;

/// What the chip's oscillator can drive.
const RANGE_HZ: RangeInclusive<u32> = 4_000_000..=26_000_000;
/// The core's rate after a reset.
const INTERNAL_HZ: u32 = 16_000_000;
/// A crystal usually starts within 2 ms.
const PATIENCE_MS: u32 = 100;

/// The frequency that the firmware was built for, if any.
pub(crate) const BUILT_FOR_HZ: Option<u32> = match option_env!("HOPLABEL_CRYSTAL_HZ") {
    None => None,
    Some(text) => match u32::from_str_radix(text, 10) {
        Ok(hz) if is_in_range(hz) => Some(hz),
        _ => panic!("HOPLABEL_CRYSTAL_HZ must be from 4000000 to 26000000"),
    },
};

const fn is_in_range(hz: u32) -> bool {
    *RANGE_HZ.start() <= hz && hz <= *RANGE_HZ.end()
}

/// Starts the crystal, and says whether it runs. The HAL would wait for ever for one that does not.
pub(crate) fn start(rcc: &RCC, hz: u32) -> bool {
    if !is_in_range(hz) {
        defmt::warn!("no crystal of {=u32} Hz can be used; running on the internal oscillator", hz);
        return false;
    }
    rcc.cr().modify(|_, cr| cr.hseon().set_bit());
    for _ in 0..PATIENCE_MS {
        if rcc.cr().read().hserdy().bit_is_set() {
            return true;
        }
        cortex_m::asm::delay(INTERNAL_HZ / 1000);
    }
    rcc.cr().modify(|_, cr| cr.hseon().clear_bit());
    defmt::warn!("the crystal of {=u32} Hz does not start; running on the internal oscillator", hz);
    false
}
