//! Writes a scene as SVG. All that comes from the user goes through [`Escaped`].

use std::fmt;
use std::io::{self, Write};

use hoplabel_encoder::{Network, NodeId};

use super::geometry::{Point, Rect};
use super::options::Detail;
use super::scene::{Scene, Wire};
use super::text::{Role, Text, shown_name};
use super::trip::Trip;

const MARGIN: f64 = 20.0;

const PAPER: &str = "#ffffff";
const INK: &str = "#1f2933";
const FAINT_INK: &str = "#52606d";
const CABLE: &str = "#8793a0";
const NODE: &str = "#2b6cb0";
const ROUTE: &str = "#e8590c";
const ROUTE_INK: &str = "#b23f00";

pub(super) fn write(scene: &Scene<'_>, texts: &[Text], out: &mut dyn Write) -> io::Result<()> {
    let corners = |text: &Text| [text.bounds.min, text.bounds.max];
    let bent = scene.wires.iter().filter(|wire| wire.bend.is_some());
    let bulges = bent.flat_map(|wire| [0.3, 0.5, 0.7].map(|along| scene.on_wire(wire, along)));
    let points = scene.points.iter().copied().chain(bulges);
    let content = Rect::around(points.chain(texts.iter().flat_map(corners)));
    let (role, words) = (Role::Caption, caption(scene.network, scene.trip.as_ref()));
    let bounds = role.measure(&words, Point::new(content.centre().x, content.max.y + 1.5 * MARGIN));
    let caption = Text { role, words, bounds };

    let page = Rect::around([content.min, content.max].into_iter().chain(corners(&caption)));
    let Point { x, y } = page.min - Point::new(MARGIN, MARGIN);
    let Point { x: width, y: height } = page.size() + Point::new(MARGIN, MARGIN) * 2.0;
    let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" {size} "#)?;
    writeln!(out, r#"viewBox="{x:.0} {y:.0} {width:.0} {height:.0}" font-family="sans-serif">"#)?;
    writeln!(out, "<title>{}</title>", Escaped(&caption.words))?;
    writeln!(out, r#"<rect x="{x:.0}" y="{y:.0}" {size} fill="{PAPER}"/>"#)?;

    let thickness = (scene.spacing / 20.0).clamp(0.7, 1.6);
    write_wires(scene, false, ("cables", CABLE, thickness), out)?;
    write_nodes(scene, out)?;
    write_route(scene, out)?;
    writeln!(out, r#"<g id="texts" text-anchor="middle">"#)?;
    texts.iter().chain([&caption]).try_for_each(|text| write_text(text, out))?;
    writeln!(out, "</g>\n</svg>")
}

fn caption(network: &Network, trip: Option<&Trip>) -> String {
    let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let (nodes, cables) = (network.node_count(), network.cables().len());
    let mut words = format!("{}, {}.", counted(nodes, "node"), counted(cables, "cable"));
    if let Some(Trip { nodes, exits, distance }) = trip {
        let [from, to] = [0, exits.len()].map(|index| shown_name(network, nodes[index]));
        words += &format!(" Route from {from} to {to}: {}", counted(exits.len(), "hop"));
        if let Some(scale) = network.cost_scale() {
            words += &format!(", cost {}", scale.unscale((*distance).into()));
        }
        words.push('.');
    }
    words
}

/// Writes the wires that are, or are not, on the route.
fn write_wires(
    scene: &Scene<'_>,
    on_route: bool,
    (id, colour, thickness): (&str, &str, f64),
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, r#"<g id="{id}" fill="none" stroke="{colour}" "#)?;
    writeln!(out, r#"stroke-width="{thickness:.1}" stroke-linecap="round">"#)?;
    for wire in scene.wires.iter().filter(|wire| wire.on_route == on_route) {
        let [a, b] = wire.ends.map(|end| scene.points[end.node]);
        let element = if wire.bend.is_some() { "path" } else { "line" };
        write!(out, "<{element} ")?;
        match wire.bend {
            None => {
                write!(out, r#"x1="{:.1}" y1="{:.1}" x2="{:.1}" y2="{:.1}""#, a.x, a.y, b.x, b.y)
            }
            Some([first, second]) => write!(out, r#"d="M{a} C{first} {second} {b}""#),
        }?;
        match scene.detail {
            Detail::Dots => writeln!(out, "/>"),
            _ => writeln!(out, "><title>{}</title></{element}>", Escaped(&ends(scene, wire))),
        }?;
    }
    writeln!(out, "</g>")
}

fn ends(Scene { network, .. }: &Scene<'_>, wire: &Wire) -> String {
    let ends = wire.ends.map(|end| {
        let name = network.port_name(end).map(|name| format!(" ({name})")).unwrap_or_default();
        format!("{} port {}{name}", network.name(end.node), end.port)
    });
    ends.join(" – ")
}

fn write_nodes(scene: &Scene<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut on_route = vec![false; scene.points.len()];
    scene.route().iter().for_each(|&node| on_route[node] = true);
    writeln!(out, r#"<g id="nodes" fill="{NODE}">"#)?;
    for node in scene.network.nodes().filter(|&node| !on_route[node]) {
        write_node(scene, node, scene.node_radius(), out)?;
    }
    writeln!(out, "</g>")
}

/// Writes the route over all other nodes and cables, with larger dots for its ends.
fn write_route(scene: &Scene<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Some(last) = scene.route().len().checked_sub(1) else { return Ok(()) };
    write_wires(scene, true, ("route", ROUTE, 4.0), out)?;
    writeln!(out, r#"<g id="route-nodes" fill="{ROUTE}">"#)?;
    for (index, &node) in scene.route().iter().enumerate() {
        let least = if index == 0 || index == last { 7.5 } else { 3.0 };
        write_node(scene, node, scene.node_radius().max(least), out)?;
    }
    writeln!(out, "</g>")
}

fn write_node(
    Scene { network, points, .. }: &Scene<'_>,
    node: NodeId,
    radius: f64,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (Point { x, y }, name) = (points[node], network.name(node));
    write!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"><title>{}"#, Escaped(name))?;
    if let Some(label) = network.display_label(node).filter(|&label| label != name) {
        write!(out, " ({})", Escaped(label))?;
    }
    writeln!(out, "</title></circle>")
}

fn write_text(Text { role, words, bounds }: &Text, out: &mut dyn Write) -> io::Result<()> {
    let (ink, backing) = match role {
        Role::Name | Role::Caption => (INK, r#"opacity="0.8""#.to_owned()),
        Role::RouteName => (ROUTE_INK, r#"opacity="0.9""#.to_owned()),
        Role::Port => (FAINT_INK, format!(r#"stroke="{CABLE}" stroke-width="0.6""#)),
        Role::RoutePort => (ROUTE_INK, format!(r#"stroke="{ROUTE}""#)),
    };
    let (Point { x, y }, Point { x: width, y: height }) = (bounds.min, bounds.size());
    write!(out, r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" "#)?;
    write!(out, r#"rx="3" fill="{PAPER}" {backing}/>"#)?;

    let size = role.font_size();
    let Point { x, y } = bounds.centre() + Point::new(0.0, 0.35 * size);
    let weight = if *role == Role::RouteName { r#" font-weight="bold""# } else { "" };
    write!(out, r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" fill="{ink}"{weight}>"#)?;
    writeln!(out, "{}</text>", Escaped(words))
}

/// As in a path's data.
impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1},{:.1}", self.x, self.y)
    }
}

/// Text that stays text. Characters that XML cannot hold become spaces or U+FFFD.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let legal = self.0.chars().map(|letter| match letter {
            '\t' | '\n' | '\r' => ' ',
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => char::REPLACEMENT_CHARACTER,
            _ => letter,
        });
        f.write_str(&quick_xml::escape::escape(legal.collect::<String>()))
    }
}
