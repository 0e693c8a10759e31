//! Lists as people type them. Each is read as it is meant or refused by name, and never misread.

use crate::workbooks::{rows, workbook};
use crate::{File, file};

const CHAIN: &str = "a-b b-c";
const PORTS: &str = "a:3-b:1 b:4-c:2";
const HEADER: &str = "from,from_port,to,to_port";

/// As `encode` reads it.
fn strict(text: impl AsRef<[u8]>) -> File {
    file(text).with(|options| options.refuse_doubts = true)
}

fn literal(text: impl AsRef<[u8]>) -> File {
    strict(text).with(|options| options.literal = true)
}

/// The cables with the numbers of their ports, whatever those are called.
#[track_caller]
fn assert_numbers(file: &File, expected: &str) {
    let network = file.read().network;
    let found = crate::describe(&network, |end| format!("{}:{}", network.name(end.node), end.port));
    assert_eq!(found, expected, "{}", file.text());
}

#[test]
fn a_port_inside_an_end() {
    let styles = [
        "N:P",
        "N-pP",
        "N/ethP",
        "N.P",
        "N port P",
        "N[P]",
        "N (uartP)",
        "N_JP",
        "N#P",
        "N/Gi0/P",
        "N Gi1/0/P",
        "N ge-0/0/P",
    ];
    for style in styles {
        let [a, b, c, d] = [("a", "3"), ("b", "1"), ("b", "4"), ("c", "2")]
            .map(|(node, port)| style.replace('N', node).replace('P', port));
        let files = [
            format!("from,to\n{a},{b}\n{c},{d}\n").into_bytes(),
            format!("{a} -> {b}\n{c} -> {d}\n").into_bytes(),
            format!(r#"[["{a}","{b}"],["{c}","{d}"]]"#).into_bytes(),
            format!("links:\n  - ['{a}', '{b}']\n  - ['{c}', '{d}']\n").into_bytes(),
            workbook(&[("S", &rows(&format!("from,to\n{a},{b}\n{c},{d}")))]),
        ];
        for bytes in files {
            assert_numbers(&strict(bytes).warns("--literal"), PORTS);
        }
    }
    assert_numbers(&strict(r#"[[["a",3],["b",1]],[["b",4],["c",2]]]"#), PORTS);
    for word in ["port ", "eth"] {
        let rows = format!("a,3,b {word}1\nb,1,a {word}3\nb,4,c {word}2\nc,2,b {word}4\n");
        strict(format!("node,port,neighbour\n{rows}")).gives_ports(PORTS);
    }
    strict("A,B\na:3,b:1\nb:4,c:2\n").gives_ports(PORTS);
    assert_numbers(&strict("a-p1 -> b-p1\nb-p4 -> c-p2\n"), "a:1-b:1 b:4-c:2");
    strict("node,port,neighbour\na,3,b:1\nb,4,c:1\n").gives_ports("a:3-b:1 b:4-c:1");
    assert_eq!(strict("a:3 b:1\nb:4 c:2\nc:3 a:1\n").read().warnings.len(), 1);
    assert_numbers(&strict("from,to\nsw:1,pc\nsw:2,nas\n"), "nas:0-sw:2 pc:0-sw:1");
    assert_numbers(
        &strict("from,to\nr1/a/3,r1/b/1\nr1/b/4,r1/c/2\n"),
        "r1/a:3-r1/b:1 r1/b:4-r1/c:2",
    );
    strict("from,to\na:3,b:1\na:3,c:2\nb:4,c:5\nc:6,d:1\n").refused(3, "used for two cables");
    strict("from,to\na-3,b-1\nb-4,c-2\n")
        .refused(2, "--port-separator")
        .with(|options| options.port_separator = Some('-'))
        .gives_ports(PORTS);
}

#[test]
fn nodes_that_really_have_such_names_stay() {
    strict("a:1,a:2\na:2,b:1\n").gives("a:1-a:2 a:2-b:1").quietly();
    strict("fe80::1 fe80::2\nfe80::2 fe80::3\n").gives("fe80::1-fe80::2 fe80::2-fe80::3").quietly();
    strict("from,to\nhub,hub:1\nhub,hub:2\n").gives("hub-hub:1 hub-hub:2").quietly();
    strict("from,to\nShell,BP\nTotal,Shell\n").gives("BP-Shell Shell-Total").quietly();
    strict("from,to\nTotal,4\n4,5\n5,6\n").gives("4-5 4-Total 5-6").quietly();
    strict("from,to\nVA,NC\nNC,SC\n").gives("NC-SC NC-VA").quietly();
    strict(format!("{HEADER}\na,1,spare,1\nb,1,spare,2\n")).gives("a-spare b-spare").quietly();
    strict("from,to\n\"Paris, TX\",Paris\nParis,\"Rome, GA\"\n")
        .gives("Paris-Paris, TX Paris-Rome, GA");
    strict("from,to\npump,pump.motor\npump,pump.valve\n")
        .gives("pump-pump.motor pump-pump.valve")
        .quietly();
    strict("from,to\na,b\nb,c\nc,a b\n").gives("a-b a b-c b-c").quietly();
    strict("1 2 3\n2 3 1\n3 1 2\n").gives("1-2 1-3 2-3").quietly();
    strict("0 1 2\n1 2 3\n2 0 1\n").gives("0-1 0-2 1-2").quietly();
    strict("a b\nb c\nc d\n#\na c\n").gives("a-b a-c b-c c-d").quietly();
    literal("from,to\na:3,b:1\nb:4,N/C\nTotal,2\n").gives("2-Total N/C-b:4 a:3-b:1").quietly();
}

#[test]
fn a_placeholder_is_no_cable() {
    for word in [
        "N/C",
        "n.c.",
        "-",
        "—",
        "spare",
        "Unused",
        "TBD",
        "not connected",
        "(none)",
        "spare 1",
        "NC",
        "frei",
        "not in use",
        "No link",
        "nicht angeschlossen",
        "non collegato",
        "DNC",
    ] {
        strict(format!(
            "{HEADER},cost\na,3,b,1,2\na,1,{word},,\nb,4,c,2,5\nc,9,{word},-,\nd,1,{word},,\n"
        ))
        .cost("cost")
        .gives_ports("a:3-b:1=2 b:4-c:2=5")
        .warns("3 ports without a cable");
    }
    strict("from,to\na,b\nb,c\na,spare\nc,spare\n").gives(CHAIN);
    strict(r#"[{"from":"a","to":"b"},{"from":"b","to":"c"},{"from":"c","to":"N/C"}]"#).gives(CHAIN);
    let as_no_cable = |name: &'static str| {
        move |it: &mut hoplabel::read::Options| it.no_cable = vec![name.into()]
    };
    strict(format!("{HEADER}\na,3,b,1\nb,4,c,2\na,1,zapas,\nc,9,zapas,\n"))
        .warns("all are at \"zapas\"; if that stands for no cable, pass --no-cable")
        .with(as_no_cable("zapas"))
        .gives_ports(PORTS);
    strict("from,to\na,b\nb,c\na,open\nc,open\n")
        .refused(4, "--no-cable")
        .with(as_no_cable("open"))
        .gives(CHAIN);
    strict("graph { a -- b -- c; a -- \"N/C\"; c -- \"N/C\" }")
        .refused(1, "placeholder")
        .with(as_no_cable("N/C"))
        .gives(CHAIN);
}

#[test]
fn two_dots_are_a_node_unless_the_list_shows_a_free_port() {
    strict("from,to\na,..\n..,b\n").gives("..-a ..-b").quietly();
    strict("from,to\na,b\nb,c\na,..\nc,..\n").refused(4, "--no-cable");
    strict("from,to\na,b\nb,c\na,...\nc,...\n").gives(CHAIN);
    strict(format!("{HEADER}\na,3,b,1\nb,4,c,2\na,1,..,\nc,9,..,\n")).gives_ports(PORTS);
}

#[test]
fn ports_under_other_headings_go_to_their_own_ends() {
    let headers = [
        "From,From Connector,To,To Connector",
        "Source,Channel,Target,Channel",
        "Board A,Jack A,Board B,Jack B",
        "MCU A,UART A,MCU B,UART B",
        "Kiste A,Port A,Kiste B,Port B",
        "De,Port de départ,Vers,Port d'arrivée",
        "De;Port;Vers;Port",
        "Von Gerät,Von Buchse,Nach Gerät,Nach Buchse",
        "Origen,Puerto origen,Destino,Puerto destino",
        "Device,Port,Device.1,Port.1",
        "Device,Local Intf,Neighbor,Port ID",
        "from,port,to,port2",
        "From,,To,\nName,Port,Name,Port",
        "A end,A end,B end,B end\nDevice,Jack,Device,Jack",
    ];
    for header in headers {
        let mark = if header.contains(';') { ";" } else { "," };
        strict(format!("{header}\n{}", "a,3,b,1\nb,4,c,2\n".replace(',', mark))).gives_ports(PORTS);
    }
    strict("Cable,Side A,,,Side B,,\n,Rack,Device,Port,Rack,Device,Port\nW1,r,a,3,s,b,1\nW2,s,b,4,s,c,2\n")
        .gives_ports(PORTS);
    strict("From,,To,\nPort,Name,Port,Name\n3,a,1,b\n4,b,2,c\n").gives_ports(PORTS);
    strict("From,,To,\nKiste,Port,Kiste,Port\na,3,b,1\nb,4,c,2\n").gives_ports(PORTS);
    strict("Side A,,Side B,\nKiste,Port,Kiste,Port\na,3,b,1\n").refused(2, "--from-column");
    strict("Device,,Port,\nFrom,To,From,To\na,b,3,1\nb,c,4,2\n").gives_ports(PORTS);
    strict("Source,Rack,Port,Destination,Rack,Port\na,r1,3,b,r2,1\nb,r2,4,c,r2,2\n")
        .gives_ports(PORTS);
    strict("Destination,Room,Port,Source,Room,Port\nb,x,1,a,y,3\nc,x,2,b,x,4\n").gives_ports(PORTS);
    strict("graph { a -- b [taillabel=3, headlabel=1]; b -- c [headlabel=2, taillabel=4] }")
        .gives_ports(PORTS);
}

#[test]
fn a_first_cable_is_no_second_row_of_the_header() {
    strict("Node,Port,Node,Port\na,3,b,1\nb,4,c,2\n").gives_ports(PORTS);
    strict("Device,Rack,Port,Device,Rack,Port\na,r,3,b,s,1\nb,s,4,c,t,2\n").gives_ports(PORTS);
    strict("Device,Port,Port,Device\na,3,1,b\nb,4,2,c\n").gives_ports(PORTS);
    strict("Device,Device,Length\na,b,2\nb,c,3\n").gives(CHAIN);
    strict("Device,Device,Colour\na,b,red\nb,c,blue\n").gives(CHAIN);
    strict("Device,Device,Port,Port\nA,B,A,B\na,b,3,1\nb,c,4,2\n").gives_ports(PORTS);
}

#[test]
fn ports_in_json_and_yaml() {
    let links = |shape: &str| {
        let link = |words: [&str; 4]| {
            ["A", "P", "B", "Q"]
                .into_iter()
                .zip(words)
                .fold(shape.to_owned(), |text, (mark, word)| text.replace(mark, word))
        };
        [link(["a", "3", "b", "1"]), link(["b", "4", "c", "2"])]
    };
    let shapes = [
        r#"{"source":{"id":"A","port":P},"target":{"id":"B","port":Q}}"#,
        r#"{"a":{"device":"A","interface":"P"},"b":{"device":"B","interface":"Q"}}"#,
        r#"{"endpoints":["A:P","B:Q"]}"#,
        r#"{"device_a":"A","port_a":P,"device_b":"B","port_b":Q}"#,
        r#"{"from":"A","from_connector":P,"to":"B","to_connector":Q}"#,
        r#"{"nodes":[{"node_id":"A","adapter_number":0,"port_number":P},{"node_id":"B","adapter_number":0,"port_number":Q}]}"#,
        r#"{"nodes":[{"node_id":"A","adapter_number":P,"port_number":0},{"node_id":"B","adapter_number":Q,"port_number":0}]}"#,
    ];
    for shape in shapes {
        strict(format!(r#"{{"topology":{{"links":[{}]}}}}"#, links(shape).join(",")))
            .gives_ports(PORTS);
        strict(format!("cables:\n  - {}\n", links(shape).join("\n  - "))).gives_ports(PORTS);
    }
    strict(links("- from: A\n  from_port: P\n  to: B\n  to_port: Q\n").concat()).gives_ports(PORTS);
    strict("links:\n  - a -> b\n  - b -> c\n").gives(CHAIN);
    strict("- from: a\n  to: b\n\n- from: c\n").refused(4, "only one end");
    strict(r#"[["a",3,"b",1],["b",4,"c",2]]"#).refused(1, "[node, port, node, port]");
}

#[test]
fn unread_ports_stop_encode_and_name_each_reading() {
    let files = [
        "from,to,Dose,Loch\na,b,J3,J1\nb,c,J4,J2\n",
        "from,From hole,to,To hole\na,red,b,red\nb,blue,c,red\n",
        "graph { a -- b [label=\"eth3 - eth1\"]; b -- c }",
        "from,to,ports\na,b,3-1\nb,c,4-2\n",
        "from,to,run\na,b,J3-J1\nb,c,J4-J2\n",
        "from,exit,to,entry\na,north,b,south\nb,north,c,south\n",
        r#"[{"from":"a","to":"b","from_hole":"J3"},{"from":"b","to":"c","from_hole":"J4"}]"#,
        r#"[{"source":"a","target":"b","port_a":3},{"source":"b","target":"c","port_a":4}]"#,
        "graph [ edge [ source \"a\" target \"b\" port 3 ] edge [ source \"b\" target \"c\" port 4 ] ]",
    ];
    for text in files {
        strict(text)
            .refused(1, "--from-port-column")
            .refused(1, "--ignore-ports")
            .with(|options| options.ignore_ports = true)
            .gives_ports("a:0-b:0 b:1-c:0");
    }
    strict("from,to,run\np1,p2,p1-p2\np2,p3,p2-p3\n").gives("p1-p2 p2-p3").quietly();
    strict("from,to,port speed,length\na,b,1,2\nb,c,3,4\n").gives(CHAIN).quietly();
}

#[test]
fn a_column_for_each_port() {
    for header in [
        "node,port 1,port 2,port 3,port 4",
        "Board,1,2,3,4",
        "Name,P1,P2,P3,P4",
        ",uart1,uart2,uart3,uart4",
    ] {
        assert_numbers(&strict(format!("{header}\na,,N/C,b\nb,a,-,,c\nc,,b\n")), PORTS);
    }
    assert_numbers(
        &strict("node,port 1,port 2,port 3,port 4\na,,,b:1\nb,a:3,,,c:2\nc,,b:4\n"),
        PORTS,
    );
    assert_numbers(&strict("node,P1,P2,P3,P4\na,,,b:1\nb,a:3,,,c:2\nc,,b:4\n"), PORTS);
    assert_numbers(&strict("Plan\nnode,P1,P2\na,b,\nb,,a\n").warns("above the header"), "a:1-b:2");
    strict("node,P1,P2\n1,2,\n2,1,3\n3,2,\nTotal,3,1\n").gives("1-2 2-3").warns("1 total");
    strict("node,P1,P2\n1,2,\n2,1,Total\nTotal,2,\n").gives("1-2 2-Total");
    strict("tile,north,east,south,west\na,,b\nb,,,,a\n").gives_ports("a:0(east)-b:0(west)");
}

#[test]
fn several_neighbours_in_a_cell() {
    for cell in ["\"a, c\"", "a; c", "\"a\nc\"", "a & c", "a and c", "a / c"] {
        strict(format!("from,to\nb,{cell}\nc,d\n")).gives("a-b b-c c-d");
    }
    strict("node,neighbours\nb,\"a, c\"\n").gives(CHAIN);
    strict("from,to\nb,a c\na,c\n").gives("a-b a-c b-c");
    strict(format!("{HEADER}\nb,1,\"a, c\",1\nc,2,a,2\n")).refused(2, "one cable in each row");
    strict("from,to\nb,\"a, c, d\"\n")
        .refused(2, "--list-separator")
        .with(|options| options.list_separator = Some(','))
        .gives("a-b b-c b-d");
}

#[test]
fn a_node_that_is_left_to_the_row_above() {
    const STAR: &str = "a:1-b:1 a:2-c:1 a:3-d:1";
    for mark in ["\"\"\"\"", "\"", "''", "〃", "ditto", "-\"-", ""] {
        strict(format!("{HEADER}\na,1,b,1\n{mark},2,c,1\n{mark},3,d,1\n")).gives_ports(STAR);
    }
    strict(format!("{HEADER}\na,,,\n,1,b,1\n,2,c,1\n,3,d,1\n")).gives_ports(STAR);
    strict("from,to\na,b\n,c\n")
        .refused(3, "--fill-down")
        .with(|it| it.fill_down = true)
        .gives("a-b a-c");
    strict(format!("{HEADER}\na,1,b,1\na,2,c,1\n,3,d,1\n")).refused(4, "only one end");
    strict(format!("{HEADER}\n1,1,2,1\n,2,3,1\n3,2,4,1\n")).gives("1-2 1-3 3-4");
    strict("from,to\n'',b\n").refused(2, "ditto");

    let merged = "</sheetData><mergeCells><mergeCell ref='A2:A3'/></mergeCells><sheetData>";
    strict(workbook(&[("S", &(rows("from,to\na,b\n,c\nc,d\nc,e") + merged))]))
        .gives("a-b a-c c-d c-e");
}

#[test]
fn dashes_arrows_and_colons() {
    let files = [
        "a - b\nb - c\n",
        "a->b\nb <-> c\n",
        "a → b → c\n",
        "My plan\n- a -- b;\n- b => c;\n",
        "a-b\nb-c\n",
        "1. a - b (blue)\n\nFloor 2\nW2: b - c 3m\n",
        "Cellar:\na – b\nb – c\n",
        "a: b\nb: a c\nc: b\n",
        "b: [a, c]\n",
        "b -> a, c\na -> b\n",
    ];
    for text in files {
        strict(text).gives(CHAIN);
    }
    strict("1 - 2\n2 - 3\n").gives("1-2 2-3");
    strict("hall - room 1\nhall - room 2\n").gives("hall-room 1 hall-room 2");
    strict("a - b 5\nb - c 3\n").gives(CHAIN).cost("3").gives("a-b=5 b-c=3");
    strict("a - x,b - y\nb - y,c - z\n").gives("a - x-b - y b - y-c - z");
}

#[test]
fn rows_that_are_no_live_cables() {
    let with = |heading: &str, [live, dead]: [&str; 2]| {
        strict(format!("from,to,{heading}\na,b,{live}\nb,c,{live}\nc,pdu,{dead}\n"))
    };
    with("Status", ["Connected", "Planned"]).gives(CHAIN).warns("status is planned");
    with("state", ["", "decommissioning"]).gives(CHAIN);
    with("Notes", ["no", "REMOVED"]).gives(CHAIN);
    strict(format!("{HEADER}\na,3,b,1\nb,4,c,2\nc,PSU1,pdu,1\n")).gives_ports(PORTS);
    with("Active", ["yes", "no"]).gives(CHAIN);
    with("Cable type", ["cat6", "Power"]).gives(CHAIN).warns("power");
    with("Statut", ["en service", "déposé"]).gives(CHAIN);
    with("status", ["ok", "not patched"]).gives(CHAIN);
    with("status", ["ok", "flaky"]).gives("a-b b-c c-pdu").warns("\"flaky\"");
    with("status", ["planned"; 2]).gives("a-b b-c c-pdu").quietly();
    strict(
        r#"[{"from":"a","to":"b"},{"from":"b","to":"c"},{"from":"c","to":"a","status":"planned"}]"#,
    )
    .gives(CHAIN);

    let planned = r#"{"from":"c","to":"a","status":{"value":"planned","label":"Planned"}}"#;
    strict(format!(r#"[{{"from":"a","to":"b"}},{{"from":"b","to":"c"}},{planned}]"#)).gives(CHAIN);

    for footer in
        ["Total,2", "Total cables:,2", "Summe,,7.5", ",,7.5", "Checked on Monday", "Checked by,Kim"]
    {
        strict(format!("from,to,length\na,b,2.5\nb,c,5\n{footer}\n"))
            .cost("length")
            .gives("a-b=2.5 b-c=5");
    }
    strict("from,to\n1,2\n2,3\nTotal,2\n").gives("1-2 2-3");
    strict("from,to\nCellar\na,b\nAttic\nb,c\n").gives(CHAIN).warns("2 section headings");
    strict("from,to,length\nCellar,Cellar,Cellar\na,b,1\nb,c,2\n").gives(CHAIN);
    strict("[cellar]\na b\n== first floor ==\nb c\n").gives(CHAIN);
    strict("from,to\na,b\nb,c\n~~c~~,~~a~~\n").gives(CHAIN);
}

#[test]
fn struck_through_rows_are_left_out() {
    let struck = |text: &str| format!("<c s='2' t='inlineStr'><is><t>{text}</t></is></c>");
    let in_runs = |text: &str| {
        format!("<c t='inlineStr'><is><r><rPr><strike/></rPr><t>{text}</t></r></is></c>")
    };
    let sheet = |last: String| {
        strict(workbook(&[("S", &format!("{}<row>{last}</row>", rows("from,to\na,b\nb,c")))]))
    };
    sheet(struck("c") + &struck("d")).gives(CHAIN).warns("1 struck-through row");
    sheet(in_runs("c") + &in_runs("d")).gives(CHAIN);
    sheet(struck("c") + "<c><v>7</v></c>").refused(4, "only a part");
    sheet(struck("c") + &struck("d")).with(|options| options.literal = true).gives("a-b b-c c-d");
}

#[test]
fn one_thing_with_two_names_or_two_with_one() {
    strict("from_rack,from,to_rack,to\nR1,web,R1,tor\nR2,db,R2,tor\n").refused(3, "rack \"R2\"");
    strict("Source,Room,Target,Room\nweb,1,tor,1\ndb,2,tor,2\n").refused(3, "room \"2\"");
    strict("Site A,Node A,Site B,Node B\nX,sw,X,a\nY,sw,Y,b\n").refused(3, "site \"Y\"");
    strict("- {from: web, to: tor, to_rack: R1}\n- {from: db, to: tor, to_rack: R2}\n")
        .refused(2, "rack \"R2\"");
    let in_rooms =
        "- {from: web, to: {name: tor, room: 1}}\n- {from: db, to: {name: tor, room: 2}}\n";
    strict(in_rooms).refused(2, "room \"2\"");
    literal(in_rooms).gives("db-tor tor-web");
    let neighbours = "device,port,neighbor,neighbor_port";
    assert_numbers(
        &strict(format!(
            "{neighbours}\na,3,b.lab.example,1\nb,1,a.lab.example,3\nb,4,c.lab.example,2\n"
        )),
        PORTS,
    );
    strict("from,to\na,b.east.example\nb,c\nc.west.example,a\n").refused(2, "domain");
    strict(format!("{neighbours}\na,GigabitEthernet0/3,b,Gi0/1\nb,GigabitEthernet0/1,a,Gi0/3\n"))
        .gives_ports("a:3(GigabitEthernet0/3)-b:1(GigabitEthernet0/1)");
    let two_cases = strict(format!("{HEADER}\na,Gi0/3,b,1\nb,1,a,gi0/3\n")).gives("a-b").read();
    assert!(!two_cases.warnings.concat().contains("different ports"), "{:?}", two_cases.warnings);
    strict(format!("{HEADER}\na,eth0,b,1\na,Ethernet0,c,1\n")).gives("a-c a-b");
    strict(format!("{HEADER}\na,1,pp,Front 1\npp,Rear 1,b,1\n")).refused(2, "patch panel");
    strict(format!("{HEADER}\na,1,PP1,F1\nPP1,R1,b,1\n")).refused(2, "patch panel");
    strict(format!("{HEADER}\na,1,pp,1 front\npp,1 rear,b,1\n")).refused(2, "patch panel");
    strict(format!("{HEADER}\na,1,b,F1\nb,R1,c,1\n")).gives(CHAIN);
    strict("from,to\na,Patch panel 2\nPatch panel 2,b\n").refused(2, "patch panel");
    strict(format!("{HEADER}\na,front,b,rear\nb,front,c,rear\n")).gives(CHAIN).quietly();
}

#[test]
fn cables_with_names_of_their_own_are_parallel() {
    strict("cable,from,to\nW1,a,b\nW2,b,a\nW3,b,c\n").gives_ports("a:0-b:0 a:1-b:1 b:2-c:0");
    strict("- {id: 1, from: a, to: b}\n- {id: 2, from: a, to: b}\n").gives_ports("a:0-b:0 a:1-b:1");
    strict("Label,from,to\nC1,a,b\nC2,a,b\n").gives_ports("a:0-b:0 a:1-b:1");
    strict("Label,from,to\nbus,a,b\nbus,a,b\nbus,b,c\n").gives(CHAIN);
    strict("id,from,to\n1,a,b\n2,b,a\n3,b,c\n4,c,b\n").gives(CHAIN);
    strict("cable,from,to\nW1,a,b\nW1,b,a\nW2,b,c\n").gives(CHAIN);
}

#[test]
fn costs_with_units() {
    let costs = |heading: &str, [first, second]: [&str; 2]| {
        strict(format!("from;to;{heading}\na;b;{first}\nb;c;{second}\n")).cost("length")
    };
    costs("length", ["2.5 m", "4m"]).gives("a-b=2.5 b-c=4").quietly();
    costs("length", ["1,5ms", "250 µs"]).gives("a-b=1.5 b-c=0.25");
    costs("length", ["50 cm", "70 cm"]).gives("a-b=50 b-c=70");
    costs("length", ["50 cm", "10 ft"]).gives("a-b=0.5 b-c=3.048").warns("metres");
    costs("length;length_unit", ["2;km", "3;Meters"]).gives("a-b=2000 b-c=3");
    costs("length (m)", ["2", "50 cm"]).gives("a-b=2 b-c=0.5");
    costs("length", ["2", "50 cm"]).refused(3, "no unit");
    costs("length", ["2 m", "3 ms"]).refused(3, "one unit");
    costs("length;Maß", ["2;m", "50;cm"]).gives("a-b=2 b-c=0.5");
    costs("length;size", ["2;S", "50;M"]).gives("a-b=2 b-c=50");
    strict("a b 2 m\nb c 50 cm\n").cost("3").gives("a-b=2 b-c=0.5");
    costs("length;unit", ["2;м", "50;см"]).gives("a-b=2 b-c=0.5");
    strict("- {from: a, to: b, length: 2, length_unit: {value: m}}\n- {from: b, to: c, length: 50, length_unit: {value: cm}}\n")
        .cost("length")
        .gives("a-b=2 b-c=0.5");
    strict("a b 2m\nb c 3m\n").cost("3").gives("a-b=2 b-c=3");
}

#[test]
fn other_shapes_and_formats_are_refused_by_name() {
    let files = [
        ("node,a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", 1, "matrix"),
        ("a b c\na 0 5 0\nb 5 0 2\nc 0 2 0\n", 1, "matrix"),
        ("0 1 1\n1 0 1\n1 1 0\n", 1, "matrix"),
        ("1 2 3\n2 1\n3 1\n", 1, "adjacency list"),
        ("1 2 4\n2 1 3\n3 2 4\n4 1 3\n", 1, "adjacency list"),
        ("a b c d\nb a\n", 1, "adjacency list"),
        ("% ring\n4 4\n2 4\n1 3\n2 4\n1 3\n", 0, "METIS"),
        ("3 2 1\n2 7\n1 7 3 9\n2 9\n", 0, "METIS"),
        ("1 hall\n2 lab\n#\n1 2 cable\n", 0, "TGF"),
        ("*Vertices 2\n1 \"a\"\n2 \"b\"\n*Edges\n1 2\n", 0, "Pajek"),
        ("<mxfile><diagram/></mxfile>", 0, "draw.io"),
        ("<gexf><graph/></gexf>", 0, "GEXF"),
        ("@startuml\na -- b\n@enduml\n", 0, "PlantUML"),
        ("vendid=0x2c9\nSwitch\t36 \"S-1\"\n[1]\t\"H-2\"[1]\n", 0, "ibnetdiscover"),
        ("graph LR\n  a --> b\n", 0, "Mermaid"),
        ("topology:\n  nodes:\n    a: {}\nlinks:\n  - endpoints: [a:e1, b:e1]\n", 5, "misplaced"),
        (
            "topology:\n  nodes:\n    a: {}\n    links:\n      - endpoints: [a:e1, b:e1]\n",
            5,
            "misplaced",
        ),
        (r#"{"nodes":[1,2],"links":[]}"#, 0, "no links"),
        ("from,to\na,b\nc,d\ne,f\n", 2, "single cables"),
    ];
    for (text, line, words) in files {
        strict(text).refused(line, words);
    }
    literal("from,to\na,b\nc,d\n").gives("a-b c-d").quietly();
}

#[test]
fn the_account_names_every_column_and_each_row_that_was_left_out() {
    let text = "note,from,port,to,port,len\nnew,a,3,b,1,2\n,a,1,N/C\n,b,4,c,2,5\n,Total,,,,7\n";
    let account = strict(text).cost("len").read().account;
    let read = r#"ends in "from" and "to"; ports in "port" (column 3) and "port" (column 5); cost in "len""#;
    assert_eq!(account.read, read);
    assert_eq!(account.left_out, r#""note"; 1 port without a cable (line 3); 1 total (line 5)"#);
    let account = strict(r#"[{"from":{"node":"a","hole":3},"to":"b"}]"#).read().account;
    assert_eq!(account.left_out, r#"the link attributes "hole""#);
}
