//! Management on cables of a real speed: under load, with noise, and with flash that stalls.

use std::cell::RefCell;
use std::time::Duration;

use hoplabel::nodes::{
    Cause, DifferenceKind, Emulator, Error, Host, Line, UpdateOptions, check, read_counters,
    read_link_counters, update,
};
use hoplabel::{NodeId, Scheme, Silent, Table, generate};
use hoplabel_router::wire::{Frame, Kind, Record, slot};
use hoplabel_tests::field::{self, BusyLine, KEY, Stream, TIMEOUT};
use hoplabel_tests::transfer::{SharedLine, endpoint};

use crate::support::*;

const CORNER: NodeId = NodeId::new(0);

/// Two label sets of one network.
fn relabelled(kind: &str, size: &str) -> [Table; 2] {
    let network = || generate::network(kind, size, 1).unwrap();
    [labelled(network(), None), labelled(network(), Some(Scheme::Separator))]
}

fn echoes(table: &Table, from: usize, to: usize, interval_ms: u64) -> Stream {
    let packet = field::packet(table, NodeId::new(to), Kind::Echo, &[7; 16]);
    Stream::new(NodeId::new(from), packet, Duration::from_millis(interval_ms))
}

/// Updates from the corner while the streams run, and gives the emulated time that it took.
fn update_busy(
    emulator: &mut Emulator<'_>,
    [old, new]: [&Table; 2],
    streams: &mut [Stream],
) -> Duration {
    let begun = emulator.elapsed();
    let mut host = Host::new(BusyLine { port: emulator.host_port(CORNER), streams }, TIMEOUT);
    let updated = update(&mut host, old, new, &KEY, &UpdateOptions::default(), &Silent).unwrap();
    assert_eq!(updated.switched, new.network().node_count());
    drop(host);
    emulator.elapsed() - begun
}

#[test]
fn a_hundred_nodes_are_checked_and_updated_in_seconds_of_emulated_time() {
    let [old, new] = relabelled("grid", "10x10");
    let mut emulator = field::network(&old, field::options()).unwrap();
    let begun = emulator.elapsed();
    let checked = check(&mut Host::new(emulator.line(CORNER), TIMEOUT), &old, &Silent).unwrap();
    assert_eq!((checked.reached, checked.differences), (100, vec![]));
    let took = emulator.elapsed() - begun;
    assert!(took < Duration::from_secs(6), "{took:?}");

    let took = update_busy(&mut emulator, [&old, &new], &mut []);
    assert!(took < Duration::from_secs(20), "{took:?}");
    assert_eq!(differences(&mut emulator, new.network().name(CORNER), &new), [""; 0]);
}

#[test]
fn no_packet_is_lost_to_an_update() {
    for (kind, size, ends) in
        [("path", "10", [(9, 0), (1, 9)]), ("grid", "5x5", [(24, 0), (4, 20)])]
    {
        for seed in 0..4 {
            let [old, new] = relabelled(kind, size);
            let mut options = field::options();
            (options.seed, options.erase) = (seed, Duration::from_millis(200 * (seed + 1)));
            let mut emulator = field::network(&old, options).unwrap();
            // There and back, the senders keep to the labels that they began with.
            for tables in [[&old, &new], [&new, &old]] {
                let mut streams = ends.map(|(from, to)| echoes(tables[0], from, to, 40));
                update_busy(&mut emulator, tables, &mut streams);
                for stream in &mut streams {
                    stream.finish(&mut emulator).unwrap();
                    assert!(stream.sent > 40, "{}", stream.sent);
                    assert_eq!(stream.replies, stream.sent, "{kind} with seed {seed}");
                }
            }
        }
    }
}

/// A line that does something else before each read.
struct Meanwhile<L, F>(L, F);

impl<L: Line, F: FnMut() -> Result<(), Error>> Line for Meanwhile<L, F> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.0.send(bytes)
    }

    fn receive(&mut self) -> Result<Vec<u8>, Error> {
        self.1().and_then(|()| self.0.receive())
    }

    fn elapsed(&self) -> Duration {
        self.0.elapsed()
    }
}

#[test]
fn a_host_that_sends_waits_while_its_node_erases() {
    let ([old, new], [from, to]) = (relabelled("path", "5"), [4, 2].map(NodeId::new));
    let emulator = RefCell::new(field::network(&old, field::options()).unwrap());
    let (mut sender, mut sent) = (endpoint(&emulator, &old, from).unwrap(), 0);
    let mut due = Duration::ZERO;
    let send = || {
        let now = emulator.borrow().elapsed();
        if now >= due && sender.send(to, b"reading")? {
            (sent, due) = (sent + 1, now + Duration::from_millis(20));
        }
        sender.step(|_| true)
    };
    let mut host = Host::new(Meanwhile(SharedLine(&emulator, CORNER), send), TIMEOUT);
    update(&mut host, &old, &new, &KEY, &UpdateOptions::default(), &Silent).unwrap();
    drop(host);

    emulator.borrow_mut().run_for(TIMEOUT).unwrap();
    let mut host = Host::new(SharedLine(&emulator, CORNER), TIMEOUT);
    let counters = read_counters(&mut host, &new, &[to], &Silent).unwrap();
    assert!(sent > 40, "{sent}");
    assert_eq!(counters[0].as_ref().unwrap().delivered, sent);
}

