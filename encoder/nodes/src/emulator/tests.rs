//! What needs a hand inside the emulator: power cuts, and floods of packets.

use hoplabel_encoder::rng::Rng;
use hoplabel_encoder::testing::{self, Dress};
use hoplabel_encoder::{Scheme, Silent};
use hoplabel_router::wire::{Cause, Kind, Record, slot};

use super::native::{Flash, Native};
use super::*;
use crate::host::packet;
use crate::{Host, Key, UpdateOptions, Updated, check, read_counters, update};

const KEY: Key = Key([5; 32]);
const TIMEOUT: Duration = Duration::from_secs(1);

fn table(kind: &str, size: &str) -> Table {
    testing::encode(Dress::PLAIN.network(&testing::shape(kind, size, 0)), Scheme::Table).unwrap()
}

/// Nodes that hold `old` and are cabled as `new` says, and their flash.
fn rewired<'a>(old: &'a Table, new: &Table) -> (Emulator<'a>, Vec<Flash>) {
    let panel = Panel::new(old.network(), Some(new.network()), usize::MAX, "").unwrap();
    let options = EmulatorOptions::default();
    let machines = Native::new(&Provisioning::new(old).with_key(KEY), &panel, &options).unwrap();
    let flashes = machines.nodes.iter().map(|node| node.flash.clone()).collect();
    (Emulator::boot(old, Box::new(machines), panel, options).unwrap(), flashes)
}

fn run_update(emulator: &mut Emulator<'_>, old: &Table, new: &Table) -> Result<Updated, Error> {
    let mut host = Host::new(emulator.line(NodeId::new(0)), TIMEOUT);
    // The cables stay as they are, whatever the new table file says.
    let options = UpdateOptions { partial: true, ..UpdateOptions::default() };
    update(&mut host, old, new, &KEY, &options, &Silent)
}

fn differences(emulator: &mut Emulator<'_>, table: &Table) -> Vec<String> {
    let checked =
        check(&mut Host::new(emulator.line(NodeId::new(0)), TIMEOUT), table, &Silent).unwrap();
    checked.differences.iter().map(ToString::to_string).collect()
}

#[test]
fn after_a_power_cut_at_any_byte_a_node_has_a_whole_record_and_the_update_finishes() {
    let [first, second, third] = [table("path", "3"), table("ring", "4"), table("path", "4")];
    // Into a slot that was never used, on a blank node too, and then over an earlier record.
    for (old, new, victim) in [(&first, &second, 1), (&first, &second, 3), (&second, &third, 1)] {
        let (victim, mut outcomes) = (NodeId::new(victim), [0, 0]);
        let holds = |emulator: &mut Emulator<'_>, table| {
            Host::new(emulator.line(victim), TIMEOUT).attached(table).ok()
        };
        for power in 0.. {
            let (mut emulator, flashes) = rewired(&first, &second);
            if old.fingerprint() != first.fingerprint() {
                run_update(&mut emulator, &first, old).unwrap();
            }
            let held_before = holds(&mut emulator, old);
            flashes[victim].0.borrow_mut().power = power;
            _ = run_update(&mut emulator, old, new);
            let left = std::mem::replace(&mut flashes[victim].0.borrow_mut().power, usize::MAX);
            emulator.start(victim).unwrap();
            emulator.settle().unwrap();

            let is_new = holds(&mut emulator, new) == Some(victim);
            assert!(is_new || holds(&mut emulator, old) == held_before, "cut at byte {power}");
            assert_eq!(held_before.is_none(), victim.index() == 3);
            outcomes[usize::from(is_new)] += 1;
            run_update(&mut emulator, old, new).unwrap();
            assert!(
                !differences(&mut emulator, new)
                    .iter()
                    .any(|line| line.contains("holds") || line.contains("blank"))
            );
            if left > 0 {
                break;
            }
        }
        assert!(
            outcomes[0] > slot::MARK_OFFSET + slot::UNIT && outcomes[1] >= slot::UNIT,
            "{outcomes:?}"
        );
    }
}

#[test]
fn an_update_writes_the_records_that_provisioning_would() {
    let [old, new] = [table("path", "3"), table("ring", "4")];
    let (mut emulator, flashes) = rewired(&old, &new);
    run_update(&mut emulator, &old, &new).unwrap();
    for (node, generation) in new.network().nodes().zip([2, 2, 2, 1]) {
        let expected = Provisioning::new(&new).with_generation(generation).record(node);
        let written = &flashes[node].0.borrow().slots[1][slot::RECORD_OFFSET..];
        assert_eq!(Record::decode(written), Record::decode(&expected));
    }
}

#[test]
fn under_overload_each_packet_is_delivered_or_counted_and_links_stay_up() {
    let table = table("grid", "8x8");
    let (mut emulator, _) = rewired(&table, &table);
    let (mut rng, nodes) = (Rng::new(1), table.network().nodes().collect::<Vec<_>>());
    for _ in 0..20_000 {
        let [from, to] = [(); 2].map(|()| nodes[rng.below(nodes.len())]);
        emulator.machines.send(from, &packet(&table, to, Kind::Echo, &[1; 100]));
    }
    let changes = emulator.changes;
    emulator.step(Pace::FREE).unwrap();
    let echoes = emulator.replies.len() as u32;
    assert_eq!(emulator.changes, changes);

    let mut host = Host::new(emulator.line(nodes[0]), TIMEOUT);
    let all = read_counters(&mut host, &table, &nodes, &Silent).unwrap();
    let sum =
        |count: &dyn Fn(&crate::Counters) -> u32| all.iter().flatten().map(count).sum::<u32>();
    let (sent, delivered) = (sum(&|node| node.sent), sum(&|node| node.delivered));
    let dropped = sum(&|node| node.dropped(Cause::QueueFull));
    assert!(dropped > 1000 && echoes > 1000, "{dropped} dropped, {echoes} echoed");
    assert_eq!(sent, delivered + dropped);
    // Each echo that arrived started a reply, and each reply that arrived left a host port.
    assert_eq!(delivered, (sent - 20_000) + echoes);
}
