//! Goes wrong in another way after each reset, under QEMU, for a test to read the log.

#![no_std]
#![no_main]

use core::hint::black_box;

use cortex_m::peripheral::SCB;
use cortex_m_rt::exception;
use hoplabel_stm32f405 as board;

/// Counts the starts. QEMU powers up with zeros in RAM, and keeps them over a reset.
const STARTS: *mut u32 = 0x2001_F000 as *mut u32;
/// Well above the watchdog's time.
const LONG_MS: u32 = 10_000;

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut router = board::start();
    // SAFETY: this word of RAM is far above the statics.
    let starts = unsafe {
        STARTS.write_volatile(STARTS.read_volatile() + 1);
        STARTS.read_volatile()
    };
    defmt::info!("start {=u32}", starts);
    match starts {
        1 => panic!(),
        2 => cortex_m::asm::udf(),
        3 => overflow::<1>(),
        4 => overflow::<1000>(),
        5 => SCB::set_pendsv(),
        6 => loop {
            board::sleep();
        },
        7 => SCB::sys_reset(),
        _ => {
            while board::now_ms() < LONG_MS {
                board::sleep();
            }
            defmt::info!("waited without polling");
            // QEMU's `-icount` makes this take longer than `LONG_MS`.
            for _ in 0..200_000 {
                router.poll(0);
            }
            defmt::info!("polled without sleeping: {=bool}", board::now_ms() > 2 * LONG_MS);
        }
    }
    cortex_m::asm::isb();
    semihosting::process::exit(0)
}

#[exception]
fn PendSV() {
    overflow::<1>();
}

/// Recurses without end, with `WORDS` of locals in each call.
fn overflow<const WORDS: usize>() {
    let locals = [0_u32; WORDS];
    if black_box(true) {
        overflow::<WORDS>();
    }
    black_box(&locals);
}