#[test]
fn the_requests_of_an_update_leave_room_for_packets_far_along_a_chain() {
    let [old, new] = relabelled("path", "200");
    let mut emulator = field::network(&old, field::options()).unwrap();
    let [from, to] = ["99", "90"].map(|name| old.network().find(name).unwrap().index());
    let mut streams = [echoes(&old, from, to, 40)];
    update_busy(&mut emulator, [&old, &new], &mut streams);
    let [stream] = &mut streams;
    stream.finish(&mut emulator).unwrap();
    assert_eq!(stream.replies, stream.sent);
}

#[test]
fn a_link_over_its_line_rate_does_not_starve_management() {
    let [old, new] = relabelled("path", "6");
    let mut emulator = field::network(&old, field::options()).unwrap();
    // Each fills three quarters of a line, and they share the cables from the third node on.
    let flood = |from, to| {
        let packet = field::packet(&old, NodeId::new(to), Kind::Data, &[7; 60]);
        Stream::new(NodeId::new(from), packet, Duration::from_millis(10))
    };
    let mut streams = [flood(1, 5), flood(2, 5), flood(4, 0), flood(5, 0)];
    let line = BusyLine { port: emulator.host_port(CORNER), streams: &mut streams };
    let mut host = Host::new(line, TIMEOUT);
    for _ in 0..4 {
        assert_eq!(check(&mut host, &old, &Silent).unwrap().differences, []);
    }
    let counters = read_counters(&mut host, &old, &[NodeId::new(2)], &Silent).unwrap();
    assert!(counters[0].as_ref().unwrap().dropped(Cause::QueueFull) > 50, "it is not overloaded");
    drop(host);
    update_busy(&mut emulator, [&old, &new], &mut streams);
}

#[test]
fn a_cable_that_loses_large_frames_is_named_and_an_update_gets_through_it() {
    let [old, new] = relabelled("path", "5");
    for seed in 0..5 {
        let mut options = field::options();
        options.seed = seed;
        let mut emulator = field::network(&old, options).unwrap();
        let ends = [2, 3].map(NodeId::new);
        // This loses 73% of frames of 700 bytes, and 7% of hello messages.
        emulator.set_noise(ends[0], ends[1], 0.0019).unwrap();
        let mut host = Host::new(emulator.line(CORNER), TIMEOUT);
        let found = check(&mut host, &old, &Silent).unwrap().differences;
        let found: Vec<_> = found.iter().map(|one| (one.kind, &one.node[..], one.port)).collect();
        assert_eq!(found, [(DifferenceKind::LossyCable, "2", Some(1))], "seed {seed}");

        let links = read_link_counters(&mut host, &old, &ends, &Silent).unwrap();
        let cabled = links.iter().flatten().flat_map(|links| &links.ports[..2]);
        let is_damaged: Vec<_> = cabled.map(|port| port.damaged > 0).collect();
        assert_eq!(is_damaged, [false, true, true, false]);
        drop(host);
        update_busy(&mut emulator, [&old, &new], &mut []);
    }
}

#[test]
fn a_host_port_that_echoes_falls_silent() {
    let table = generated("path", "3");
    let mut emulator = field::network(&table, field::options()).unwrap();
    let status = Frame::local(Kind::Question, &[1, 0]);
    let mut bytes = status.encode(&mut [0; 64]).unwrap().to_vec();
    bytes.extend(field::packet(&table, NodeId::new(2), Kind::Echo, b"hi"));
    emulator.take_host_output(CORNER);
    let mut echo = || {
        emulator.inject(CORNER, &bytes);
        emulator.run_for(Duration::from_secs(1)).unwrap();
        bytes = emulator.take_host_output(CORNER);
        bytes.len()
    };
    assert!(echo() > 0);
    assert_eq!(echo(), 0);
}

#[test]
fn an_image_with_a_key_has_a_higher_generation_than_an_earlier_one() {
    let sandbox = house();
    let generation = |folder: &str| {
        sandbox.ok(&["provision", "house", "--key", "key", "--format", "bin", "-o", folder]);
        let image = sandbox.read(&format!("{folder}/hall.bin"));
        Record::decode(&image[slot::RECORD_OFFSET..]).unwrap().generation
    };
    let first = generation("first");
    std::thread::sleep(Duration::from_secs(1));
    // The first update had the next generation, and a node refuses one that is not above its own.
    assert!(generation("again") > first);
}
