//! Writes the fields that the decoder's `median` module draws.

use hoplabel_decoder::layout::median::{MAX_TREE_CODE_BITS, SHAPE, SUMMARY};
use hoplabel_decoder::layout::tree::CODE_LENGTH_BITS;

use super::star::{Anchor, Fiber, Place, Star};
use crate::bits::{BitWriter, width_of};
use crate::scheme::tree::Codes;
use crate::scheme::{Job, Parts, Unfit};

/// A part that has been split, and the widths that its records need.
#[derive(Default)]
pub(super) struct Level {
    pub star: Star,
    residual_bits: u32,
    port_bits: u32,
    depth_bits: u32,
    has_cones: bool,
    record_start: u32,
}

impl Level {
    /// Fits the widths to the star. The records follow `start` bits of earlier ones.
    pub fn fit(&mut self, start: u32) -> Result<(), Unfit> {
        let star = &self.star;
        if star.boundaries.code_bits() > MAX_TREE_CODE_BITS {
            return Err(Unfit::because("a boundary branches more than a label can describe"));
        }
        let (mut residuals, mut ports, mut depths) = (0, 0, 0);
        for place in &star.places[1..] {
            residuals |= self.residual(place);
            ports |= place.anchors[0].twin_port | place.anchors[1].twin_port;
        }
        for (node, entrance) in star.boundaries.nodes().iter().zip(&star.entrances) {
            depths |= node.depth;
            ports |= entrance.panel_port | if node.light_edges > 0 { entrance.port } else { 0 };
        }
        [self.residual_bits, self.port_bits, self.depth_bits] =
            [residuals, ports.into(), depths].map(width_of);
        self.has_cones = star.fibers().next_back().is_some_and(|fiber| fiber.panels.is_some());
        self.record_start = start + 2 * star.boundaries.code_bits();
        Ok(())
    }

    /// Where the records of a fiber's vertices end.
    pub fn record_end(&self, fiber: &Fiber) -> u32 {
        let exits = (1 + fiber.light_edges) * (self.depth_bits + self.port_bits);
        let slots = if self.has_cones { 2 * (1 + self.port_bits + exits) } else { self.port_bits };
        self.record_start + self.residual_bits + slots
    }

    /// What the first exits leave of the distance to the centroid: 0 for the centroid alone.
    #[inline]
    fn residual(&self, place: &Place) -> u32 {
        let exit = |slot: usize| self.star.boundaries.nodes()[place.anchors[slot].node].first_exit;
        place.distance - exit(0) - self.star.fiber(place).panels.map_or(0, |_| exit(1) + 1)
    }

    #[inline]
    fn write_record(&self, place: &Place, address: &mut BitWriter) {
        let Star { boundaries, entrances, .. } = &self.star;
        if boundaries.code_bits() > 0 {
            for anchor in place.anchors {
                address.push(boundaries.code(anchor.node).bits, boundaries.code_bits());
            }
        }
        address.push(self.residual(place), self.residual_bits);
        if place.distance == 0 {
            let head = if self.has_cones { 1 + self.port_bits + self.depth_bits } else { 0 };
            return (0..2).for_each(|_| address.push(0u8, head));
        }
        if !self.has_cones {
            return address.push(entrances[place.anchors[0].node].panel_port, self.port_bits);
        }
        for Anchor { node, .. } in place.anchors {
            let arm = u32::from(boundaries.nodes()[node].is_in_second_arm);
            address.push(u32::from(entrances[node].panel_port) << 1 | arm, 1 + self.port_bits);
        }
        for path in 0..=self.star.fiber(place).light_edges {
            let exits = place.anchors.map(|anchor| {
                let (depth, child) = boundaries.exit(anchor.node, path);
                (depth, child.map_or(anchor.twin_port, |child| entrances[child].port))
            });
            exits.iter().for_each(|&(depth, _)| address.push(depth, self.depth_bits));
            exits.iter().for_each(|&(_, port)| address.push(port, self.port_bits));
        }
    }

    #[inline]
    fn row(&self, place: &Place) -> Row {
        let Star { boundaries, entrances, .. } = &self.star;
        let [first, second] = place.anchors;
        let mut row = Row { ports: [first.port, 0, 0], port_count: 1, ..Row::default() };
        if place.is_on_boundary {
            let node = &boundaries.nodes()[first.node];
            for child in [node.heavy, node.second_arm].into_iter().flatten() {
                row.add_port(entrances[child].port);
            }
        } else if first.node != second.node {
            row.add_port(second.port);
        }
        row.tree_code_bits = boundaries.code_bits();
        if row.tree_code_bits > 0 {
            row.tree_masks = place.anchors.map(|anchor| boundaries.code(anchor.node).mask);
        }
        row
    }

    #[inline]
    fn write_shape(&self, local: &mut BitWriter) {
        let Self { residual_bits, port_bits, depth_bits, has_cones, record_start, .. } = *self;
        local.push_all(
            [residual_bits, port_bits, depth_bits, has_cones.into(), record_start],
            SHAPE,
        );
    }
}

