//! What `auto` picks, what `constant_time` claims, and what `encode` says about both.

use hoplabel::limits::CONSTANT_TIME_INSTRUCTIONS;
use hoplabel::{Capacity, EncodeOptions, Network, Scheme, Silent, Table, generate};
use hoplabel_tests::cli::Sandbox;
use hoplabel_tests::probe::{Core, Probe};
use hoplabel_tests::{cases, with_costs};
use serde_json::{Value, json};

/// A sandbox with a generated network in `cables.csv`.
fn generated(kind: &str, size: &str) -> Sandbox {
    let sandbox = Sandbox::default();
    sandbox.write("cables.csv", sandbox.ok(&["generate", kind, size]));
    sandbox
}

fn encode<'a>(flags: &[&'a str]) -> Vec<&'a str> {
    [&["encode", "cables.csv", "-o", "t"], flags].concat()
}

fn info(sandbox: &Sandbox, flags: &[&str]) -> Value {
    sandbox.json(&encode(&[&["--json"], flags].concat()))
}

fn network(kind: &str, size: &str) -> Network {
    generate::network(kind, size, 0).unwrap()
}

fn worst_query(probe: &Probe, table: &Table) -> u64 {
    let costs = probe.run(&cases::samples(table, 16)).unwrap();
    costs.iter().map(|cost| cost.worst).max().unwrap()
}

#[test]
fn by_default_queries_are_quick_and_addresses_short() {
    let probe = Probe::build(Core::M4, None).unwrap();
    let networks = [
        ("tree", "10000"),
        ("mesh", "22x22x22"),
        ("torus", "100x100"),
        ("tiling", "6x3x3000"),
        ("tiling", "3x6x3000"),
        ("star", "300"),
        ("median", "1000"),
        ("holes", "40x40"),
        ("planar", "40"),
        ("planar", "1000"),
    ];
    for (kind, size) in networks {
        let options = EncodeOptions::default();
        let table = hoplabel::encode(network(kind, size), &options, &Silent).unwrap().table;
        let found =
            (table.max_address_bytes(), table.max_label_bytes(), worst_query(&probe, &table));
        assert!(table.is_constant_time(), "{kind} {size}");
        assert!(found.0 <= 16 && found.1 <= 2560 && found.2 <= 400, "{kind} {size}: {found:?}");
    }
}

#[test]
fn a_grid_of_any_size_keeps_its_coordinates() {
    for size in ["2x2", "4x4", "100x100"] {
        let info = info(&generated("grid", size), &[]);
        assert_eq!((&info["scheme"], &info["max_label_bytes"]), (&json!("product"), &json!(11)));
    }
}

