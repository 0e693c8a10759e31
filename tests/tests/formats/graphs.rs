//! GraphML, GML, containerlab, DIMACS and maps.

use crate::{File, file, place};

fn graphml(keys: &str, body: &str) -> File {
    file(format!(
        "<graphml xmlns:y='y'>{keys}<graph edgedefault='directed'>\n{body}\n</graph></graphml>"
    ))
}

#[test]
fn graphml_keys_defaults_and_ports() {
    let keys = "<key id='d0' for='edge' attr.name='km'><default>2</default></key>";
    let body = "<edge source='a&amp;b' target='c' sourceport='p3'><data key='d0'> 0.5 </data></edge>\
                <hyperedge><endpoint node='c' port='7'/><endpoint node='&#233;'/></hyperedge>";
    graphml(keys, body)
        .cost("km")
        .gives_ports("a&b:3(p3)-c:0=0.5 c:7-é:0=2")
        .cost("m")
        .refused(2, "\"km\"");
}

#[test]
fn graphml_labels_and_degrees() {
    let keys = "<key id='l' attr.name='label'/><key id='x' attr.name='Longitude'/><key id='y' attr.name='Latitude'/>";
    let node = |id: u8, label: &str| {
        format!(
            "<node id='{id}'><data key='l'>{label}</data><data key='x'>10</data><data key='y'>60</data></node>"
        )
    };
    let body = [node(0, "None"), node(1, "None"), node(2, "A &lt;<![CDATA[&]]> B")].concat();
    let network = graphml(keys, &body).gives("0 1 2").warns("no links").read().network;
    // A degree of longitude is half as long there.
    assert_eq!(place(&network, "A <& B"), Some((5.0, 60.0)));
    assert!(network.find("None").is_err());
}

#[test]
fn graphml_from_yed() {
    let body = "<node id='n0' yfiles.foldertype='group'><data key='d6'><y:NodeLabel>Floor</y:NodeLabel></data>
          <graph id='n0:'><node id='n0::n0'><data key='d6'><y:ShapeNode>
            <y:Geometry height='30' width='40' x='100' y='200'/>
            <y:NodeLabel x='5' y='5'>Hall<y:LabelModel><y:SmartNodeLabelModel/></y:LabelModel>
            </y:NodeLabel><y:NodeLabel hasText='false'/>
          </y:ShapeNode></data></node></graph></node>
        <node id='n1'/>
        <edge source='n0::n0' target='n1'><data key='d9'><y:PolyLineEdge><y:EdgeLabel>12</y:EdgeLabel>
        </y:PolyLineEdge></data></edge>";
    let file = graphml("", body).cost("label").gives("n0::n0-n1=12").warns("dropped 1 group");
    assert_eq!(place(&file.read().network, "Hall"), Some((120.0, -215.0)));
}

#[test]
fn graphml_faults() {
    graphml("", "<edge source='a'/>").refused(2, "only one end");
    graphml("", "<node/>").refused(2, "no id");
    graphml("", "<node id='a'>").refused(3, "not well-formed");
    graphml("", "</graph><graph>").refused(2, "a second graph");
    graphml("", &format!("<hyperedge>{}</hyperedge>", "<endpoint node='a'/>".repeat(3)))
        .refused(2, "two ends");
    file("<graphml><graph>\n<node id='a'/>").refused(2, "cut off");
    file("<?xml version='1.0'?><svg/>").refused(1, "not GraphML");
}

