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

use core::cmp::Ordering;

use crate::Error;
use crate::bits::Bits;
use crate::cursor::Cursor;
use crate::scheme::{ADDRESS_START, Source, Step};
use layout::*;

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
    /// The source is the destination's portal, and the address names this exit.
    Exit(u32),
}

struct Best {
    distance: u32,
    departure: Departure,
}

#[inline(never)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let mut local = Local::new(source);
    let (mut own, mut other) = (Portals::new(source.bits), Portals::new(to));
    let mut layout = Layout::default();
    let mut best = Best { distance: u32::MAX, departure: Departure::Unknown };
    for _ in 0..MAX_LEVELS {
        local.update(&mut layout);
        let count = own.begin(&layout)?;
        other.begin(&layout)?;
        merge(&mut own, &mut other, &layout, &mut best);
        local.read_ports(count, &mut best.departure);
        if own.in_cut {
            local.read_cut_ports(&layout, &mut other, &mut best.departure);
        } else if !other.in_cut && local.same_branch(&mut own, &mut other) {
            local.cursor.require()?;
            continue;
        }
        local.cursor.require()?;
        other.cursor.require()?;
        return match best {
            Best { distance: 0, .. } => Ok(Step::HERE),
            Best { distance, departure: Departure::Port(port_code) } => {
                Ok(Step { distance, port_code })
            }
            _ => Err(Error::Malformed),
        };
    }
    Err(Error::Malformed)
}

/// Tries the routes through one level's cut, and reads both lists to their ends.
///
/// On a walk, a route may enter at one portal and leave at another. No portal is as near by way of
/// another, so only those that are neighbours in the merged order can make a shortest route.
#[inline(always)]
fn merge(own: &mut Portals<'_>, other: &mut Portals<'_>, layout: &Layout, best: &mut Best) {
    let mut meeting = own.present && other.present;
    while meeting {
        let along = own.position.abs_diff(other.position);
        if (along == 0 || layout.stride != 0)
            && let Some(to_last) = own.distance.checked_add(along)
            && let Some(distance) = to_last.checked_add(other.distance)
            && distance <= best.distance
        {
            let departure = match (own.distance, other.position.cmp(&own.position)) {
                (0, Ordering::Less) => Departure::Back,
                (0, Ordering::Equal) => Departure::Exit(other.exit),
                (0, Ordering::Greater) => Departure::Forward,
                _ => Departure::Portal(own.left),
            };
            *best = Best { distance, departure };
        }
        meeting = if own.position < other.position { own.next(layout) } else { other.next(layout) };
    }
    while own.next(layout) {}
    while other.next(layout) {}
}

/// The portals in one address, level by level.
struct Portals<'a> {
    cursor: Cursor<'a>,
    /// Whether this level has any portal.
    present: bool,
    /// Whether the node has turned out to be one of its own portals, which ends its address.
    in_cut: bool,
    /// Portals of this level after the current one.
    left: u32,
    position: u32,
    distance: u32,
    exit: u32,
}

impl<'a> Portals<'a> {
    fn new(address: Bits<'a>) -> Self {
        let cursor = Cursor::new(address, ADDRESS_START);
        Self { cursor, present: false, in_cut: false, left: 0, position: 0, distance: 0, exit: 0 }
    }

    /// Moves to the first portal of the next level, and gives that level's count.
    #[inline(never)]
    fn begin(&mut self, layout: &Layout) -> Result<u32, Error> {
        let count = match layout.position_bits {
            0 => self.cursor.take(1),
            _ => self.cursor.number(COUNT_ORDER),
        };
        (self.present, self.left) = (count != 0, count.saturating_sub(1));
        // Each further portal takes a bit at least, so no loop outlasts the bytes.
        self.cursor.require_more(self.left)?;
        if self.present {
            self.position = self.cursor.take_wide(layout.position_bits);
            self.distance = self.cursor.take_wide(layout.distance_bits);
            self.read_exit(layout);
        }
        Ok(count)
    }

    /// Moves to the level's next portal, if it has one.
    #[inline(always)]
    fn next(&mut self, layout: &Layout) -> bool {
        let Some(left) = self.left.checked_sub(1) else { return false };
        self.left = left;
        self.read_further(layout);
        true
    }

