//! The flags for reading, through the command.

use hoplabel_tests::cli::Sandbox;

#[test]
fn flags_reach_the_reader() {
    let sandbox = Sandbox::default();
    sandbox.write("ports.csv", "oben,4\nunten,9\n");
    let text = b"Hier:Buchse:Dort:Stecker:Preis\nB\xfcro:oben:Flur:unten:1,260\nFlur:unten:B\xfcro:oben:1\nFlur\n";
    let flags = "encode - -o t --format csv --encoding cp1252 --separator : --from-column hier \
                 --to-column dort --from-port-column buchse --to-port-column 4 --port-map ports.csv \
                 --cost preis --decimal-mark comma --round-cost 0.1 --two-costs higher --skip-incomplete";
    let outcome = sandbox.run_with(&flags.split(' ').collect::<Vec<_>>(), text);
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    assert!(
        outcome.stderr.contains("warning: standard input: merged 1 link"),
        "{}",
        outcome.stderr
    );
    assert!(sandbox.ok(&["ports", "t"]).contains("Büro\t4\toben\tFlur\t9"));
    assert_eq!(sandbox.json(&["query", "t", "Büro", "Flur", "--json"])["distance"], 1.3);
}

#[test]
fn a_refusal_names_the_file_and_the_line_and_keeps_the_old_table() {
    let sandbox = Sandbox::default();
    sandbox.write("t", "old");
    sandbox.write("net.csv", "from,to\na,b\nc\n");
    sandbox.refused(&["encode", "net.csv", "-o", "t"], &["net.csv, line 3", "only one end"]);
    sandbox.refused(&["encode", "none.csv", "-o", "t"], &["none.csv"]);
    assert_eq!(sandbox.read("t"), b"old");
}

#[test]
fn the_content_goes_before_the_name() {
    let sandbox = Sandbox::default();
    sandbox.write("net.csv", "graph { a -- b -- c }");
    assert_eq!(sandbox.json(&["encode", "net.csv", "-o", "t", "--json"])["nodes"], 3);
    sandbox.write("net.DOT", "grpah {\na -- b\n}");
    sandbox.refused(&["encode", "net.DOT", "-o", "t"], &["line 1", "expected graph or digraph"]);
}

#[test]
fn a_step_that_is_no_power_of_ten_is_a_wrong_call() {
    let outcome = Sandbox::default().run(&["encode", "net.csv", "-o", "t", "--round-cost", "0.5"]);
    assert_eq!(outcome.status, Some(2));
}
