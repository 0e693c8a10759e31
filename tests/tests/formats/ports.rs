use std::collections::HashMap;

use hoplabel::read::{Options, Source};

use crate::{File, file};

fn ported(rows: &str) -> File {
    file(format!("from,from_port,to,to_port\n{rows}"))
}

#[test]
fn without_ports_the_neighbours_names_give_the_order() {
    file("m z\nm a\nm B\n").gives_ports("B:0-m:0 a:0-m:1 m:2-z:0");
    ported("m,1,z,\nm,,a,-\nm,,b,").gives_ports("a:0-m:0 b:0-m:2 m:1-z:0").warns("5 cable ends");
}

#[test]
fn numbers() {
    ported("a,65535,b,007\nb,3.0,c,３").gives_ports("a:65535-b:7 b:3-c:3");
    ported("a,65536,b,0").refused(2, "not between 0 and 65535");
    ported("a,-1,b,0").refused(2, "not between 0 and 65535");
}

#[test]
fn a_name_takes_the_number_that_it_ends_in() {
    ported("a,uart2,b,e1-49\nb,uart2,c,eth2")
        .gives_ports("a:2(uart2)-b:49(e1-49) b:2(uart2)-c:2(eth2)")
        .quietly();
    ported("a,swp1,b,swp1\na,eth1,c,north\na,0,d,swp2")
        .gives_ports("a:0-d:2(swp2) a:1(eth1)-c:0(north) a:2(swp1)-b:2(swp1)")
        .warns("\"swp1\" is port 2");
}

#[test]
fn a_name_has_one_number_everywhere() {
    let names =
        ["eth0", "eth1", "swp1", "swp01", "e1-1", "e2-1", "up", "down", "x70000", "0", "1", "2"];
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..300 {
        let mut sockets: Vec<_> = (0..5).flat_map(|node| names.map(|name| (node, name))).collect();
        rng.shuffle(&mut sockets);
        sockets.truncate(2 * rng.usize(1..30));
        let rows = sockets
            .chunks(2)
            .map(|it| format!("{},{},{},{}\n", it[0].0, it[0].1, it[1].0, it[1].1));
        let network = ported(&rows.collect::<String>()).read().network;

        let (mut numbers, mut found) = (HashMap::new(), Vec::new());
        for end in network.cables().iter().flat_map(|cable| cable.ends) {
            let name = network.port_name(end).map_or(end.port.to_string(), str::to_owned);
            assert_eq!(*numbers.entry(name.clone()).or_insert(end.port), end.port);
            found.push(format!("{} {name}", network.name(end.node)));
        }
        let mut expected: Vec<_> =
            sockets.iter().map(|(node, name)| format!("{node} {name}")).collect();
        expected.sort();
        found.sort();
        assert_eq!(found, expected);
    }
}

#[test]
fn a_map_replaces_the_rule() {
    let mapped = |rows: &str| {
        let map = Source::from_reader("map", &b"Name;Number\r\nup;5\r\nuart2;0\r\nusb;5\r\n"[..]);
        let map = map.unwrap().port_numbers(&Options::default()).unwrap();
        ported(rows).with(|options| options.port_numbers = Some(map))
    };
    mapped("a,up,b,uart2\nb,9,c,usb").gives_ports("a:5(up)-b:0(uart2) b:9-c:5(usb)");
    mapped("a,up,b,uart3").refused(2, "no number for \"uart3\"");
    mapped("a,up,b,1\nc,1,a,usb").refused(3, "the port map makes both 5");
}

#[test]
fn cables_with_ports_of_their_own_are_kept() {
    ported("a,0,b,0\na,1,b,1\na,2,a,3").gives_ports("a:0-b:0 a:1-b:1 a:2-a:3").quietly();
}

#[test]
fn one_cable_listed_from_each_end() {
    ported("a,0,b,1\nb,1,a,0\na,2,a,3\na,3,a,2").gives_ports("a:0-b:1 a:2-a:3").warns("merged 2");
    ported("a,4,b,\nb,6,a,").gives_ports("a:4-b:6");
    ported("a,4,b,6\nb,6,a,\na,,b,").gives_ports("a:4-b:6");
    ported("a,4,b,\na,5,b,\nb,6,a,\nb,7,a,").refused(2, "give both ports");
}

#[test]
fn one_port_for_two_cables() {
    ported("a,1,b,0\nb,1,c,0\nc,1,a,1")
        .refused(4, "port 1 of \"a\" is used for two cables, here and on line 2");
    ported("a,swp1,b,eth1\nc,eth1,a,swp1")
        .refused(3, "port \"swp1\" of \"a\"")
        .with(|options| options.ignore_ports = true)
        .gives_ports("a:0-b:0 a:1-c:0");
}
