//! Fits a layout to one level, and appends the level to each label. The decoder's `separator`
//! module draws the order of the fields.

use hoplabel_decoder::layout::separator::{COUNT_ORDER, Layout, USUAL_BRANCH_BITS};

use super::branch::{self, Branch};
use super::cut::Cut;
use super::draft::{Draft, Portal};
use super::exits::Exits;
use super::number::{self, Histogram};
use super::writer::Writer;
use crate::bits::width_of;
use crate::graph::Graph;
use crate::graph::cut::Split;

/// Writes the level in hand of all `drafts`, and gives its layout.
pub(super) fn level(
    graph: &Graph,
    cut: &Cut,
    split: &Split,
    first_slot: usize,
    above: &Layout,
    drafts: &mut [Draft],
) -> Layout {
    let branches = branch::code(&split.pieces().map(<[_]>::len).collect::<Vec<_>>());
    let mut branch_of = vec![None; graph.node_count()];
    for (members, &branch) in split.pieces().zip(&branches) {
        members.iter().for_each(|&node| branch_of[node] = Some(branch));
    }
    let sides: Vec<_> = branch_of.iter().map(|branch| branch.map_or(0, Branch::side)).collect();
    let exits = Exits::new(graph, &cut.nodes, first_slot, drafts, &sides);
    let level = Level { cut, first_slot, exits: &exits };
    let layout = level.fit(above, drafts, &sides);
    let description = describe(above, &layout);

    for ((draft, &side), branch) in drafts.iter_mut().zip(&sides).zip(branch_of) {
        let portals = &draft.portals[draft.level_start..];
        level.push_portals(&mut draft.address, &layout, portals, side);
        if let Some(branch) = branch {
            draft.address.push(branch.word, branch.width);
        }
        let branch_bits = branch.map_or(USUAL_BRANCH_BITS, |branch| branch.width);
        number::push(&mut draft.local, number::change(branch_bits, USUAL_BRANCH_BITS), 0);
        draft.local.append(&description);
        push_ports(&mut draft.local, portals, draft.port_bits);
    }
    for (stop, &node) in cut.nodes.iter().enumerate() {
        let Draft { local, port_bits, .. } = &mut drafts[node];
        if layout.stride != 0 && layout.position_bits != 0 {
            cut.stops[stop].ports.iter().for_each(|&port| local.push(port, *port_bits));
        }
        let has_two_sides = branches.len() > 1;
        local.push(has_two_sides, 1);
        for side in 0..=usize::from(has_two_sides) {
            number::push(local, exits.list(side, stop).len() as u32, 0);
            exits.list(side, stop).iter().for_each(|&port| local.push(port, *port_bits));
        }
    }
    layout
}

struct Level<'a> {
    cut: &'a Cut,
    first_slot: usize,
    exits: &'a Exits,
}

