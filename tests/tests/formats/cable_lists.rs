use hoplabel::read::HashLines;

use crate::file;

const HOUSE: &str = "bath-kitchen hall-kitchen";
const HOUSE_PORTS: &str = "bath:7-kitchen:1 hall:0-kitchen:2";

#[test]
fn headers_in_common_use() {
    let headers = [
        "from,to",
        " FROM , To ",
        "source,target",
        "Source Node,Destination Node",
        "src,dst",
        "from_bus,to_bus",
        "node,neighbor",
        "Device A,Device B",
        "A End,Z End",
        "From room,To room",
        "ｆｒｏｍ,ｔｏ",
        "\"from\",\"to\"",
        "# from,to",
        "node1,node2",
        "parent,child",
    ];
    for header in headers {
        file(format!("{header}\nhall,kitchen\nkitchen,bath\n")).gives(HOUSE);
    }
}

#[test]
fn headers_with_ports() {
    let headers = [
        "from,from_port,to,to_port",
        "StartDevice,StartPort,EndDevice,EndPort",
        "STARTDEVICE,STARTPORT,ENDDEVICE,ENDPORT",
        "side_a_device,side_a_name,side_b_device,side_b_name",
        "Device A,Termination A,Device B,Termination B",
        "Side A,Termination A,Side B,Termination B",
        "node,port,neighbour,neighbour_port",
        "Device,Local Interface,Neighbor,Neighbor Interface",
        "Device,Port,Device,Port",
        "from,port,to,port",
        "From,,To,\nDevice,Port,Device,Port",
        "a,a_port,b,b_port",
        "node1,port1,node2,port2",
        "source_device,source_interface,dest_device,dest_interface",
    ];
    for header in headers {
        file(format!("{header}\nhall,0,kitchen,2\nkitchen,1,bath,7\n")).gives_ports(HOUSE_PORTS);
    }
}

#[test]
fn netbox_import_and_export() {
    let expected = "r1:0(eth0)-sw1:3(Gi1/0/3)";
    file("side_a_site,side_a_device,side_a_type,side_a_name,side_b_site,side_b_device,side_b_type,\
          side_b_name,type,status\nhq,r1,dcim.interface,eth0,hq,sw1,dcim.interface,Gi1/0/3,cat6,connected")
    .gives_ports(expected)
    .quietly();
    file(
        "Label,ID,Termination A,Termination B,Device A,Device B,Rack A,Rack B,Site A,Site B\n\
          #12,12,eth0,Gi1/0/3,r1,sw1,R1,R2,hq,hq",
    )
    .gives_ports(expected);
    file(
        "termination_a_type,termination_a_id,termination_b_type,termination_b_id\n\
          dcim.interface,875,dcim.interface,116",
    )
    .refused(1, "--from-column");
}

#[test]
fn a_list_as_people_save_it() {
    let files = [
        "from;to\r\nhall;kitchen\r\nkitchen;bath",
        "from\tto\rhall\tkitchen\rkitchen\tbath\r",
        "from,to\r\r\nhall,kitchen\r\r\nkitchen,bath\r\r\n\x1a",
        "from|to\nhall|kitchen\nkitchen|bath\n",
        "sep=^\nfrom^to\nhall^kitchen\nkitchen^bath\n",
        "\"sep=;\"\nhall;kitchen\nkitchen;bath\n",
        "Cables, ground floor\nAs built: 2024,\n,\nfrom,to\n\nhall,kitchen\n , \nkitchen,bath\n,\n",
        "# a \"quote, unclosed\nfrom,to\nhall,kitchen\n# upstairs, later\nkitchen,bath\n",
        "from, to\n\"hall\", \"kitchen\"\n kitchen\u{a0}, bath \n",
        "to,note,from,\nkitchen,\"two\nlines\",hall,\nbath,,kitchen,by hand\n",
        ",from,to\n0,hall,kitchen\n1,kitchen,bath\n",
        "from,to\nhall,kitchen\n\u{feff}from,to\nkitchen,bath\n",
        "```csv\nfrom,to\nhall,kitchen\nkitchen,bath\n```\n",
        "hall,kitchen\nkitchen,bath\n",
        "hall, kitchen\nkitchen, bath\n",
        "source target\nhall kitchen\nkitchen bath\n",
        "% sym\n# edges from here to there\nhall \t kitchen # short\n\n  kitchen bath\n",
        "hall -- kitchen\nkitchen -> bath\n",
    ];
    for text in files {
        file(text).gives(HOUSE);
    }
}

