//! Random networks, written in each format and read back.

use std::collections::BTreeMap;

use fastrand::Rng;
use hoplabel::Network;

use crate::{cables, file, workbooks};

/// Two nodes, their ports, and the cost in hundredths.
type Cable = ([String; 2], [u16; 2], u32);

/// With parallel cables and self-loops, and names made of what the formats use for themselves.
fn random_cables(rng: &mut Rng, pieces: &[&str]) -> Vec<Cable> {
    let mut name = |node| {
        let middle: String =
            (0..rng.usize(..4)).filter_map(|_| rng.choice(pieces).copied()).collect();
        format!("n{middle}{node}")
    };
    let names: Vec<_> = (0..6).map(&mut name).collect();
    let mut sockets: Vec<_> =
        names.iter().flat_map(|name| [0, 1, 7, 300].map(|port| (name, port))).collect();
    rng.shuffle(&mut sockets);
    sockets.truncate(2 * rng.usize(1..=12));
    let cable = |ends: &[(&String, u16)]| {
        ([ends[0].0.clone(), ends[1].0.clone()], [ends[0].1, ends[1].1], rng.u32(1..100_000))
    };
    sockets.chunks(2).map(cable).collect()
}

/// How a format writes a list of cables. `A`, `P`, `B`, `Q` and `C` in `cable` stand for the fields.
struct Writer {
    head: &'static str,
    cable: &'static str,
    between: &'static str,
    tail: &'static str,
    escape: fn(&str) -> String,
}

impl Writer {
    fn write(&self, cables: &[Cable]) -> String {
        let line = |(nodes, ports, cost): &Cable| -> String {
            let field = |c: char| match c {
                'A' | 'B' => (self.escape)(&nodes[usize::from(c == 'B')]),
                'P' | 'Q' => ports[usize::from(c == 'Q')].to_string(),
                'C' => format!("{}.{:02}", cost / 100, cost % 100),
                c => c.to_string(),
            };
            self.cable.chars().map(field).collect()
        };
        let lines: Vec<_> = cables.iter().map(line).collect();
        [self.head, &lines.join(self.between), self.tail].concat()
    }
}

fn in_csv(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn in_xml(name: &str) -> String {
    name.chars()
        .map(|c| if c.is_alphanumeric() { c.into() } else { format!("&#{};", u32::from(c)) })
        .collect()
}

fn in_json(name: &str) -> String {
    serde_json::to_string(name).unwrap()
}

const fn writer(parts: [&'static str; 4], escape: fn(&str) -> String) -> Writer {
    let [head, cable, between, tail] = parts;
    Writer { head, cable, between, tail, escape }
}

const WRITERS: [Writer; 8] = [
    writer(["from,from_port,to,to_port,cost\n", "A,P,B,Q,C", "\n", "\n"], in_csv),
    writer(["cost;port b;device b;port a;device a\r\n", "C;Q;B;P;A", "\r\n", ""], in_csv),
    writer(["src src_port dst dst_port cost\n", "A P  B\tQ C", "\n", "\n"], in_csv),
    writer(
        [
            "<graphml><key id='k' attr.name='cost'/><graph>",
            "<edge source='A' sourceport='P' target='B' targetport='Q'><data key='k'>C</data></edge>",
            "\n",
            "</graph></graphml>",
        ],
        in_xml,
    ),
    writer(
        [
            "graph [",
            "edge [ source \"A\" target \"B\" sourceport P targetport Q cost C ]",
            "\n",
            "]",
        ],
        in_xml,
    ),
    writer(["graph {", "\"A\":P -- \"B\":Q [cost=C]", ";", "}"], |name| name.replace('"', "\\\"")),
    writer(
        [
            "{\"links\": [",
            "{\"source\": A, \"target\": B, \"source_port\": P, \"target_port\": Q, \"cost\": C}",
            ",",
            "]}",
        ],
        in_json,
    ),
    writer(
        [
            "topology:\n  links:\n",
            "  - {endpoints: [{node: A, interface: P}, {node: B, interface: Q}], vars: {cost: C}}",
            "\n",
            "\n",
        ],
        in_json,
    ),
];

const PIECES: [&str; 22] = [
    " ", ",", ";", "\t", "\n", "\"", "'", "#", "//", "/*", "--", "&", "<", "[", "]", "{", "}", ":",
    "é", "語", "🙂", "NaN",
];

fn sorted(mut cables: Vec<Cable>) -> Vec<Cable> {
    for (nodes, ports, _) in &mut cables {
        if (&nodes[1], ports[1]) < (&nodes[0], ports[0]) {
            nodes.reverse();
            ports.reverse();
        }
    }
    cables.sort();
    cables
}

fn cables_of(network: &Network) -> Vec<Cable> {
    let to_hundredths =
        10u32.pow(2 - u32::from(network.cost_scale().unwrap().exponent().cast_unsigned()));
    let cables = network.cables().iter().map(|cable| {
        let nodes = cable.ends.map(|end| network.name(end.node).to_owned());
        (nodes, cable.ends.map(|end| end.port), cable.cost * to_hundredths)
    });
    sorted(cables.collect())
}

#[test]
fn every_format_gives_back_what_was_written() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..300 {
        let cables = random_cables(&mut rng, &PIECES);
        let mut listed = cables.clone();
        for ([a, b], [p, q], cost) in cables.iter().filter(|_| rng.bool()).cloned() {
            listed.push(([b, a], [q, p], cost));
        }
        rng.shuffle(&mut listed);
        for writer in &WRITERS {
            let file = file(writer.write(&listed)).cost("cost");
            assert_eq!(cables_of(&file.read().network), sorted(cables.clone()), "{}", file.text());
        }
    }
}

#[test]
fn a_bare_list_is_its_set_of_pairs_in_any_order() {
    let names =
        ["a", "b", "u", "v", "1", "2", "node1", "node2", "start", "end", "c", "p", "graph", "type"];
    let mut rng = Rng::with_seed(5);
    for _ in 0..2000 {
        // A path, so that no row stands apart as a header would.
        let mut nodes = names;
        rng.shuffle(&mut nodes);
        let path = &nodes[..rng.usize(3..6)];
        let mut rows: Vec<_> =
            path.windows(2).cycle().take(8).map(|it| (it[0], it[1], rng.u32(1..9))).collect();
        rng.shuffle(&mut rows);

        let mut cheapest = BTreeMap::new();
        for &(a, b, cost) in &rows {
            let least = cheapest.entry((a.min(b), a.max(b))).or_insert(cost);
            *least = cost.min(*least);
        }
        let expected: Vec<_> =
            cheapest.iter().map(|((a, b), cost)| format!("{a}-{b}={cost}")).collect();
        let mark = rng.choice([" ", ",", ";", "\t"]).unwrap();
        let text: String =
            rows.iter().map(|(a, b, cost)| format!("{a}{mark}{b}{mark}{cost}\n")).collect();
        file(text).cost("3").gives(&expected.join(" "));
    }
}

#[test]
fn the_order_of_lines_changes_nothing() {
    let ports = ["", "", "", "", "0", "1", "eth1", "swp1", "up"];
    let mut rng = Rng::with_seed(6);
    let mut read = 0;
    for _ in 0..3000 {
        let mut end = || format!("{},{}", rng.char('a'..='c'), rng.choice(ports).unwrap());
        let ends = [(); 4].map(|()| format!("{},{}", end(), end()));
        let mut rows = ends.map(|ends| format!("{ends},{}\n", 1 + rng.u8(..8) / 7));
        let outcomes = [(); 3].map(|()| {
            rng.shuffle(&mut rows);
            let file =
                file(format!("from,from_port,to,to_port,cost\n{}", rows.concat())).cost("cost");
            file.try_read().ok().map(|topology| cables(&topology.network))
        });
        assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "{rows:?} {outcomes:?}");
        read += usize::from(outcomes[0].is_some());
    }
    assert!(read > 1000, "only {read} files were read");
}

