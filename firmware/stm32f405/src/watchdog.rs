//! Resets a node that hangs.
//!
//! The clock's interrupt feeds the watchdog, but only if the main loop has made progress since the
//! last tick. So it runs out when either of the two stops.

use core::cell::RefCell;
use core::sync::atomic::{AtomicBool, Ordering};

use critical_section::Mutex;
use stm32f4xx_hal::pac::{DBGMCU, IWDG};

use crate::platform::Watchdog;

/// At the nominal 32 kHz. The watchdog's oscillator may run at 17 to 47 kHz, so this is at least
/// 2.7 s, and the slowest erase of a sector takes 0.8 s.
const TIMEOUT_MS: u32 = 4000;

static WATCHDOG: Mutex<RefCell<Option<Watchdog>>> = Mutex::new(RefCell::new(None));
static PROGRESSED: AtomicBool = AtomicBool::new(false);

pub(crate) fn start(iwdg: IWDG, debug: &DBGMCU) {
    let watchdog = Watchdog::start(iwdg, debug, TIMEOUT_MS);
    critical_section::with(|token| WATCHDOG.replace(token, Some(watchdog)));
}

pub(crate) fn note_progress() {
    PROGRESSED.store(true, Ordering::Relaxed);
}

pub(crate) fn tick() {
    critical_section::with(|token| {
        if let Some(watchdog) = WATCHDOG.borrow_ref_mut(token).as_mut() {
            watchdog.tick(PROGRESSED.swap(false, Ordering::Relaxed));
        }
    });
}
