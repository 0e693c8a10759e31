//! Starting again after a panic or a fault, and knowing why afterwards.
//!
//! A node in the field does better to start again than to stop. Nothing is logged on the way down,
//! since the logger may be what has failed.

use core::cell::Cell;

use cortex_m::peripheral::SCB;
use critical_section::Mutex;
use hoplabel_router::ResetCause;

/// A push that faults leaves the stack pointer where it was, up to this far from the stack's end.
const LONGEST_PUSH_BYTES: usize = 128;

static CAUSE: Mutex<Cell<ResetCause>> = Mutex::new(Cell::new(ResetCause::Normal));

// From `layout.x`.
unsafe extern "C" {
    static mut _reset_note: u32;
    static _stack_start: u8;
    static _stack_end: u8;
}

/// What is left in RAM for the next start. RAM is unlikely to power up with one of these values.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum Note {
    Panic = 0x6C3A_95D1,
    Fault = 0xB257_4E8C,
    StackOverflow = 0x19E4_C76B,
    /// The main loop has hung. The chip's own watchdog sets a flag instead.
    Watchdog = 0xD78B_2136,
}

/// Resets the chip.
pub(crate) fn restart(note: Note) -> ! {
    cortex_m::interrupt::disable();
    // SAFETY: the word is set aside for this, and nothing else runs any more.
    unsafe { (&raw mut _reset_note).write_volatile(note as u32) };
    SCB::sys_reset()
}

/// Why the chip last started, once [`find_cause`] has run.
pub fn cause() -> ResetCause {
    critical_section::with(|token| CAUSE.borrow(token).get())
}

/// Works out why the chip has started, given its watchdog's flag, and logs that. It wipes the note,
/// as the board must the flag, so that they do not explain the next start too.
pub fn find_cause(has_watchdog_fired: bool) {
    // SAFETY: the word is set aside for this, and its only other user never returns. No Rust
    // allocation covers it, so it is read as a register would be, whatever it holds.
    let word = unsafe {
        let word = (&raw const _reset_note).read_volatile();
        (&raw mut _reset_note).write_volatile(0);
        word
    };
    let says = |note| word == note as u32;
    let cause = if says(Note::Panic) {
        ResetCause::Panic
    } else if says(Note::Fault) {
        ResetCause::Fault
    } else if says(Note::StackOverflow) {
        ResetCause::StackOverflow
    } else if says(Note::Watchdog) || has_watchdog_fired {
        ResetCause::Watchdog
    } else {
        ResetCause::Normal
    };
    critical_section::with(|token| CAUSE.borrow(token).set(cause));
    #[cfg(feature = "log")]
    if cause != ResetCause::Normal {
        defmt::error!("restarted: {}", cause);
    }
}

/// A number that differs at each start. RAM powers up with noise in it, and keeps a count through a
/// reset. Call it before the stack has been deep.
pub fn entropy() -> u32 {
    const WORDS: usize = 16;
    let bottom = (&raw const _stack_end).cast::<u32>().cast_mut();
    // SAFETY: nothing lives this deep in the stack yet, and it is read as a register would be.
    unsafe {
        let noise =
            (0..WORDS).fold(0_u32, |sum, at| sum.rotate_left(5) ^ bottom.add(at).read_volatile());
        bottom.write_volatile(bottom.read_volatile().wrapping_add(1));
        noise
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    restart(Note::Panic)
}

/// Empties the stack before any Rust runs: a push onto one that has overflowed would fault again,
/// and lock the core up.
// SAFETY: this is the name in cortex-m-rt's vector table. The handler never returns, so nothing
// needs what was on the stack.
#[unsafe(no_mangle)]
#[unsafe(naked)]
unsafe extern "C" fn HardFault() -> ! {
    core::arch::naked_asm!(
        "mov r0, sp",
        "ldr r1, ={stack_start}",
        "mov sp, r1",
        "bl {after_fault}",
        ".ltorg",
        stack_start = sym _stack_start,
        after_fault = sym after_fault,
    )
}

extern "C" fn after_fault(stack_pointer: usize) -> ! {
    let has_overflowed = stack_pointer < (&raw const _stack_end).addr() + LONGEST_PUSH_BYTES;
    restart(if has_overflowed { Note::StackOverflow } else { Note::Fault })
}
