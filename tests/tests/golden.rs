//! Bytes of format version 1, which every later version must read. The files never change.

use std::path::PathBuf;

use hoplabel::decoder::{Address, Label, Route};
use hoplabel::{Scheme, Table, read};
use hoplabel_router::wire::{
    Abilities, Answer, Cable, Cause, Descriptor, Detour, Fault, Frame, Greeting, Held, Identity,
    Key, Kind, LinkState, Notice, Order, Peer, PortReport, Question, Record, Refusal, Serial,
    Status, Step, TableId, Trace, Waypoint, slot,
};
use hoplabel_tests::cli::Sandbox;
use hoplabel_tests::oracle::Oracle;

const TABLE: TableId = TableId([0xA1, 0xA2, 0xA3, 0xA4]);
const IDENTITY: Identity = Identity { table: TABLE, node: 300 };
const SERIAL: Serial = Serial(*b"serial-12345");
const KEY: Key = Key(*b"a key of thirty-two bytes, or so");

fn golden(name: &str) -> PathBuf {
    xtask::root().join("tests/golden/v1").join(name)
}

/// The bytes on the line of `wire.tsv` that has this name.
fn wire(name: &str) -> Vec<u8> {
    let text = std::fs::read_to_string(golden("wire.tsv")).unwrap();
    let line = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('\t'));
    hex::decode(line.unwrap()).unwrap()
}

fn encoded(value: &impl serde::Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).unwrap()
}

#[test]
fn labels_of_every_scheme_match_graph_search_on_their_cable_lists() {
    let tables = [
        ("median", Scheme::Median, None),
        ("median-imprints", Scheme::Median, None),
        ("product-axes", Scheme::Product, None),
        ("product-trees", Scheme::Product, None),
        ("product-triangles", Scheme::Product, None),
        ("curved", Scheme::Curved, None),
        ("separator", Scheme::Separator, None),
        ("separator-costs", Scheme::Separator, Some("cost")),
        ("separator-hub", Scheme::Separator, None),
        ("voronoi", Scheme::Voronoi, None),
        ("voronoi-holes", Scheme::Voronoi, None),
        ("table", Scheme::Table, Some("cost")),
        ("interval", Scheme::Interval, None),
        ("interval-costs", Scheme::Interval, Some("cost")),
    ];
    for (name, scheme, cost) in tables {
        let mut options = read::Options::default();
        options.cost = cost.map(str::to_owned);
        let cables = read::Source::open(&golden(&format!("{name}.csv"))).unwrap();
        let network = cables.topology(&options).unwrap().network;
        let table = Table::open(golden(&format!("{name}.hop"))).unwrap();
        assert_eq!((table.scheme(), table.network().difference(&network)), (scheme, None));

        let oracle = Oracle::new(&network);
        for to in network.nodes() {
            let (paths, address) = (oracle.paths_to(to), table.address(to).as_bytes());
            for from in network.nodes() {
                let label = Label::new(table.label_bytes(from)).unwrap();
                let route = label.route(Address::new(address)).unwrap();
                assert_eq!(route.distance().map(u64::from), paths.distance(from), "{name}");
                if let Route::Via { port, .. } = route {
                    assert!(paths.ports(from).any(|right| right == port), "{name}");
                }
            }
        }
    }
}

#[test]
fn a_table_file_opens_with_all_that_it_held() {
    let table = Table::open(golden("details.hop")).unwrap();
    let network = table.network();
    let hall = network.find("Große Halle").unwrap();
    assert_eq!(network.name(hall), "hall");
    assert_eq!(network.position(hall).map(|at| (at.x, at.y)), Some((1.5, -2.0)));

    let (sandbox, path) = (Sandbox::default(), golden("details.hop"));
    let path = path.to_str().unwrap();
    let stored = std::fs::read_to_string(golden("details.labels.tsv")).unwrap();
    assert_eq!(sandbox.ok(&["labels", path]), stored);
    assert!(sandbox.ok(&["ports", path]).contains("\nhall\t2\tuart2\tlab\t1\teth1"));
    let info = sandbox.json(&["info", path, "--json"]);
    let keys = ["nodes", "links", "components", "cost_scale", "format_version"];
    assert_eq!(keys.map(|key| info[key].to_string()), ["4", "2", "2", "100", "1"]);
    assert_eq!(sandbox.json(&["query", path, "hall", "shed", "--json"])["distance"], 3.75);
}

#[test]
fn a_slot_gives_its_key_and_record() {
    let bytes = wire("slot");
    assert_eq!(slot::read_key(&bytes).unwrap().0, KEY.0);
    assert_eq!(bytes[slot::MARK_OFFSET..slot::RECORD_OFFSET], slot::MARK);
    let record = Record::decode(&bytes[slot::RECORD_OFFSET..]).unwrap();
    assert_eq!((record.generation, record.identity, record.name), (7, IDENTITY, "Küche"));
    assert_eq!((record.hop_limit, record.longest_address), (1200, 4));
    let peer = Peer { role: "gateway", node: 2, address: &[1, 2, 3, 0] };
    assert_eq!(record.peers.collect::<Vec<_>>(), [peer]);
    let repair = Some(Waypoint { address: &[1, 2, 4, 0], port: 3 });
    let cables = [
        Cable { port: 0, neighbour: 299, neighbour_port: 1, repair },
        Cable { port: 400, neighbour: 2, neighbour_port: 0, repair: None },
    ];
    assert_eq!(record.cables.collect::<Vec<_>>(), cables);
    assert_eq!(record.label, [0x25, 4, 1, 2, 0, 0, 0, 0, 0, 0]);
}

