//! The decoder's whole API and nothing else. It is linked, never run.
//!
//! Its size is the decoder's flash. Its panic handler calls a function that does not exist, so it
//! links only if the compiler has proved that no input reaches a panic.

#![no_std]
#![no_main]

use core::hint::black_box;

use hoplabel_decoder::{Address, Error, Label};

#[unsafe(no_mangle)]
extern "C" fn _start() {
    _ = black_box(ask(black_box(&[]), black_box(&[])));
}

fn ask(label: &[u8], to: &[u8]) -> Result<(), Error> {
    #[cfg(feature = "unchecked-index")]
    black_box(label[usize::from(to.len() as u8)]);

    let label = black_box(Label::new(label)?);
    black_box((label.address().as_bytes(), label.scheme(), label.tag()));
    // `distance` and `next_port` are this call and these two conversions.
    let route = label.route(Address::new(to))?;
    black_box((route.distance(), route.hop()));
    Ok(())
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn a_panic_is_reachable() -> !;
    }
    a_panic_is_reachable()
}
