//! Moving a network to a new table, in native emulation.

use std::collections::BTreeMap;
use std::time::Duration;

use hoplabel::nodes::{
    Cause, Emulator, EmulatorOptions, Error, Host, Key, Line, Provisioning, UpdateOptions,
    UpdatePlan, Updated, read_counters, update,
};
use hoplabel::{Scheme, Silent, Table};

use crate::support::*;

const KEY: Key = Key([9; 32]);

fn houses() -> [Table; 2] {
    [HOUSE, &bigger_house()].map(|cables| labelled(network(cables), None))
}

/// Nodes that hold `provisioning`, cabled as `new` says.
fn rewired<'a>(provisioning: Provisioning<'a>, new: &Table) -> Emulator<'a> {
    let mut options = EmulatorOptions::default();
    options.wiring = Some(new.network().clone());
    Emulator::native(&provisioning, options).unwrap()
}

fn keyed(table: &Table) -> Provisioning<'_> {
    Provisioning::new(table).with_key(KEY)
}

fn run(
    line: impl Line,
    [old, new]: &[Table; 2],
    options: &UpdateOptions,
) -> Result<Updated, Error> {
    update(&mut Host::new(line, Duration::from_secs(1)), old, new, &KEY, options, &Silent)
}

fn run_at_hall(
    emulator: &mut Emulator<'_>,
    tables: &[Table; 2],
    options: &UpdateOptions,
) -> Result<Updated, Error> {
    emulator.settle()?;
    run(emulator.line(emulator.find("hall")?), tables, options)
}

#[track_caller]
fn assert_runs(emulator: &mut Emulator<'_>, table: &Table) {
    assert_eq!(differences(emulator, "hall", table), [""; 0]);
    for (from, to) in all_pairs(table.network()) {
        let journey = host(emulator, table.network().name(from)).trace(table, to).unwrap();
        assert_arrive_on_shortest_paths(table.network(), &[(from, to)], &[journey]);
    }
}

/// A line that fails when it has sent so many frames, or that loses every so many.
struct Faulty<L> {
    line: L,
    sent: usize,
    fails_at: usize,
    loses_every: usize,
}

impl<L: Line> Line for Faulty<L> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.sent += 1;
        if self.sent > self.fails_at { Err(Error::Interrupted) } else { self.line.send(bytes) }
    }

    fn receive(&mut self) -> Result<Vec<u8>, Error> {
        let bytes = self.line.receive()?;
        Ok(if self.sent.is_multiple_of(self.loses_every) { Vec::new() } else { bytes })
    }

    fn elapsed(&self) -> Duration {
        self.line.elapsed()
    }
}

#[test]
fn an_update_reaches_blank_nodes_behind_blank_nodes_and_lasts() {
    let tables @ [old, new] = &houses();
    let mut emulator = rewired(keyed(old), new);
    let updated = run_at_hall(&mut emulator, tables, &UpdateOptions::default()).unwrap();
    assert_eq!((updated.switched, updated.unchanged, updated.differences), (9, 0, vec![]));
    new.network()
        .nodes()
        .for_each(|node| emulator.start(emulator.find(new.network().name(node)).unwrap()).unwrap());
    assert_runs(&mut emulator, new);
    let again = run_at_hall(&mut emulator, tables, &UpdateOptions::default()).unwrap();
    assert_eq!((again.switched, again.unchanged), (0, 9));
}

#[test]
fn an_update_that_is_interrupted_after_any_frame_finishes_when_run_again() {
    let tables @ [old, new] = &houses();
    let mut partly_switched = 0;
    for fails_at in 0.. {
        let mut emulator = rewired(keyed(old), new);
        let line = emulator.line(emulator.find("hall").unwrap());
        if run(
            Faulty { line, sent: 0, fails_at, loses_every: usize::MAX },
            tables,
            &Default::default(),
        )
        .is_ok()
        {
            break;
        }
        let finished = run_at_hall(&mut emulator, tables, &UpdateOptions::default()).unwrap();
        partly_switched += usize::from(finished.switched > 0 && finished.unchanged > 0);
        assert_runs(&mut emulator, new);
    }
    assert!(partly_switched >= 8);
}

#[test]
fn an_update_survives_lost_answers() {
    let tables @ [old, new] = &houses();
    for loses_every in [2, 3, 5] {
        let mut emulator = rewired(keyed(old), new);
        let line = emulator.line(emulator.find("hall").unwrap());
        run(
            Faulty { line, sent: 0, fails_at: usize::MAX, loses_every },
            tables,
            &Default::default(),
        )
        .unwrap();
        assert_runs(&mut emulator, new);
    }
}

