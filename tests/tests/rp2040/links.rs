//! What each port of one Pico makes of a bad line, and of a core that is away.

use std::time::Duration;

use hoplabel::nodes::{PortHealth, read_link_counters};
use hoplabel::{Silent, Table};
use hoplabel_router::wire::{Frame, Kind};
use serde_json::{Value, json};

use crate::chain;
use crate::picos::Picos;

const BAUD: u32 = 115_200;

struct Bench {
    picos: Picos,
    table: Table,
}

impl Bench {
    fn new() -> Self {
        let ((sandbox, table), picos) = (chain(), Picos::loose(["a"], "a"));
        picos.flash(&sandbox.path("uf2"));
        Self { picos, table }
    }

    /// Does the same to all five ports at once, and gives what they have counted so far.
    fn after(&self, command: impl Fn(u16) -> Value) -> Vec<PortHealth> {
        (0..5).for_each(|port| _ = self.picos.tell(command(port)));
        self.picos.run(Duration::from_millis(200));
        let a = self.table.network().find("a").unwrap();
        let counters = read_link_counters(&mut self.picos.host(), &self.table, &[a], &Silent);
        counters.unwrap().remove(0).unwrap().ports
    }
}

/// Asserts each port's errors, overruns and damaged frames.
#[track_caller]
fn assert_counts(ports: &[PortHealth], expected: [u32; 3]) {
    let counts = ports.iter().map(|port| [port.link.errors, port.link.overruns, port.damaged]);
    assert_eq!(counts.collect::<Vec<_>>(), [expected; 5]);
}

/// A sound frame with every byte value in its payload.
fn frame() -> Vec<u8> {
    let payload: Vec<u8> = (0..=255).collect();
    Frame::local(Kind::Data, &payload).encode(&mut [0; 512]).unwrap().to_vec()
}

#[test]
fn a_break_is_one_error_and_a_glitch_is_none() {
    let bench = Bench::new();
    assert_counts(&bench.after(|port| json!(["short", "a", port, 2])), [0, 0, 0]);
    assert_counts(&bench.after(|port| json!(["short", "a", port, 5000])), [1, 0, 0]);
}

#[test]
fn a_sender_may_be_three_percent_off_and_not_ten() {
    let (bench, bytes) = (Bench::new(), frame());
    for percent in [97, 103] {
        let baud = BAUD * percent / 100;
        assert_counts(&bench.after(|port| json!(["feed", "a", port, bytes, baud])), [0, 0, 0]);
    }
    let ports = bench.after(|port| json!(["feed", "a", port, bytes, BAUD * 90 / 100]));
    assert!(ports.iter().all(|port| port.link.errors > 0), "{ports:?}");
}

#[test]
fn the_fifos_last_two_milliseconds_and_then_count_an_overrun() {
    let (bench, bytes) = (Bench::new(), frame());
    let feed = |port| json!(["feed", "a", port, bytes, BAUD]);
    bench.picos.tell(json!(["stall", "a", 2000]));
    assert_counts(&bench.after(feed), [0, 0, 0]);

    bench.picos.tell(json!(["stall", "a", 5000]));
    let ports = bench.after(feed);
    assert!(ports.iter().all(|port| port.link.overruns == 1 && port.damaged > 0), "{ports:?}");
}