#[test]
fn the_estimate_of_a_query_is_neither_under_the_count_nor_twice_as_much() {
    let probe = Probe::build(Core::M4, None).unwrap();
    let subjects = [
        (Scheme::Median, "tree", "3000"),
        (Scheme::Median, "grid", "30x30"),
        (Scheme::Median, "median", "3000"),
        (Scheme::Median, "tree-product", "40x40"),
        (Scheme::Product, "grid", "30x30"),
        (Scheme::Product, "torus", "9x9x9"),
        (Scheme::Product, "hypercube", "9"),
        (Scheme::Product, "tiling", "6x3x1000"),
        (Scheme::Product, "tiling", "3x6x3000"),
        (Scheme::Product, "tree", "3000"),
        (Scheme::Product, "star", "200"),
        (Scheme::Product, "median", "500"),
        (Scheme::Curved, "tiling", "5x4x3000"),
        (Scheme::Curved, "tiling", "7x3x3000"),
        (Scheme::Curved, "triangles", "60x60"),
        (Scheme::Interval, "planar", "2000"),
        (Scheme::Interval, "regular", "1000"),
        (Scheme::Table, "planar", "100"),
    ];
    let mut wrong = Vec::new();
    for (scheme, kind, size) in subjects {
        let plain = network(kind, size);
        for network in [hoplabel_tests::with_long_headers(&plain), plain] {
            let table = hoplabel_tests::encode(network, scheme);
            let (counted, estimate) = (worst_query(&probe, &table), table.query_instructions());
            if !(counted..=2 * counted).contains(&estimate.into()) {
                wrong.push(format!("{scheme} on {kind} {size}: {estimate} for {counted}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_query_that_loops_over_a_large_degree_is_not_constant_time() {
    let sandbox = generated("hypercube", "3");
    let hub = "0_0_0";
    let leaves: String = (0..3000).map(|leaf| format!("{hub},leaf{leaf}\n")).collect();
    sandbox.write("cables.csv", [sandbox.read("cables.csv"), leaves.into_bytes()].concat());

    assert_eq!(info(&sandbox, &["--scheme", "product"])["constant_time"], false);
    assert_eq!(sandbox.json(&["info", "t", "--json"])["constant_time"], false);
    let bound = format!("at most {CONSTANT_TIME_INSTRUCTIONS}");
    sandbox.refused(&encode(&["--scheme", "product", "--constant-time"]), &[&bound]);
    let chosen = info(&sandbox, &["--constant-time"]);
    assert!(chosen["scheme"] != "product" && chosen["constant_time"] == true, "{chosen}");
}

#[test]
fn prefer_small_takes_the_smallest_of_the_first_tier_that_applies() {
    let tiers: [&[&str]; 2] = [&["product", "median", "curved"], &["separator", "table"]];
    let networks = [
        ("grid", "20x20"),
        ("tree", "300"),
        ("star", "300"),
        ("median", "300"),
        ("hex", "9x9"),
        ("tiling", "7x3x300"),
        ("tiling", "4x5x300"),
        ("planar", "8"),
        ("planar", "300"),
    ];
    for (kind, size) in networks {
        let sandbox = generated(kind, size);
        let size_with = |flags: [&str; 2]| {
            let outcome = sandbox.run(&encode(&["--json", flags[0], flags[1]]));
            let info: Value = serde_json::from_str(&outcome.stdout).ok()?;
            Some(info["max_label_bytes"].as_u64()? + info["max_address_bytes"].as_u64()?)
        };
        let smallest_of =
            |tier: &&[&str]| tier.iter().filter_map(|scheme| size_with(["--scheme", scheme])).min();
        let smallest = tiers.iter().find_map(smallest_of).unwrap();
        assert_eq!(size_with(["--prefer", "small"]), Some(smallest), "{kind} {size}");
    }
}

#[test]
fn past_the_budget_queries_are_slow_and_one_line_says_so() {
    let sandbox = generated("planar", "1000");
    assert_eq!(sandbox.run(&encode(&[])).stderr, "");

    let outcome = sandbox.run(&encode(&["--json", "--max-label-bytes", "100"]));
    let small: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!((&small["scheme"], &small["constant_time"]), (&json!("separator"), &json!(false)));
    assert_eq!(outcome.stderr.matches("warning").count(), 1, "{}", outcome.stderr);
    assert!(outcome.stderr.contains("not constant-time"), "{}", outcome.stderr);

    let smallest = format!("separator's, of up to {} bytes", small["max_label_bytes"]);
    sandbox.refused(&encode(&["--max-label-bytes", "9"]), &[&smallest]);
    sandbox.refused(&encode(&["--max-label-bytes", "100", "--constant-time"]), &["interval"]);
}

#[test]
fn the_budget_gives_way_to_a_demand_for_constant_time() {
    let sandbox = generated("regular", "4000");
    assert_eq!(info(&sandbox, &[])["scheme"], "separator");
    let demanded = info(&sandbox, &["--constant-time"]);
    assert_eq!(demanded["constant_time"], true);
    assert!(demanded["max_label_bytes"].as_u64() > Some(2560), "{demanded}");
}

#[test]
fn only_what_a_node_can_hold_is_considered() {
    let pick = |schemes: &[Scheme], address_bytes, storage_bytes| {
        let mut options = EncodeOptions::default();
        options.capacity = Some(Capacity::new(schemes.to_vec(), address_bytes, storage_bytes));
        let encoded = hoplabel::encode(network("planar", "1000"), &options, &Silent);
        encoded.map(|encoded| encoded.table.scheme()).map_err(|error| error.to_string())
    };
    let without_interval = &Scheme::ALL[..Scheme::Interval as usize];
    assert_eq!(pick(Scheme::ALL, 100, 3000), Ok(Scheme::Interval));
    assert_eq!(pick(without_interval, 100, 3000), Ok(Scheme::Table));
    assert_eq!(pick(without_interval, 100, 1000), Ok(Scheme::Separator));
    assert_eq!(pick(Scheme::ALL, 4, 3000), Ok(Scheme::Table));
    let refusal = pick(without_interval, 20, 1000).unwrap_err();
    for words in ["built without it", "have room for 20", "the firmware holds 1000"] {
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn a_table_that_was_made_for_a_firmware_can_be_provisioned_for_it() {
    let firmware = xtask::firmware::build().unwrap();
    let firmware = ["--firmware", firmware.to_str().unwrap()];
    let provision = [&["provision", "t", "-o", "images", "--node", "0_0"], &firmware[..]].concat();

    let sandbox = generated("holes", "60x60");
    sandbox.ok(&encode(&["--scheme", "table"]));
    sandbox.refused(&provision, &["encode again with --firmware"]);
    let roomy = [&["--max-label-bytes", "9000"], &firmware[..]].concat();
    sandbox.refused(&encode(&[&roomy[..], &["--scheme", "table"]].concat()), &["table"]);
    sandbox.ok(&encode(&roomy));
    sandbox.ok(&provision);

    generated("star", "6").refused(&encode(&firmware), &["port 5"]);
}

#[test]
fn only_explain_speaks_of_the_other_schemes_and_it_changes_no_label() {
    let sandbox = generated("holes", "20x20");
    let summary = sandbox.ok(&encode(&[]));
    let keys: Vec<_> = summary.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(keys, ["read", "network", "scheme", "largest", "query", "checked"]);
    let table = sandbox.read("t");

    let explained = sandbox.ok(&encode(&["--explain"]));
    assert!(sandbox.read("t") == table);
    for scheme in Scheme::ALL.iter().map(|scheme| scheme.name()) {
        let row = explained.lines().find(|line| line.starts_with(scheme)).unwrap();
        let cells: Vec<_> = row.split_whitespace().skip(1).take(3).collect();
        let alone = sandbox.run(&encode(&["--json", "--scheme", scheme])).stdout;
        let expected = match serde_json::from_str::<Value>(&alone) {
            Ok(info) => ["max_address_bytes", "max_label_bytes", "query_instructions"]
                .map(|key| info[key].to_string()),
            Err(_) => ["-"; 3].map(str::to_owned),
        };
        assert_eq!(cells, expected, "{row}");
    }
    assert!(info(&sandbox, &["--explain"]).is_object());
}

#[test]
fn a_forecast_does_not_cost_a_network_labels_that_fit() {
    for network in [network("planar", "5000"), with_costs(&network("planar", "4200"), 100)] {
        let fitting = hoplabel_tests::encode(network.clone(), Scheme::Interval).max_label_bytes();
        let mut options = EncodeOptions::default();
        options.max_label_bytes = Some(fitting);
        let table = hoplabel::encode(network, &options, &Silent).unwrap().table;
        assert_eq!((table.scheme(), table.max_label_bytes()), (Scheme::Interval, fitting));
    }
}
