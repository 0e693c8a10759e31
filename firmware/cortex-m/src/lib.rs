//! What the router's Cortex-M boards have in common.
//!
//! A board supplies its pins and clocks, the [registers](uart::Registers) of its UARTs and a
//! [flash controller](flash::Controller). This crate adds the buffers, the clock, the log, and the
//! handlers for SysTick, faults and panics. `firmware/rp2040` is the plainest example.

#![no_std]

mod board;
pub mod clock;
pub mod flash;
mod memory;
mod ram_slots;
pub mod reset;
pub mod stm32;
pub mod uart;

#[cfg(feature = "rtt")]
use defmt_rtt as _;
#[cfg(feature = "semihosting")]
use defmt_semihosting as _;
use hoplabel_router::{Board, Router};

pub use crate::board::PlainBoard;
pub use crate::memory::{Buffer, Memory, MemoryCell};
pub use crate::ram_slots::RamSlots;

/// The speed of every link, 8N1.
pub const BAUD: u32 = 115_200;

/// Puts a [`Descriptor`](hoplabel_router::wire::Descriptor) where the host's tools look for it.
#[macro_export]
macro_rules! describe {
    ($descriptor:expr) => {
        // SAFETY: `layout.x` keeps this section out of the chip's memory, and no code reads it.
        #[unsafe(link_section = ".hoplabel")]
        #[used]
        static DESCRIPTOR: [u8; hoplabel_router::wire::Descriptor::BYTES] = $descriptor.encode();
    };
}

/// The program of a node that only routes. It logs the packets for it that fit in `buffer`, and
/// discards all.
#[inline(always)]
pub fn route_forever<B: Board>(router: &mut Router<B>, buffer: &mut [u8]) -> ! {
    loop {
        let busy = router.poll(clock::now_ms());
        while let Some(_packet) = router.receive(buffer).transpose() {
            #[cfg(feature = "log")]
            if let Ok(packet) = _packet {
                defmt::info!("received {=usize} bytes", packet.payload().len());
            }
        }
        if !busy {
            clock::sleep();
        }
    }
}
