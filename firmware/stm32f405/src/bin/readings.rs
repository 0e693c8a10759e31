//! Every node reports a reading to the gateway, which logs it and confirms it.
//!
//! Provision with `--peer gateway=NODE`. The reading is the number of packets that the node has
//! forwarded; a real application would read a sensor.

#![no_std]
#![no_main]

use heapless::Vec;
use hoplabel_router::{Packet, Router};
use hoplabel_stm32f405::{self as board, Stm32f405};

const REPORT_PERIOD_MS: u32 = 2000;

/// The first byte of a report. The reading and the node's name follow.
const REPORT: u8 = 1;
/// The only byte of the gateway's reply.
const CONFIRMED: u8 = 2;

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut router = board::start();
    let mut buffer = [0; 256];
    let mut reported_at = 0;
    loop {
        let now_ms = board::now_ms();
        if now_ms.wrapping_sub(reported_at) >= REPORT_PERIOD_MS {
            reported_at = now_ms;
            report(&mut router);
        }
        while let Ok(Some(packet)) = router.receive(&mut buffer) {
            handle(&mut router, &packet);
        }
        if !router.poll(now_ms) {
            board::sleep();
        }
    }
}

fn report(router: &mut Router<Stm32f405>) {
    let Ok(name) = router.name() else { return };
    let reading = router.counters().forwarded;
    let bytes = [REPORT].into_iter().chain(reading.to_le_bytes()).chain(name.bytes());
    let report: Vec<u8, 64> = bytes.take(64).collect();
    if let Err(cause) = router.send_to_peer("gateway", &report) {
        defmt::warn!("cannot report: {}", cause);
    }
}

fn handle(router: &mut Router<Stm32f405>, packet: &Packet<'_>) {
    match *packet.payload() {
        [REPORT, a, b, c, d, ref name @ ..] => {
            let name = core::str::from_utf8(name).unwrap_or("a node");
            let reading = u32::from_le_bytes([a, b, c, d]);
            if let Ok(Some(distance)) = router.distance(packet.source()) {
                defmt::info!("{=str}, at distance {=u32}, reads {=u32}", name, distance, reading);
            }
            // If the reply is dropped, it is counted, and the node reports again soon.
            let _ = router.reply(packet, &[CONFIRMED]);
        }
        [CONFIRMED] => defmt::info!("the gateway has the reading"),
        _ => defmt::warn!("a packet of another application"),
    }
}
