//! Cube-free median graphs, in constant time.
//!
//! The encoder splits the network at a centroid into fibers, and each fiber likewise, level by
//! level. Two nodes' codes give the level at which they part, and their records for that level give
//! the answer: the way through the centroid, less twice what their two ways to it have in common.
//!
//! ```text
//! address:     code | for each level:  tree code 0 | tree code 1 | record
//! record:      residual | port                                                 without cones
//!              residual | key 0 | key 1 | for each heavy path:  exit 0 | exit 1     with cones
//! key:         arm: 1 | port
//! exit:        depth | port
//!
//! local part:  code bits: 6 | levels: 5 | own port bits: 5 | ports: 2 | tree mask bits: 6
//!              for each level:  residual bits: 5 | port bits: 5 | depth bits: 5 | cones: 1 |
//!                               record start: 16
//!              for each level:  ports | tree code bits: 6 | tree mask 0 | tree mask 1
//!              mask
//! ```
//!
//! `docs/schemes/median.md` explains each field.

use crate::Error;
use crate::bits::{Bits, low_bits};
use crate::cursor::Cursor;
use crate::scheme::{ADDRESS_START, Source, Step};
use crate::tree;
use crate::tree::layout::{CODE_LENGTH_BITS, WIDTH_BITS};
use layout::*;

/// What the encoder shares.
pub mod layout {
    /// Width of the number of ports that a label keeps for each level.
    pub const PORT_COUNT_BITS: u32 = 2;
    /// Width of a record's distance from the end of the code.
    pub const RECORD_START_BITS: u32 = 16;
}

/// Bits of the local part's first line.
const SUMMARY_BITS: u32 = 24;
/// Which of a level's ports leads along the heavy path, at a node of a panel's boundary.
const ONWARD: u32 = 1;
/// Which of a level's ports leads into the second arm, at a panel's root.
const SECOND_ARM: u32 = 2;

#[inline(always)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let &[a, b, c, ref shapes @ ..] = source.local() else { return Err(Error::Truncated) };
    let summary = Summary::new(u32::from_le_bytes([a, b, c, 0]));
    let rows = Cursor::new(source.bits, source.local_start());
    let rows = rows.skip(SUMMARY_BITS + u32::BITS * summary.levels);
    let mask = rows.skip(summary.levels * summary.row_bits());
    mask.skip(summary.code_bits).require()?;

    let (own, other) = (Cursor::new(source.bits, ADDRESS_START), Cursor::new(to, ADDRESS_START));
    let common = tree::common(own, other, mask, summary.code_bits);
    if common.is_all {
        return other.skip(summary.code_bits).require().map(|()| Step::HERE);
    }
    let shape = shapes.as_chunks().0.get(common.steps as usize).ok_or(Error::Malformed)?;
    let shape = Shape::new(u32::from_le_bytes(*shape));
    let start = summary.code_bits + shape.record_start;
    let row = rows.skip(common.steps.wrapping_mul(summary.row_bits()));
    Level { summary, shape, row, own: own.skip(start), other: other.skip(start) }.step()
}

/// The widths of the source's own local part.
#[derive(Clone, Copy)]
struct Summary {
    code_bits: u32,
    levels: u32,
    port_bits: u32,
    port_count: u32,
    tree_mask_bits: u32,
}

impl Summary {
    #[inline(always)]
    fn new(mut word: u32) -> Self {
        Self {
            code_bits: unpack(&mut word, CODE_LENGTH_BITS),
            levels: unpack(&mut word, WIDTH_BITS),
            port_bits: unpack(&mut word, WIDTH_BITS),
            port_count: unpack(&mut word, PORT_COUNT_BITS),
            tree_mask_bits: unpack(&mut word, CODE_LENGTH_BITS),
        }
    }

    #[inline(always)]
    fn row_bits(self) -> u32 {
        let tree_bits = match self.tree_mask_bits {
            0 => 0,
            bits => CODE_LENGTH_BITS + 2 * bits,
        };
        self.port_count * self.port_bits + tree_bits
    }
}

/// The widths that the records of one part share.
#[derive(Clone, Copy)]
struct Shape {
    residual_bits: u32,
    port_bits: u32,
    depth_bits: u32,
    /// Without cones, every path between two fibers passes the centroid.
    has_cones: bool,
    /// Bits from the end of the code.
    record_start: u32,
}

impl Shape {
    #[inline(always)]
    fn new(mut word: u32) -> Self {
        Self {
            residual_bits: unpack(&mut word, WIDTH_BITS),
            port_bits: unpack(&mut word, WIDTH_BITS),
            depth_bits: unpack(&mut word, WIDTH_BITS),
            has_cones: unpack(&mut word, 1) != 0,
            record_start: unpack(&mut word, RECORD_START_BITS),
        }
    }

    /// Bits from the start of a record to a slot's exit from its heavy path number `path`.
    #[inline(always)]
    fn exit_at(self, path: u32, slot: u32) -> u32 {
        let index = path.wrapping_mul(2).wrapping_add(slot);
        let first = self.residual_bits + 2 * (1 + self.port_bits);
        index.wrapping_mul(self.depth_bits + self.port_bits).wrapping_add(first)
    }
}

/// Takes the lowest bits out of `word`.
#[inline(always)]
fn unpack(word: &mut u32, width: u32) -> u32 {
    let field = low_bits(*word, width);
    *word >>= width;
    field
}

