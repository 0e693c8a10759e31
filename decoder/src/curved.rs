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
//! local part:  code bits: 6 | small bits - 2: 2 | port bits: 5 | record-at bits: 4 |
//!              shortcuts-at bits: 5 | mask | for each level: entry | all shortcuts
//! entry:       widths of depth, cone, start, length and detour | shortcut count |
//!              record at | shortcuts at | port to the median
//! shortcut:    ray: 1 | cone | stretch | detour | port
//! ```
//!
//! The five widths and the count are the small fields. All nodes of a piece have their record for it
//! at the same bit and in the same widths, so the source's entry describes the destination's too.

use crate::Error;
use crate::bits::layout::WINDOW_BITS;
use crate::bits::{Bits, low_bits};
use crate::code::shared_parts;
use crate::scheme::{ADDRESS_START, Source, Step};
use layout::*;

/// What the encoder shares.
pub mod layout {
    /// Widths of the five fields that open the local part.
    pub const PREFIX: [u32; 5] = [6, 2, 5, 4, 5];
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
    let own = source.bits;
    let Some(level) = Level::where_parted(source, to)? else { return Ok(Step::HERE) };
    let Level { widths, record_at, .. } = level;

    let own_depth = own.field(record_at, widths.depth)?;
    let depth = to.field(record_at, widths.depth)?;
    let mut record = Reader { bits: to, at: record_at.wrapping_add(widths.depth) };
    let (mut saving, mut port_at) = (0, level.port_at);
    if depth != 0 {
        let cone = record.field(widths.cone);
        if own_depth == 0 {
            to.require(record.at)?;
            return Ok(Step { distance: depth, port_code: cone });
        }
        let stretch_bits = widths.start + widths.length;
        to.require(record.at.wrapping_add(2 * stretch_bits))?;

        let mut at = level.shortcuts_at;
        for _ in 0..level.shortcuts {
            let mut shortcut = Reader { bits: own, at };
            at = at.wrapping_add(level.shortcut_bits);
            let target = shortcut.field(widths.cone + 1);
            if target >> 1 != cone {
                continue;
            }
            let ray_at = record.at.wrapping_add((target & 1) * stretch_bits);
            let theirs = Reader { bits: to, at: ray_at }.stretch(widths);
            let ours = shortcut.stretch(widths);
            let saved = ours.shared_with(theirs).saturating_sub(shortcut.field(widths.detour));
            if saved > saving {
                (saving, port_at) = (saved, shortcut.at);
            }
        }
        own.require(at)?;
    }
    let distance = own_depth.wrapping_add(depth).wrapping_sub(saving);
    Ok(Step { distance, port_code: own.field(port_at, level.port_bits)? })
}

/// The source's entry for one level. Places are bits of the source's view.
#[derive(Clone, Copy)]
struct Level {
    widths: Widths,
    record_at: u32,
    shortcuts: u32,
    shortcuts_at: u32,
    shortcut_bits: u32,
    port_at: u32,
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

impl Level {
    /// The last level at which both nodes are in one piece, or `None` if they are the same node.
    #[inline(always)]
    fn where_parted(source: Source<'_>, to: Bits<'_>) -> Result<Option<Self>, Error> {
        let mut local = Reader { bits: source.bits, at: source.local_start() };
        let mut prefix = Packed(source.bits.field(local.at, PREFIX_BITS)?);
        local.skip(PREFIX_BITS);
        let [code_bits, small_bits, port_bits, record_at_bits, shortcuts_at_bits] =
            PREFIX.map(|width| prefix.take(width));
        let small_bits = small_bits + LEAST_SMALL_BITS;

        let own_code = Reader { bits: source.bits, at: ADDRESS_START }.long_field(code_bits);
        let code = Reader { bits: to, at: ADDRESS_START }.long_field(code_bits);
        if code == own_code {
            return to.require(ADDRESS_START + code_bits).map(|()| None);
        }
        // A piece has two nodes or more, so no mask has bit 0, and the label leaves it out.
        let mask = local.long_field(code_bits) << 1;
        let level = shared_parts(own_code, code, mask).checked_sub(1).ok_or(Error::Malformed)?;
        let entry_bits = SMALL_FIELDS * small_bits + record_at_bits + shortcuts_at_bits + port_bits;
        local.skip(level * entry_bits);

        let mut widths = Packed(local.field(5 * small_bits));
        let [depth, cone, start, length, detour] = [(); 5].map(|()| widths.take(small_bits));
        let (shortcuts, record_at) = local.pair(small_bits, record_at_bits);
        let shortcuts_at = local.field(shortcuts_at_bits);
        source.bits.require(local.at)?;
        Ok(Some(Self {
            widths: Widths { depth, cone, start, length, detour },
            record_at: ADDRESS_START + code_bits + record_at,
            shortcuts,
            shortcuts_at: source.local_start().wrapping_add(shortcuts_at),
            shortcut_bits: 1 + cone + start + length + detour + port_bits,
            port_at: local.at,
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
    /// The hops that two nodes spare by meeting on the border instead of at the median: the way in
    /// to both starts, and if the stretches do not overlap, less the gap between them.
    #[inline(always)]
    fn shared_with(self, other: Self) -> u32 {
        let ours = self.start.wrapping_add(self.end.min(other.start));
        ours.min(other.start.wrapping_add(other.end))
    }
}

/// Reads fields in turn, unchecked: [`Bits::require`] has to cover them.
struct Reader<'a> {
    bits: Bits<'a>,
    at: u32,
}

impl Reader<'_> {
    #[inline(always)]
    fn skip(&mut self, width: u32) {
        self.at = self.at.wrapping_add(width);
    }

    #[inline(always)]
    fn field(&mut self, width: u32) -> u32 {
        let value = low_bits(self.bits.window(self.at), width);
        self.skip(width);
        value
    }

    /// Two fields, from one load unless the network is huge.
    #[inline(always)]
    fn pair(&mut self, first: u32, second: u32) -> (u32, u32) {
        if first + second > WINDOW_BITS {
            return (self.field(first), self.field(second));
        }
        let mut both = Packed(self.field(first + second));
        (both.take(first), both.0)
    }

    /// A field of up to twice [`WINDOW_BITS`].
    #[inline(always)]
    fn long_field(&mut self, width: u32) -> u64 {
        if width <= WINDOW_BITS {
            return self.field(width).into();
        }
        let low = self.field(WINDOW_BITS);
        u64::from(low) | u64::from(self.field(width - WINDOW_BITS)) << WINDOW_BITS
    }

    #[inline(always)]
    fn stretch(&mut self, widths: Widths) -> Stretch {
        let (start, length) = self.pair(widths.start, widths.length);
        Stretch { start, end: start.wrapping_add(length) }
    }
}

/// Fields that one load has fetched.
struct Packed(u32);

impl Packed {
    #[inline(always)]
    fn take(&mut self, width: u32) -> u32 {
        let value = low_bits(self.0, width);
        self.0 = self.0.wrapping_shr(width);
        value
    }
}
