//! From blank boards to a running network, with no cable list.

use std::time::Duration;

use hoplabel::Table;
use hoplabel::nodes::{Error, Host, Line};
use hoplabel_tests::cli::Sandbox;
use hoplabel_tests::field;

use crate::support::*;

const NATIVE: &[&str] = &["--native"];

/// The serial number of the emulated board at that place among the nodes' names.
fn serial(place: usize) -> String {
    format!("{:024x}", place + 1)
}

fn blank_house(sandbox: &Sandbox, machines: &[&str], attached: &str) -> Attached {
    Attached::start(
        sandbox,
        &[&["house", "--all-blank", "--key=key", "--attach", attached], machines].concat(),
    )
}

fn commission<'a>(network: &'a Attached, flags: &[&'a str]) -> Vec<&'a str> {
    network.with(&[&["commission", "--key=key", "-o", "table"], flags].concat())
}

fn names(sandbox: &Sandbox) -> Vec<String> {
    let table = Table::open(sandbox.path("table")).unwrap();
    table.network().nodes().map(|node| table.network().name(node).to_owned()).collect()
}

#[test]
fn the_cable_list_is_what_is_cabled_wherever_the_host_is() {
    let sandbox = Sandbox::default();
    let long = "é".repeat(130);
    let cables = format!(
        "from,from_port,to,to_port\n=a,0,b,1\n=a,1,b,0\nb,2,{long},4\n\"c,d\",0,{long},0\n"
    );
    sandbox.write("cables.csv", &cables);
    sandbox.ok(&["encode", "cables.csv", "-o", "table"]);
    let lists = ["=a", "c,d"].map(|attached| {
        let network = Attached::start(&sandbox, &["table", "--native", "--attach", attached]);
        sandbox.ok(&network.with(&["discover", "-o", "-"]))
    });
    assert_eq!(lists, [(); 2].map(|()| cables.replace("=a", " =a")));
    sandbox.write("found.csv", &lists[0]);
    sandbox.ok(&["encode", "found.csv", "-o", "again"]);
    assert_eq!(sandbox.read("again"), sandbox.read("table"));
}

#[test]
fn a_cable_from_a_node_to_itself_is_listed() {
    let sandbox = Sandbox::default();
    sandbox.write("cables.csv", "from,from_port,to,to_port\na,0,b,0\nb,1,c,0\nb,2,d,0\nc,1,d,1\n");
    sandbox.ok(&["encode", "cables.csv", "-o", "table"]);
    let network = Attached::start(
        &sandbox,
        &["table", "--native", "--attach=a", "--swap", "c", "0", "b", "2"],
    );
    let list = sandbox.ok(&network.with(&["discover", "-o", "-"]));
    assert_eq!(list, "from,from_port,to,to_port\na,0,b,0\nb,1,b,2\n");
}

fn from_blank_boards_to_routes(machines: &[&str]) {
    let sandbox = house();
    let mut network = blank_house(&sandbox, machines, "hall");
    network.tell("stop garage");
    sandbox.write("names.csv", format!("Serial;Name\r\n{};front\r\n3;cook\r\n", serial(1)));
    assert!(
        sandbox
            .ok(&commission(&network, &["--names=names.csv"]))
            .contains("loaded    6 nodes; 0 had")
    );
    let mut expected =
        [serial(3), serial(4), serial(5), serial(6), "cook".into(), "front".into()].to_vec();
    assert_eq!(names(&sandbox), expected);

    let before = sandbox.read("table");
    assert!(sandbox.ok(&commission(&network, &[])).contains("loaded    0 nodes; 6 had"));
    assert_eq!(sandbox.read("table"), before);

    network.tell("start garage");
    network.tell("swap hall 0 hall 1");
    assert!(sandbox.ok(&commission(&network, &[])).contains("loaded    7 nodes; 0 had"));
    expected.insert(0, serial(0));
    assert_eq!(names(&sandbox), expected);
    let path = sandbox.json(&network.with(&["trace", "table", &serial(0), "--json"]));
    assert_eq!(path["path"], serde_json::json!(["front", "cook", serial(0)]));

    assert!(sandbox.ok(&network.with(&["identify", &serial(2)])).starts_with("cook, board 0"));
    sandbox.refused(&network.with(&["identify", "nobody"]), &["none of the 7 boards", "nobody"]);
}

#[test]
fn blank_boards_are_named_loaded_and_changed() {
    from_blank_boards_to_routes(NATIVE);
}

#[test]
fn blank_boards_are_named_loaded_and_changed_under_qemu() {
    from_blank_boards_to_routes(&["--firmware", firmware()]);
}

#[test]
fn a_plan_names_the_boards_or_stops_with_the_differences() {
    let sandbox = house();
    let mut network = blank_house(&sandbox, NATIVE, "study");
    let plan = ["--plan=house.csv", "--at=study"];
    network.tell("cut porch pantry");
    let outcome = sandbox
        .refused(&commission(&network, &plan), &["1 difference", "nothing has been changed"]);
    assert!(
        outcome.stdout.starts_with("pantry port 1 should go to porch port 1, and goes nowhere"),
        "{outcome:?}"
    );
    assert!(!sandbox.path("table").exists());

    network.tell("restore");
    sandbox.refused(&commission(&network, &["--plan=house.csv", "--at=lab"]), &["from the plan"]);
    sandbox.ok(&commission(&network, &plan));
    assert_eq!(sandbox.read("table"), sandbox.read("house"));
}

#[test]
fn nothing_is_changed_without_the_key_or_with_a_bad_file() {
    let sandbox = house();
    let network = blank_house(&sandbox, NATIVE, "hall");
    sandbox.ok(&["keygen", "-o", "other"]);
    sandbox.refused(&network.with(&["commission", "--key=other", "-o", "table"]), &["refused"]);
    sandbox.refused(
        &network.with(&["commission", "--key=key", "-o", "house.csv"]),
        &["would be lost"],
    );
    sandbox
        .refused(&network.with(&["commission", "--key=key", "-o", "no/table"]), &["cannot write"]);
    for (list, words) in [
        ("1,a\n2,a\n", ["line 2", "another board"]),
        ("1,a\n1,b\n", ["line 2", "another name"]),
        ("1E+05,a\n", ["line 1", "not a serial number"]),
        ("1,a,b\n", ["line 1", "quotes"]),
    ] {
        sandbox.write("names.csv", list);
        sandbox.refused(&commission(&network, &["--names=names.csv"]), &words);
    }
    assert!(
        sandbox.run(&network.with(&["check", "house"])).stdout.matches("is blank").count() == 7
    );
}

/// A line that breaks after so many frames.
struct Breaking<L>(L, usize);

impl<L: Line> Line for Breaking<L> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.1 = self.1.checked_sub(1).ok_or(Error::Interrupted)?;
        self.0.send(bytes)
    }

    fn receive(&mut self) -> Result<Vec<u8>, Error> {
        self.0.receive()
    }

    fn elapsed(&self) -> Duration {
        self.0.elapsed()
    }
}