#[test]
fn names_that_hold_another_separator() {
    file("0,0 0,1\n0,1 1,1\n").gives("0,0-0,1 0,1-1,1");
    file("Perth,+AU1 Perth,+AU2 2\nPerth,+AU2 Oslo3 1.5\nPerth,+AU1 Hay,+AU4 1")
        .gives("Hay,+AU4-Perth,+AU1 Oslo3-Perth,+AU2 Perth,+AU1-Perth,+AU2");
    file("New York,Boston\nSan Jose,Boston\n").gives("Boston-New York Boston-San Jose");
    file("Room 1,Room 2\nRoom 2,Room 3\n").gives("Room 1-Room 2 Room 2-Room 3");
    file("Room 1\tRoom 2\nRoom 2\tHall\n").gives("Hall-Room 2 Room 1-Room 2");
    file("a;b;1,5\nb;c;2,5\n").cost("3").gives("a-b=1.5 b-c=2.5");
    file("a b 1,5\nb c 2,5\n").cost("3").gives("a-b=1.5 b-c=2.5");
    file("\"living room\" hall\n").gives("hall-living room");
    file("from,to\n\"a, \"\"b\"\"\",5\" rack\n").gives("5\" rack-a, \"b\"");
    file("from,to\n<b>x</b>,{y}\n007,7\n").gives("007-7 <b>x</b>-{y}");
}

#[test]
fn edge_lists_from_networkx() {
    file("a b {}\nb c {}\n").gives("a-b b-c");
    file("(0, 0) (0, 1) {}\n").gives("(0, 0)-(0, 1)");
    let text = "a b {'note': 'x, \\'weight\\': 9', 'tags': [1, 2], 'weight': 2}\n\
                b c {'weight': np.float64(0.5)}\n";
    file(text).cost("weight").gives("a-b=2 b-c=0.5");
    file(text).cost("length").refused(1, "\"note\", \"tags\", \"weight\"");
    file("(0, 0),(0, 1),{}\n").gives("(0, 0)-(0, 1)");
    file("a 1\nb {}\n").refused(2, "not two nodes");
    file("a,b,{'weight': 2, 'x': 1}\n").cost("weight").gives("a-b=2");
    file("# Nodes: 3\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n").gives("0-1 1-2").quietly();
}

#[test]
fn a_first_row_that_is_a_cable_stays_one() {
    file("a,b\nb,c\n").gives("a-b b-c").quietly();
    file("a b\nc d\n").gives("a-b c-d");
    file("node1,node2\nnode2,node3\n").gives("node1-node2 node2-node3").quietly();
    file("node1,node2\nnode3,node4\n").gives("node1-node2 node3-node4");
    file("bus1 bus2\n").gives("bus1-bus2");
    file("start,end\nstart,mid\n").gives("end-start mid-start");
    file("a,source\nsource,target\n").gives("a-source source-target");
    file("source,x\nsource,target\n").gives("source-target source-x");
    file("gw 1\n1 2\n2 3\n").gives("1-2 1-gw 2-3");
    file("from,to\nfrom,hall\n").gives("from-hall");
    file("from,to\nhall,bath\n").with(|it| it.header = Some(false)).gives("bath-hall from-to");
}

#[test]
fn a_header_in_unknown_words_is_never_read_silently() {
    file("u,v\n1,2\n2,3\n").gives("1-2 2-3");
    file("pièce,voisine\n1,2\n2,3\n").gives("1-2 2-3").warns("--header no");
    file("pièce,voisine\na,b\nb,c\n")
        .warns("--header yes")
        .with(|options| options.header = Some(true))
        .gives("a-b b-c");
    file("pièce,voisine,prix\na,b,2\n").refused(1, "--from-column").cost("prix").gives("a-b=2");
    file("0,1\na,b\nb,c\n").warns("--header yes");
    file("4 3\n1 2\n2 3\n1 4\n").warns("--header yes");
}

#[test]
fn flags_name_the_columns() {
    let columns = |names: [&str; 2]| names.map(|name| Some(name.to_owned()));
    file("Titel\nNr,Hier,Buchse,Dort,Stecker\n1,hall,0,kitchen,2\n2,kitchen,1,bath,7\n")
        .with(|options| options.node_columns = columns(["hier", "Dort"]))
        .gives(HOUSE)
        .with(|options| options.port_columns = columns(["3", "stecker"]))
        .gives_ports(HOUSE_PORTS);
    file("hall,0,kitchen,2\nkitchen,1,bath,7\n")
        .refused(1, "--from-port-column")
        .with(|options| options.node_columns = columns(["1", "3"]))
        .with(|options| options.port_columns = columns(["2", "4"]))
        .gives_ports(HOUSE_PORTS);
    file("from,to,source,target\na,b,c,d\n")
        .refused(1, "the ends could be")
        .with(|options| options.node_columns = columns(["source", "target"]))
        .gives("c-d")
        .with(|options| options.node_columns = columns(["here", "there"]))
        .refused(1, "no such column");
    file("from,to,port\na,b,3\n").gives("a-b").warns("\"port\" was not read");
}

