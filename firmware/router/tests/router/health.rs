//! Link errors, full queues and holds.

use hoplabel_router::wire::{Answer, Frame, Health, Kind, Notice, Question, Serial};
use hoplabel_router::{Cause, LinkErrors, ResetCause};

use crate::bench::*;

fn health(bench: &mut Bench) -> Health {
    let question = encoded(&(0u32, Question::Health { skip: 0, test: None }));
    bench.put(HOST, &framed(&Frame::local(Kind::Question, &question)));
    let pick = |frame: Frame<'_>| match postcard::from_bytes::<(u32, _)>(frame.payload).unwrap().1 {
        Answer::Health(health) => health,
        other => panic!("{other:?}"),
    };
    bench.take(HOST, Kind::Answer, pick).pop().unwrap()
}

pub fn notify(bench: &mut Bench, link: usize, notice: Notice) {
    bench.put(link, &framed(&Frame::local(Kind::Notice, &encoded(&notice))));
}

pub fn notices(bench: &mut Bench, link: usize) -> Vec<Notice> {
    bench.take(link, Kind::Notice, |frame| postcard::from_bytes(frame.payload).unwrap())
}

#[test]
fn a_link_recovers_from_errors_which_are_counted_for_its_port() {
    let table = chain("z");
    let mut bench = Bench::up(&table);
    bench.links[WEST].halted.set(true);
    bench.links[WEST].failing.set(true);
    bench.links[EAST].overruns.set(3);
    bench.put(WEST, b"\0noise");
    bench.put(WEST, &framed(&packet(&table, "c", b"after")));
    assert!(bench.take_data(EAST).is_empty());
    bench.wait(100);
    assert_eq!(bench.take_data(EAST), [b"after"]);

    let health = health(&mut bench);
    let ports: Vec<_> = health.ports.iter().map(|port| (port.link, port.damaged)).collect();
    let link = |errors, overruns| LinkErrors { errors, overruns };
    assert_eq!(ports, [(link(2, 0), 1), (link(0, 3), 0), (link(0, 0), 0)]);
    assert_eq!(health.reset, ResetCause::Watchdog);
}

#[test]
fn a_request_takes_the_place_of_packets_in_a_full_queue() {
    let table = chain("z");
    let mut bench = Bench::up(&table);
    bench.links[EAST].stalled.set(true);
    for number in 0..20 {
        bench.put(WEST, &framed(&packet(&table, "c", &[number; 30])));
    }
    let dropped = |bench: &Bench| bench.router.counters().dropped(Cause::QueueFull) as u8;
    let before = dropped(&bench);
    let request = Frame { destination: &[10], ..Frame::local(Kind::Question, &[9; 100]) };
    bench.put(HOST, &framed(&request).repeat(2));
    assert!(0 < before && before < dropped(&bench));

    bench.links[EAST].stalled.set(false);
    bench.run();
    let output = bench.links[EAST].output.borrow().clone();
    let oldest: Vec<_> = (0..20 - dropped(&bench)).map(|number| vec![number; 30]).collect();
    assert_eq!(bench.take_data(EAST), oldest);
    bench.links[EAST].output.replace(output);
    assert_eq!(bench.take(EAST, Kind::Question, |frame| frame.payload.len()), [100, 100]);
}

#[test]
fn frames_wait_for_a_neighbour_that_erases_but_not_for_ever() {
    let table = chain("z");
    let mut bench = Bench::up(&table);
    for resumes in [true, false] {
        notify(&mut bench, EAST, Notice::Pause(Serial([2; 12])));
        assert_eq!(notices(&mut bench, EAST), [Notice::Holding]);
        bench.put(WEST, &framed(&packet(&table, "c", b"held")));
        bench.wait(2900);
        assert!(bench.links[EAST].output.borrow().is_empty());
        if resumes {
            notify(&mut bench, EAST, Notice::Resume)
        } else {
            bench.wait(200)
        }
        assert_eq!(bench.take_data(EAST), [b"held"]);
    }
}