    #[inline(never)]
    fn read_further(&mut self, layout: &Layout) {
        let gap = self.cursor.number(layout.gap_order).wrapping_add(1);
        let change = self.cursor.signed(layout.change_order);
        self.position = self.position.wrapping_add(match layout.stride {
            0 => gap,
            stride => gap.wrapping_mul(stride).wrapping_add(change.unsigned_abs()),
        });
        self.distance = self.distance.wrapping_add_signed(change);
        self.read_exit(layout);
    }

    #[inline(always)]
    fn read_exit(&mut self, layout: &Layout) {
        self.in_cut |= self.distance == 0;
        self.exit = match layout.exit_code.checked_sub(1) {
            Some(order) if self.distance != 0 => self.cursor.number(order),
            _ => 0,
        };
    }
}

/// The source's local part.
struct Local<'a> {
    cursor: Cursor<'a>,
    port_bits: u32,
}

impl<'a> Local<'a> {
    fn new(source: Source<'a>) -> Self {
        let mut cursor = Cursor::new(source.bits, source.local_start());
        Self { port_bits: cursor.number(PORT_BITS_ORDER), cursor }
    }

    /// Turns one level's layout into the next one's.
    fn update(&mut self, layout: &mut Layout) {
        self.adjust(&mut layout.position_bits);
        self.adjust(&mut layout.distance_bits);
        self.adjust(&mut layout.exit_code);
        if self.flag() {
            self.adjust(&mut layout.stride);
            self.adjust(&mut layout.gap_order);
            self.adjust(&mut layout.change_order);
        }
    }

    fn adjust(&mut self, value: &mut u32) {
        *value = value.wrapping_add(self.signed());
    }

    /// Reads the ports toward a level's `count` portals, and looks up the one that is wanted.
    fn read_ports(&mut self, count: u32, departure: &mut Departure) {
        let mut left = count;
        while left > 0 {
            let port = self.port();
            let length = if left > 1 { self.number() } else { 0 };
            left = if length == 0 { 0 } else { left.saturating_sub(length) };
            if matches!(*departure, Departure::Portal(after) if after >= left) {
                *departure = Departure::Port(port);
            }
        }
    }

    /// Reads the ports that the source has as a cut node, and looks up the one that is wanted.
    fn read_cut_ports(&mut self, layout: &Layout, to: &mut Portals<'_>, departure: &mut Departure) {
        if layout.stride != 0 && layout.position_bits != 0 {
            match ([self.port(), self.port()], *departure) {
                ([port, _], Departure::Back) | ([_, port], Departure::Forward) => {
                    *departure = Departure::Port(port);
                }
                _ => {}
            }
        }
        let Departure::Exit(exit) = *departure else { return };
        // The first bit of the destination's branch tells which side of the cut it is on.
        if self.flag() && !to.in_cut && to.cursor.take(1) == 1 {
            self.exit_port(exit);
        }
        *departure = Departure::Port(self.exit_port(exit));
    }

    /// Reads one exit list. Exits past its end count through all the port codes.
    fn exit_port(&mut self, exit: u32) -> u32 {
        let listed = self.number().min(MAX_LISTED_EXITS);
        (0..listed).fold(exit.wrapping_sub(listed), |found, index| {
            let port = self.port();
            if index == exit { port } else { found }
        })
    }

    /// Whether both nodes are in the same piece below this level's cut.
    fn same_branch(&mut self, own: &mut Portals<'_>, other: &mut Portals<'_>) -> bool {
        let width = USUAL_BRANCH_BITS.wrapping_sub(self.signed());
        let mut ahead = other.cursor;
        let differing = own.cursor.take(width) ^ ahead.take(width);
        // No branch starts another, so the first bit that differs is still the destination's own.
        other.cursor.take(width.min(differing.trailing_zeros() + 1));
        differing == 0
    }

    /// A signed number, modulo 2³².
    #[inline(never)]
    fn signed(&mut self) -> u32 {
        self.cursor.signed(0).cast_unsigned()
    }

    fn flag(&mut self) -> bool {
        self.cursor.take(1) == 1
    }

    #[inline(never)]
    fn port(&mut self) -> u32 {
        self.cursor.take(self.port_bits)
    }

    #[inline(never)]
    fn number(&mut self) -> u32 {
        self.cursor.number(0)
    }
}
