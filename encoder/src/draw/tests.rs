use hoplabel_encoder::network::{Builder, Plug, Position};
use hoplabel_encoder::testing::{self, Dress, Shape};
use hoplabel_encoder::{Network, NodeId, Scheme, Silent};
use quick_xml::events::Event;

use super::geometry::{Point, Rect};
use super::text::Role;
use super::*;

fn laid_out(shape: &Shape) -> (Network, Vec<Point>) {
    let network = Dress::wild(1).network(shape);
    let points = layout::place(&network, false, &Silent);
    (network, points)
}

fn cable_lengths(network: &Network, points: &[Point]) -> Vec<f64> {
    let ends = network.cables().iter().map(|cable| cable.ends.map(|end| points[end.node]));
    ends.map(|[a, b]| (a - b).length()).collect()
}

fn least_gap(points: &[Point]) -> f64 {
    let pairs = (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.map(|(a, b)| (points[a] - points[b]).length()).fold(f64::INFINITY, f64::min)
}

/// A network whose nodes are named `names`, with cables between those indexes.
fn built(names: &[&str], cables: &[(usize, usize)], places: &[(f32, f32)]) -> Table {
    let mut builder = Builder::default();
    let nodes: Vec<_> = names.iter().map(|name| builder.node(name).unwrap()).collect();
    for &(a, b) in cables {
        builder.cable(Plug::any_port(nodes[a]), Plug::any_port(nodes[b]), 1).unwrap();
    }
    nodes.iter().zip(places).for_each(|(&node, &(x, y))| builder.position(node, Position { x, y }));
    testing::encode(builder.build().unwrap(), Scheme::Table).unwrap()
}

fn picture(table: &Table, route: Option<(usize, usize)>) -> Result<Picture<'_>, DrawError> {
    let route = route.map(|(from, to)| (NodeId::new(from), NodeId::new(to)));
    Picture::new(table, &DrawOptions { route, ..DrawOptions::default() }, &Silent)
}

