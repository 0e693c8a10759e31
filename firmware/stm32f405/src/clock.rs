//! The time, and sleeping until there is something to do.

use core::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use cortex_m::peripheral::scb::VectActive;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m::peripheral::{DWT, SCB, SYST};
use cortex_m_rt::exception;

use crate::platform::CORE_HZ;
use crate::watchdog;

pub(crate) const TICK_MS: u32 = 64;
const TICK_CYCLES: u32 = CORE_HZ / 1000 * TICK_MS;

static NOW_MS: AtomicU32 = AtomicU32::new(0);
static WOKEN: AtomicBool = AtomicBool::new(false);

pub(crate) fn start(mut systick: SYST) {
    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(TICK_CYCLES - 1);
    systick.clear_current();
    systick.enable_interrupt();
    systick.enable_counter();
}

/// Milliseconds since the start, in steps of 64. It wraps after 49 days.
///
/// Outside an interrupt handler, a call tells the watchdog that the program is alive.
pub fn now_ms() -> u32 {
    if SCB::vect_active() == VectActive::ThreadMode {
        watchdog::note_progress();
    }
    NOW_MS.load(Ordering::Relaxed)
}

/// Runs `stall`, during which the core takes no interrupts, and makes up for the ticks it missed.
pub(crate) fn keep_time_across<T>(stall: impl FnOnce() -> T) -> T {
    // SAFETY: this only turns the cycle counter on, which disturbs no other user of it. It is done
    // each time, because a debugger may turn the counter off when it leaves.
    let mut core = unsafe { cortex_m::Peripherals::steal() };
    core.DCB.enable_trace();
    core.DWT.enable_cycle_counter();

    let (start_ms, start_cycles) = (NOW_MS.load(Ordering::Relaxed), DWT::cycle_count());
    let result = stall();
    let passed_ms = DWT::cycle_count().wrapping_sub(start_cycles) / TICK_CYCLES * TICK_MS;
    let counted_ms = NOW_MS.load(Ordering::Relaxed).wrapping_sub(start_ms);
    NOW_MS.fetch_add(passed_ms.saturating_sub(counted_ms), Ordering::Relaxed);
    result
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
    watchdog::tick();
    wake();
}