#[test]
fn rows_that_cannot_be_cables() {
    file("").refused(0, "empty");
    file("from,to\n").refused(0, "no cables");
    file("# nothing yet\n").refused(0, "no cables");
    file("a b\nc\n").refused(2, "only one end, \"c\"");
    file("a,b\nc\n").refused(2, "only one end, \"c\"");
    file("from,to\na,b\n,c\n")
        .refused(3, "--skip-incomplete")
        .with(|options| options.skip_incomplete = true)
        .gives("a-b")
        .warns("dropped 1 link without two ends");
    file("from,to\na,b\nb,#N/A\n").refused(3, "only one end");
    file("from,to\na,b\n#REF!,b\n").refused(3, "only one end");
    file("from,to,cost\na,b,1,5\n").refused(2, "4 cells");
    file("from,to\na,\"b\nc,d\n").refused(2, "never closed");
    file("from,to\n\"a\"x,b\n").refused(2, "closing quote");
    file("a b\nliving room hall\n").refused(2, "put quotes");
    file("0 1 0 1\n1 0 1 0\n").refused(1, "--from-column");
    file("attic,hall\nfrom,to\nhall,kitchen\n").refused(1, "the header is below it");
}

#[test]
fn a_hash_starts_a_comment_or_a_name() {
    file("from,to\na,b\n#b,c\n").gives("a-b").warns("1 commented-out cable");
    file("from,to\na,#1\n#1,c\n").gives("#1-a #1-c").quietly();
    file("a #1\n#1 c\n#just words\n").gives("#1-a #1-c");
    file("a b\n#1 b\n").gives("a-b").warns("1 commented-out cable");
    file("from,to\na,b\n#1,b\n")
        .refused(3, "--hash-lines")
        .with(|options| options.hash_lines = Some(HashLines::Cables))
        .gives("#1-b a-b")
        .with(|options| options.hash_lines = Some(HashLines::Comments))
        .gives("a-b");
}

#[test]
fn all_that_is_merged_or_dropped_is_in_one_warning() {
    let topology = file("Title\nfrom,to\na,b\nb,a\na,b\nb,b\nc,c\n").gives("a-b c").read();
    let expected = "merged 1 link listed in both directions; merged 1 repeated or parallel link; \
                    dropped 2 self-loops; skipped 1 line above the header";
    assert_eq!(topology.warnings, [expected]);
}

#[test]
fn names_that_look_alike() {
    file("from,to\nHall,a\nhall,b\n").gives("Hall-a b-hall").warns("\"Hall\", \"hall\"");
    file("from,to\nsw 1,a\nsw1,b\n").warns("\"sw 1\", \"sw1\"");
    file("from,to\nΩ,a\nω,b\n").warns("case or spacing");
    file("from,to\n1,2.0\n2,3.0\n").warns("\"2\", \"2.0\"");
    file("from,to\nHall,Bath\nBath,Attic\n").quietly();
    file("from,to\ncafe\u{301},a\ncafé,b\n").gives("a-café b-café").warns("two Unicode forms");
    file("from,to\ncafe\u{301},a\n").gives("a-cafe\u{301}").quietly();
    for (written, typed) in [("café", "cafe\u{301}"), ("cafe\u{301}", "café")] {
        let network = file(format!("from,to\n{written},a\n")).read().network;
        assert_eq!(network.name(network.find(typed).unwrap()), written);
    }
}

#[test]
fn rules_totals_and_matrices_are_not_taken_for_cables_in_silence() {
    file("from   to\n----   --\na b\nb c\n").gives("a-b b-c");
    file("| from | to |\n|---|:--|\n| a | b |\n| b | c |\n").gives("a-b b-c");
    file("from,to\na,b\nb,c\nTotal,2\n").gives("a-b b-c").warns("1 total");
    file("from,to\nsum,a\nsum,b\n").quietly();
    file(",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n").refused(1, "adjacency matrix");
}

#[test]
fn columns_that_could_be_ports_are_pointed_out() {
    let advice = "--from-port-column 3 --to-port-column 4";
    file("src,dst,sport,dport\nhall,kitchen,3,2\nhall,lab,1,2\n").warns(advice);
    file("hall,kitchen,3,2\nhall,lab,1,2\n").warns(advice);
    file("from,to,floor,cores\nhall,kitchen,1,4\nhall,lab,1,4\n").quietly();
    file("from,from_pin,to,to_pin\na,3,b,2\n").gives_ports("a:3-b:2");
}

#[test]
fn devices_of_one_name_at_two_sites_are_refused() {
    let header = "side_a_site,side_a_device,side_a_name,side_b_site,side_b_device,side_b_name";
    file(format!("{header}\nA,sw1,e1,A,sw2,e1\nB,sw1,e2,B,sw3,e1\n")).refused(3, "on line 2");
    file(format!("{header}\nA,sw1,e1,A,sw2,e1\nA,sw1,e2,B,sw3,e1\n")).gives("sw1-sw2 sw1-sw3");
}
