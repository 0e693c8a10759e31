//! The search of one hole's diagram for the site through which the destination is nearest.
//!
//! ```text
//! entries (address):  for each site:  reach | rank | exit port code
//!
//! diagram (label):    site bits: 4 | weight bits: 4 | reach bits: 4 | rank bits: 4
//!                     skip bits: 5 | more holes: 1
//!                     exit bits: 5 | last site | base | length of the rest, if more holes
//!                     if base is 0:  own site | branches: 5 | for each:  split | port code
//!                     node
//!
//! node:               count: 5 | count × way                                       (a leaf)
//!                or   FORK: 5 | 3 × (way | split) | 2 × skip | 3 × node            (a fork)
//! way:                site | weight | port code
//! ```
//!
//! A site is `base + weight` from the source and `reach` from the destination. A rank is the
//! destination's preorder number in the site's shortest-path tree, coarsened to what the splits can
//! tell apart.

use super::layout::*;
use crate::Error;
use crate::bits::low_bits;
use crate::cursor::Cursor;
use crate::step::Step;

/// The widths that hold throughout a level.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub port_bits: u32,
    pub distance_bits: u32,
}

pub(super) struct Diagram<'a> {
    /// The destination's entries, all of which exist.
    entries: Cursor<'a>,
    entry_bits: u32,
    reach_bits: u32,
    rank_bits: u32,
    exit_bits: u32,
    site_bits: u32,
    weight_bits: u32,
    port_bits: u32,
    skip_bits: u32,
    base: u32,
    /// The bits from the end of the head to the region's next diagram, or 0 if this is the last.
    pub to_next_hole: u32,
}

/// A path to the destination through one site.
#[derive(Clone, Copy)]
struct Way<'a> {
    /// The length less the base, then the weight: the order in which the cells were grown.
    order: u32,
    site: u32,
    /// Where the way's fields start.
    fields: Cursor<'a>,
}

/// The part of [`Way::order`] below the length, which holds any weight.
const WEIGHT_BITS: u32 = (1 << SHORT_WIDTH_BITS) - 1;

impl<'a> Diagram<'a> {
    /// Reads the head, and moves `address` past the entries.
    #[inline(always)]
    pub fn open(
        label: &mut Cursor<'a>,
        address: &mut Cursor<'a>,
        level: Level,
    ) -> Result<Self, Error> {
        const SHORT: u32 = SHORT_WIDTH_BITS;
        let [site_bits, weight_bits, reach_bits, rank_bits, skip_bits, more_holes] =
            label.take_all([SHORT, SHORT, SHORT, SHORT, WIDTH_BITS, 1]);
        let [exit_bits, last_site] = label.take_all([WIDTH_BITS, site_bits]);
        let base = label.take(level.distance_bits);
        let to_next_hole = if more_holes == 0 { 0 } else { label.take(skip_bits) };
        let (entries, entry_bits) = (*address, reach_bits + rank_bits + exit_bits);
        *address = entries.row(last_site.wrapping_add(1), entry_bits);
        address.require()?;
        let port_bits = level.port_bits;
        Ok(Self {
            entries,
            entry_bits,
            reach_bits,
            rank_bits,
            exit_bits,
            site_bits,
            weight_bits,
            port_bits,
            skip_bits,
            base,
            to_next_hole,
        })
    }

    /// Improves `best` by the shortest path through this hole. `node` is just after the head.
    #[inline(always)]
    pub fn search(&self, mut node: Cursor<'a>, best: &mut Step) -> Result<(), Error> {
        if self.base == 0 {
            self.try_own_site(&mut node, best)?;
        }
        let mut shortest = Way { order: u32::MAX, site: 0, fields: node };
        for _ in 0..=MAX_FORKS {
            // The search only moves forward, so this and `require` cover every unchecked read.
            let count = node.read(COUNT_BITS)?;
            if count == FORK {
                node = self.descend(node, &mut shortest);
                continue;
            }
            for _ in 0..count {
                shortest = shortest.or_better(self.way(node));
                node = node.skip(self.way_bits());
            }
            node.require()?;
            let port = shortest.fields.skip(self.site_bits + self.weight_bits);
            let distance = self.base.saturating_add(shortest.order >> WEIGHT_BITS);
            return keep_shorter(best, distance, || Ok(port.peek(self.port_bits)));
        }
        Err(Error::Malformed)
    }

