//! Every node sends the gateway one byte a second, and the gateway sends it back.
//!
//! Provision with `--peer gateway=NODE`. The small build has no log, but `hoplabel counters` shows
//! the packets.

#![no_std]
#![no_main]

use hoplabel_router::Router;
use hoplabel_stm32f100::{self as board, Stm32f100};

const PERIOD_MS: u32 = 1024;
const BEAT: u8 = 1;
const ECHO: u8 = 2;

#[cortex_m_rt::entry]
fn main() -> ! {
    let router = board::start();
    let mut sent_at = 0;
    loop {
        let now_ms = board::now_ms();
        if now_ms.wrapping_sub(sent_at) >= PERIOD_MS {
            sent_at = now_ms;
            // A packet that cannot be sent is counted, and another follows.
            let _ = router.send_to_peer("gateway", &[BEAT]);
        }
        let is_busy = router.poll(now_ms);
        answer(router);
        if !is_busy {
            board::sleep();
        }
    }
}

#[inline(never)] // Keeps the buffer off the stack while the router is polled.
fn answer(router: &mut Router<Stm32f100>) {
    // Room for the longest address, and one byte.
    let mut buffer = [0; 21];
    while let Ok(Some(packet)) = router.receive(&mut buffer) {
        if let [BEAT] = packet.payload() {
            let _ = router.reply(&packet, &[ECHO]);
        }
    }
}