/// The part of a record that every query reads.
#[derive(Clone, Copy)]
struct Head {
    /// To the centroid.
    distance: u32,
    /// For each anchor, twice the centroid's port to its panel, plus 1 in the second arm.
    keys: [u32; 2],
}

impl Head {
    #[inline(always)]
    fn read(residual: u32, record: Cursor<'_>, shape: Shape) -> Self {
        let mut cursor = record.skip(shape.residual_bits);
        let keys = [cursor.take(1 + shape.port_bits), cursor.take(1 + shape.port_bits)];
        let mut distance = residual.wrapping_add(cursor.take(shape.depth_bits));
        // In a cone, the way to the centroid runs along both panels.
        if keys[0] ^ keys[1] > 1 {
            let second = cursor.skip(shape.port_bits).peek(shape.depth_bits);
            distance = distance.wrapping_add(second).wrapping_add(1);
        }
        Self { distance, keys }
    }
}

/// The level at which the source and the destination part.
struct Level<'a, 'b> {
    summary: Summary,
    shape: Shape,
    /// The source's ports and tree masks for this level.
    row: Cursor<'a>,
    /// The two records. A residual of 0 marks the centroid.
    own: Cursor<'a>,
    other: Cursor<'b>,
}

impl Level<'_, '_> {
    #[inline(always)]
    fn step(&self) -> Result<Step, Error> {
        let Self { shape, own, other, .. } = *self;
        let (own_residual, residual) =
            (own.peek(shape.residual_bits), other.peek(shape.residual_bits));
        let mut end = other.skip(shape.residual_bits);
        if !shape.has_cones {
            let port_code =
                if own_residual == 0 { end.take(shape.port_bits) } else { self.port(0) };
            return end
                .require()
                .map(|()| Step { distance: own_residual.wrapping_add(residual), port_code });
        }
        let source = Head::read(own_residual, own, shape);
        if residual == 0 {
            return end
                .require()
                .map(|()| Step { distance: source.distance, port_code: self.port(0) });
        }
        let target = Head::read(residual, other, shape);
        other.skip(shape.exit_at(1, 0)).require()?;
        if own_residual == 0 {
            return Ok(Step { distance: target.distance, port_code: target.keys[0] >> 1 });
        }

        let through_centroid = source.distance.wrapping_add(target.distance);
        // The most alike pair of keys: 0 apart in one arm, 1 in one panel, and else more.
        let ([a, b], [c, d]) = (source.keys, target.keys);
        let (slot, key) = if (a ^ d).min(b ^ d) < (a ^ c).min(b ^ c) { (1, d) } else { (0, c) };
        let (own_slot, difference) = if b ^ key < a ^ key { (1, b ^ key) } else { (0, a ^ key) };
        if difference != 0 {
            let is_same_panel = difference == 1;
            let port = if is_same_panel && source.distance == 1 { SECOND_ARM } else { own_slot };
            let distance = through_centroid.wrapping_sub(2 * u32::from(is_same_panel));
            return Ok(Step { distance, port_code: self.port(port) });
        }

        // Both ways to the centroid join the same boundary tree, and meet at a common ancestor.
        let (mut slots, mut path) = ((own_slot, slot), 0);
        if self.summary.tree_mask_bits != 0 {
            (slots, path) = self.last_shared_path(slots, (u32::from(a == b), u32::from(c == d)));
        }
        let own_depth = own.skip(shape.exit_at(path, slots.0)).peek(shape.depth_bits);
        let mut exit = other.skip(shape.exit_at(path, slots.1));
        let depth = exit.take(shape.depth_bits);
        exit.skip(shape.port_bits).require()?;
        // The source is on the boundary, and the destination's anchor is below it.
        let is_on_the_way = own_depth.wrapping_add(1) == source.distance && own_depth <= depth;
        let port_code = if is_on_the_way && own_depth == depth {
            exit.peek(shape.port_bits)
        } else {
            self.port(if is_on_the_way { ONWARD } else { slots.0 })
        };
        let shared = own_depth.min(depth).wrapping_add(1);
        Ok(Step { distance: through_centroid.wrapping_sub(shared.wrapping_mul(2)), port_code })
    }

    /// The pair of anchors whose heavy paths agree for longest, and the last path that they share.
    /// `rivals` has a 1 for the node, if any, that has both its anchors in this arm.
    #[inline(always)]
    fn last_shared_path(&self, first: (u32, u32), rivals: (u32, u32)) -> ((u32, u32), u32) {
        let mask_bits = self.summary.tree_mask_bits;
        let mut masks = self.row.skip(self.summary.port_count * self.summary.port_bits);
        let code_bits = masks.take(CODE_LENGTH_BITS);
        let last = (first.0 | rivals.0, first.1 | rivals.1);
        let (mut best, mut slots) = ((first, 0), first);
        loop {
            let code = |slot: u32| slot.wrapping_sub(2).wrapping_mul(code_bits);
            let mask = masks.skip(slots.0.wrapping_mul(mask_bits));
            let path = tree::common(
                self.own.skip(code(slots.0)),
                self.other.skip(code(slots.1)),
                mask,
                mask_bits,
            )
            .steps;
            if path > best.1 {
                best = (slots, path);
            }
            if slots == last {
                return best;
            }
            slots = last;
        }
    }

    #[inline(always)]
    fn port(&self, index: u32) -> u32 {
        self.row.skip(index.wrapping_mul(self.summary.port_bits)).peek(self.summary.port_bits)
    }
}
