//! Cube-free median graphs, in constant time.
//!
//! The encoder splits the network at a centroid into fibers, and each fiber likewise, level by
//! level. Two nodes' codes give the level at which they part, and their records for that level give
//! the answer: the way through the centroid, less twice what their two ways to it have in common.
//!
//! ```text
//! address:     code | for each level:  tree code 0 | tree code 1 | record
//! record:      residual | port                                              without cones
//!              residual | key 0 | key 1 | for each heavy path:  exits       with cones
//! key:         arm: 1 | port
//! exits:       depth 0 | depth 1 | port 0 | port 1
//!
//! local part:  code bits: 6 | row bytes: 5 | own port bits: 5 | ports: 2 | tree mask bits: 6
//!              mask, in whole bytes | for each level:  row, in whole bytes
//! row:         residual bits: 5 | port bits: 5 | depth bits: 5 | cones: 1 | record start: 16 |
//!              ports | tree code bits: 6 | tree mask 0 | tree mask 1
//! ```
//!
//! `docs/schemes/median.md` explains each field.

use crate::Error;
use crate::bits::{Bits, unpack};
use crate::cursor::Cursor;
use crate::scheme::{ADDRESS_START, Source, Step};
use crate::tree;
use crate::tree::layout::CODE_LENGTH_BITS;
use layout::*;

/// What the encoder shares.
pub mod layout {
    use crate::tree::layout::{CODE_LENGTH_BITS, WIDTH_BITS};

    /// Widths of the fields that open the local part.
    pub const SUMMARY: [u32; 5] = [CODE_LENGTH_BITS, WIDTH_BITS, WIDTH_BITS, 2, CODE_LENGTH_BITS];
    /// Widths of the fields that open a row.
    pub const SHAPE: [u32; 5] = [WIDTH_BITS, WIDTH_BITS, WIDTH_BITS, 1, 16];

    /// Bytes of the mask of a code. There is always one, so that a local part fills a word.
    pub const fn mask_bytes(code_bits: u32) -> u32 {
        code_bits / u8::BITS + 1
    }
}

const SUMMARY_BYTES: u32 = 3;
/// Which of a level's ports leads along the heavy path, at a node of a panel's boundary.
const ONWARD: u32 = 1;
/// Which of a level's ports leads into the second arm, at a panel's root.
const SECOND_ARM: u32 = 2;

#[inline(always)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let local = Bits::new(source.local())?;
    let [code_bits, row_bytes, own_port_bits, port_count, tree_mask_bits] =
        unpack(local.window(0), SUMMARY);
    let (own, other) = (Cursor::new(source.bits, ADDRESS_START), Cursor::new(to, ADDRESS_START));
    let mask = Cursor::new(local, u8::BITS * SUMMARY_BYTES);
    let common = tree::common_aligned(own, other, mask, code_bits);
    if common.is_all {
        return other.skip(code_bits).require().map(|()| Step::HERE);
    }

    let row_byte = SUMMARY_BYTES + mask_bytes(code_bits) + common.steps * row_bytes;
    let shape = local.bytes().get(row_byte as usize..).and_then(<[u8]>::first_chunk);
    let [residual_bits, port_bits, depth_bits, cones, record_start] =
        unpack(u32::from_le_bytes(*shape.ok_or(Error::Truncated)?), SHAPE);
    let ports =
        Cursor::new(source.bits, source.local_start()).skip(u8::BITS * row_byte + u32::BITS);
    let level = Level {
        own: own.skip(code_bits + record_start),
        other: other.skip(code_bits + record_start),
        residual_bits,
        port_bits,
        depth_bits,
        tree_masks: ports.row(port_count, own_port_bits),
        tree_mask_bits,
    };
    let (distance, way) = if cones == 0 { level.through_centroid() } else { level.among_cones() }?;
    let port_code = match way {
        Way::Own(index) => ports.row(index, own_port_bits).read(own_port_bits)?,
        Way::Named(port_code) => port_code,
    };
    Ok(Step { distance, port_code })
}

/// Where the port is found.
enum Way {
    /// At this index in the source's row.
    Own(u32),
    /// In the destination's record.
    Named(u32),
}

/// The level at which the source and the destination part.
#[derive(Clone, Copy)]
struct Level<'a, 'b> {
    /// The two records. A residual of 0 marks the centroid, and ends its record.
    own: Cursor<'a>,
    other: Cursor<'b>,
    residual_bits: u32,
    port_bits: u32,
    depth_bits: u32,
    /// The end of the source's row, which is there unless the masks have no bits.
    tree_masks: Cursor<'a>,
    tree_mask_bits: u32,
}

/// The part of a record with cones that every query reads.
#[derive(Clone, Copy)]
struct Head {
    /// To the centroid.
    distance: u32,
    /// For each anchor, twice the centroid's port to its panel, plus 1 in the second arm.
    keys: [u32; 2],
}

