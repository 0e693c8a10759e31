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
//!              shortcuts-at bits: 7 | mask | for each level: entry | all shortcuts
//! entry:       widths of depth, cone, start, length and detour | shortcut count |
//!              record at | shortcuts at | port to the median
//! shortcut:    cone | ray: 1 | detour | stretch | port, in whole bytes
//! ```
//!
//! The five widths and the count are the small fields. All nodes of a piece have their record for it
//! at the same bit and in the same widths, so the source's entry describes the destination's too.

use crate::Error;
use crate::bits::layout::WINDOW_BITS;
use crate::bits::{Bits, low_bits, unpack};
use crate::convert::{to_u32, to_usize};
use crate::cursor::Cursor;
use crate::step::{ADDRESS_START, Source, Step};
use crate::tree;
use crate::tree::layout::SUMMARY_BITS;
use layout::*;

/// What the encoder shares.
pub mod layout {
    /// Widths of the five fields that open the local part.
    pub const SUMMARY: [u32; 5] = [crate::tree::layout::CODE_LENGTH_BITS, 2, 5, 4, 7];
    /// The least width of a small field, which the summary counts from.
    pub const LEAST_SMALL_BITS: u32 = 2;
    /// Small fields in an entry.
    pub const SMALL_FIELDS: u32 = 6;
    /// The most shortcuts that an entry can count.
    pub const MAX_SHORTCUTS: u32 = 31;
}

#[inline(always)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let Some(level) = Level::where_parted(source, to)? else { return Ok(Step::HERE) };
    let Level { widths, record_at, mut port, .. } = level;

    // A depth is a distance from the median, so their sum is the way through it.
    let own_depth = Cursor::new(source.bits, record_at).peek(widths.depth);
    let mut record = Cursor::new(to, record_at);
    let target_depth = record.read(widths.depth)?;
    let mut distance = own_depth.wrapping_add(target_depth);
    let target_is_median = target_depth == 0;
    if !target_is_median {
        let target = Target::take(&mut record, widths);
        // `take` checks no bounds. These two checks cover all fields of the record and the entry.
        record.require().and(port.require())?;
        let source_is_median = own_depth == 0;
        if source_is_median {
            // A cone is named by the median's port into it.
            return Ok(Step { distance, port_code: target.cone });
        }
        let bits_before_port = widths.shortcut_bits();
        let shortcuts = Shortcuts {
            bytes: source.local()?.get(to_usize(level.shortcuts_byte)..).ok_or(Error::Truncated)?,
            count: level.shortcut_count,
            bytes_each: to_usize(bits_before_port.wrapping_add(level.port_bits).div_ceil(u8::BITS)),
        };
        // Choosing here keeps the test out of the loop, whose usual copy loads one word a shortcut.
        let fits_one_word = bits_before_port <= u32::BITS;
        let Best { saving, bytes_left } = if fits_one_word {
            shortcuts.best(&target, &widths, |word, _, widths| unpack(word, widths))
        } else {
            core::hint::cold_path();
            shortcuts
                .best(&target, &widths, |_, bits, widths| Cursor::new(bits, 0).take_all(widths))
        }?;
        if saving != 0 {
            distance = distance.wrapping_sub(saving);
            let shortcut_byte = to_u32(source.bits.bytes().len().wrapping_sub(bytes_left));
            port = Cursor::new(source.bits, bits_before_port).row(shortcut_byte, u8::BITS);
        }
    }
    // Only the port that won is read: the median's or one shortcut's.
    Ok(Step { distance, port_code: port.read(level.port_bits)? })
}

/// The destination's place around the median.
struct Target {
    cone: u32,
    stretches: [Stretch; 2],
}

impl Target {
    #[inline(always)]
    fn take(record: &mut Cursor<'_>, Widths { cone, start, length, .. }: Widths) -> Self {
        // A hyperbolic tiling is so shallow that one load is enough. A large flat one takes two.
        let [cone, a, b, c, d] = if cone + 2 * (start + length) <= WINDOW_BITS {
            record.take_all([cone, start, length, start, length])
        } else {
            let [cone, a, b] = record.take_all([cone, start, length]);
            let [c, d] = record.take_all([start, length]);
            [cone, a, b, c, d]
        };
        Self { cone, stretches: [Stretch::new(a, b), Stretch::new(c, d)] }
    }
}

/// The source's shortcuts at one level.
struct Shortcuts<'a> {
    /// From the first to the end of the label.
    bytes: &'a [u8],
    count: u32,
    /// Shortcuts fill whole bytes, so that the first word of each needs no shift.
    bytes_each: usize,
}

