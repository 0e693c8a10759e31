//! Scales a layout to pixels, and gives each cable its shape.

use hoplabel_encoder::network::{Cable, End, Port};
use hoplabel_encoder::{Network, NodeId};

use super::geometry::{Point, Rect};
use super::options::Detail;
use super::text::{Role, shown_port};
use super::trip::Trip;

/// Pixels along the longer side of a picture, unless more detail is asked for than fits.
const PAGE: f64 = 2400.0;
/// The same for a picture without text, unless it has very many nodes.
const DOTS_PAGE: f64 = 1600.0;
/// The fewest pixels between nodes that leave room for names.
const LEAST_TEXT_SPACING: f64 = 30.0;

#[derive(Debug)]
pub(super) struct Scene<'a> {
    pub network: &'a Network,
    pub detail: Detail,
    pub points: Vec<Point>,
    /// Pixels from a node to the nearest other one, as a rule.
    pub spacing: f64,
    pub wires: Vec<Wire>,
    pub trip: Option<Trip>,
}

/// A cable on the page.
#[derive(Debug)]
pub(super) struct Wire {
    pub ends: [End; 2],
    /// The inner control points of a cubic curve, unless it is straight.
    pub bend: Option<[Point; 2]>,
    pub on_route: bool,
}

impl Detail {
    /// The most that stays readable for a layout that is `extent` units across.
    fn fitting(network: &Network, extent: f64) -> Self {
        match (network.node_count(), network.cables().len()) {
            (..=40, ..=100) => Self::Ports,
            (..=250, ..=1000) if extent * LEAST_TEXT_SPACING <= PAGE => Self::Names,
            _ => Self::Dots,
        }
    }

    /// Pixels for a unit of that layout.
    fn spacing(self, network: &Network, extent: f64) -> f64 {
        let (wanted, least) = match self {
            Self::Dots => {
                let page = (5.0 * (network.node_count() as f64).sqrt()).max(DOTS_PAGE);
                return (page / extent).min(24.0);
            }
            Self::Names => (68.0, LEAST_TEXT_SPACING),
            Self::Ports => (room_for_ports(network).max(120.0), 2.0 * LEAST_TEXT_SPACING),
        };
        (PAGE / extent).min(wanted).max(least)
    }
}

/// The length of cable at which the ports of the most crowded node fit around it.
fn room_for_ports(network: &Network) -> f64 {
    let room = |node| {
        let width = |port: Port| {
            let words = shown_port(network, End { node, port: port.number });
            Role::Port.measure(&words, Point::default()).size().x
        };
        let widest = network.ports(node).map(width).fold(0.0, f64::max);
        70.0 + widest * (network.ports(node).len() as f64 / 2.0).max(2.0)
    };
    network.nodes().map(room).fold(0.0, f64::max)
}

impl<'a> Scene<'a> {
    pub fn new(
        network: &'a Network,
        mut points: Vec<Point>,
        trip: Option<Trip>,
        detail: Option<Detail>,
    ) -> Self {
        let extent = Rect::around(points.iter().copied()).longer_side();
        let detail = detail.unwrap_or_else(|| Detail::fitting(network, extent));
        let spacing = detail.spacing(network, extent);
        points.iter_mut().for_each(|point| *point = *point * spacing);
        let mut scene = Self { network, detail, points, spacing, wires: Vec::new(), trip };
        scene.wires = scene.wires();
        scene
    }

    pub fn node_radius(&self) -> f64 {
        (0.2 * self.spacing).clamp(1.5, if self.detail == Detail::Ports { 9.0 } else { 5.0 })
    }

    /// The nodes of the route in order, if there is one.
    pub fn route(&self) -> &[NodeId] {
        self.trip.as_ref().map_or(&[], |trip| &trip.nodes)
    }

    /// The point at `along`, from 0 to 1, on the way from a wire's first end to its second.
    pub fn on_wire(&self, wire: &Wire, along: f64) -> Point {
        let [start, end] = wire.ends.map(|end| self.points[end.node]);
        let mix = |a: Point, b: Point| a + (b - a) * along;
        let Some([first, second]) = wire.bend else { return mix(start, end) };
        let middle = mix(first, second);
        mix(mix(mix(start, first), middle), mix(middle, mix(second, end)))
    }

    fn wires(&self) -> Vec<Wire> {
        let mut exits: Vec<End> = self.trip.iter().flat_map(|trip| trip.exits.clone()).collect();
        exits.sort_unstable();
        let nodes = |cable: &Cable| cable.ends.map(|end| end.node);
        let mut cables = self.network.cables().to_vec();
        cables.sort_by_key(nodes);

        let mut wires = Vec::with_capacity(cables.len());
        for bundle in cables.chunk_by(|a, b| nodes(a) == nodes(b)) {
            for ((index, cable), way) in bundle.iter().enumerate().zip(Point::directions()) {
                let [start, end] = nodes(cable);
                let bend = match start == end {
                    true => Some(self.loop_bend(start, way)),
                    false => self.parallel_bend([start, end], index, bundle.len()),
                };
                let on_route = cable.ends.iter().any(|end| exits.binary_search(end).is_ok());
                wires.push(Wire { ends: cable.ends, bend, on_route });
            }
        }
        wires
    }

    /// A petal that points along `way`.
    fn loop_bend(&self, node: NodeId, way: Point) -> [Point; 2] {
        let petal = |side| way.turned(Point::new(0.8, side)) * (0.7 * self.spacing);
        [-0.4, 0.4].map(|side| self.points[node] + petal(side))
    }

    /// Fans `count` cables out between two nodes.
    fn parallel_bend(&self, nodes: [NodeId; 2], index: usize, count: usize) -> Option<[Point; 2]> {
        if 2 * index + 1 == count {
            return None;
        }
        let [start, end] = nodes.map(|node| self.points[node]);
        let pitch = self.spacing * (0.8 / count as f64).min(0.2);
        let aside = (index as f64 - (count - 1) as f64 / 2.0) * pitch;
        let aside = (end - start).unit().turned(Point::new(0.0, aside));
        Some([0.2, 0.8].map(|along| start + (end - start) * along + aside))
    }
}
