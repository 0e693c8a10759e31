//! The time, sleeping until there is something to do, and resetting a node that hangs.
//!
//! Each tick of the clock checks that the main loop has made progress, and feeds the chip's
//! watchdog. So the one notices a main loop that hangs, and the other a hang that stops the ticks.

use core::cell::Cell;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicU32};

use cortex_m::peripheral::scb::VectActive;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m::peripheral::{SCB, SYST};
use cortex_m_rt::exception;
use critical_section::Mutex;

use crate::reset::{self, Note};

/// The clock's step.
pub const TICK_MS: u32 = 64;
/// How long a node may hang. A board sets the chip's watchdog to this too.
pub const WATCHDOG_MS: u32 = 4000;

static NOW_MS: AtomicU32 = AtomicU32::new(0);
static WOKEN: AtomicBool = AtomicBool::new(false);
static STALLED_MS: AtomicU32 = AtomicU32::new(0);
static FEED_WATCHDOG: Mutex<Cell<Option<fn()>>> = Mutex::new(Cell::new(None));

/// Starts the clock on a core of at most 262 MHz. Each tick calls `feed_watchdog`.
pub fn start(mut systick: SYST, core_hz: u32, feed_watchdog: fn()) {
    critical_section::with(|token| FEED_WATCHDOG.borrow(token).set(Some(feed_watchdog)));
    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(core_hz / 1000 * TICK_MS - 1);
    systick.clear_current();
    systick.enable_interrupt();
    systick.enable_counter();
}

/// Milliseconds since the start, in steps of 64. It wraps after 49 days.
///
/// Outside an interrupt handler, a call tells the watchdog that the program is alive.
pub fn now_ms() -> u32 {
    if SCB::vect_active() == VectActive::ThreadMode {
        note_progress();
    }
    NOW_MS.load(Relaxed)
}

/// Runs `stall`, during which the core takes no interrupts, and makes up for the ticks it missed.
/// `stall` also gives the milliseconds that it took, by some other clock.
pub fn keep_time_across<T>(stall: impl FnOnce() -> (T, u32)) -> T {
    let start_ms = NOW_MS.load(Relaxed);
    let (result, passed_ms) = stall();
    let caught_up_ms = start_ms.wrapping_add(passed_ms / TICK_MS * TICK_MS);
    critical_section::with(|_| {
        if caught_up_ms.wrapping_sub(NOW_MS.load(Relaxed)).cast_signed() > 0 {
            NOW_MS.store(caught_up_ms, Relaxed);
        }
    });
    result
}

/// Sleeps until a UART or the clock has moved, unless one has since the last call.
pub fn sleep() {
    // With interrupts held back, none can slip in between the test and the sleep. One that is
    // pending still ends the sleep.
    critical_section::with(|_| {
        if !WOKEN.load(Relaxed) {
            cortex_m::asm::wfi();
        }
        WOKEN.store(false, Relaxed);
    });
}

pub(crate) fn wake() {
    WOKEN.store(true, Relaxed);
}

pub(crate) fn note_progress() {
    STALLED_MS.store(0, Relaxed);
}

#[exception]
fn SysTick() {
    // The main loop cannot come between these loads and stores.
    NOW_MS.store(NOW_MS.load(Relaxed).wrapping_add(TICK_MS), Relaxed);
    let stalled_ms = STALLED_MS.load(Relaxed) + TICK_MS;
    STALLED_MS.store(stalled_ms, Relaxed);
    if stalled_ms > WATCHDOG_MS {
        reset::restart(Note::Watchdog);
    }
    if let Some(feed) = critical_section::with(|token| FEED_WATCHDOG.borrow(token).get()) {
        feed();
    }
    wake();
}
