//! hoplabel for C: the decoder and, with the feature `router`, the router.

#![cfg_attr(target_os = "none", no_std)]

mod decoder;
#[cfg(feature = "router")]
mod router;

/// The decoder's link check shows that it never gets here. A bug in the router could, and then the
/// program's watchdog has to reset the chip.
#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
