//! Slow, dead and miswired ports, and the pins.

use hoplabel_encoder::Table;
use hoplabel_router::Cause;
use hoplabel_router::wire::{Frame, Greeting, Kind, LinkState, Question};

use crate::bench::*;

fn forwards_east(bench: &mut Bench, table: &Table) -> bool {
    bench.put(WEST, &framed(&packet(table, "c", b"")));
    !bench.take_data(EAST).is_empty()
}

#[test]
fn a_stalled_port_holds_up_no_other_and_still_has_room_to_greet() {
    let table = chain("z");
    let mut bench = Bench::up(&table);
    bench.take_data(EAST);
    bench.links[EAST].stalled.set(true);
    for number in 0..100 {
        bench.put(WEST, &framed(&packet(&table, "c", &[number])));
        bench.put(EAST, &framed(&packet(&table, "a", &[number])));
    }
    assert_eq!(bench.take_data(WEST).len(), 100);
    let [(Cause::QueueFull, dropped)] = bench.drops()[..] else { panic!("{:?}", bench.drops()) };

    bench.wait(1000);
    bench.links[EAST].stalled.set(false);
    bench.run();
    let sent = bench.links[EAST].output.borrow().clone();
    assert_eq!(bench.take(EAST, Kind::Greeting, |_| ()).len(), 1);
    *bench.links[EAST].output.borrow_mut() = sent;
    let queued: Vec<_> = (0..100 - dropped as u8).map(|number| vec![number]).collect();
    assert_eq!(bench.take_data(EAST), queued);
}

#[test]
fn a_port_survives_one_lost_greeting_and_is_down_within_three_periods() {
    let table = chain("z");
    let mut bench = Bench::up(&table);
    bench.wait(2200);
    assert!(forwards_east(&mut bench, &table));
    bench.wait(800);
    assert!(!forwards_east(&mut bench, &table));
    assert_eq!(bench.drops(), [(Cause::LinkDown, 1)]);
    bench.greet(&table, EAST, 2, LinkState::OneWay);
    assert!(forwards_east(&mut bench, &table));
}

#[test]
fn a_port_is_down_unless_the_planned_neighbour_is_there_and_hears_it() {
    let (table, other) = (chain("z"), chain("y"));
    for (of, node, their_state, our_state) in [
        (&table, 0, LinkState::Up, LinkState::Unexpected),
        (&other, 2, LinkState::Up, LinkState::Unexpected),
        (&table, 2, LinkState::Silent, LinkState::OneWay),
    ] {
        let mut bench = Bench::up(&table);
        bench.take_data(EAST);
        bench.greet(of, EAST, node, their_state);
        let said = bench.take(EAST, Kind::Greeting, |frame| {
            postcard::from_bytes::<Greeting>(frame.payload).unwrap().state
        });
        assert_eq!(said, [our_state]);
        assert!(!forwards_east(&mut bench, &table));
    }
}

#[test]
fn the_light_is_steady_until_a_planned_cable_goes_down() {
    let mut bench = Bench::up(&chain("z"));
    bench.wait(50);
    assert_eq!((bench.blinks(), bench.light.0.get()), (0, true));
    bench.wait(1000);
    assert!((1..=2).contains(&bench.blinks()));
}

#[test]
fn a_transceiver_is_on_only_around_what_its_port_sends() {
    // The link itself checks that the pin is high whenever it is written to.
    let mut bench = Bench::up(&chain("z"));
    let enable = bench.links[SPARE].enable.clone().unwrap();
    for _ in 0..2 {
        assert_eq!(bench.take(SPARE, Kind::Greeting, |_| ()).len(), 1);
        bench.wait(150);
        assert!(enable.0.get());
        bench.wait(50);
        assert!(!enable.0.get());
        bench.wait(800);
    }
}

#[test]
fn a_node_identifies_itself_with_double_flashes_for_a_while() {
    let table = chain("z");
    let mut bench = Bench::up(&table);
    bench.put(HOST, &framed(&Frame::local(Kind::Question, &encoded(&(1_u32, Question::Identify)))));
    bench.wait(50);
    // Two flashes in each of two seconds.
    assert!((7..=8).contains(&bench.blinks()));
    bench.wait(Question::IDENTIFY_MS);
    [(WEST, 0), (EAST, 2)]
        .into_iter()
        .for_each(|(link, node)| bench.greet(&table, link, node, LinkState::Up));
    bench.wait(50);
    assert_eq!((bench.blinks(), bench.light.0.get()), (0, true));
}