#[test]
fn wherever_it_is_interrupted_a_second_run_finishes() {
    let wiring = generated("grid", "2x3");
    let mut is_whole = false;
    for frames in 10..70 {
        let mut emulator = field::blank_network(&wiring, field::options()).unwrap();
        let attached = emulator.find("0_0").unwrap();
        let line = Breaking(emulator.line(attached), frames);
        is_whole = field::commission(&mut Host::new(line, field::TIMEOUT)).is_ok();
        let (table, _) =
            field::commission(&mut Host::new(emulator.line(attached), field::TIMEOUT)).unwrap();
        let mut host = Host::new(emulator.line(attached), field::TIMEOUT);
        assert_eq!(table.network().node_count(), 6);
        assert!(
            table.network().nodes().all(|to| host.ping(&table, to).unwrap().is_some()),
            "{frames}"
        );
    }
    assert!(is_whole, "the last runs were interrupted too");
}

#[test]
fn a_hundred_boards_take_under_thirty_emulated_seconds() {
    let wiring = generated("grid", "10x10");
    let mut emulator = field::blank_network(&wiring, field::options()).unwrap();
    let (attached, begun) = (emulator.find("0_0").unwrap(), emulator.elapsed());
    let (_, loaded) =
        field::commission(&mut Host::new(emulator.line(attached), field::TIMEOUT)).unwrap();
    assert_eq!(loaded, 100);
    assert!(emulator.elapsed() - begun <= Duration::from_secs(30), "{:?}", emulator.elapsed());
}

#[test]
fn one_image_serves_every_board() {
    let sandbox = house();
    let provision =
        ["provision", "--key=key", "--format=elf", "--firmware", firmware(), "-o", "out"];
    sandbox.ok(&[&provision[..], &["house"]].concat());
    assert_eq!(sandbox.ok(&[&provision[..], &["--blank"]].concat()), "wrote out/blank.elf\n");
    for node in ["garage", "hall", "kitchen", "lab", "pantry", "porch", "study"] {
        sandbox.write(&format!("out/{node}.elf"), sandbox.read("out/blank.elf"));
    }
    let network = Attached::start(
        &sandbox,
        &["house", "--firmware", firmware(), "--images=out", "--attach=lab"],
    );
    assert!(sandbox.ok(&commission(&network, &[])).contains("loaded    7 nodes"));
}
