//! Finds room for names and ports, the route's first. Text that would cover other text is left out.

use std::cmp::Reverse;

use hoplabel_encoder::NodeId;

use super::geometry::{Occupancy, Point, Rect};
use super::options::Detail;
use super::scene::{Scene, Wire};
use super::text::{Role, Text, shown_name, shown_port};

/// In a picture of dots, the nodes of a route are named if there are no more than these.
const NAMED_HOPS: usize = 30;

pub(super) fn place(scene: &Scene<'_>) -> Vec<Text> {
    let mut sheet = Sheet::new(scene);
    let route = scene.route();
    let mut named = vec![false; scene.points.len()];
    let mut name = |sheet: &mut Sheet<'_>, node: NodeId, role, must_show| {
        if !std::mem::replace(&mut named[node], true) {
            sheet.name(node, role, must_show);
        }
    };
    for &node in route.first().into_iter().chain(route.last()) {
        name(&mut sheet, node, Role::RouteName, true);
    }
    if scene.detail >= Detail::Names {
        let on_route = scene.wires.iter().filter(|wire| wire.on_route);
        on_route.for_each(|wire| sheet.ports(wire, Role::RoutePort));
    }
    let must_show = scene.detail == Detail::Ports;
    if scene.detail >= Detail::Names || route.len() <= NAMED_HOPS {
        route.iter().for_each(|&node| name(&mut sheet, node, Role::RouteName, must_show));
    }
    if scene.detail >= Detail::Names {
        let mut nodes: Vec<_> = scene.network.nodes().collect();
        nodes.sort_by_key(|&node| Reverse(scene.network.ports(node).len()));
        nodes.into_iter().for_each(|node| name(&mut sheet, node, Role::Name, must_show));
    }
    if scene.detail == Detail::Ports {
        let others = scene.wires.iter().filter(|wire| !wire.on_route);
        others.for_each(|wire| sheet.ports(wire, Role::Port));
    }
    sheet.texts
}

struct Sheet<'a> {
    scene: &'a Scene<'a>,
    texts: Vec<Text>,
    /// Nodes and texts, which no text may cover.
    solid: Occupancy,
    /// Cables, which a name avoids if it can.
    lines: Occupancy,
}

impl<'a> Sheet<'a> {
    fn new(scene: &'a Scene<'a>) -> Self {
        let [mut solid, mut lines] = [(); 2].map(|()| Occupancy::new(48.0));
        let is_plain = scene.detail == Detail::Dots;
        let diameter = 2.0 * scene.node_radius();
        for &point in scene.points.iter().filter(|_| !is_plain) {
            solid.take(Rect::centred(point, diameter, diameter));
        }
        for wire in scene.wires.iter().filter(|wire| !is_plain || wire.on_route) {
            let [start, end] = wire.ends.map(|end| scene.points[end.node]);
            let dots = ((end - start).length() / 8.0).clamp(4.0, 60.0) as u32;
            for along in (1..dots).map(|dot| f64::from(dot) / f64::from(dots)) {
                lines.take(Rect::centred(scene.on_wire(wire, along), 2.0, 2.0));
            }
        }
        Self { scene, texts: Vec::new(), solid, lines }
    }

    fn write(&mut self, role: Role, words: String, bounds: Rect) {
        self.solid.take(bounds);
        self.texts.push(Text { role, words, bounds });
    }

    /// Writes a name beside its node. One that must show covers something if it has to.
    fn name(&mut self, node: NodeId, role: Role, must_show: bool) {
        const SIDES: [(f64, f64); 8] =
            [(0., 1.), (0., -1.), (1., 0.), (-1., 0.), (1., 1.), (1., -1.), (-1., 1.), (-1., -1.)];
        let (words, point) = (shown_name(self.scene.network, node), self.scene.points[node]);
        let size = role.measure(&words, point).size();
        let gap = self.scene.node_radius() + 3.0;
        let beside = |gap: f64| {
            SIDES.into_iter().map(move |(x, y)| {
                let offset =
                    Point::new(x, y).unit() * gap + Point::new(x * size.x, y * size.y) * 0.5;
                Rect::centred(point + offset, size.x, size.y)
            })
        };
        let farther = beside(gap + 14.0).filter(|_| must_show);
        let free = beside(gap).chain(farther).filter(|&spot| self.solid.is_free(spot));
        let best = free.clone().take(SIDES.len()).find(|&spot| self.lines.is_free(spot));
        let last_resort = beside(gap).next().filter(|_| must_show);
        if let Some(bounds) = best.or_else(|| free.clone().next()).or(last_resort) {
            self.write(role, words, bounds);
        }
    }

    /// Writes each port of a cable on it, as near to its node as there is room.
    fn ports(&mut self, wire: &Wire, role: Role) {
        const STOPS: u32 = 120;
        let scene = self.scene;
        for (end, is_second) in wire.ends.into_iter().zip([false, true]) {
            let words = shown_port(scene.network, end);
            let clear = 2.0 * scene.node_radius() + 8.0;
            let node = Rect::centred(scene.points[end.node], clear, clear);
            let stops = (1..STOPS / 2).map(|stop| if is_second { STOPS - stop } else { stop });
            let spot = stops
                .map(|stop| scene.on_wire(wire, f64::from(stop) / f64::from(STOPS)))
                .map(|centre| role.measure(&words, centre))
                .find(|&spot| !spot.overlaps(node) && self.solid.is_free(spot));
            if let Some(bounds) = spot {
                self.write(role, words, bounds);
            }
        }
    }
}
