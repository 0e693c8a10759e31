//! Other ways to do the same job, on the same graphs and cores. Each is held to graph search too.

use anyhow::{Context, Result, ensure};
use hoplabel::{Network, NodeId, Scheme, Table, generate};
use hoplabel_tests::cases::{self, Case, Router};
use hoplabel_tests::encode;
use hoplabel_tests::oracle::Oracle;
use hoplabel_tests::probe::Core;
use serde_json::json;

use crate::clock;
use crate::landmarks::{ENTRY_BYTES, Landmarks};
use crate::report::{Report, count, pair, rough};
use crate::row::Instructions;

/// Smaller than the schemes' own sample, since each case carries a whole routing table.
const SAMPLE_SIDE: usize = 16;

pub fn on_the_node(report: &Report) -> Result<()> {
    let networks = ["10", "30", "100", "300", "1000"].map(|size| ("planar", size));
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for (kind, size) in networks.into_iter().chain([("grid", "4x4"), ("grid", "100x100")]) {
        let network = generate::network(kind, size, 0)?;
        let schemes: &[Scheme] = match kind {
            "grid" => &[Scheme::Product, Scheme::Table],
            _ => &[Scheme::Separator, Scheme::Interval, Scheme::Table],
        };
        let mut entries = Vec::new();
        for &scheme in schemes {
            entries.push((
                scheme.name(),
                cases::samples(&encode(network.clone(), scheme), SAMPLE_SIDE),
            ));
        }
        let (oracle, samples) = (Oracle::new(&network), entries[0].1.clone());
        let recast = |cast: &dyn Fn(&Case) -> Case| {
            samples.each_ref().map(|batch| batch.iter().map(cast).collect())
        };
        entries.push(("linear route table", recast(&|case| linear_table(&network, &oracle, case))));
        if kind == "grid" {
            entries.push(("XY routing", recast(&|case| xy(&network, case))));
        }
        for (method, batches) in entries {
            let largest =
                |bytes: fn(&Case) -> usize| batches.iter().flatten().map(bytes).max().unwrap_or(0);
            let (address, stored) =
                (largest(|case| case.address.len()), largest(|case| case.label.len()));
            let [m4, m0] = Core::ALL.map(|core| Instructions::count(core, None, &batches));
            let (m4, m0, name) = (m4?, m0?, format!("{kind} {size}"));
            figures.push(json!({
                "network": name, "method": method, "address_bytes": address, "stored_bytes": stored,
                "m4": m4, "m0": m0,
            }));
            let [m4, m0] = [m4, m0].map(|core| pair(core.worst, core.mean));
            rows.push(vec![name, method.to_owned(), count(address), count(stored), m4, m0]);
        }
    }
    report.json("node-rivals", &figures)?;
    report.table(
        "node rivals",
        "network | method | address | stored | Cortex-M4 | Cortex-M0",
        2,
        &rows,
    )
}

fn linear_table(network: &Network, oracle: &Oracle<'_>, case: &Case) -> Case {
    let (from, to) = case.pair;
    let own = oracle.paths_to(from);
    let by_port: Vec<_> =
        network.ports(from).map(|port| (port.number, oracle.paths_to(port.peer.node))).collect();
    let route = |node: NodeId| {
        let nearest = by_port.iter().min_by_key(|(_, paths)| paths.distance(node));
        let port = nearest.map_or(0, |&(port, _)| port);
        [node.index() as u32, own.distance(node).unwrap_or(0) as u32, port.into()]
    };
    let label = network.nodes().flat_map(route).flat_map(u32::to_le_bytes).collect();
    let address = (to.index() as u32).to_le_bytes().to_vec();
    Case { router: Router::LinearTable, label, address, ..case.clone() }
}

