//! Plane graphs without positive curvature, in constant time.
//!
//! The graph is split at a median into cones, and each cone likewise. At the level where two nodes
//! part, the path through the median is a shortest one unless a shortcut of the source leads across
//! one of the two rays that bound the destination's cone.
//!
//! ```text
//! address:     code | for each level: record
//! record:      depth | unless that is 0: cone | stretch of ray 0 | stretch of ray 1
//! stretch:     start | length
//!
//! local part:  code bits: 6 | small bits - 2: 3 | port bits: 5 | record-at bits: 5 |
//!              shortcuts-at bits: 5 | mask | for each level: entry | all shortcuts
//! entry:       widths of depth, cone, start, length and detour | shortcut count |
//!              record at | shortcuts at | port to the median
//! shortcut:    ray: 1 | cone | stretch | detour | port
//! ```
//!
//! The five widths and the count are the small fields. All nodes of a piece have their record for it
//! at the same bit and in the same widths, so the source's entry describes the destination's too.

use crate::Error;
use crate::bits::{Bits, unpack};
use crate::cursor::{Cursor, Fields};
use crate::scheme::{ADDRESS_START, Source, Step};
use crate::tree;
use layout::*;

/// What the encoder shares.
pub mod layout {
    /// Widths of the five fields that open the local part.
    pub const PREFIX: [u32; 5] = [crate::tree::layout::CODE_LENGTH_BITS, 3, 5, 5, 5];
    /// Their sum.
    pub const PREFIX_BITS: u32 = PREFIX[0] + PREFIX[1] + PREFIX[2] + PREFIX[3] + PREFIX[4];
    /// The least width of a small field, which the prefix counts from.
    pub const LEAST_SMALL_BITS: u32 = 2;
    /// Small fields in an entry.
    pub const SMALL_FIELDS: u32 = 6;
    /// The most shortcuts that an entry can count.
    pub const MAX_SHORTCUTS: u32 = 31;
}

#[inline(always)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let Some(mut level) = Level::where_parted(source, to)? else { return Ok(Step::HERE) };
    let Level { widths, record_at, .. } = level;

    let own_depth = Cursor::new(source.bits, record_at).peek(widths.depth);
    let mut record = Cursor::new(to, record_at);
    let depth = record.read(widths.depth)?;
    let (mut saving, mut port) = (0, level.inward_port);
    if depth != 0 {
        let (cone, stretches) = record.read_group(
            #[inline(always)]
            |fields| {
                let cone = fields.take(widths.cone);
                (cone, [Stretch::take(fields, widths), Stretch::take(fields, widths)])
            },
        )?;
        if own_depth == 0 {
            return Ok(Step { distance: depth, port_code: cone });
        }
        for _ in 0..level.shortcut_count {
            let mut shortcut = level.shortcuts;
            level.shortcuts = shortcut.skip(level.shortcut_bits);
            let saved = shortcut.read_group(
                #[inline(always)]
                |fields| {
                    let target = fields.take(1 + widths.cone);
                    if target >> 1 != cone {
                        return 0;
                    }
                    let theirs = if target & 1 == 0 { stretches[0] } else { stretches[1] };
                    let shared = Stretch::take(fields, widths).shared_with(theirs);
                    shared.saturating_sub(fields.take(widths.detour))
                },
            )?;
            if saved > saving {
                (saving, port) = (saved, shortcut);
            }
        }
    }
    let distance = own_depth.wrapping_add(depth).wrapping_sub(saving);
    Ok(Step { distance, port_code: port.read(level.port_bits)? })
}

/// The source's entry for one level.
#[derive(Clone, Copy)]
struct Level<'a> {
    widths: Widths,
    /// The bit at which the level's record starts, in both addresses.
    record_at: u32,
    shortcuts: Cursor<'a>,
    shortcut_count: u32,
    shortcut_bits: u32,
    inward_port: Cursor<'a>,
    port_bits: u32,
}

#[derive(Clone, Copy)]
struct Widths {
    depth: u32,
    cone: u32,
    start: u32,
    length: u32,
    detour: u32,
}

impl<'a> Level<'a> {
    /// The last level at which both nodes are in one piece, or `None` if they are the same node.
    #[inline(always)]
    fn where_parted(source: Source<'a>, to: Bits<'_>) -> Result<Option<Self>, Error> {
        let &[a, b, c, ..] = source.local() else { return Err(Error::Truncated) };
        let [code_bits, small_bits, port_bits, record_at_bits, shortcuts_at_bits] =
            unpack(u32::from_le_bytes([a, b, c, 0]), PREFIX);
        let local = Cursor::new(source.bits, source.local_start());
        let (small_bits, mask) = (small_bits + LEAST_SMALL_BITS, local.skip(PREFIX_BITS));

        let (own, other) =
            (Cursor::new(source.bits, ADDRESS_START), Cursor::new(to, ADDRESS_START));
        let common = tree::common_aligned(own, other, mask, code_bits);
        if common.is_all {
            return other.skip(code_bits).require().map(|()| None);
        }
        let entry_bits = SMALL_FIELDS * small_bits + record_at_bits + shortcuts_at_bits + port_bits;
        let mut entry = mask.skip(code_bits).row(common.steps, entry_bits);
        // A width is under 32, so five small fields fit in a window. The group checks them too.
        let [depth, cone, start, length, detour] =
            unpack(entry.window(), [small_bits; 5]).map(|width| width % 32);
        entry = entry.row(5, small_bits);
        let [shortcut_count, record_at, shortcuts_at] =
            entry.read_all([small_bits, record_at_bits, shortcuts_at_bits])?;
        Ok(Some(Self {
            widths: Widths { depth, cone, start, length, detour },
            record_at: record_at.wrapping_add(ADDRESS_START + code_bits),
            shortcuts: local.skip(shortcuts_at),
            shortcut_count: shortcut_count & MAX_SHORTCUTS,
            shortcut_bits: 1 + cone + start + length + detour + port_bits,
            inward_port: entry,
            port_bits,
        }))
    }
}

/// A run of a ray's border in the destination's cone, as distances from the median.
#[derive(Clone, Copy)]
struct Stretch {
    start: u32,
    end: u32,
}

impl Stretch {
    #[inline(always)]
    fn take(fields: &mut Fields<'_>, widths: Widths) -> Self {
        let start = fields.take(widths.start);
        Self { start, end: start.wrapping_add(fields.take(widths.length)) }
    }

    /// The hops that two nodes spare by meeting on the border instead of at the median: the way in
    /// to both starts, and if the stretches do not overlap, less the gap between them.
    #[inline(always)]
    fn shared_with(self, other: Self) -> u32 {
        let ours = self.start.wrapping_add(self.end.min(other.start));
        ours.min(other.start.wrapping_add(other.end))
    }
}