#[test]
fn a_packet_of_another_table_with_the_same_tag_is_dropped_and_counted() {
    // Only the name of a node apart differs, so an address of one table is sound in the other.
    let table = |number: u32| {
        labelled(network(&format!("from,to\na,b\nb,c\nx,y{number}\n")), Some(Scheme::Table))
    };
    let mut by_tag = BTreeMap::new();
    let [old, new] = (0..)
        .find_map(|number| {
            let new = table(number);
            let tag = new.label(new.network().find("a").unwrap()).tag();
            Some([table(by_tag.insert(tag, number)?), new])
        })
        .unwrap();
    let [a, c] = ["a", "c"].map(|name| new.network().find(name).unwrap());
    assert_eq!(old.address(c).as_bytes(), new.address(c).as_bytes());

    let mut emulator = native(&old);
    let mut host = host(&mut emulator, "a");
    assert!(host.ping(&old, c).unwrap().is_some());
    assert_eq!(host.ping(&new, c).unwrap(), None);
    let counters = read_counters(&mut host, &old, &[a], &Silent).unwrap();
    assert_eq!(counters[0].as_ref().unwrap().dropped(Cause::OtherTable), 1);
}

#[test]
fn an_update_in_doubt_changes_nothing() {
    let tables @ [old, new] = &houses();
    let third = labelled(network(&HOUSE.replace("porch,1,pantry,1\n", "")), None);
    let mut with_a_dead_node = rewired(keyed(old), new);
    with_a_dead_node.stop(with_a_dead_node.find("lab").unwrap());
    for (mut emulator, held, words) in [
        (rewired(Provisioning::new(old), new), old, "it has no key"),
        (rewired(Provisioning::new(old).with_key(Key([1; 32])), new), old, "it has another key"),
        (rewired(keyed(&third), new), &third, "holds labels from neither of the two table files"),
        (with_a_dead_node, old, "lab cannot be reached"),
    ] {
        let before = differences(&mut emulator, "hall", held);
        let error = run_at_hall(&mut emulator, tables, &UpdateOptions::default()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
        assert_eq!(differences(&mut emulator, "hall", held), before);
    }
}

#[test]
fn a_doubt_says_which_option_overrules_it() {
    let [old, new] = &houses();
    let third = labelled(network(&HOUSE.replace("porch,1,pantry,1\n", "")), None);
    let mut emulator = rewired(keyed(&third), new);
    let mut host = Host::new(emulator.line(emulator.find("hall").unwrap()), Duration::from_secs(1));
    let refusal = UpdatePlan::new(&mut host, old, new, &UpdateOptions::default(), &Silent).err();
    assert!(hoplabel::advice::for_error(&refusal.unwrap()).contains("--any-table"));
}

#[test]
fn a_node_that_missed_an_update_catches_up_later() {
    let tables @ [old, new] = &houses();
    let mut emulator = rewired(keyed(old), new);
    let lab = emulator.find("lab").unwrap();
    emulator.stop(lab);
    let mut options = UpdateOptions::default();
    options.partial = true;
    assert_eq!(run_at_hall(&mut emulator, tables, &options).unwrap().switched, 8);
    emulator.start(lab).unwrap();
    assert_eq!(
        differences(&mut emulator, "hall", new),
        ["lab holds labels from another table file"]
    );
    assert_eq!(run_at_hall(&mut emulator, tables, &UpdateOptions::default()).unwrap().switched, 1);
    assert_runs(&mut emulator, new);
}

#[test]
fn a_network_of_blank_nodes_is_provisioned_from_the_one_that_is_named() {
    let tables @ [_, new] = &houses();
    let mut options = EmulatorOptions::default();
    options.blank = new.network().nodes().collect();
    let mut emulator = Emulator::native(&keyed(new), options).unwrap();
    let mut options = UpdateOptions::default();
    assert!(
        run_at_hall(&mut emulator, tables, &options)
            .unwrap_err()
            .to_string()
            .contains("no board is known")
    );
    options.attached = new.network().node("hall");
    run_at_hall(&mut emulator, tables, &options).unwrap();
    assert_runs(&mut emulator, new);
}

#[test]
fn peers_are_kept_by_name() {
    let tables @ [old, new] = &houses();
    let lab = |table: &Table| table.network().find("lab").unwrap();
    let mut emulator = rewired(keyed(old).with_peer("gateway", lab(old)).unwrap(), new);
    let mut options = UpdateOptions::default();
    run_at_hall(&mut emulator, tables, &options).unwrap();
    // A node is left alone only if it holds the very record that it would be sent.
    options.peers = Some(vec![("gateway".to_owned(), lab(new))]);
    assert_eq!(run_at_hall(&mut emulator, tables, &options).unwrap().switched, 0);
    options.peers = Some(Vec::new());
    assert_eq!(run_at_hall(&mut emulator, tables, &options).unwrap().switched, 9);
}

#[test]
fn a_table_that_the_wiring_would_split_is_refused() {
    let ring = |[a, b, c, d]: [&str; 4]| {
        let cables = format!("{a},0,{b},1\n{b},0,{c},1\n{c},0,{d},1\n{d},0,{a},1\n");
        labelled(network(&format!("from,from_port,to,to_port\n{cables}")), None)
    };
    let tables @ [old, _] = &[["hall", "b", "c", "d"], ["hall", "c", "b", "d"]].map(ring);
    let mut emulator = rewired(keyed(old), old);
    let error = run_at_hall(&mut emulator, tables, &UpdateOptions::default()).unwrap_err();
    assert!(error.to_string().contains("would cut off"), "{error}");
    assert_runs(&mut emulator, old);
}
