//! The time, and sleeping until there is something to do.

use core::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::exception;

use crate::platform::CORE_HZ;

const TICK_MS: u32 = 64;

static NOW_MS: AtomicU32 = AtomicU32::new(0);
static WOKEN: AtomicBool = AtomicBool::new(false);

pub(crate) fn start(mut systick: SYST) {
    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(CORE_HZ / 1000 * TICK_MS - 1);
    systick.clear_current();
    systick.enable_interrupt();
    systick.enable_counter();
}

/// Milliseconds since the start, in steps of 64. It wraps after 49 days.
pub fn now_ms() -> u32 {
    NOW_MS.load(Ordering::Relaxed)
}

/// Sleeps until a UART or the clock has moved, unless one has since the last call.
pub fn sleep() {
    // With interrupts held back, none can slip in between the test and the sleep. One that is
    // pending still ends the sleep.
    critical_section::with(|_| {
        if !WOKEN.swap(false, Ordering::Relaxed) {
            cortex_m::asm::wfi();
        }
    });
}

pub(crate) fn wake() {
    WOKEN.store(true, Ordering::Relaxed);
}

#[exception]
fn SysTick() {
    NOW_MS.fetch_add(TICK_MS, Ordering::Relaxed);
    wake();
}
