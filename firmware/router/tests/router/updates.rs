//! Orders that must be obeyed, and orders that must change nothing.

use hoplabel_router::wire::{
    Answer, Frame, Identity, Key, Kind, Notice, Order, Question, Record, Refusal, Serial, Step,
};
use hoplabel_router::{Cause, Fault};

use crate::bench::*;
use crate::health::{notices, notify};

fn identity(record: &[u8]) -> Option<Identity> {
    Some(Record::decode(record).unwrap().identity)
}

/// The payloads of the questions that bring `record` to a node.
fn orders(
    record: &[u8],
    generation: u32,
    key: &Key,
    serial: Serial,
    holds: Option<Identity>,
) -> Vec<Vec<u8>> {
    let mut padded = record.to_vec();
    padded.resize(record.len().next_multiple_of(32), 0xFF);
    let parts = (0..)
        .step_by(32)
        .zip(padded.chunks(32))
        .map(|(offset, bytes)| Step::Part { offset, bytes });
    let steps = [Step::Begin { length: record.len() as u32 }]
        .into_iter()
        .chain(parts)
        .chain([Step::Switch]);
    let question = |step| {
        let order = &encoded(&Order { generation, checksum: Record::checksum(record), step });
        encoded(&(0u32, Question::Update { order, signature: key.sign(serial, holds, order) }))
    };
    steps.map(question).collect()
}

/// The node's answer, if it takes the question for an order.
fn ask(bench: &mut Bench, payload: &[u8]) -> Option<Result<(), Refusal>> {
    bench.put(HOST, &framed(&Frame::local(Kind::Question, payload)));
    let outcome =
        |frame: Frame<'_>| match postcard::from_bytes::<(u32, _)>(frame.payload).unwrap().1 {
            Answer::Update(outcome) => Some(outcome),
            _ => None,
        };
    bench.take(HOST, Kind::Answer, outcome).pop().flatten()
}

fn obeys(bench: &mut Bench, orders: &[Vec<u8>]) {
    orders.iter().for_each(|order| assert_eq!(ask(bench, order), Some(Ok(()))));
}

#[track_caller]
fn refuses(bench: &mut Bench, orders: &[Vec<u8>], refusal: Refusal) {
    let before = (bench.flash.0.borrow().clone(), bench.router.generation());
    orders.iter().for_each(|order| assert_eq!(ask(bench, order), Some(Err(refusal))));
    assert_eq!((bench.flash.0.borrow().clone(), bench.router.generation()), before);
}

#[test]
fn the_signature_is_the_hmac_of_the_specification() {
    let holds = Some(Identity { table: hoplabel_router::wire::TableId([1, 2, 3, 4]), node: 5 });
    assert_eq!(
        u128::from_be_bytes(KEY.sign(SERIAL, holds, b"order")),
        0xBE57_8B45_F43B_FB14_0E58_58A1_E90F_8660
    );
}

#[test]
fn a_record_counts_only_once_it_is_switched_to_and_repeats_do_no_harm() {
    let (old, new) = (chain("z"), chain("y"));
    let mut bench = Bench::up(&old);
    bench.put(WEST, &framed(&packet(&old, "b", b"early")));
    let orders = orders(&record(&new, 2), 2, &KEY, SERIAL, identity(&record(&old, 1)));
    let (switch, staging) = orders.split_last().unwrap();
    refuses(&mut bench, &orders[1..], Refusal::Sequence);
    for done in 1..=staging.len() {
        obeys(&mut bench, &staging[..done]);
    }
    bench.put(WEST, &framed(&packet(&old, "c", b"still")));
    assert_eq!(bench.take_data(EAST), [b"still"]);
    assert_eq!(Bench::boot(bench.flash.0.borrow().clone()).router.generation(), Some(1));

    assert_eq!(ask(&mut bench, switch), Some(Ok(())));
    assert_eq!(bench.router.generation(), Some(2));
    assert_eq!(Bench::boot(bench.flash.0.borrow().clone()).router.generation(), Some(2));
    let mut buffer = [0; 64];
    let early = bench.router.receive(&mut buffer).unwrap().unwrap();
    assert_eq!(bench.router.reply(&early, b""), Err(Cause::OtherTable));
}

#[test]
fn forged_and_misdirected_orders_change_nothing() {
    let table = chain("z");
    let (new, holds) = (record(&chain("y"), 2), identity(&record(&table, 1)));
    let mut bench = Bench::up(&table);
    refuses(&mut bench, &orders(&new, 2, &Key([43; 32]), SERIAL, holds), Refusal::Signature);
    refuses(&mut bench, &orders(&new, 2, &KEY, Serial([8; 12]), holds), Refusal::Signature);
    refuses(&mut bench, &orders(&new, 2, &KEY, SERIAL, None), Refusal::Signature);
    assert_eq!(bench.drops()[0].0, Cause::Refused);

    let mut keyless = Bench::boot(region(None, &record(&table, 1)));
    for key in [KEY, Key([0; 32]), Key([0xFF; 32])] {
        refuses(&mut keyless, &orders(&new, 2, &key, SERIAL, holds), Refusal::NoKey);
    }
}

