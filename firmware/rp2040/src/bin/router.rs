//! A node that only routes. It logs the packets that are addressed to it.

#![no_std]
#![no_main]

use hoplabel_rp2040 as board;

#[cortex_m_rt::entry]
fn main() -> ! {
    hoplabel_cortex_m::route_forever(&mut board::start(), &mut [0; board::FRAME_BYTES])
}
