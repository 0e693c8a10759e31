//! Public topology files against the figures in their folder's `facts.tsv`, which networkx and
//! scipy computed. These tests are ignored unless asked for: see [`real_topologies`].

use hoplabel::{Scheme, Table};
use hoplabel_tests::cli::Sandbox;
use hoplabel_tests::oracle::Oracle;
use hoplabel_tests::probe::{Core, Probe};
use hoplabel_tests::{cases, encode, read_topology, real_topologies};
use serde_json::json;

/// One link has no target, so the file is refused unless that link may be left out.
const INCOMPLETE: &str = "netjsongraph/netjsongraph.json";
/// The listed figures count address aliases as nodes. These are the figures with them resolved.
const ALIASED: (&str, &str) =
    ("netjsongraph/netjson-multipleInterfaces.json", "6\t2\t4\t2\tyes\t2\t4");

#[test]
#[ignore = "needs the public topology files"]
fn every_file_encodes_verifies_and_gives_its_known_figures() {
    let (sandbox, folder) = (Sandbox::default(), real_topologies());
    let facts = std::fs::read_to_string(folder.join("facts.tsv")).unwrap();
    let facts: Vec<_> = facts.lines().skip(1).map(|line| line.split_once('\t').unwrap()).collect();
    assert!(facts.len() >= 47);
    for (file, figures) in facts {
        let figures = if file == ALIASED.0 { ALIASED.1 } else { figures };
        let path = folder.join(file).to_str().unwrap().to_owned();
        let mut topology = vec![path.as_str()];
        if file == INCOMPLETE {
            sandbox.refused(&["encode", &path, "-o", "t"], &["--skip-incomplete"]);
            topology.push("--skip-incomplete");
        }
        let info = sandbox.json(&[&["encode", "-o", "t", "--json"], &topology[..]].concat());
        sandbox.ok(&[&["verify", "t", "--sample", "3000000"], &topology[..]].concat());
        let report = sandbox.json(&[&["analyze", "--json"], &topology[..]].concat());

        let [nodes, links, components, degree, planar, _, wiener] =
            figures.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{file} has other columns");
        };
        for (key, figure) in [("nodes", nodes), ("links", links), ("components", components)] {
            assert_eq!(
                [info[key].to_string(), report[key].to_string()],
                [figure; 2],
                "{file}: {key}"
            );
        }
        let found = [&report["max_degree"], &report["wiener_index"]].map(ToString::to_string);
        assert_eq!(found, [degree, wiener], "{file}");
        assert_eq!(report["planar"], json!(planar == "yes"), "{file}");

        let table = Table::open(sandbox.path("t")).unwrap();
        let centre = table.network().node(report["median_set"][0].as_str().unwrap()).unwrap();
        assert_eq!(distance_sum(&table, centre).to_string(), wiener, "{file}");
    }
}

/// The sum of the labels' distances over the unordered pairs of `member`'s component.
fn distance_sum(table: &Table, member: hoplabel::NodeId) -> u64 {
    let paths = Oracle::new(table.network()).paths_to(member);
    let members = table.network().nodes().filter(|&node| paths.distance(node).is_some());
    let labels: Vec<_> = members.map(|node| table.label(node)).collect();
    let row = |(index, from): (usize, &hoplabel::decoder::Label<'_>)| -> u64 {
        labels[..index]
            .iter()
            .map(|to| u64::from(from.distance(to.address()).unwrap().unwrap()))
            .sum()
    };
    labels.iter().enumerate().map(row).sum()
}

#[test]
#[ignore = "needs the public topology files"]
fn real_median_graphs_answer_on_the_cortex_m4() {
    let files =
        ["topology-zoo/Uran.graphml", "movingai/empty-32-32.map", "movingai/maze-128-128-1.map"];
    let probe = Probe::build(Core::M4, None).unwrap();
    for file in files {
        let table = encode(read_topology(&real_topologies().join(file)).unwrap(), Scheme::Median);
        let costs = probe.run(&cases::samples(&table, 30)).unwrap();
        assert!(costs.iter().all(|cost| cost.worst <= 700), "{file}: {costs:?}");
    }
}

#[test]
#[ignore = "needs the public topology files"]
fn separator_labels_keep_their_budgets() {
    let budgets = [
        ("topology-zoo/Kdl.graphml", 36, 52),
        ("gephi/Power Grid.gml", 60, 75),
        ("movingai/warehouse-10-20-10-2-1.map", 104, 128),
    ];
    for (file, address, label) in budgets {
        let table =
            encode(read_topology(&real_topologies().join(file)).unwrap(), Scheme::Separator);
        let bytes = (table.max_address_bytes(), table.max_label_bytes());
        assert!(bytes.0 <= address && bytes.1 <= label, "{file}: {bytes:?}");
    }
}

#[test]
#[ignore = "needs the public topology files"]
fn interval_labels_and_queries_keep_their_budgets() {
    let budgets = [
        ("topology-zoo/Kdl.graphml", 170),
        ("gephi/Power Grid.gml", 520),
        ("movingai/warehouse-10-20-10-2-1.map", 500),
    ];
    let probe = Probe::build(Core::M4, None).unwrap();
    for (file, label) in budgets {
        let table = encode(read_topology(&real_topologies().join(file)).unwrap(), Scheme::Interval);
        let bytes = (table.max_address_bytes(), table.max_label_bytes());
        assert!(bytes.0 <= 12 && bytes.1 <= label, "{file}: {bytes:?}");
        let costs = probe.run(&cases::samples(&table, 30)).unwrap();
        assert!(costs.iter().all(|cost| cost.worst <= 285), "{file}: {costs:?}");
    }
}