/// The shortcut that saves the most.
struct Best {
    /// Hops fewer than through the median, or 0 if no shortcut helps.
    saving: u32,
    /// From the shortcut to the end of the label. The loop has this at hand, so it needs no
    /// register for an offset.
    bytes_left: usize,
}

impl Shortcuts<'_> {
    /// The first of those that save the most. `fields` splits a shortcut into fields of the given
    /// widths, from either its first word or all its bits.
    #[inline(never)] // The loop needs every register.
    fn best(
        &self,
        target: &Target,
        widths: &Widths,
        fields: impl Fn(u32, Bits<'_>, [u32; 5]) -> [u32; 5],
    ) -> Result<Best, Error> {
        let (mut rest, mut best) = (self.bytes, Best { saving: 0, bytes_left: 0 });
        for _ in 0..self.count {
            let shortcut = Bits::new(rest)?;
            let word = shortcut.window(0);
            // The cone comes first, so one mask dismisses a shortcut into any other.
            if low_bits(word, widths.cone) == target.cone {
                let [_, ray, detour, start, length] = fields(
                    word,
                    shortcut,
                    [widths.cone, 1, widths.detour, widths.start, widths.length],
                );
                let [first, second] = &target.stretches;
                let on_same_ray = if ray == 0 { first } else { second };
                let spared = Stretch::new(start, length).shared_with(on_same_ray);
                // Adding the detour on the right also rejects a saving that would be negative.
                if spared > detour.wrapping_add(best.saving) {
                    best = Best { saving: spared.wrapping_sub(detour), bytes_left: rest.len() };
                }
            }
            rest = rest.get(self.bytes_each..).ok_or(Error::Truncated)?;
        }
        Ok(best)
    }
}

/// The source's entry for one level.
#[derive(Clone, Copy)]
struct Level<'a> {
    widths: Widths,
    /// The bit at which the level's record starts, in both addresses.
    record_at: u32,
    /// Where its shortcuts start in the local part.
    shortcuts_byte: u32,
    shortcut_count: u32,
    /// Toward the median.
    port: Cursor<'a>,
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

impl Widths {
    /// The bits of a shortcut before its port.
    #[inline(always)]
    fn shortcut_bits(self) -> u32 {
        [self.cone, self.detour, self.start, self.length].into_iter().fold(1, u32::wrapping_add)
    }
}

impl<'a> Level<'a> {
    /// The last level at which both nodes are in one piece, or `None` if they are the same node.
    #[inline(always)]
    fn where_parted(source: Source<'a>, to: Bits<'_>) -> Result<Option<Self>, Error> {
        let Some((summary, level)) = tree::where_parted(source, to)? else { return Ok(None) };
        let [code_bits, small_bits, port_bits, record_at_bits, shortcuts_at_bits] =
            unpack(summary, SUMMARY);
        let small_bits = small_bits + LEAST_SMALL_BITS;
        let entry_bits = SMALL_FIELDS * small_bits + record_at_bits + shortcuts_at_bits + port_bits;
        let entries = Cursor::new(source.bits, source.local_start()).skip(SUMMARY_BITS + code_bits);
        let mut entry = entries.row(level, entry_bits);
        let [depth, cone, start, length, detour] = entry.take_all([small_bits; 5]);
        let [shortcut_count, record_at, shortcuts_byte] =
            entry.take_all([small_bits, record_at_bits, shortcuts_at_bits]);
        Ok(Some(Self {
            widths: Widths { depth, cone, start, length, detour },
            record_at: record_at.wrapping_add(ADDRESS_START + code_bits),
            shortcuts_byte,
            shortcut_count,
            port: entry,
            port_bits,
        }))
    }
}

/// A run of a ray's border in the destination's cone, as distances from the median.
#[derive(Clone, Copy)]
struct Stretch {
    start: u32,
    /// The start plus the end.
    sum: u32,
}

impl Stretch {
    #[inline(always)]
    fn new(start: u32, length: u32) -> Self {
        Self { start, sum: start.wrapping_mul(2).wrapping_add(length) }
    }

    /// The hops that two nodes spare by meeting on the border instead of at the median: the way in
    /// to both starts, and if the stretches do not overlap, less the gap between them.
    #[inline(always)]
    fn shared_with(self, other: &Self) -> u32 {
        self.start.wrapping_add(other.start).min(self.sum).min(other.sum)
    }
}
