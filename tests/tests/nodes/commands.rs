//! `emulate`, and the commands that talk to a network, as processes.

use serde_json::json;

use hoplabel_tests::cli::Sandbox;

use crate::support::*;

#[test]
fn emulate_prints_recorded_paths_and_fails_if_a_packet_is_lost() {
    let sandbox = house();
    let emulate = ["emulate", "house", "--native", "--ping", "hall", "garage"];
    let packet = json!({"from": "hall", "to": "garage", "delivered": true, "path": ["hall", "kitchen", "garage"], "dropped": null});
    assert_eq!(
        sandbox.json(&[&emulate[..], &["--json"]].concat()),
        json!({"nodes": 7, "packets": [packet]})
    );
    assert_eq!(
        sandbox.ok(&[&emulate[..], &["--cut", "garage", "lab"]].concat()),
        "hall to garage: hall -> kitchen -> garage (2 hops)\n7 nodes, 1 of 1 packet delivered\n"
    );
    let lost = sandbox.refused(
        &[&emulate[..], &["--stop", "garage", "--json"]].concat(),
        &["1 packet of 1 lost"],
    );
    let lost: serde_json::Value = serde_json::from_str(&lost.stdout).unwrap();
    assert_eq!(
        (&lost["packets"][0]["delivered"], &lost["packets"][0]["dropped"]),
        (&json!(false), &json!("link_down"))
    );

    sandbox.refused(
        &[&emulate[..], &["--cut", "hall", "lab"]].concat(),
        &["no cable joins hall and lab"],
    );
    sandbox.refused(
        &[&emulate[..], &["--swap", "hall", "9", "lab", "0"]].concat(),
        &["hall has no port 9"],
    );
    assert_eq!(sandbox.run(&["emulate", "house"]).status, Some(2));
}

/// A cut, a swap and an update, on these machines.
pub fn cut_swap_and_update(machines: &[&str]) {
    let sandbox = house();
    sandbox.write("bigger.csv", bigger_house());
    sandbox.ok(&["encode", "bigger.csv", "-o", "bigger"]);
    let path = |network: &Attached, table, to| {
        sandbox.json(&network.with(&["trace", table, to, "--json"]))["path"].clone()
    };

    let mut network =
        Attached::start(&sandbox, &[&["house", "--attach", "hall"], machines].concat());
    assert!(sandbox.ok(&network.with(&["ping", "house", "lab"])).starts_with("reply from lab in "));
    assert_eq!(
        sandbox.ok(&network.with(&["check", "house"])),
        "7 nodes checked: all is as the table file says\n"
    );
    let counters = sandbox.ok(&network.with(&["counters", "house", "study"]));
    assert!(counters.starts_with("node\tsent\tforwarded\tdelivered\tgarbled\t"), "{counters}");
    assert!(counters.contains("\nstudy\t0\t2\t0\t0\t"), "{counters}");

    assert_eq!(network.tell("cut hall study"), "ok");
    assert_eq!(path(&network, "house", "lab"), json!(["hall", "kitchen", "garage", "lab"]));
    assert_eq!(network.tell("restore hall study"), "ok");
    assert_eq!(path(&network, "house", "lab"), json!(["hall", "study", "lab"]));

    assert_eq!(network.tell("swap kitchen 0 lab 1"), "ok");
    assert_eq!(
        sandbox.refused(&network.with(&["check", "house"]), &["4 differences"]).stdout,
        "hall port 2 should go to kitchen port 0, and goes to lab port 1\n\
         kitchen port 0 should go to hall port 2, and goes to study port 1\n\
         lab port 1 should go to study port 1, and goes to hall port 2\n\
         study port 1 should go to lab port 1, and goes to kitchen port 0\n"
    );
    assert!(network.tell("cut hall").starts_with("error: the commands are"));
    assert_eq!(network.tell("restore"), "ok");
    assert_eq!(network.tell("stop porch"), "ok");
    assert!(
        sandbox
            .refused(&network.with(&["check", "house"]), &[])
            .stdout
            .contains("porch cannot be reached")
    );
    assert_eq!(network.tell("start porch"), "ok");
    assert_eq!(path(&network, "house", "porch"), json!(["hall", "porch"]));
    drop(network);

    let rewired = ["house", "--attach", "hall", "--wiring", "bigger.csv", "--key", "key"];
    let network = Attached::start(&sandbox, &[&rewired, machines].concat());
    sandbox.ok(&["keygen", "-o", "wrong"]);
    sandbox
        .refused(&network.with(&["update", "house", "bigger", "--key", "wrong"]), &["another key"]);
    sandbox.refused(&network.with(&["ping", "bigger", "lab"]), &["another table"]);
    let updated = sandbox.ok(&network.with(&["update", "house", "bigger", "--key", "key"]));
    assert_eq!(updated, "9 nodes switched to the new labels, 0 had them already\n");
    sandbox.ok(&network.with(&["check", "bigger"]));
    assert_eq!(path(&network, "bigger", "loft"), json!(["hall", "study", "attic", "loft"]));
}

#[test]
fn a_cut_a_swap_and_an_update_natively() {
    cut_swap_and_update(&["--native"]);
}

#[test]
fn a_line_without_a_node_is_an_error() {
    let sandbox = house();
    sandbox.refused(&["ping", "house", "lab", "--serial", "missing"], &["cannot open missing"]);
    let silent = hoplabel::nodes::Terminal::open().unwrap();
    let device = silent.path().to_str().unwrap();
    sandbox.refused(
        &["check", "house", "--serial", device, "--timeout", "0.01"],
        &["no node responds"],
    );
}

#[test]
fn a_used_folder_keeps_its_manifest_and_another_tables_images_are_pointed_out() {
    let sandbox = Sandbox::default();
    for (name, cables) in [("long", "from,to\na,b\nb,c\n"), ("short", "from,to\na,b\n")] {
        sandbox.write("cables.csv", cables);
        sandbox.ok(&["encode", "cables.csv", "-o", name]);
    }
    let rows =
        || std::fs::read_to_string(sandbox.path("out/manifest.csv")).unwrap().lines().count() - 1;
    sandbox.ok(&["provision", "long", "-o", "out"]);
    sandbox.ok(&["provision", "long", "-o", "out", "--node", "b"]);
    assert_eq!(rows(), 3);
    let outcome = sandbox.run(&["provision", "short", "-o", "out"]);
    assert!(
        outcome.stderr.contains("1 image from another table file, such as out/c.hex"),
        "{outcome:?}"
    );
    assert_eq!(rows(), 2);
}

#[test]
fn no_output_takes_the_place_of_a_key() {
    let sandbox = Sandbox::default();
    sandbox.write("cables.csv", "from,to\na,b\n");
    sandbox.ok(&["keygen", "-o", "key"]);
    let key = sandbox.read("key");
    sandbox.refused(&["encode", "cables.csv", "-o", "key"], &["is a key"]);
    assert_eq!(sandbox.read("key"), key);
}