fn svg(picture: &Picture<'_>) -> String {
    let mut bytes = Vec::new();
    picture.write_svg(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The name of each element of a well-formed document.
fn elements(svg: &str) -> Vec<String> {
    let (mut reader, mut names) = (quick_xml::Reader::from_str(svg), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => names.push(tag.name().as_ref().to_owned()),
            Event::Eof => return names,
            _ => {}
        }
    }
}

#[test]
fn lattices_and_chains_get_lattice_positions_whatever_their_names() {
    let mut window = testing::shape("grid", "9x9", 0);
    window.edges.retain(|&(a, b)| a != 40 && b != 40);
    window.edges.push((0, 40));
    let kinds = [
        ("grid", "12x7"),
        ("hex", "6x5"),
        ("triangles", "9x8"),
        ("tiling", "6x3x300"),
        ("tiling", "3x6x300"),
        ("path", "200"),
    ];
    for shape in kinds.map(|(kind, size)| testing::shape(kind, size, 0)).iter().chain([&window]) {
        let (network, points) = laid_out(shape);
        assert!(cable_lengths(&network, &points).iter().all(|length| (length - 1.0).abs() < 1e-9));
        assert!(least_gap(&points) > 1.0 - 1e-9);
    }
}

#[test]
fn what_only_looks_like_a_lattice_is_not_forced_onto_one() {
    for (kind, size) in
        [("torus", "40x40"), ("cylinder", "30x4"), ("hypercube", "3"), ("tree", "9")]
    {
        assert!(
            lattice::place(&testing::graph(&testing::shape(kind, size, 0))).is_none(),
            "{kind}"
        );
    }
}

#[test]
fn a_stress_layout_unfolds_a_grid_with_all_pairs_and_with_pivots() {
    for side in [10, 45] {
        let grid = testing::graph(&testing::shape("grid", &format!("{side}x{side}"), 0));
        let points = stress::place(&grid, &Silent);
        let turn = |node: usize| {
            let [a, b] = [1, side].map(|step| points[node + step] - points[node]);
            (a.x * b.y - a.y * b.x).signum()
        };
        let mut corners = (0..side * (side - 1)).filter(|node| node % side + 1 < side);
        assert!(corners.all(|node| turn(node) == turn(0)), "a square of {side}x{side} is flipped");
    }
}

#[test]
fn nodes_and_components_do_not_cover_each_other() {
    let (star, ring) = (testing::shape("star", "1500", 0), testing::shape("ring", "9", 0));
    let shape = testing::beside(&testing::beside(&star, &ring), &Shape::new(20, vec![]));
    let points = layout::place(&Dress::PLAIN.network(&shape), false, &Silent);
    assert!(least_gap(&points) >= 0.4 - 1e-9);
    let star_bounds = Rect::around(points[..star.nodes].iter().copied());
    let is_clear = |&point: &Point| !star_bounds.overlaps(Rect::centred(point, 1.0, 1.0));
    assert!(points[star.nodes..].iter().all(is_clear));
}

#[test]
fn coordinates_are_kept_with_y_upward_and_missing_ones_lie_between() {
    let places = [(0.0, 0.0), (30.0, 0.0), (30.0, 40.0)];
    let table = built(&["a", "b", "c", "d"], &[(0, 1), (1, 2), (0, 3), (2, 3)], &places);
    let [a, b, c, d] = layout::place(table.network(), false, &Silent)[..] else { panic!() };
    assert_eq!((a.y, b.x), (b.y, c.x));
    assert!(((b.y - c.y) / (b.x - a.x) - 4.0 / 3.0).abs() < 1e-9);
    assert!((d - (a + c) * 0.5).length() <= 0.51);
    let ignored = layout::place(table.network(), true, &Silent);
    assert_eq!(cable_lengths(table.network(), &ignored), [1.0; 4]);
}

#[test]
fn useless_or_extreme_coordinates_still_give_a_picture() {
    let extreme = [(0.0, 0.0), (1e-30, 0.0), (0.0, 1e-30), (f32::MAX, f32::MIN)];
    for places in [[(7.0, 7.0); 4], extreme] {
        let table = built(&["a", "b", "c", "d"], &[(0, 1), (1, 2), (2, 3)], &places);
        let points = picture(&table, None).unwrap().scene.points;
        assert!(least_gap(&points) > 40.0 && Rect::around(points).longer_side() < 2400.0);
    }
}

#[test]
fn a_small_network_shows_every_name_and_port_and_none_covers_another() {
    let network = Dress::wild(2).network(&testing::shape("regular", "14", 0));
    let table = testing::encode(network, Scheme::Table).unwrap();
    let Picture { texts, .. } = picture(&table, Some((0, 9))).unwrap();
    let count = |roles: [Role; 2]| texts.iter().filter(|text| roles.contains(&text.role)).count();
    assert_eq!(count([Role::Name, Role::RouteName]), 14);
    assert_eq!(count([Role::Port, Role::RoutePort]), 2 * table.network().cables().len());
    for (index, text) in texts.iter().enumerate() {
        assert!(texts[..index].iter().all(|other| !other.bounds.overlaps(text.bounds)), "{text:?}");
    }
}

#[test]
fn the_route_takes_one_of_parallel_cables_and_every_cable_is_drawn() {
    let table = built(&["a", "b", "c", "lone"], &[(0, 1), (0, 1), (1, 1), (1, 2)], &[]);
    let drawn = picture(&table, Some((0, 2))).unwrap();
    let on_route = drawn.scene.wires.iter().filter(|wire| wire.on_route);
    let nodes: Vec<_> = on_route.map(|wire| wire.ends.map(|end| end.node.index())).collect();
    assert_eq!(nodes, [[0, 1], [1, 2]]);
    let names = elements(&svg(&drawn));
    let count = |wanted: &str| names.iter().filter(|&name| name == wanted).count();
    assert_eq!([count("circle"), count("line"), count("path")], [4, 1, 3]);

    assert!(svg(&picture(&table, Some((1, 1))).unwrap()).contains("from b to b: 0 hops"));
    let error = picture(&table, Some((0, 3))).unwrap_err().to_string();
    assert!(error.contains(r#"no route from "a" to "lone""#), "{error}");
}

#[test]
fn names_stay_text() {
    let names = ["</text><script>x</script>", "]]> & \"q\"", "bell\u{7}\u{FFFF}"];
    let svg = svg(&picture(&built(&names, &[(0, 1), (1, 2)], &[]), Some((0, 2))).unwrap());
    assert!(!elements(&svg).contains(&"script".to_owned()));
    assert!(svg.contains("&lt;/text&gt;&lt;script&gt;") && svg.contains("]]&gt; &amp; "));
    assert!(svg.contains("bell\u{FFFD}\u{FFFD}"));
}

#[test]
fn a_single_node_is_a_picture() {
    let svg = svg(&picture(&built(&["only"], &[], &[]), None).unwrap());
    assert!(svg.contains(r#"<circle cx="0.0" cy="0.0""#) && svg.contains("1 node, 0 cables."));
}
