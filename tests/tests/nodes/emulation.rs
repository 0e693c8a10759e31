//! The emulator's own model: the time that bytes take, noise, and erases.

use std::time::Duration;

use hoplabel::nodes::{
    Emulator, EmulatorOptions, Error, Host, HostPort, Key, Line, Provisioning, UpdateOptions,
    update,
};
use hoplabel::{NodeId, Silent, Table};
use hoplabel_router::wire::{Frame, Kind, TableId};

use crate::support::*;

const KEY: Key = Key([3; 32]);
const FIRST: NodeId = NodeId::new(0);
const SECOND: Duration = Duration::from_secs(1);
/// A byte takes a tenth of a millisecond at this speed.
const BAUD: u32 = 100_000;
const BYTE_TIME: Duration = Duration::from_micros(100);

fn chain(nodes: usize) -> Table {
    let cables: String = (1..nodes).map(|node| format!("n{:02},n{node:02}\n", node - 1)).collect();
    labelled(network(&format!("from,to\n{cables}")), None)
}

/// A network that is up, and has nothing left to tell its hosts.
fn emulated(table: &Table, choose: impl FnOnce(&mut EmulatorOptions)) -> Emulator<'_> {
    let mut options = EmulatorOptions::default();
    choose(&mut options);
    let mut emulator = Emulator::native(&Provisioning::new(table).with_key(KEY), options).unwrap();
    emulator.run_for(SECOND / 2).unwrap();
    emulator
}

fn framed(frame: &Frame<'_>) -> Vec<u8> {
    frame.encode(&mut vec![0; frame.encoded_bound()]).unwrap().to_vec()
}

fn echo(table: &Table, to: NodeId, payload: &[u8]) -> Vec<u8> {
    framed(&Frame {
        table: TableId((table.fingerprint() as u32).to_le_bytes()),
        destination: table.address(to).as_bytes(),
        hop_limit: u32::MAX,
        ..Frame::local(Kind::Echo, payload)
    })
}

/// The length on the line of each echo reply among these bytes.
fn echo_replies(bytes: &[u8]) -> Vec<usize> {
    let is_reply = |bytes: &&[u8]| {
        Frame::decode(&mut bytes.to_vec()).is_ok_and(|frame| frame.kind == Kind::EchoReply)
    };
    bytes.split(|&byte| byte == 0).filter(is_reply).map(|bytes| bytes.len() + 2).collect()
}

/// Sends bytes, and gives the time until `count` replies have come, and the length of one.
fn time_replies(line: &mut impl Line, bytes: &[u8], count: usize) -> (Duration, u32) {
    let (begun, mut received) = (line.elapsed(), Vec::new());
    line.send(bytes).unwrap();
    while !received.ends_with(&[0]) || echo_replies(&received).len() < count {
        let before = line.elapsed();
        received.extend(line.receive().unwrap());
        assert!(line.elapsed() - before <= Duration::from_millis(5));
        assert!(line.elapsed() - begun < 10 * SECOND, "the replies do not come");
    }
    (line.elapsed() - begun, echo_replies(&received)[0] as u32)
}

#[test]
fn an_echo_takes_the_time_of_its_bytes_on_every_line() {
    let table = chain(5);
    let mut emulator = emulated(&table, |options| options.baud = Some(BAUD));
    let mut line = emulator.line(FIRST);
    assert_eq!(line.baud(), BAUD);
    for (hops, payload) in [(1, 1), (2, 43), (3, 100), (4, 200)] {
        let request = echo(&table, NodeId::new(hops), &vec![7; payload]);
        // A hello message that is ahead of it on a cable delays an echo, so the best one counts.
        let (time, reply) = (0..9).map(|_| time_replies(&mut line, &request, 1)).min().unwrap();
        // On a cable, the echo has the same fields as its reply.
        assert_eq!(
            time,
            BYTE_TIME * (request.len() as u32 + (2 * hops as u32 + 1) * reply),
            "{hops}"
        );
    }
}

#[test]
fn a_line_has_no_gaps_while_bytes_are_waiting() {
    let table = chain(2);
    let mut emulator = emulated(&table, |options| options.baud = Some(BAUD));
    let request = echo(&table, FIRST, &[7; 150]);
    let (time, reply) = time_replies(&mut emulator.line(FIRST), &request.repeat(20), 20);
    let request = request.len() as u32;
    assert_eq!(time, BYTE_TIME * (request + reply + 19 * request.max(reply)));
}

/// What comes back from 1,000 echoes over one noisy cable.
fn noisy_echoes(baud: Option<u32>, rate: f64, seed: u64) -> Vec<u8> {
    let table = chain(2);
    let mut emulator = emulated(&table, |options| (options.baud, options.seed) = (baud, seed));
    emulator.set_noise(NodeId::new(1), FIRST, rate).unwrap();
    emulator.take_host_output(FIRST);
    for _ in 0..1000 {
        emulator.inject(FIRST, &echo(&table, NodeId::new(1), &[7; 200]));
        emulator.run_for(SECOND / 10).unwrap();
    }
    emulator.take_host_output(FIRST)
}