    /// Three shortest paths from sites meet in a face, and cut the region into sectors. The path
    /// from the best of those sites to the destination cannot cross the other two. So the side on
    /// which it leaves its own tells the sector, and a better site can only be in that sector.
    #[inline(always)]
    fn descend(&self, legs: Cursor<'a>, shortest: &mut Way<'a>) -> Cursor<'a> {
        let leg_bits = self.way_bits() + self.rank_bits;
        let (mut leg, mut nearest) = (0, self.way(legs));
        for other in 1..3 {
            let way = self.way(legs.row(other, leg_bits));
            if way.order < nearest.order {
                (leg, nearest) = (other, way);
            }
        }
        *shortest = shortest.or_better(nearest);

        let split = nearest.fields.skip(self.way_bits()).peek(self.rank_bits);
        let skips = legs.row(3, leg_bits);
        let sectors = skips.row(2, self.skip_bits);
        match leg + u32::from(self.rank(nearest.site) >= split) {
            sector @ (1 | 2) => {
                sectors.skip(skips.row(sector - 1, self.skip_bits).peek(self.skip_bits))
            }
            _ => sectors,
        }
    }

    /// A source that is a site has no port toward it. The rank tells which branch of its tree holds
    /// the destination; where sites have too many branches to list, the address has the port.
    #[inline(always)]
    fn try_own_site(&self, label: &mut Cursor<'a>, best: &mut Step) -> Result<(), Error> {
        let [site, branches] = label.take_all([self.site_bits, COUNT_BITS]);
        let exit = self.entry(site).skip(self.reach_bits + self.rank_bits);
        let (rank, mut port_code) = (self.rank(site), exit.peek(self.exit_bits));
        for _ in 0..branches {
            if rank >= label.peek(self.rank_bits) {
                port_code = label.skip(self.rank_bits).peek(self.port_bits);
            }
            *label = label.skip(self.rank_bits + self.port_bits);
        }
        keep_shorter(best, self.entry(site).peek(self.reach_bits), || Ok(port_code))
    }

    #[inline(always)]
    fn way(&self, fields: Cursor<'a>) -> Way<'a> {
        let both = fields.peek(self.site_bits + self.weight_bits);
        let (site, weight) = (low_bits(both, self.site_bits), both.wrapping_shr(self.site_bits));
        let length = weight.wrapping_add(self.entry(site).peek(self.reach_bits));
        Way { order: length << WEIGHT_BITS | weight, site, fields }
    }

    #[inline(always)]
    fn way_bits(&self) -> u32 {
        self.site_bits + self.weight_bits + self.port_bits
    }

    #[inline(always)]
    fn entry(&self, site: u32) -> Cursor<'a> {
        self.entries.row(site, self.entry_bits)
    }

    #[inline(always)]
    fn rank(&self, site: u32) -> u32 {
        self.entry(site).skip(self.reach_bits).peek(self.rank_bits)
    }
}

impl Way<'_> {
    #[inline(always)]
    fn or_better(self, other: Self) -> Self {
        if other.order < self.order { other } else { self }
    }
}

/// Of equally short paths, the first one found stays.
#[inline(always)]
pub(super) fn keep_shorter(
    best: &mut Step,
    distance: u32,
    port_code: impl FnOnce() -> Result<u32, Error>,
) -> Result<(), Error> {
    if distance < best.distance {
        *best = Step { distance, port_code: port_code()? };
    }
    Ok(())
}