#[test]
fn gml() {
    let text = "# by hand\nCreator \"yFiles\" Version 2 graph\n[ directed 1
        node [ id 1 label \"A &quot;[b]&quot;\" graphics [ x 1.5 y 2 ] LabelGraphics [ id 9 ] ]
        node [ id 2 label \"R&D\" ] node [ id 3 isGroup 1 ] node [ id 4 ]
        edge [ id \"e1\" source 1 target \"2\" value 2.5E0 graphics [ Line [ point [ x 0 ] ] ] ] ]";
    let network = file(text).cost("value").gives("1-2=2.5 4").warns("1 group").read().network;
    assert_eq!(place(&network, "A \"[b]\""), Some((1.5, -2.0)));
    assert_eq!(network.find("R&D").ok(), network.node("2"));
}

#[test]
fn gml_faults() {
    file("graph [\nedge [ source 1 ] ]").refused(2, "only one end");
    file("graph [\nnode [ id 1 ]").refused(2, "ends before a ]");
    file("graph [ node [ id 1\nnode [ id 2 ] ] ]").refused(2, "is a ] missing");
    file("graph [ node [ id 1 ] ]\nedge [ source 1 target 2 ]").refused(2, "outside graph");
    file("graph [\nnode [ label \"a ] ]").refused(2, "never closed");
    file("graph [\nedge [ source 1 target 2 target 3 ] ]").refused(2, "twice");
}

fn lab(links: &str) -> File {
    file(format!(
        "name: lab\ntopology:\n  nodes:\n    a: &n {{kind: linux}}\n    no: *n\n    010:\n  links:\n{links}"
    ))
}

#[test]
fn containerlab_short_and_extended_links() {
    lab("    - &link
      endpoints: [a:e1-1, \"no:eth2\"]
      vars: {cost: 3}
    - <<: *link
      type: veth
      endpoints:
        - {node: 010, interface: eth1}
        - node: a
          interface: e1-2")
    .cost("cost")
    .gives_ports("010:1(eth1)-a:2(e1-2)=3 a:1(e1-1)-no:2(eth2)=3")
    .quietly();
}

#[test]
fn containerlab_links_that_leave_the_lab() {
    lab("    - endpoints: [a:eth1, host:a1]
    - {type: host, endpoint: {node: no, interface: eth1}, host-interface: n2}
    - endpoints: [a:eth2, macvlan:enp0s3]
    - endpoints: [no:eth2, macvlan:enp0s3]
    - {type: vxlan, endpoint: {node: a, interface: eth3}, remote: 192.0.2.1}")
    .gives("a-host a-macvlan host-no macvlan-no 010")
    .warns("\"host\", \"macvlan\"")
    .warns("dropped 1 link to nothing in the lab");
}

#[test]
fn containerlab_faults() {
    lab("    - endpoints: [a:eth1]").refused(8, "only one end");
    lab("    - endpoints: [a:1, b:1, c:1]").refused(8, "a list of two");
    lab("    - endpoints: [a:1, b:1]\n  links: []").refused(9, "given twice");
    lab("    - endpoints: [a:1, b:1]\n---\nname: other").refused(10, "a second document");
    lab("    - endpoints: [a:1, b:1]]").refused(8, "not valid YAML");
}

#[test]
fn dimacs() {
    file("c roads\np sp 4 4\na 1 2 7\na 2 1 7\nc more\na 02 3 1\na 3 2 1\n")
        .cost("weight")
        .gives("1-2=7 2-3=1 4");
    file("p edge 2 1\ne 1 2\n").gives("1-2").quietly();
    file("p tw 3 2\n1 2\n2 3\n").gives("1-2 2-3");
    file("p sp 2 2\na 1 2 7\n").refused(1, "cut off");
    file("p sp 2 1\na 1 3 7\n").refused(2, "numbered 1 to 2");
    file("p sp 2 1\na 1\n").refused(2, "only one end");
}

#[test]
fn maps() {
    let map = |rows: &str| file(format!("type octile\r\nheight 2\r\nwidth 3\r\nmap\r\n{rows}"));
    let network = map("G.T\r\n@S@\r\n").gives("0,0-1,0 1,0-1,1").quietly().read().network;
    assert_eq!(place(&network, "1,1"), Some((1.0, -1.0)));
    map(".@.\n@.W").gives("0,0 1,1 2,0");
    map("...\n..").refused(6, "a width of 3");
    map("...").refused(5, "2 rows");
    map("...\n.é.").refused(6, "\"é\"");
    map("@@@\n@@@").refused(0, "no nodes");
}

#[test]
fn a_label_that_is_another_id_is_pointed_out() {
    let text =
        r#"graph [ node [ id 0 label "1" ] node [ id 1 label "7" ] edge [ source 0 target 1 ] ]"#;
    file(text).gives("0-1").warns("another node's id");
}
