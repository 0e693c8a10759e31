//! Each limit from both sides. What could take much memory runs under a cap.

use std::fmt::Write;
use std::process::Command;

use hoplabel::limits::{MAX_CABLES, MAX_NAME_BYTES, MAX_NODES, MAX_PORTS};
use hoplabel_tests::cli::{Sandbox, binary};

use crate::file;
use crate::workbooks::{rows, workbook};

const MIB: usize = 1 << 20;
/// What `verify` says of a topology that it has read, but that is not the table's.
const WAS_READ: &str = "t is not of net";

/// Reads the sandbox's file `net` with at most `cap` MiB of data, and asserts how that ends.
#[track_caller]
fn check_capped(sandbox: &Sandbox, cap: usize, words: &str) {
    sandbox.write("other", "x y");
    sandbox.ok(&["encode", "other", "-o", "t"]);
    let output = Command::new("sh")
        .args(["-c", "ulimit -d $1 && exec \"$0\" verify t net"])
        .arg(binary())
        .arg((cap << 10).to_string())
        .env("RAYON_NUM_THREADS", "1")
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(1) && stderr.contains(words),
        "{}: {stderr}",
        output.status
    );
}

#[track_caller]
fn capped(contents: impl AsRef<[u8]>, cap: usize, words: &str) {
    let sandbox = Sandbox::default();
    sandbox.write("net", contents);
    check_capped(&sandbox, cap, words);
}

fn names(prefix: &str, count: usize) -> String {
    (0..count).map(|index| format!("{prefix}{index} ")).collect()
}

#[test]
fn file_size() {
    let sandbox = Sandbox::default();
    let zeros = std::fs::File::create(sandbox.path("net")).unwrap();
    zeros.set_len((1 << 30) + 1).unwrap();
    check_capped(&sandbox, 32, "limit of 1024 MiB");
    zeros.set_len(1 << 30).unwrap();
    check_capped(&sandbox, 1100, "not a text file");
}

#[test]
fn nesting() {
    // The text around the levels, the two halves of one, and how many the text has of its own.
    let formats = [
        (["graph { a -- b ", "}"], ["{", "}"], 1),
        (["graph [ edge [ source \"a\" target \"b\" ] ", "]"], ["x [ ", "]"], 1),
        (
            ["<graphml><graph><edge source='a' target='b'/>", "</graph></graphml>"],
            ["<x>", "</x>"],
            2,
        ),
        (["{\"links\": [[\"a\", \"b\"]], \"x\": ", "}"], ["[", "]"], 1),
        (["topology: {links: [endpoints: [a, b]], x: ", "}"], ["[", "]"], 2),
    ];
    for ([head, tail], [open, close], own) in formats {
        let nested = |depth: usize| {
            [head, &open.repeat(depth - own), &close.repeat(depth - own), tail].concat()
        };
        file(nested(64)).gives("a-b");
        file(nested(65)).refused(1, "limit of 64 levels");
        capped(nested(1_000_000), 32, "limit");
    }
}

#[test]
fn counts_of_nodes_and_cables() {
    capped(format!("p sp {} 1", MAX_NODES + 1), 32, "limit of 16777216 nodes");
    capped(format!("p sp 2 {}", MAX_CABLES + 1), 32, "limit of 67108864 links");
    capped(format!("p sp {MAX_NODES} {MAX_CABLES}"), 32, "cut off");
    let row = ".".repeat(4097) + "\n";
    capped(format!("type octile\nheight 4096\nwidth 4097\nmap\n{}", row.repeat(4096)), 48, "limit");
    capped("\n".repeat(MAX_CABLES + 1) + "a b", 96, "limit of 67108864 lines");
}