/// What only the node itself needs at one level.
#[derive(Clone, Copy, Default)]
struct Row {
    ports: [u16; 3],
    /// How many of the ports a query can ask for.
    port_count: u32,
    tree_code_bits: u32,
    tree_masks: [u64; 2],
}

impl Row {
    fn add_port(&mut self, port: u16) {
        self.ports[self.port_count as usize] = port;
        self.port_count += 1;
    }
}

/// The labels so far, without the codes, which depend on all of the decomposition.
#[derive(Default)]
pub(super) struct Labels {
    /// For each node.
    drafts: Vec<Draft>,
    bytes: Vec<u8>,
    /// For each part, and so for its centroid.
    codes: Codes,
    places: Vec<(Place, Row)>,
    writer: BitWriter,
}

#[derive(Clone, Copy, Default)]
struct Draft {
    start: usize,
    address_bits: u16,
    local_bits: u16,
    /// The local part's summary, without the code's length.
    summary: [u8; 4],
    part: u32,
}

impl Labels {
    pub fn new(nodes: usize) -> Self {
        Self { drafts: vec![Draft::default(); nodes], ..Self::default() }
    }

    /// Labels the centroid of a fiber of `parent`, and gives that fiber's number as a part. `id` is
    /// the centroid's index at the last of the `levels` that it has a record for.
    pub fn add(
        &mut self,
        mut id: u32,
        levels: &[Level],
        parent: Option<u32>,
        job: &Job<'_>,
    ) -> Result<u32, Unfit> {
        self.places.clear();
        for level in levels.iter().rev() {
            let place = level.star.places[id as usize];
            self.places.push((place, level.row(&place)));
            id = place.id;
        }
        self.places.reverse();

        let start = self.bytes.len();
        for (level, (place, _)) in levels.iter().zip(&self.places) {
            level.write_record(place, &mut self.writer);
        }
        let address_bits = self.flush();
        let summary = self.write_rows(levels);
        let local_bits = self.flush();
        let part = self.codes.add(parent);
        self.drafts[id as usize] = Draft { start, address_bits, local_bits, summary, part };
        job.beatable(usize::from(address_bits).div_ceil(8), self.bytes.len() - start)?;
        Ok(part)
    }

    fn write_rows(&mut self, levels: &[Level]) -> [u8; 4] {
        let (rows, local) = (self.places.iter().map(|(_, row)| row), &mut self.writer);
        let port_count = rows.clone().map(|row| row.port_count).max().unwrap_or(0);
        let port_bits = width_of(rows.clone().flat_map(|row| row.ports).fold(0, u16::max));
        let mask_bits = width_of(rows.clone().flat_map(|row| row.tree_masks).fold(0, u64::max));
        for (level, row) in levels.iter().zip(rows) {
            level.write_shape(local);
            row.ports[..port_count as usize].iter().for_each(|&port| local.push(port, port_bits));
            if mask_bits > 0 {
                local.push(row.tree_code_bits, CODE_LENGTH_BITS);
                row.tree_masks.iter().for_each(|&mask| local.push(mask, mask_bits));
            }
            local.fill_byte();
        }
        // A lone node needs no row, but the decoder loads a word after the summary.
        if levels.is_empty() {
            Level::default().write_shape(local);
        }
        let row_bytes = (local.len() / 8).checked_div(levels.len()).unwrap_or(0) as u32;
        [row_bytes, port_bits, port_count, mask_bits].map(|value| value as u8)
    }

    /// Moves the writer's bits to the bytes, and counts them.
    fn flush(&mut self) -> u16 {
        let bits = u16::try_from(self.writer.len()).expect("24 levels take under 2¹⁵ bits");
        self.writer.write_to(&mut self.bytes);
        self.writer.clear();
        bits
    }

    pub fn finish(mut self) -> Parts {
        self.codes.finish();
        let code_bits = self.codes.bits();
        Parts::write(self.drafts.len(), |node, address, local| {
            let draft = self.drafts[node];
            let (code, mut bytes) = (self.codes.get(draft.part), &self.bytes[draft.start..]);
            address.push(code.bits, code_bits);
            bytes = copy_bits(bytes, draft.address_bits.into(), address);
            let [row_bytes, port_bits, port_count, mask_bits] = draft.summary.map(u32::from);
            local.push_all([code_bits, row_bytes, port_bits, port_count, mask_bits], SUMMARY);
            local.push(code.mask, code_bits);
            local.fill_byte();
            copy_bits(bytes, draft.local_bits.into(), local);
        })
    }
}

/// Appends the first `bits` of `bytes`, whose last byte is filled with zeros, and gives the rest.
fn copy_bits<'a>(bytes: &'a [u8], bits: usize, writer: &mut BitWriter) -> &'a [u8] {
    let (copied, rest) = bytes.split_at(bits.div_ceil(8));
    let (words, tail) = copied.split_at(bits / 64 * 8);
    words.as_chunks().0.iter().for_each(|&word| writer.push(u64::from_le_bytes(word), 64));
    writer.push(tail.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)), bits as u32 % 64);
    rest
}
