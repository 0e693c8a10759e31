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
use crate::convert::to_usize;
use crate::cursor::Cursor;
use crate::step::{ADDRESS_START, Source, Step};
use crate::tree;
use crate::tree::layout::{CODE_LENGTH_BITS, SUMMARY_BITS};
use layout::*;

/// What the encoder shares.
pub mod layout {
    use crate::tree::layout::{CODE_LENGTH_BITS, WIDTH_BITS};

    /// Widths of the fields that open the local part.
    pub const SUMMARY: [u32; 5] = [CODE_LENGTH_BITS, WIDTH_BITS, WIDTH_BITS, 2, CODE_LENGTH_BITS];
    /// Widths of the fields that open a row.
    pub const SHAPE: [u32; 5] = [WIDTH_BITS, WIDTH_BITS, WIDTH_BITS, 1, 16];

    /// The longest tree code. Only a contrived boundary of millions of nodes could need more.
    pub const MAX_TREE_CODE_BITS: u32 = 32;
}

/// Which of a level's ports leads along the heavy path, at a node of a panel's boundary.
const ONWARD: u32 = 1;
/// Which of a level's ports leads into the second arm, at a panel's root.
const SECOND_ARM: u32 = 2;

#[inline(always)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let Some((summary, level)) = tree::where_parted(source, to)? else { return Ok(Step::HERE) };
    let [code_bits, row_bytes, own_port_bits, port_count, tree_mask_bits] =
        unpack(summary, SUMMARY);
    let row_byte = (SUMMARY_BITS + code_bits).div_ceil(u8::BITS) + level * row_bytes;
    let shape = source.local()?.get(to_usize(row_byte)..).and_then(<[u8]>::first_chunk);
    let [residual_bits, port_bits, depth_bits, cones, record_start] =
        unpack(u32::from_le_bytes(*shape.ok_or(Error::Truncated)?), SHAPE);
    let ports =
        Cursor::new(source.bits, source.local_start()).skip(u8::BITS * row_byte + u32::BITS);
    let record_at = ADDRESS_START + code_bits + record_start;
    let level = Level {
        own: Cursor::new(source.bits, record_at),
        other: Cursor::new(to, record_at),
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
    /// The two records. A residual of 0 marks the centroid.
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

    /// With cones, two nodes that have anchors in the same panel need not pass the centroid.
    #[inline(always)]
    fn among_cones(self) -> Result<(u32, Way), Error> {
        let (source, target) = (self.head(self.own), self.head(self.other));
        // `head` checks no bounds. One check at the end of the destination's covers all its fields.
        self.exits(self.other, 0).row(2, self.depth_bits).require()?;
        let through_centroid = source.distance.wrapping_add(target.distance);
        if source.distance == 0 {
            let port_to_panel = target.keys[0] >> 1;
            return Ok((through_centroid, Way::Named(port_to_panel)));
        }
        if target.distance == 0 {
            return Ok((through_centroid, Way::Own(0)));
        }

        // The least of the four pairs has the most alike keys, and also says whose they are.
        let ([own_0, own_1], [other_0, other_1]) = (source.keys, target.keys);
        let mut pair = Pair::new(own_0 ^ other_0, 0, 0)
            .min(Pair::new(own_1 ^ other_0, 1, 0))
            .min(Pair::new(own_0 ^ other_1, 0, 1))
            .min(Pair::new(own_1 ^ other_1, 1, 1));
        let is_same_arm = pair.difference() == 0;
        if !is_same_arm {
            // Two arms of one panel meet at its root, which is one hop short of the centroid.
            let is_same_panel = pair.difference() == 1;
            let is_at_that_root = is_same_panel && source.distance == 1;
            let index = if is_at_that_root { SECOND_ARM } else { pair.own() };
            let distance = through_centroid.wrapping_sub(2 * u32::from(is_same_panel));
            return Ok((distance, Way::Own(index)));
        }

        // Both ways to the centroid join the same boundary tree, and meet at a common ancestor.
        // Without tree masks an arm is one heavy path, so plane tilings skip the search for it.
        let mut path = 0;
        if self.tree_mask_bits != 0 {
            let rival = pair.with_second_anchors(own_0 == own_1, other_0 == other_1);
            (pair, path) = self.last_shared_path(pair, rival)?;
        }
        let Self { depth_bits, port_bits, .. } = self;
        let own_depth = self.exits(self.own, path).row(pair.own(), depth_bits).peek(depth_bits);
        let exits = self.exits(self.other, path);
        let other_depth = exits.row(pair.other(), depth_bits).read(depth_bits)?;
        // Depths count from the panel's root, one hop from the centroid.
        let is_at_own_exit = own_depth.wrapping_add(1) == source.distance;
        let way = if !is_at_own_exit || other_depth < own_depth {
            // The common ancestor is on the source's way to the centroid.
            Way::Own(pair.own())
        } else if own_depth < other_depth {
            Way::Own(ONWARD)
        } else {
            // The destination's way leaves the heavy path here, by a port that its record names.
            let exit_ports = exits.row(2, depth_bits);
            Way::Named(exit_ports.row(pair.other(), port_bits).read(port_bits)?)
        };
        let ancestor_to_centroid = own_depth.min(other_depth).wrapping_add(1);
        Ok((through_centroid.wrapping_sub(ancestor_to_centroid.wrapping_mul(2)), way))
    }

    #[inline(always)]
    fn head(self, mut record: Cursor<'_>) -> Head {
        let (key_bits, depth_bits) = (1 + self.port_bits, self.depth_bits);
        let [residual, a, b, first, second] =
            record.take_all([self.residual_bits, key_bits, key_bits, depth_bits, depth_bits]);
        // In a cone, the way to the centroid runs along both panels.
        let along = if a ^ b > 1 { first.wrapping_add(second).wrapping_add(1) } else { first };
        Head { distance: residual.wrapping_add(along), keys: [a, b] }
    }

    /// A record's exits from its heavy paths of this number.
    #[inline(always)]
    fn exits(self, record: Cursor<'_>, path: u32) -> Cursor<'_> {
        let first = record.skip(self.residual_bits).row(2, 1 + self.port_bits);
        first.row(path, 2 * (self.depth_bits + self.port_bits))
    }

    /// Of two pairs of anchors, the one whose heavy paths agree for longer, and the last path that
    /// they share. The pairs differ only if a node has both its anchors in this arm.
    #[inline(always)]
    fn last_shared_path(self, pair: Pair, rival: Pair) -> Result<(Pair, u32), Error> {
        let (mut masks, mask_bits) = (self.tree_masks, self.tree_mask_bits);
        let code_bits = masks.take(CODE_LENGTH_BITS);
        masks.row(2, mask_bits).require()?;
        let (mut best_pair, mut best_steps, mut next) = (pair, 0, pair);
        // At most two rounds. As a loop, the comparison is in flash only once.
        loop {
            // Anchor i's tree code starts 2 - i codes before the record, so the index is negative.
            let mut own = self.own.row(next.own().wrapping_sub(2), code_bits);
            let mut other = self.other.row(next.other().wrapping_sub(2), code_bits);
            let [mask] = masks.row(next.own(), mask_bits).take_all([mask_bits]);
            let ([own_code], [other_code]) =
                (own.take_all([mask_bits]), other.take_all([mask_bits]));
            // Both pairs' steps are a start of the same mask, so the greater number has more ones.
            // Cortex-M has no instruction to count them, so only the winner's are counted.
            let steps = tree::shared_steps(own_code ^ other_code, mask);
            if steps > best_steps {
                (best_pair, best_steps) = (next, steps);
            }
            if next == rival {
                return Ok((best_pair, best_steps.count_ones()));
            }
            next = rival;
        }
    }
}

/// An anchor of the source and one of the destination, in one word that sorts by how alike their keys
/// are: 0 apart in one arm, 1 in one panel, and else more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pair(u32);

impl Pair {
    #[inline(always)]
    fn new(difference: u32, own: u32, other: u32) -> Self {
        Self(difference << 2 | other << 1 | own)
    }

    /// This pair, but with anchor 1 on each side that is asked for.
    #[inline(always)]
    fn with_second_anchors(self, own: bool, other: bool) -> Self {
        Self(self.0 | Self::new(0, own.into(), other.into()).0)
    }

    #[inline(always)]
    fn difference(self) -> u32 {
        self.0 >> 2
    }

    #[inline(always)]
    fn own(self) -> u32 {
        self.0 & 1
    }

    #[inline(always)]
    fn other(self) -> u32 {
        self.0 >> 1 & 1
    }
}
