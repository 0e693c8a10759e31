//! Counts a call's instructions and stack.
//!
//! Under QEMU's `-icount`, each instruction advances SysTick by the same number of ticks.

use core::hint::black_box;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use hoplabel_decoder::Route;

use crate::Answer;

const COUNTER_MASK: u32 = 0x00FF_FFFF;
const CALIBRATION_NOPS: u32 = 1024;
const PAINTED_WORDS: usize = 256;
const PAINT: u32 = 0x5AFE_57AC;

type Query<T> = fn(&T, &[u8]) -> Answer;

pub struct Meter {
    ticks_for_nops: u32,
}

impl Meter {
    pub fn new(mut timer: SYST) -> Self {
        timer.set_clock_source(SystClkSource::Core);
        timer.set_reload(COUNTER_MASK);
        timer.clear_current();
        timer.enable_counter();
        while SYST::get_current() == 0 {}
        Self { ticks_for_nops: ticks(nops, &(), &[]).1 - ticks(nothing, &(), &[]).1 }
    }

    /// The answer, and the instructions that it took beyond those of an empty call.
    pub fn count<T: ?Sized>(&self, query: Query<T>, own: &T, to: &[u8]) -> (Answer, u32) {
        let (answer, elapsed) = ticks(query, own, to);
        let net = u64::from(elapsed.saturating_sub(ticks(nothing, own, to).1));
        let scale = u64::from(self.ticks_for_nops);
        (answer, ((net * u64::from(CALIBRATION_NOPS) + scale / 2) / scale) as u32)
    }
}

#[inline(never)]
fn ticks<T: ?Sized>(query: Query<T>, own: &T, to: &[u8]) -> (Answer, u32) {
    let query = black_box(query);
    let start = SYST::get_current();
    let answer = query(own, to);
    (answer, start.wrapping_sub(SYST::get_current()) & COUNTER_MASK)
}

fn nothing<T: ?Sized>(_: &T, _: &[u8]) -> Answer {
    Ok(Route::Here)
}

fn nops((): &(), _: &[u8]) -> Answer {
    macro_rules! four {
        ($code:expr) => {{
            $code;
            $code;
            $code;
            $code
        }};
    }
    four!(four!(four!(four!(four!(cortex_m::asm::nop())))));
    Ok(Route::Here)
}

/// How far below its caller's frame the query writes.
#[inline(never)]
pub fn stack_bytes<T: ?Sized>(query: Query<T>, own: &T, to: &[u8]) -> u32 {
    let top = cortex_m::register::msp::read() as *mut u32;
    let word = |depth: usize| top.wrapping_sub(depth);
    for depth in 1..=PAINTED_WORDS {
        // SAFETY: the RAM just below the stack pointer is free, since no interrupt is enabled.
        unsafe { word(depth).write_volatile(PAINT) };
    }
    _ = black_box(black_box(query)(own, to));
    // SAFETY: as above.
    let is_touched = |&depth: &usize| unsafe { word(depth).read_volatile() } != PAINT;
    4 * (1..=PAINTED_WORDS).rev().find(is_touched).unwrap_or(0) as u32
}
