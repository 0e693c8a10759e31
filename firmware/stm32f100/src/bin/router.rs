//! A node that only routes.

#![no_std]
#![no_main]

use hoplabel_stm32f100 as board;

#[cortex_m_rt::entry]
fn main() -> ! {
    hoplabel_cortex_m::route_forever(&mut board::start(), &mut [0; board::FRAME_BYTES])
}