impl Level<'_> {
    fn fit(&self, above: &Layout, drafts: &[Draft], sides: &[usize]) -> Layout {
        let firsts = drafts.iter().filter_map(|draft| draft.level().first());
        let pairs = || drafts.iter().flat_map(|draft| draft.level().windows(2));
        let stride = match self.cut.nodes.len() {
            1 => above.stride,
            _ if !self.cut.is_walk() => 0,
            // Without odd cycles, as in any grid, every gap is even.
            _ if pairs().any(|pair| self.gap(pair, 1).is_multiple_of(2)) => 1,
            _ if pairs().next().is_none() => above.stride.max(1),
            _ => 2,
        };
        let [mut gaps, mut changes, mut exits] = [(); 3].map(|()| Histogram::new());
        for (draft, &side) in drafts.iter().zip(sides) {
            for pair in draft.level().windows(2) {
                gaps.add(self.gap(pair, stride));
                changes.add(number::change(pair[0].distance, pair[1].distance));
            }
            draft.level().iter().for_each(|portal| exits.add(self.exit(portal, side)));
        }
        // Each label of the piece pays for a change of order in its local part.
        let penalty = drafts.len() as u64;
        Layout {
            position_bits: width_of(
                firsts.clone().map(|first| self.position(first)).max().unwrap_or(0),
            )
            .max(u32::from(self.cut.nodes.len() > 1)),
            distance_bits: width_of(firsts.map(|first| first.distance).max().unwrap_or(0)),
            exit_code: if exits.is_all_zero() { 0 } else { 1 + exits.best_order(0, 0) },
            stride,
            gap_order: gaps.best_order(above.gap_order, penalty),
            change_order: changes.best_order(above.change_order, penalty),
        }
    }

    fn push_portals(&self, address: &mut Writer, layout: &Layout, portals: &[Portal], side: usize) {
        match layout.position_bits {
            0 => address.push(portals.len() as u32, 1),
            _ => number::push(address, portals.len() as u32, COUNT_ORDER),
        }
        let push_exit = |address: &mut Writer, portal| {
            if let Some(order) = layout.exit_code.checked_sub(1) {
                number::push(address, self.exit(portal, side), order);
            }
        };
        if let Some(first) = portals.first() {
            address.push(self.position(first), layout.position_bits);
            address.push(first.distance, layout.distance_bits);
            push_exit(address, first);
        }
        for pair in portals.windows(2) {
            let change = number::change(pair[0].distance, pair[1].distance);
            number::push(address, self.gap(pair, layout.stride), layout.gap_order);
            number::push(address, change, layout.change_order);
            push_exit(address, &pair[1]);
        }
    }

    fn position(&self, portal: &Portal) -> u32 {
        self.cut.position(portal.slot as usize - self.first_slot)
    }

    /// On a walk, two portals are further apart than their distances differ, or one would not be
    /// needed. So only the excess is written.
    #[inline]
    fn gap(&self, pair: &[Portal], stride: u32) -> u32 {
        let apart = self.position(&pair[1]) - self.position(&pair[0]);
        match stride {
            0 => apart - 1,
            _ => ((apart - pair[0].distance.abs_diff(pair[1].distance)) >> (stride - 1)) - 1,
        }
    }

    /// A node never uses its exit toward itself, so that gets the shortest code.
    #[inline]
    fn exit(&self, portal: &Portal, side: usize) -> u32 {
        let stop = portal.slot as usize - self.first_slot;
        if portal.distance == 0 { 0 } else { self.exits.index(side, stop, portal.exit) }
    }
}

/// How `layout` differs from the one `above` it.
fn describe(above: &Layout, layout: &Layout) -> Writer {
    let widths = |layout: &Layout| [layout.position_bits, layout.distance_bits, layout.exit_code];
    let steps = |layout: &Layout| [layout.stride, layout.gap_order, layout.change_order];
    let push_changes = |bits: &mut Writer, from: [u32; 3], to: [u32; 3]| {
        from.into_iter()
            .zip(to)
            .for_each(|(from, to)| number::push(bits, number::change(from, to), 0));
    };
    let mut bits = Writer::default();
    push_changes(&mut bits, widths(above), widths(layout));
    bits.push(steps(above) != steps(layout), 1);
    if steps(above) != steps(layout) {
        push_changes(&mut bits, steps(above), steps(layout));
    }
    bits
}

/// Portals that are near each other mostly lie behind the same port, so ports are written in runs.
fn push_ports(local: &mut Writer, mut portals: &[Portal], port_bits: u32) {
    while !portals.is_empty() {
        let mut ports =
            portals.iter().filter(|portal| portal.distance != 0).map(|portal| portal.port);
        let port = ports.next().unwrap_or(0);
        let other = portals.iter().position(|portal| portal.distance != 0 && portal.port != port);
        local.push(port, port_bits);
        if portals.len() > 1 {
            number::push(local, other.unwrap_or(0) as u32, 0);
        }
        portals = &portals[other.unwrap_or(portals.len())..];
    }
}
