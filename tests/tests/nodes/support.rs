//! Tables, hosts and attached emulators for the tests to use.

use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use hoplabel::nodes::{Emulator, EmulatorOptions, Host, Journey, Line, Provisioning, check};
use hoplabel::read::Source;
use hoplabel::{EncodeOptions, Network, NodeId, Scheme, Silent, Table, encode, generate};
pub use hoplabel_tests::attached::Attached;
use hoplabel_tests::cli::Sandbox;
use hoplabel_tests::oracle::Oracle;

pub const HOUSE: &str = "\
from,from_port,to,to_port
hall,0,porch,0
hall,1,study,0
hall,2,kitchen,0
kitchen,1,pantry,0
kitchen,2,garage,0
study,1,lab,1
lab,0,garage,1
porch,1,pantry,1
";

/// The house with an attic and a loft behind it, and without the cable from the porch to the pantry.
pub fn bigger_house() -> String {
    HOUSE.replace("porch,1,pantry,1\n", "study,2,attic,0\nattic,1,loft,0\n")
}

pub fn firmware() -> &'static str {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    let build = || xtask::setup::qemu().and_then(|()| xtask::firmware::build()).unwrap();
    BUILT.get_or_init(build).to_str().unwrap()
}

pub fn labelled(network: Network, scheme: Option<Scheme>) -> Table {
    let mut options = EncodeOptions::default();
    options.scheme = scheme;
    encode(network, &options, &Silent).unwrap().table
}

pub fn generated(kind: &str, size: &str) -> Table {
    labelled(generate::network(kind, size, 1).unwrap(), None)
}

pub fn network(cables: &str) -> Network {
    let source = Source::from_reader("cables.csv", cables.as_bytes()).unwrap();
    source.topology(&Default::default()).unwrap().network
}

pub fn real(file: &str) -> Table {
    let source = Source::open(&hoplabel_tests::real_topologies().join(file)).unwrap();
    labelled(source.topology(&Default::default()).unwrap().network, None)
}

pub fn native(table: &Table) -> Emulator<'_> {
    Emulator::native(&Provisioning::new(table), EmulatorOptions::default()).unwrap()
}

pub fn host(emulator: &mut Emulator<'_>, name: &str) -> Host<impl Line> {
    Host::new(emulator.line(emulator.find(name).unwrap()), Duration::from_secs(1))
}

pub fn differences(emulator: &mut Emulator<'_>, name: &str, table: &Table) -> Vec<String> {
    emulator.settle().unwrap();
    let checked = check(&mut host(emulator, name), table, &Silent).unwrap();
    checked.differences.iter().map(ToString::to_string).collect()
}

pub fn all_pairs(network: &Network) -> Vec<(NodeId, NodeId)> {
    network.nodes().flat_map(|from| network.nodes().map(move |to| (from, to))).collect()
}

/// Asserts that each path follows cables from its source to its destination at the least cost.
#[track_caller]
pub fn assert_shortest<'a>(
    network: &Network,
    paths: impl Iterator<Item = ((NodeId, NodeId), &'a [NodeId])>,
) {
    let oracle = Oracle::new(network);
    let mut searches: Vec<_> = network.nodes().map(|_| None).collect();
    for ((from, to), path) in paths {
        assert_eq!((path.first(), path.last()), (Some(&from), Some(&to)));
        let cheapest = |hop: &[NodeId]| {
            let cables = network.ports(hop[0]).filter(|port| port.peer.node == hop[1]);
            cables.map(|port| u64::from(port.cost)).min()
        };
        let search = searches[to].get_or_insert_with(|| oracle.paths_to(to));
        assert_eq!(
            path.windows(2).map(cheapest).sum::<Option<u64>>(),
            search.distance(from),
            "{path:?}"
        );
    }
}

#[track_caller]
pub fn assert_arrive_on_shortest_paths(
    network: &Network,
    pairs: &[(NodeId, NodeId)],
    journeys: &[Journey],
) {
    assert_eq!(journeys.iter().filter(|journey| journey.delivered).count(), pairs.len());
    assert_shortest(
        network,
        pairs.iter().copied().zip(journeys.iter().map(|journey| &journey.path[..])),
    );
}

/// A folder with `house.csv`, its table `house`, and a key `key`.
pub fn house() -> Sandbox {
    let sandbox = Sandbox::default();
    sandbox.write("house.csv", HOUSE);
    sandbox.ok(&["encode", "house.csv", "-o", "house"]);
    sandbox.ok(&["keygen", "-o", "key"]);
    sandbox
}