impl Level<'_, '_> {
    /// Without cones, every path between two fibers passes the centroid.
    #[inline(always)]
    fn through_centroid(mut self) -> Result<(u32, Way), Error> {
        let distance = self.other.read(self.residual_bits)?;
        Ok(match self.own.peek(self.residual_bits) {
            0 => (distance, Way::Named(self.other.read(self.port_bits)?)),
            own_distance => (own_distance.wrapping_add(distance), Way::Own(0)),
        })
    }

    #[inline(always)]
    fn among_cones(self) -> Result<(u32, Way), Error> {
        let (source, target) = (self.head(self.own)?, self.head(self.other)?);
        let through_centroid = source.distance.wrapping_add(target.distance);
        if source.distance == 0 {
            return Ok((through_centroid, Way::Named(target.keys[0] >> 1)));
        }
        if target.distance == 0 {
            return Ok((through_centroid, Way::Own(0)));
        }

        // The most alike pair of keys: 0 apart in one arm, 1 in one panel, and else more.
        let ([a, b], [c, d]) = (source.keys, target.keys);
        let (slot, key) = if (a ^ d).min(b ^ d) < (a ^ c).min(b ^ c) { (1, d) } else { (0, c) };
        let (own_slot, difference) = if b ^ key < a ^ key { (1, b ^ key) } else { (0, a ^ key) };
        if difference != 0 {
            let is_same_panel = difference == 1;
            let index = if is_same_panel && source.distance == 1 { SECOND_ARM } else { own_slot };
            let distance = through_centroid.wrapping_sub(2 * u32::from(is_same_panel));
            return Ok((distance, Way::Own(index)));
        }

        // Both ways to the centroid join the same boundary tree, and meet at a common ancestor.
        let (mut slots, mut path) = ([own_slot, slot], 0);
        if self.tree_mask_bits != 0 {
            let rivals = [own_slot | u32::from(a == b), slot | u32::from(c == d)];
            (slots, path) = self.last_shared_path(slots, rivals)?;
        }
        let exits = self.residual_bits + 2 * (1 + self.port_bits);
        let exits = exits + path * 2 * (self.depth_bits + self.port_bits);
        let own_depth = self.own.skip(exits).row(slots[0], self.depth_bits).peek(self.depth_bits);
        let depth = self.other.skip(exits).row(slots[1], self.depth_bits).read(self.depth_bits)?;
        // Unless the source is on the boundary with the destination's anchor below it, it climbs.
        let way = if own_depth.wrapping_add(1) != source.distance || depth < own_depth {
            Way::Own(slots[0])
        } else if own_depth < depth {
            Way::Own(ONWARD)
        } else {
            let ports = self.other.skip(exits).row(2, self.depth_bits);
            Way::Named(ports.row(slots[1], self.port_bits).read(self.port_bits)?)
        };
        let shared = own_depth.min(depth).wrapping_add(1);
        Ok((through_centroid.wrapping_sub(shared.wrapping_mul(2)), way))
    }

    #[inline(always)]
    fn head(self, mut record: Cursor<'_>) -> Result<Head, Error> {
        record.read_group(
            #[inline(always)]
            |fields| {
                let residual = fields.take(self.residual_bits);
                if residual == 0 {
                    return Head { distance: 0, keys: [0; 2] };
                }
                let keys = [fields.take(1 + self.port_bits), fields.take(1 + self.port_bits)];
                let mut distance = residual.wrapping_add(fields.take(self.depth_bits));
                // In a cone, the way to the centroid runs along both panels.
                if keys[0] ^ keys[1] > 1 {
                    distance = distance.wrapping_add(fields.take(self.depth_bits)).wrapping_add(1);
                }
                Head { distance, keys }
            },
        )
    }

    /// Of two pairs of anchors, the one whose heavy paths agree for longer, and the last path that
    /// they share. The pairs differ only if a node has both its anchors in this arm.
    #[inline(always)]
    fn last_shared_path(self, first: [u32; 2], last: [u32; 2]) -> Result<([u32; 2], u32), Error> {
        let (mut masks, mask_bits) = (self.tree_masks, self.tree_mask_bits);
        let code_bits = masks.take(CODE_LENGTH_BITS);
        masks.row(2, mask_bits).require()?;
        let (mut best, mut slots) = ((first, 0), first);
        loop {
            let own = self.own.row(slots[0].wrapping_sub(2), code_bits);
            let other = self.other.row(slots[1].wrapping_sub(2), code_bits);
            let path = tree::common(own, other, masks.row(slots[0], mask_bits), mask_bits).steps;
            if path > best.1 {
                best = (slots, path);
            }
            if slots[0] == last[0] && slots[1] == last[1] {
                return Ok(best);
            }
            slots = last;
        }
    }
}
