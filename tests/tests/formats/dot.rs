use crate::{file, place};

fn dot(body: &str) -> crate::File {
    file(format!("graph {{\n{body}\n}}"))
}

#[test]
fn chains_lists_and_subgraphs() {
    dot("a -- b -- c; d").gives("a-b b-c d");
    dot("a -- {b c} -- d").gives("a-b a-c b-d c-d");
    dot("a, b -- c").gives("a-c b-c");
    dot("subgraph s { a; { b -- c } } -- d").gives("a-d b-c b-d c-d");
    dot("subgraph s { a } subgraph s { b } c -- subgraph s { }").gives("a-c b-c");
    dot("subgraph cluster_0 { label = \"x\"; a -- b } rankdir=LR; node [shape=box] c")
        .gives("a-b c");
    file("STRICT DiGraph \"my net\" { a -> b; b -> a };").gives("a-b");
}

#[test]
fn comments_of_every_kind() {
    let text = "# 1 \"net.dot\"\n/* graph { x } */ graph { // a -- x\n a /* -- y */ -- b # -- z\n}";
    file(text).gives("a-b");
    dot("\"a//b\" -- \"#/*\"").gives("#/*-a//b");
}

#[test]
fn ids_of_every_kind() {
    dot("1--\"1.5\"; -2--.5; Ж--\"node\"").gives("-2-.5 1-1.5 node-Ж");
    dot("\"a\" + \"b\" -- \"a\\\nb\\\"\" -- \"c\\\\\"").gives("ab-ab\" ab\"-c\\\\");
    dot("<x<b>y</b>> -- z [label=<<i>--</i>>]").gives("x<b>y</b>-z");
    dot("leaf-1 -- 10.0.0.1").gives("10.0.0.1-leaf-1");
}

#[test]
fn ports_and_compass_points() {
    dot("\"a\":\"swp1\" -- b:2:ne").gives_ports("a:1(swp1)-b:2").quietly();
    dot("a:n -- b; a:n -- c").gives_ports("a:0-b:0 a:1-c:0").warns("2 compass points");
    dot("a:n:c -- b:s:c").gives_ports("a:0(n)-b:0(s)");
    dot("a -- b [tailport=\"p3:n\", headport=s]").gives_ports("a:3(p3)-b:0");
    dot("a:f0 -- b\na:f0 -- c").refused(3, "--ignore-ports");
    dot("a:eth0:1 -- b").refused(2, "a compass point");
}

#[test]
fn costs_follow_the_scope_of_their_defaults() {
    dot(
        "edge [len=2]; a -- b; { edge [len=3] b -- c -- d } d -- e; e -- f [w=9; len=\"0.5\"][x=1]",
    )
    .cost("len")
    .gives("a-b=2 b-c=3 c-d=3 d-e=2 e-f=0.5");
}

#[test]
fn labels_positions_and_invisible_edges() {
    let file =
        dot("a [label=\"Main\\nhall\" pos=\"1.5,-2!\"]; b [label=\"\\N\"]; a -- b [style=invis]");
    let network = file.warns("1 invisible edge").read().network;
    assert_eq!(place(&network, "Main hall"), Some((1.5, -2.0)));
    assert_eq!(network.display_label(network.node("b").unwrap()), None);
}

#[test]
fn faults_name_their_line() {
    dot("a -- ;").refused(2, "expected a node");
    dot("a -- b\nc -- node").refused(3, "needs quotes");
    dot("a -- \"b").refused(2, "never closed");
    dot("a /* b").refused(2, "never closed");
    file("graph {\na -- b\n").refused(3, "the end of the file");
    file("graph { a }\ngraph { b }").refused(2, "its one graph");
}
