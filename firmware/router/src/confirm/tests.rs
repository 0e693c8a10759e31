//! Both ends, on a seeded line that loses, delays and repeats frames.

use std::collections::BTreeMap;

use super::*;
use crate::wire::Segment;

type Memory = Box<heapless::VecView<u8>>;

const STEP_MS: u32 = 10;

/// In parts of a hundred, and restarts in parts of ten thousand for each step.
#[derive(Clone, Copy, Default)]
struct Faults {
    lost: u32,
    late: u32,
    repeated: u32,
    inbox_full: u32,
    restarts: u32,
}

#[derive(Default)]
struct Run {
    received: Vec<u32>,
    outcomes: BTreeMap<u32, Outcome>,
    took_ms: u32,
}

fn sender(entropy: u32) -> Sender<Memory> {
    let mut sender =
        Sender::new(Box::<heapless::Vec<u8, 400>>::default() as Memory, entropy, false);
    sender.aim(b"to", Path { hops: 5, byte_us: 87 });
    sender
}

/// Sends the numbers below `count`. A sender that restarts forgets those without an outcome.
fn run(seed: u64, count: u32, faults: Faults) -> Run {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (mut near, mut far) = (sender(rng.u32(..)), Receiver::<4>::new(rng.u32(..)));
    let (mut run, mut next, mut line) = (Run::default(), 0, Vec::<(u32, bool, Vec<u8>)>::new());
    // The clock wraps on the way.
    let start_ms = u32::MAX - 2000;
    while next < count || !near.is_empty() {
        run.took_ms += STEP_MS;
        let (now_ms, mut sent) = (start_ms.wrapping_add(run.took_ms), Vec::new());
        match rng.u32(..20_000) {
            roll if roll < faults.restarts => near = sender(rng.u32(..)),
            roll if roll < 2 * faults.restarts => far = Receiver::new(rng.u32(..)),
            _ => {}
        }
        while next < count && near.push(MessageId(next), &next.to_le_bytes()) {
            next += 1;
        }
        for (_, is_receipt, bytes) in line.extract_if(.., |(due_ms, ..)| *due_ms <= run.took_ms) {
            let (segment, message) = Segment::decode(&bytes).unwrap();
            if is_receipt {
                near.hear(segment, now_ms);
                continue;
            }
            let receipt = far.hear(b"from", segment, now_ms, || {
                if rng.u32(..100) < faults.inbox_full {
                    return Intake::Later;
                }
                run.received.push(u32::from_le_bytes(message.try_into().unwrap()));
                Intake::Taken
            });
            sent.extend(receipt.map(|receipt| (true, receipt.encode().to_vec())));
        }
        near.poll(now_ms, &mut |_, bytes| {
            sent.push((false, bytes.to_vec()));
            true
        });
        for (is_receipt, bytes) in sent {
            for _ in 0..1 + u32::from(rng.u32(..100) < faults.repeated) {
                let delay_ms = if rng.u32(..100) < faults.late { rng.u32(..20_000) } else { 20 };
                if rng.u32(..100) >= faults.lost {
                    line.push((run.took_ms + delay_ms, is_receipt, bytes.clone()));
                }
            }
        }
        while let Some((id, outcome)) = near.take_outcome() {
            assert_eq!(run.outcomes.insert(id.0, outcome), None);
        }
    }
    run
}

const ROUGH: Faults = Faults { lost: 20, late: 5, repeated: 10, inbox_full: 10, restarts: 0 };

#[test]
fn through_lost_late_and_repeated_frames_all_arrive_once_and_in_order() {
    for seed in 0..60 {
        let run = run(seed, 300, ROUGH);
        assert!(run.received.into_iter().eq(0..300), "seed {seed}");
        assert!(
            run.outcomes.into_iter().eq((0..300).map(|id| (id, Outcome::Arrived))),
            "seed {seed}"
        );
    }
}

#[test]
fn through_restarts_none_comes_twice_or_out_of_order_and_every_outcome_is_true() {
    let mut unknown = 0;
    for seed in 0..100 {
        let run = run(seed, 300, Faults { restarts: 20, ..ROUGH });
        assert!(run.received.is_sorted_by(|a, b| a < b), "seed {seed}");
        for (id, outcome) in run.outcomes {
            let has_arrived = run.received.contains(&id);
            match outcome {
                Outcome::Arrived => assert!(has_arrived, "seed {seed}"),
                Outcome::NotSent => assert!(!has_arrived, "seed {seed}"),
                Outcome::Unknown => unknown += 1,
            }
        }
    }
    assert!(unknown > 100, "{unknown}");
}

#[test]
fn the_numbers_of_messages_wrap() {
    assert!(run(0, 70_000, Faults::default()).received.into_iter().eq(0..70_000));
}

#[test]
fn a_full_inbox_is_waited_for_and_silence_is_not() {
    let slow = run(0, 5, Faults { inbox_full: 99, ..Faults::default() });
    assert!(slow.took_ms > 60_000 && slow.received.len() == 5, "{}", slow.took_ms);

    let silent = run(0, 5, Faults { lost: 100, ..Faults::default() });
    assert!((6000..15_000).contains(&silent.took_ms), "{}", silent.took_ms);
    assert_eq!(silent.outcomes.into_values().collect::<Vec<_>>(), [Outcome::NotSent; 5]);
}

#[test]
fn more_senders_than_places_take_turns() {
    let (mut senders, mut receiver) = ([1, 2, 3, 4, 5, 6, 7].map(sender), Receiver::<2>::new(0));
    assert!(senders.iter_mut().all(|sender| sender.push(MessageId(0), b"hi")));
    let mut received = Vec::new();
    for now_ms in (0..5000).step_by(50) {
        for (address, sender) in (0..).zip(&mut senders) {
            let mut receipts = Vec::new();
            sender.poll(now_ms, &mut |_, bytes| {
                let segment = Segment::decode(bytes).unwrap().0;
                receipts.extend(receiver.hear(&[address], segment, now_ms, || {
                    received.push(address);
                    Intake::Taken
                }));
                true
            });
            assert!(receipts.into_iter().all(|receipt| sender.hear(receipt, now_ms)));
        }
    }
    received.sort_unstable();
    assert_eq!(received, [0, 1, 2, 3, 4, 5, 6]);
}