#[test]
fn the_share_of_damaged_frames_follows_the_noise() {
    for (baud, rate) in [(None, 0.0), (None, 0.001), (Some(BAUD), 0.0003), (Some(BAUD), 0.001)] {
        let replies = echo_replies(&noisy_echoes(baud, rate, 1));
        let share = (1.0 - rate).powi(2 * replies[0] as i32);
        let deviation = (1000.0 * share * (1.0 - share)).sqrt();
        let count = replies.len() as f64;
        assert!((count - 1000.0 * share).abs() <= 4.0 * deviation, "{count} at {rate}");
    }
}

#[test]
fn runs_with_one_seed_are_alike() {
    let [first, again, other] = [1, 1, 2].map(|seed| noisy_echoes(Some(BAUD), 0.001, seed));
    assert!(first == again && first != other);
}

#[test]
fn traces_end_on_links_that_flap_and_arrive_on_slow_long_paths() {
    let table = chain(30);
    let pairs = [(FIRST, NodeId::new(29)); 8];
    for (baud, noise) in [(None, 0.02), (Some(BAUD), 0.02), (Some(BAUD), 1.0), (Some(1200), 0.0)] {
        let mut emulator =
            emulated(&table, |options| (options.baud, options.noise) = (baud, noise));
        let journeys = emulator.trace(&pairs[..if noise > 0.0 { 8 } else { 1 }]).unwrap();
        assert!(journeys.iter().all(|journey| journey.delivered == (noise == 0.0)), "{baud:?}");
    }
}

/// A line that has another node's host send a request every tenth of a second.
struct Pestering<'e, 'a> {
    line: HostPort<'e, 'a>,
    node: NodeId,
    request: Vec<u8>,
    sent_at: Duration,
    /// How many requests were sent, as seen from outside the host that owns this line.
    sent: &'e mut usize,
}

impl Line for Pestering<'_, '_> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.line.send(bytes)
    }

    fn receive(&mut self) -> Result<Vec<u8>, Error> {
        if self.elapsed() - self.sent_at >= SECOND / 10 {
            self.sent_at = self.elapsed();
            *self.sent += 1;
            self.line.emulator().inject(self.node, &self.request);
        }
        self.line.receive()
    }

    fn elapsed(&self) -> Duration {
        self.line.elapsed()
    }
}

#[test]
fn a_node_loses_what_it_is_sent_while_it_erases() {
    let [old, new] = [chain(2), chain(3)];
    let node = NodeId::new(1);
    // A request for the status, with the id 1. It is answered whatever record is in use.
    let request = framed(&Frame::local(Kind::Question, &[1, 0]));
    for (baud, erase_ms) in [(None, 0), (None, 800), (Some(BAUD), 0), (Some(BAUD), 800)] {
        let mut emulator = emulated(&old, |options| {
            options.wiring = Some(new.network().clone());
            (options.baud, options.erase) = (baud, Duration::from_millis(erase_ms));
        });
        emulator.take_host_output(node);
        let (mut sent, request) = (0, request.clone());
        let line = emulator.host_port(FIRST);
        let line = Pestering { line, node, request, sent_at: Duration::ZERO, sent: &mut sent };
        let options = UpdateOptions::default();
        update(&mut Host::new(line, 5 * SECOND), &old, &new, &KEY, &options, &Silent).unwrap();
        emulator.run_for(SECOND).unwrap();

        let mut output = emulator.take_host_output(node);
        let frames = output.split_mut(|&byte| byte == 0).flat_map(Frame::decode);
        let lost = (sent - frames.filter(|frame| frame.kind == Kind::Answer).count()) as u64;
        assert!(sent > 0 && lost.abs_diff(erase_ms / 100) <= erase_ms.min(1), "{lost} of {sent}");
    }
}

#[test]
fn wrong_values_and_uses_of_the_flags_are_refused() {
    let sandbox = house();
    let status = |words: &str| {
        let words: Vec<_> = ["emulate", "house"].into_iter().chain(words.split(' ')).collect();
        sandbox.run(&words).status
    };
    for flag in ["--baud 0", "--noise 1.5", "--noise NaN", "--seed x", "--erase-ms 0.5"] {
        assert_eq!(status(&format!("--native {flag}")), Some(2), "{flag}");
    }
    for flag in ["--baud 9600", "--noise 0", "--seed 1", "--erase-ms 1"] {
        assert_eq!(status(&format!("--firmware elf {flag}")), Some(2), "{flag}");
        assert_eq!(status(&format!("--native --all-pairs {flag}")), Some(0), "{flag}");
    }
}

#[cfg(unix)]
#[test]
fn each_attached_node_has_its_terminal() {
    let sandbox = house();
    for machines in [&["--native", "--baud", "115200"][..], &["--firmware", firmware()]] {
        let arguments = [&["house", "--attach", "lab", "--attach", "hall"], machines].concat();
        let mut network = Attached::start(&sandbox, &arguments);
        // The console does not answer an empty line, so this reads the second path.
        let terminals = [network.terminal.clone(), network.tell("")];
        for (terminal, node) in terminals.iter().zip(["lab", "hall"]) {
            let trace =
                ["trace", "house", "study", "--json", "--timeout", "60", "--serial", terminal];
            assert_eq!(sandbox.json(&trace)["path"], serde_json::json!([node, "study"]));
        }
        assert_eq!(network.tell("noise hall study 1") == "ok", machines[0] == "--native");
        assert!(network.tell("noise hall study 2").starts_with("error: give a share"));
    }
}
