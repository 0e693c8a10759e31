use hoplabel::read::LinkEnds;

use crate::{File, file, place};

/// A file with these nodes on line 1 and these links from line 2. Single quotes stand for double.
fn node_link(nodes: &str, links: &str) -> File {
    json(&format!("{{'nodes': [{nodes}],\n'links': [{links}]}}"))
}

fn json(text: &str) -> File {
    file(text.replace('\'', "\""))
}

#[test]
fn links_by_id() {
    json("{'graph': {'links': 3}, 'edges': [{'source': 'a', 'target': 'b'}], 'nodes': [{'id': 'c'}]}")
        .gives("a-b c")
        .warns("added 2 nodes that only links name");
    node_link("{'id': 973}, {'id': '973'}, {'id': 5}", "{'source': '973', 'target': 5.0}")
        .gives("5-973")
        .warns("1 repeated node record");
    node_link("{'id': 2}, {'id': 0}, {'id': 1}", "{'source': 0, 'target': 1}").gives("0-1 2");
    node_link("{'id': [0, 0]}, {'id': [0, 1]}", "{'source': [0,0], 'target': [0,1]}")
        .gives("(0, 0)-(0, 1)");
    node_link("{'name': 'a'}, {'name': '\\u00e9'}", "{'source': 'a', 'target': 'é'}")
        .gives("a-é")
        .quietly();
}

#[test]
fn links_by_position() {
    let link = "{'source': 0, 'target': 2}";
    node_link("{'name': 'a'}, {'name': 'b'}, {'name': 'c'}", link).gives("a-c b");
    node_link("{'id': 'a'}, {'id': 'b'}, {'id': 'c'}", link).gives("a-c b");
    node_link("{'name': 'a'}, {'name': 'a'}, {}", link).gives("0-2 1");
    node_link("{'name': 'a'}, {'name': 'b'}", link).refused(2, "no position");
    json(&format!(
        "{{'graph': [], 'nodes': [{{'id': 2}}, {{'id': 0}}, {{'id': 1}}], 'links': [{link}]}}"
    ))
    .gives("1-2 0");
    node_link("{'id': 1}, {'id': 2}, {'id': 3}", link)
        .refused(2, "--link-ends")
        .with(|options| options.link_ends = Some(LinkEnds::Positions))
        .gives("1-3 2")
        .with(|options| options.link_ends = Some(LinkEnds::Ids))
        .gives("0-2 1 3");
}

#[test]
fn other_shapes() {
    node_link("'a', 'b'", "['a', 'b', 2.5]").cost("3").gives("a-b=2.5");
    node_link("", "{'source': {'id': 'a', 'x': 1}, 'target': {'id': 'b'}}").gives("a-b");
    json("[{'from': 'a', 'to': 'b', 'source': 'survey'}]").gives("a-b");
    json("{'elements': {'edges': [{'data': {'source': 'a', 'target': 'b', 'w': 2}}]}}")
        .cost("w")
        .gives("a-b=2");
    json("// é\n{'links': [{'source': 'a//', 'target': 'NaN', 'w': NaN, /* ] */},],}")
        .gives("NaN-a//");
}

#[test]
fn costs_ports_and_positions() {
    let nodes = "{'id': 'a', 'name': 'Hall', 'pos': [1.5, 2]}, {'id': 'b', 'x': 3, 'y': '4'}";
    let link = "{'properties': {'cost': 9, 'target_port': 'uart2'}, 'source': 'a', 'target': 'b', \
                'cost': 0.1, 'sourcePort': 4}";
    let file = node_link(nodes, link).cost("cost").gives_ports("a:4-b:2(uart2)=0.1");
    let network = file.read().network;
    assert_eq!(
        [place(&network, "Hall"), place(&network, "b")],
        [Some((1.5, 2.0)), Some((3.0, 4.0))]
    );
    file.cost("dist").refused(2, "\"cost\"");
}

#[test]
fn netjson_aliases() {
    let nodes = "{'id': 'a', 'local_addresses': ['a', 'a2', 'b', 'any']}, \
                 {'id': 'b', 'local_addresses': ['b2', 'any']}, {'id': 'c'}";
    let links = "{'source': 'a2', 'target': 'b2'}, {'source': 'b', 'target': 'c'}, {'source': 'a', 'target': 'a2'}";
    node_link(nodes, links).gives("a-b b-c").warns("resolved 3 link ends");
    node_link(nodes, "{'source': 'any', 'target': 'c'}")
        .refused(2, "several nodes have the address");

    let graph = "{'type': 'NetworkGraph', 'links': [{'source': 'a', 'target': 'b'}]}";
    json(&format!("{{'type': 'NetworkCollection', 'collection': [{graph}]}}")).gives("a-b");
    json(&format!("{{'collection': [{graph},\n{graph}]}}")).refused(2, "a second graph");
}

#[test]
fn faults_name_their_line() {
    node_link("", "{'source': 'a', 'target': 'b'},\n{'source': 'c', 'target': null}")
        .refused(3, "link 2 has only one end, \"c\"")
        .with(|options| options.skip_incomplete = true)
        .gives("a-b");
    node_link("{'id': 'a'}, {'colour': 'red'}", "{'source': 'a', 'target': 'b'}")
        .refused(1, "no id");
    node_link("", "{'source': 'a', 'target': 'b', 'target': 'c'}").refused(2, "twice");
    json("{'nodes': [],\n'links': [{'source' 1}]}").refused(2, "not valid JSON");
    json("{'nodes': [{'id': 1}], 'adjacency': [[]]}").refused(0, "no list named links or edges");
    json("{'links': [[1, 2]],\n'edges': [[2, 3]]}").refused(2, "a second list of links");
}
