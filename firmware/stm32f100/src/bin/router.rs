//! A node that only routes.

#![no_std]
#![no_main]

use hoplabel_stm32f100 as board;

#[cortex_m_rt::entry]
fn main() -> ! {
    // Without a log, nothing looks at the packets.
    const BUFFER_BYTES: usize = if cfg!(feature = "wiring") { board::FRAME_BYTES } else { 0 };
    hoplabel_cortex_m::route_forever(board::start(), &mut [0; BUFFER_BYTES])
}