#[test]
fn a_firmware_descriptor_is_read() {
    let bytes = wire("descriptor");
    let board = Descriptor::decode(&bytes).unwrap();
    assert_eq!((board.region_address, board.region_bytes), (0x0800_8000, 0x8000));
    assert_eq!((board.uf2_family, board.serial_address), (0x5775_5A57, 0x1FFF_7A10));
    assert_eq!((board.abilities, board.chip, board.qemu_machine), (abilities(), "chip", "machine"));
}

fn abilities() -> Abilities {
    Abilities { ports: 5, frame_bytes: 768, record_bytes: 3072, schemes: 0x3F, features: 7 }
}

/// Nodes in the field keep their firmware, so frames must be written alike too.
#[track_caller]
fn assert_frame(name: &str, frame: Frame<'_>) {
    let mut bytes = wire(name);
    assert_eq!(frame.encode(&mut [0; 512]).unwrap(), bytes, "{name}");
    let [0, inside @ .., 0] = &mut bytes[..] else { panic!("{name} lacks a zero") };
    assert_eq!(Frame::decode(inside), Ok(frame), "{name}");
}

#[test]
fn packets_are_read_and_written_alike() {
    let (destination, source) = (&[1, 2, 3, 0], &[1, 2, 4, 0]);
    let data = Frame {
        hop_limit: 200,
        table: TABLE,
        destination,
        source,
        ..Frame::local(Kind::Data, b"hi")
    };
    let waypoint = Some(Waypoint { address: &[1, 2, 5, 0], port: 3 });
    assert_frame("data", data);
    assert_frame("detour", Frame { detour: Some(Detour { distance: 9, waypoint }), ..data });
    assert_frame("echo", Frame { kind: Kind::Echo, ..data });
    assert_frame("echo reply", Frame { kind: Kind::EchoReply, ..data });
    let lost = Some(Cause::LinkDown);
    let payload = &encoded(&Trace { id: 77, skip: 1, passed: 3, lost, nodes: [5, 300].into() });
    assert_frame("trace", Frame { kind: Kind::Trace, payload, ..data });
    assert_frame("trace reply", Frame { kind: Kind::TraceReply, payload, ..data });
}

#[test]
fn messages_are_read_and_written_alike() {
    let (identity, state) = (Some(IDENTITY), LinkState::Up);
    let greeting = Greeting { serial: SERIAL, port: 2, identity, state, period_ms: 1000 };
    let report = PortReport { port: 4, state: LinkState::Unexpected, heard: Some(greeting) };
    assert_frame("greeting", Frame::local(Kind::Greeting, &encoded(&greeting)));
    assert_frame("notice started", Frame::local(Kind::Notice, &encoded(&Notice::Started)));
    assert_frame("notice port", Frame::local(Kind::Notice, &encoded(&Notice::Port(report))));

    let ask = |name: &str, question: Question<'_>| {
        let (destination, source, payload) = (&[1, 3], &[2, 0], encoded(&(77u32, question)));
        assert_frame(name, Frame { destination, source, ..Frame::local(Kind::Question, &payload) });
    };
    ask("ask status", Question::Status);
    ask("ask counters", Question::Counters);
    ask("ask ports", Question::Ports { skip: 5 });
    ask("ask peer", Question::Peer { index: 1 });
    let part = Step::Part { offset: 32, bytes: &[0xEE; 32] };
    let steps = [("begin", Step::Begin { length: 200 }), ("part", part), ("switch", Step::Switch)];
    for (name, step) in steps {
        let order = &encoded(&Order { generation: 8, checksum: 0xDEAD_BEEF, step });
        ask(name, Question::Update { order, signature: KEY.sign(SERIAL, identity, order) });
    }

    let answer = |name: &str, answer: Answer<'_>| {
        assert_frame(name, Frame::local(Kind::Answer, &encoded(&(77u32, answer))));
    };
    let record = Ok(Held { identity: IDENTITY, generation: 7, checksum: 0xDEAD_BEEF });
    let status =
        Status { serial: SERIAL, abilities: abilities(), has_key: true, record, name: "hall" };
    answer("status", Answer::Status(status));
    answer("ports", Answer::Ports([report].into()));
    answer("peer", Answer::Peer(Some(("gateway", 2))));
    answer("done", Answer::Update(Ok(())));
    answer("refused", Answer::Update(Err(Refusal::Unusable(Fault::Port))));

    let mut bytes = wire("counters");
    let [0, inside @ .., 0] = &mut bytes[..] else { panic!("a zero is missing") };
    let payload = Frame::decode(inside).unwrap().payload;
    let Ok((77u32, Answer::Counters(counters))) = postcard::from_bytes(payload) else { panic!() };
    assert_eq!([counters.sent, counters.forwarded, counters.delivered], [1, 2, 3]);
    assert_eq!([Cause::Garbled, Cause::Refused].map(|cause| counters.dropped(cause)), [4, 17]);
}
