//! A node that only routes. It logs the packets that are addressed to it.

#![no_std]
#![no_main]

use hoplabel_stm32f405 as board;

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut router = board::start();
    let mut buffer = [0; board::FRAME_BYTES];
    loop {
        let busy = router.poll(board::now_ms());
        while let Ok(Some(packet)) = router.receive(&mut buffer) {
            defmt::info!("received {=usize} bytes", packet.payload().len());
        }
        if !busy {
            board::sleep();
        }
    }
}