#[test]
fn a_file_with_brackets_is_refused_wherever_it_is_cut_off() {
    let cables = random_cables(&mut Rng::with_seed(7), &["x"]);
    for writer in &WRITERS[3..7] {
        let text = writer.write(&cables);
        for length in writer.head.len()..text.len() {
            assert!(file(&text[..length]).try_read().is_err(), "{}", &text[..length]);
        }
    }
}

#[test]
fn damage_gives_a_network_or_an_error_within_the_file() {
    let mut rng = Rng::with_seed(8);
    let others = [
        b"c x\np sp 3 2\na 1 2 5\na 2 3 1\n".to_vec(),
        b"type octile\nheight 2\nwidth 2\nmap\n..\n.@\n".to_vec(),
        b"(0, 1) b {'cost': 2, 'x': [1]}\n# c\nb c {'cost': 1e2}\n".to_vec(),
        b"digraph { subgraph s { a:n:c } -> { b \"c\" + \"d\" } [cost=<1>] /* x */ }".to_vec(),
        workbooks::workbook(&[("S", &workbooks::rows("from,to,cost\na,b,1"))]),
    ];
    let mut outcomes = [0; 2];
    for _ in 0..30_000 {
        let mut bytes = match rng.usize(..WRITERS.len() + others.len()) {
            index if index < others.len() => others[index].clone(),
            index => WRITERS[index - others.len()].write(&random_cables(&mut rng, &PIECES)).into(),
        };
        for _ in 0..rng.usize(1..4) {
            let start = rng.usize(..=bytes.len());
            let end = bytes.len().min(start + rng.usize(..4));
            let byte = [rng.u8(..)];
            let patch = [&byte[..], &[], rng.choice(PIECES).unwrap().as_bytes()];
            bytes.splice(start..end, patch[rng.usize(..3)].iter().copied());
        }
        let lines = 2 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count();
        let outcome = file(&bytes).cost("cost").try_read();
        let line = outcome.as_ref().err().and_then(|error| error.line()).unwrap_or(1);
        assert!(bytes.starts_with(b"PK") || (1..=lines).contains(&(line as usize)), "{outcome:?}");
        outcomes[usize::from(outcome.is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 1000), "{outcomes:?}");
}