#[test]
fn names_columns_and_ports() {
    let name = "x".repeat(MAX_NAME_BYTES);
    file(format!("a {name}")).gives(&format!("a-{name}"));
    file(format!("a {name}x")).refused(1, "limit of 4096 bytes");

    let table = |columns: usize| file(format!("from,to{0}\na,b{0}", ",x".repeat(columns - 2)));
    table(1024).gives("a-b");
    table(1025).refused(1, "limit of 1024 columns");
    capped("x,".repeat(8 * MIB), 48, "limit of 1024 columns");

    // The worst case for the numbering rule: every name wants the same number.
    let star = |leaves: usize| {
        let rows: String = (0..leaves).map(|leaf| format!("hub,p{leaf}/1,{leaf},up\n")).collect();
        file(format!("from,from_port,to,to_port\n{rows}"))
    };
    assert_eq!(star(MAX_PORTS).read().network.cables().len(), MAX_PORTS);
    assert!(star(MAX_PORTS + 1).try_read().unwrap_err().to_string().contains("up to 65535"));
}

#[test]
fn dot_expansion() {
    let product = |a, b| format!("graph {{ {{{}}} -- {{{}}} }}", names("a", a), names("b", b));
    // 1001 × 2001 edges are 1,999,999 more than the 3002 names.
    capped(product(1001, 2001), 256, WAS_READ);
    capped(product(1001, 2002), 32, "limit of 2000000 links");
    capped(product(60_000, 60_000), 32, "limit of 2000000 links");
    let again = "subgraph s {} -- {};".repeat(100_000);
    capped(format!("graph {{ subgraph s {{{}}} {again} }}", names("a", 10_000)), 32, "limit");
}

#[test]
fn xml_entities_are_not_expanded() {
    let mut entities = "<!ENTITY e0 'xxxxxxxxxx'>".to_owned();
    for level in 1..10 {
        write!(entities, "<!ENTITY e{level} '{}'>", format!("&e{};", level - 1).repeat(10))
            .unwrap();
    }
    for node in ["<node id='&e9;'/>", "<node id='a'><data key='label'>&e9;</data></node>", "&e9;"] {
        capped(
            format!("<!DOCTYPE graphml [{entities}]><graphml><graph>{node}</graph></graphml>"),
            32,
            "entities",
        );
    }
}

#[test]
fn yaml_aliases_and_size() {
    let lab = "topology: {links: [endpoints: [a, b]]}\n";
    let aliased =
        |copies| format!("{lab}x: &x [{}]\ny: [{}]", "0,".repeat(999), "*x,".repeat(copies));
    capped(aliased(4998), 32, WAS_READ);
    capped(aliased(4999), 32, "limit of 5000000 values");
    let levels =
        (1..40).map(|level| format!("k{level}: &a{level} {{<<: [*a{0}, *a{0}]}}\n", level - 1));
    capped(format!("{lab}k0: &a0 {{x: 1}}\n{}", levels.collect::<String>()), 32, "limit");

    let padded = |size: usize| format!("{lab}{}", " ".repeat(size - lab.len()));
    capped(padded(64 * MIB), 96, WAS_READ);
    capped(padded(64 * MIB + 1), 96, "limit of 64 MiB");
}

#[test]
fn workbook_size() {
    let cables = rows("from,to\na,b");
    let padded = |size: usize| workbook(&[("S", &cables), ("Other", &" ".repeat(size))]);
    capped(padded(256 * MIB), 32, "limit of 256 MiB");
    capped(padded(255 * MIB), 600, WAS_READ);

    let far =
        |cell: &str| format!("{cables}<row r='1048576'><c r='{cell}1048576'><v>1</v></c></row>");
    capped(workbook(&[("S", &far("XFD"))]), 32, "limit of 1024 columns");
    capped(workbook(&[("S", &far("AMJ"))]), 32, "line 1048576");

    let titles: Vec<_> = (0..257).map(|index| index.to_string()).collect();
    let mut sheets: Vec<_> = titles.iter().map(|title| (title.as_str(), "")).collect();
    sheets[0].1 = &cables;
    file(workbook(&sheets[..256])).gives("a-b");
    file(workbook(&sheets)).refused(0, "--sheet");
}
