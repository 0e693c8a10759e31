//! Targets for the readers of users' files. An input is one byte of options and then the file.

use std::collections::HashSet;

use hoplabel::read::{Format, Options, Source, TwoCosts};

pub const CABLE_LISTS: &[&str] = &[
    "from,from_port,to,to_port,cost\nhall,0,kitchen,2,10\nkitchen,uart1,lab,eth0,2.5\n",
    "sep=;\r\n# cables\r\nSource;Target;Cost\r\n\"a;1\";b;1,5\r\n;;\r\nb;c;2e1\r\n",
    "a b 1.5\nb c 2 # short\nc a 1\n",
    "a b {'cost': 3}\nb c {'cost': 1.5, 'name': 'x y'}\n",
    "StartDevice\tStartPort\tEndDevice\tEndPort\na\tEthernet0\tb\tEthernet4\n",
    "From,,To,\nName,Jack,Name,Jack,Status\na,J1,b,J2,planned\n\",J2,N/C,\nTotal,2\n",
    "node,port 1,port 2\na,b:2,-\nb,\"c, d\",a.lab.example\n",
    "a:1 -> b:2\nb:1 - c:1 - d\n",
    "a: b c\nb: a\n",
    "links:\n  - {a: x, b: y, cost: 2 m}\n  - [x/1, z/2]\n  - y -> z\n",
    "node,weight\n0_0,1.5\n1_1,20\n",
];
pub const DIMACS: &[&str] = &["c roads\np sp 3 4\na 1 2 5\na 2 1 5\na 2 3 7\na 3 2 7\n"];
pub const DOT: &[&str] = &[
    "strict graph g { // one\n a:swp1:n -- \"b\" + \"c\":2 [cost=2]; /* two */ subgraph s { c d } -- e -- f }",
    "# three\ndigraph { edge [cost=1.5]; a [label=<<b>A</b>>, pos=\"1,2!\"]; a -> {b c}; k = v }",
];
pub const GML: &[&str] = &[
    "Creator \"x\" graph [ node [ id 1 label \"A&quot;\" graphics [ x 1.5 y -2 ] ] node [ id 2 ] edge [ source 1 target 2 cost 3 ] ]",
];
pub const GRAPHML: &[&str] = &[
    r#"<?xml version="1.0"?><graphml><key id="c" for="edge" attr.name="cost"><default>1</default></key><graph><node id="a&amp;"><port name="p1"/></node><node id="b"/><edge source="a&amp;" sourceport="p1" target="b"><data key="c">2.5</data></edge></graph></graphml>"#,
];
pub const JSON: &[&str] = &[
    r#"{"nodes":[{"id":1,"name":"\u00e4","x":1,"y":2},{"id":"b"}],"links":[{"source":"1","target":"b","cost":1.5}]}"#,
    r#"{"type":"NetworkGraph","nodes":[{"id":"a","local_addresses":["c"]}],"edges":[{"source":"c","target":{"id":"d"},"cost":2}]}"#,
];
pub const CONTAINERLAB: &[&str] = &[
    "name: x\ntopology:\n  nodes:\n    a: &n {kind: linux}\n    b: *n\n  links:\n    - endpoints: [a:e1-1, \"b:eth1\"]\n    - type: veth\n      endpoints:\n        - {node: a, interface: e1-2}\n        - node: b\n          interface: eth2\n",
];
pub const MAP: &[&str] = &["type octile\nheight 2\nwidth 3\nmap\n.G@\nS.T\n"];

pub fn with_options(files: &[&str]) -> Vec<Vec<u8>> {
    files
        .iter()
        .flat_map(|file| [0, 1].map(|options| [&[options], file.as_bytes()].concat()))
        .collect()
}

/// Without a format, the content decides, and the bytes are also read as weights and as a port map.
pub fn topology(format: Option<Format>, bytes: &[u8]) {
    let Some((&flags, file)) = bytes.split_first() else { return };
    // A few bytes of DIMACS can declare millions of nodes, which is no fault but takes a minute.
    let has_long_number =
        || file.split(|byte| !byte.is_ascii_digit()).any(|run| (7..=8).contains(&run.len()));
    if format == Some(Format::Dimacs) && has_long_number() {
        return;
    }
    let mut options = Options::default();
    options.format = format;
    options.cost = [None, Some("cost"), Some("3"), None][usize::from(flags % 4)].map(str::to_owned);
    options.skip_incomplete = flags & 4 != 0;
    options.ignore_ports = flags & 8 != 0;
    options.refuse_doubts = flags & 32 != 0;
    options.two_costs =
        <TwoCosts as clap::ValueEnum>::value_variants().get(usize::from(flags >> 6)).copied();
    let source = || Source::from_reader("input", file).expect("the input is small");

    if format.is_none() && flags & 16 != 0 {
        let network = hoplabel::generate::network("grid", "2x2", 0).expect("the size is valid");
        _ = (source().weights(&network, &options), source().port_numbers(&options));
    }
    match source().topology(&options) {
        Ok(topology) => {
            let cables = topology.network.cables();
            let ends: HashSet<_> = cables.iter().flat_map(|cable| cable.ends).collect();
            assert_eq!(ends.len(), 2 * cables.len(), "a port holds one cable");
        }
        Err(error) => assert!(error.to_string().starts_with("input"), "an error names the file"),
    }
}