#[test]
fn an_order_with_any_bit_altered_changes_nothing() {
    let table = chain("z");
    let mut bench = Bench::up(&table);
    for order in orders(&record(&chain("y"), 2), 2, &KEY, SERIAL, identity(&record(&table, 1))) {
        let flash = bench.flash.0.borrow().clone();
        // The first byte is the question's id, which only pairs it with its answer.
        for bit in 8..order.len() * 8 {
            let mut altered = order.clone();
            altered[bit / 8] ^= 1 << (bit % 8);
            assert_ne!(ask(&mut bench, &altered), Some(Ok(())), "bit {bit}");
        }
        assert_eq!((&*bench.flash.0.borrow(), bench.router.generation()), (&flash, Some(1)));
        obeys(&mut bench, &[order]);
    }
}

#[test]
fn replayed_orders_change_nothing_even_back_on_the_same_table() {
    let (first, second) = (chain("z"), chain("y"));
    let mut bench = Bench::up(&first);
    let there = orders(&record(&second, 2), 2, &KEY, SERIAL, identity(&record(&first, 1)));
    let back = orders(&record(&first, 3), 3, &KEY, SERIAL, identity(&record(&second, 2)));
    obeys(&mut bench, &there);
    refuses(&mut bench, &there, Refusal::Signature);
    obeys(&mut bench, &back);
    refuses(&mut bench, &there, Refusal::Stale);
    let mut restarted = Bench::boot(bench.flash.0.borrow().clone());
    refuses(&mut restarted, &there, Refusal::Stale);
    let same_generation =
        orders(&record(&second, 3), 3, &KEY, SERIAL, identity(&record(&first, 3)));
    refuses(&mut restarted, &same_generation, Refusal::Stale);
}

#[test]
fn a_signed_record_that_the_node_cannot_use_is_never_switched_to() {
    let table = chain("z");
    let good = record(&table, 2);
    let unusable = Record { longest_address: 100, ..Record::decode(&good).unwrap() };
    let orders = orders(unusable.encode(&mut [0; 200]).unwrap(), 2, &KEY, SERIAL, identity(&good));
    let mut bench = Bench::up(&table);
    let [earlier @ .., last_part, switch] = &orders[..] else { unreachable!() };
    obeys(&mut bench, earlier);
    assert_eq!(ask(&mut bench, last_part), Some(Err(Refusal::Unusable(Fault::TooLarge))));
    assert_eq!(ask(&mut bench, switch), Some(Err(Refusal::Sequence)));
    assert_eq!((bench.router.name(), bench.router.generation()), (Ok("b"), Some(1)));
}

#[test]
fn an_abandoned_update_that_is_replayed_after_a_restart_erases_nothing() {
    let table = chain("z");
    let holds = identity(&record(&table, 1));
    let staging = |name, generation| {
        let mut orders = orders(&record(&chain(name), generation), generation, &KEY, SERIAL, holds);
        orders.pop();
        orders
    };
    let mut bench = Bench::up(&table);
    obeys(&mut bench, &staging("y", 2));
    obeys(&mut bench, &staging("x", 3));
    // An erase would take this away.
    bench.flash.0.borrow_mut()[crate::board::SLOT_BYTES + 500] = 0;
    let flash = bench.flash.0.borrow().clone();

    let mut bench = Bench::boot(flash.clone());
    refuses(&mut bench, &staging("y", 2)[..1], Refusal::Stale);
    refuses(&mut bench, &staging("w", 3)[..1], Refusal::Stale);
    obeys(&mut bench, &staging("x", 3));
    assert_eq!(*bench.flash.0.borrow(), flash);
}

#[test]
fn a_live_update_erases_once_the_neighbours_hold_and_leaves_both_records_in_use() {
    let (old, new) = (chain("z"), chain("y"));
    let live = |payload: Vec<u8>| match postcard::from_bytes::<(u32, _)>(&payload).unwrap().1 {
        Question::Update { order, signature } => {
            encoded(&(0u32, Question::LiveUpdate { order, signature, erase_in_ms: 500 }))
        }
        other => panic!("{other:?}"),
    };
    let orders = orders(&record(&new, 2), 2, &KEY, SERIAL, identity(&record(&old, 1)));
    let orders: Vec<_> = orders.into_iter().map(live).collect();
    let mut bench = Bench::up(&old);
    let untouched = bench.flash.0.borrow().clone();
    obeys(&mut bench, &orders[..1]);
    bench.wait(450);
    assert_eq!(notices(&mut bench, EAST), []);
    bench.wait(50);
    assert_eq!(notices(&mut bench, EAST), [Notice::Pause(SERIAL)]);
    notify(&mut bench, EAST, Notice::Holding);
    bench.wait(50);
    assert_eq!(*bench.flash.0.borrow(), untouched);
    notify(&mut bench, WEST, Notice::Holding);
    bench.wait(50);
    assert_eq!(notices(&mut bench, EAST), [Notice::Resume]);

    let (switch, parts) = orders[1..].split_last().unwrap();
    let both = [&old, &new].map(|table| Identity { table: table_id(table), node: 2 });
    notify(&mut bench, EAST, Notice::Identities(both));
    for (steps, generation) in [(parts, 1), (std::slice::from_ref(switch), 2)] {
        obeys(&mut bench, steps);
        bench.take_data(EAST);
        for table in [&old, &new] {
            bench.put(WEST, &framed(&packet(table, "c", b"on")));
            let to = hoplabel_router::Address::new(address(table, "c"));
            assert_eq!(bench.router.send(to, b"own"), Ok(()));
            let tables = bench.take(EAST, Kind::Data, |frame| frame.table);
            assert_eq!(tables, [table_id(table); 2]);
        }
        assert_eq!(bench.router.generation(), Some(generation));
    }
}