fn xy(network: &Network, case: &Case) -> Case {
    let place = |node| -> [u16; 2] {
        let (x, y) = network.name(node).split_once('_').expect("a grid's nodes are named X_Y");
        [x, y].map(|number| number.parse().expect("coordinates are numbers"))
    };
    let (from, [x, y]) = (case.pair.0, place(case.pair.0));
    let toward = |next| {
        network.ports(from).find(|port| place(port.peer.node) == next).map_or(0, |port| port.number)
    };
    let ports =
        [[x.wrapping_sub(1), y], [x + 1, y], [x, y.wrapping_sub(1)], [x, y + 1]].map(toward);
    let label = [x, y].into_iter().chain(ports).flat_map(u16::to_le_bytes).collect();
    let address = place(case.pair.1).into_iter().flat_map(u16::to_le_bytes).collect();
    Case { router: Router::Xy, label, address, ..case.clone() }
}

pub fn on_the_host(report: &Report) -> Result<()> {
    let kinds = [("holes", "100x100"), ("planar", "10000"), ("torus", "100x100")];
    let networks = crate::networks(&kinds, &crate::schemes::REAL_FILES)?;
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for (name, network) in networks {
        let (entries, search) =
            (race(&network).context(name.clone())?, clock::search_seconds(&network));
        for Entry { method, label_bytes, build, query_seconds } in &entries {
            let (wall, cpu, query) =
                (build.wall / search, build.cpu / search, query_seconds / entries[0].query_seconds);
            figures.push(json!({
                "network": name, "method": method, "label_bytes": label_bytes,
                "build_searches": wall, "build_cpu_searches": cpu, "query_ratio": query,
            }));
            let bytes = label_bytes.map_or("none".to_owned(), count);
            rows.push(vec![
                name.clone(),
                (*method).to_owned(),
                bytes,
                rough(wall),
                rough(cpu),
                rough(query),
            ]);
        }
    }
    report.json("host-rivals", &figures)?;
    let heading = "network | method | largest label | building | in processor time | query time";
    report.table("host rivals", heading, 2, &rows)
}

struct Entry {
    method: &'static str,
    label_bytes: Option<usize>,
    build: clock::Time,
    query_seconds: f64,
}

fn race(network: &Network) -> Result<[Entry; 3]> {
    let oracle = Oracle::new(network);
    let (table, build): (Table, _) =
        clock::median(|| network.clone(), |network| encode(network, Scheme::Separator));
    let [sample, _] = cases::samples(&table, 64);
    let entry = |method, label_bytes, build, ask: &mut dyn FnMut(NodeId, NodeId) -> Option<u64>| {
        let all_right =
            |()| sample.iter().all(|case| ask(case.pair.0, case.pair.1) == case.distance);
        let (right, time) = clock::median(|| (), all_right);
        ensure!(right, "{method} gave a wrong distance");
        Ok(Entry { method, label_bytes, build, query_seconds: time.wall })
    };
    let ours = entry("separator", Some(table.max_label_bytes()), build, &mut |from, to| {
        table.route(from, to).ok()?.distance().map(u64::from)
    })?;

    let (landmarks, build) =
        clock::median(|| (), |()| Landmarks::build(&oracle, network.node_count()));
    let bytes = landmarks.most_entries() * ENTRY_BYTES;
    let pruned = entry("pruned landmarks", Some(bytes), build, &mut |from, to| {
        landmarks.distance(from.index(), to.index())
    })?;

    let mut input = fast_paths::InputGraph::new();
    let mut links: Vec<_> =
        network.cables().iter().map(|cable| cable.ends.map(|end| end.node.index())).collect();
    links.sort_unstable();
    links.dedup();
    links.into_iter().for_each(|[a, b]| _ = input.add_edge_bidir(a, b, 1));
    input.freeze();
    let (hierarchy, build) = clock::median(|| (), |()| fast_paths::prepare(&input));
    let mut calculator = fast_paths::create_calculator(&hierarchy);
    let contracted = entry("fast_paths", None, build, &mut |from, to| {
        Some(calculator.calc_path(&hierarchy, from.index(), to.index())?.get_weight() as u64)
    })?;
    Ok([ours, pruned, contracted])
}
