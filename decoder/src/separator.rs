//! Any network, with or without costs: distances to the cuts of a recursive split.
//!
//! A label has one level for each cut above its node, and there lists the node's *portals*: the few
//! cut nodes that its shortest paths need, each with its position in the cut and its distance. A
//! query merges the two lists of each level that both nodes share, in one pass and with no buffer.
//!
//! ```text
//! address, for each level:
//!     count | position | distance | exit | then for each further portal:  gap | change | exit
//!     branch, unless the node is in this cut
//!
//! local part:  port bits, then for each level:
//!     layout: position bits | distance bits | exit code | flag | stride | gap order | change order
//!     runs of portals:  port | length
//!     branch bits, or if the node is in this cut:  back | forward | flag | one or two exit lists
//! ```
//!
//! Only nodes that share a level read each other's fields in it, so the address need not say how
//! they are laid out: the reader's own local part does. `docs/schemes/separator.md` has the details.

mod codes;
mod local;
mod portals;

use core::cmp::Ordering;

use crate::Error;
use crate::bits::Bits;
use crate::scheme::{Source, Step};
use layout::*;
use local::Local;
use portals::{Portal, Portals};

/// What the encoder shares.
pub mod layout {
    /// Levels in a label.
    pub const MAX_LEVELS: u32 = 255;
    /// Zeros at the start of a number.
    pub const MAX_ZEROS: u32 = 24;
    /// Ports in an exit list.
    pub const MAX_LISTED_EXITS: u32 = 8;
    /// Order of the code for a level's count of portals.
    pub const COUNT_ORDER: u32 = 1;
    /// Order of the code for the width of a port.
    pub const PORT_BITS_ORDER: u32 = 2;
    /// The width of a branch is written as what it falls short of this.
    pub const USUAL_BRANCH_BITS: u32 = 1;

    /// How the portals of one level are written. All fields are 0 before the first level.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Layout {
        /// Width of the first portal's position. 0 if the cut is one node.
        pub position_bits: u32,
        /// Width of the first portal's distance.
        pub distance_bits: u32,
        /// 0 if every exit is 0 and left out; else one more than the order of their code.
        pub exit_code: u32,
        /// 0 if the cut is a set, whose positions are indexes. Else the cut is a walk, whose
        /// positions are distances along it, and this is the unit of a gap.
        pub stride: u32,
        /// Order of the code for gaps in position.
        pub gap_order: u32,
        /// Order of the code for changes in distance.
        pub change_order: u32,
    }
}

/// How the shortest route found so far leaves the source.
#[derive(Clone, Copy)]
enum Departure {
    /// No route is known.
    Unknown,
    /// By the port with this code.
    Port(u32),
    /// Toward one of this level's portals, after which this many more are listed.
    Portal(u32),
    /// The source is on the walk, and follows it back.
    Back,
    /// The source is on the walk, and follows it forward.
    Forward,
    /// The source is the destination's portal, and the address names the exit at this bit.
    Exit(u32),
}

struct Best {
    distance: u32,
    departure: Departure,
}

#[inline(always)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let mut local = Local::new(source)?;
    let (mut own, mut other) = (Portals::new(source.bits), Portals::new(to));
    let mut layout = Layout::default();
    let mut best = Best { distance: u32::MAX, departure: Departure::Unknown };
    for _ in 0..MAX_LEVELS {
        local.update(&mut layout)?;
        let count = own.begin(&layout)?;
        let is_meeting = other.begin(&layout)? != 0 && count != 0;
        merge(&mut own, &mut other, is_meeting, &layout, &mut best)?;
        local.read_ports(count, &mut best.departure)?;
        if !own.in_cut && !other.in_cut && local.same_branch(&mut own, &mut other)? {
            continue;
        }
        if best.distance == 0 {
            return Ok(Step::HERE);
        }
        if own.in_cut {
            best.departure = local.cut_port(&layout, &other, best.departure)?;
        }
        let Departure::Port(port_code) = best.departure else { break };
        return Ok(Step { distance: best.distance, port_code });
    }
    Err(Error::Malformed)
}

/// Tries the routes through one level's cut, and reads both lists to their ends.
///
/// On a walk, a route may enter at one portal and leave at another. No portal is as near by way of
/// another, so only those that are neighbours in the merged order can make a shortest route.
#[inline(always)]
fn merge<'a>(
    own: &mut Portals<'a>,
    other: &mut Portals<'a>,
    mut is_meeting: bool,
    layout: &Layout,
    best: &mut Best,
) -> Result<(), Error> {
    loop {
        if is_meeting {
            best.try_route(own, other.current, layout);
        }
        let is_own_turn = own.current.position < other.current.position;
        let (mut next, rest) =
            if is_own_turn { (&mut *own, &mut *other) } else { (&mut *other, &mut *own) };
        if next.left == 0 {
            if rest.left == 0 {
                return Ok(());
            }
            (next, is_meeting) = (rest, false);
        }
        next.advance(layout)?;
    }
}

impl Best {
    #[inline(always)]
    fn try_route(&mut self, own: &Portals<'_>, last: Portal, layout: &Layout) {
        let first = own.current;
        let along = first.position.abs_diff(last.position);
        if (along == 0 || layout.stride != 0)
            && let Some(to_last) = first.distance.checked_add(along)
            && let Some(distance) = to_last.checked_add(last.distance)
            && distance <= self.distance
        {
            let departure = match (first.distance, last.position.cmp(&first.position)) {
                (0, Ordering::Less) => Departure::Back,
                (0, Ordering::Equal) => Departure::Exit(last.exit_at),
                (0, Ordering::Greater) => Departure::Forward,
                _ => Departure::Portal(own.left),
            };
            *self = Self { distance, departure };
        }
    }
}
