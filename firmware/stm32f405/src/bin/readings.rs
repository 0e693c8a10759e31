//! A network of sensors. The reading is the number of packets that the node has forwarded, plus an
//! offset; a real application would read a sensor.
//!
//! - A broadcast asks every node to measure, and each sends its reading back as a confirmed message.
//! - A confirmed message sets one node's offset.
//! - With `--peer gateway=NODE`, every node also reports there now and then, in plain packets.
//!
//! `encoder/examples/readings.rs` is the program for the PC.

#![no_std]
#![no_main]

use heapless::Vec;
use hoplabel_router::confirm::Outcome;
use hoplabel_router::{Packet, Router};
use hoplabel_stm32f405::{self as board, Stm32f405};
use static_cell::ConstStaticCell;

const REPORT_PERIOD_MS: u32 = 2000;

// The first byte of each payload.
/// A reading and the node's name follow.
const REPORT: u8 = 1;
/// The gateway's reply to that.
const NOTED: u8 = 2;
const MEASURE: u8 = 3;
/// A reading follows.
const READING: u8 = 4;
/// The offset follows.
const SET_OFFSET: u8 = 5;

struct Sensor {
    router: Router<Stm32f405>,
    offset: u32,
}

#[cortex_m_rt::entry]
fn main() -> ! {
    static OUTBOX: ConstStaticCell<Vec<u8, 256>> = ConstStaticCell::new(Vec::new());
    let mut sensor = Sensor { router: board::start(), offset: 0 };
    defmt::assert!(sensor.router.add_outbox(OUTBOX.take()).is_ok());
    let mut buffer = [0; 256];
    let mut reported_at = 0;
    loop {
        let now_ms = board::now_ms();
        if now_ms.wrapping_sub(reported_at) >= REPORT_PERIOD_MS {
            reported_at = now_ms;
            sensor.report();
        }
        while let Ok(Some(packet)) = sensor.router.receive(&mut buffer) {
            sensor.handle(&packet);
        }
        while let Some((_, outcome)) = sensor.router.outcome() {
            if outcome != Outcome::Arrived {
                defmt::warn!("a reading was given up: {}", outcome);
            }
        }
        if !sensor.router.poll(now_ms) {
            board::sleep();
        }
    }
}

impl Sensor {
    fn reading(&self) -> [u8; 4] {
        self.router.counters().forwarded.wrapping_add(self.offset).to_le_bytes()
    }

    fn report(&mut self) {
        let (Ok(name), Some(_)) = (self.router.name(), self.router.peer("gateway")) else { return };
        let bytes = [REPORT].into_iter().chain(self.reading()).chain(name.bytes());
        let report: Vec<u8, 64> = bytes.take(64).collect();
        if let Err(cause) = self.router.send_to_peer("gateway", &report) {
            defmt::warn!("cannot report: {}", cause);
        }
    }

    fn handle(&mut self, packet: &Packet<'_>) {
        match *packet.payload() {
            [MEASURE] => {
                let [a, b, c, d] = self.reading();
                if let Err(cause) =
                    self.router.send_confirmed(packet.source(), &[READING, a, b, c, d])
                {
                    defmt::warn!("cannot send the reading: {}", cause);
                }
            }
            [SET_OFFSET, a, b, c, d] => self.offset = u32::from_le_bytes([a, b, c, d]),
            [REPORT, a, b, c, d, ref name @ ..] => {
                let name = core::str::from_utf8(name).unwrap_or("a node");
                let reading = u32::from_le_bytes([a, b, c, d]);
                if let Ok(Some(distance)) = self.router.distance(packet.source()) {
                    defmt::info!(
                        "{=str}, at distance {=u32}, reads {=u32}",
                        name,
                        distance,
                        reading
                    );
                }
                // If the reply is dropped, it is counted, and the node reports again soon.
                let _ = self.router.reply(packet, &[NOTED]);
            }
            [NOTED] => defmt::info!("the gateway has the reading"),
            _ => defmt::warn!("a packet of another application"),
        }
    }
}
