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
//!     branch bits
//!     layout: position bits | distance bits | exit code | flag | stride | gap order | change order
//!     runs of portals:  port | length
//!     if the node is in this cut:  back | forward | flag | one or two exit lists
//! ```
//!
//! Only nodes that share a level read each other's fields in it, so the address need not say how
//! they are laid out: the reader's own local part does. `docs/schemes/separator.md` has the details.

mod codes;
pub mod layout;
mod local;
mod portals;
mod short_code;

use core::cmp::Ordering;
use core::hint::cold_path;

use crate::Error;
use crate::bits::Bits;
use crate::step::{Source, Step};
use layout::*;
use local::{Departure, Local};
use portals::Portals;

struct Best {
    distance: u32,
    departure: Departure,
    /// [`Portals::left`] at the source's portal, or `u32::MAX` if that is in a level above.
    portals_left: u32,
}

#[inline(always)]
pub(crate) fn step(source: Source<'_>, to: Bits<'_>) -> Result<Step, Error> {
    let mut local = Local::new(source)?;
    let (mut own, mut other) = (Portals::new(source.bits), Portals::new(to));
    let mut layout = Layout::START;
    let mut best = Best { distance: u32::MAX, departure: Departure::Unknown, portals_left: 0 };
    let mut port_code = 0;
    // Each level reads bits of the local part, so the loop ends with those at the latest.
    loop {
        let branch_bits = local.begin(&mut layout)?;
        let count = own.begin(layout)?;
        other.begin(layout)?;
        best.portals_left = u32::MAX;
        merge(&mut own, &mut other, layout, &mut best)?;
        local.read_ports(count, best.portals_left, &mut port_code)?;
        if !own.in_cut && !other.in_cut && own.same_branch(&mut other, branch_bits)? {
            continue;
        }
        if best.distance == 0 {
            return Ok(Step::HERE);
        }
        match best.departure {
            Departure::Unknown => return Err(Error::Malformed),
            Departure::Portal => {}
            departure => {
                port_code = local.cut_port(layout, other.cursor, other.in_cut, departure)?
            }
        }
        return Ok(Step { distance: best.distance, port_code });
    }
}

/// Tries the routes through one level's cut, and reads both lists to their ends.
///
/// On a walk, a route may enter at one portal and leave at another. No portal is as near by way of
/// another, so only those that are neighbours in the merged order can make a shortest route.
#[inline(always)]
fn merge(
    own: &mut Portals<'_>,
    other: &mut Portals<'_>,
    layout: Layout,
    best: &mut Best,
) -> Result<(), Error> {
    loop {
        best.try_route(own, other, layout);
        if own.left > 1 && (own.current.position < other.current.position || other.left <= 1) {
            own.advance(layout)?;
        } else if other.left > 1 {
            other.advance(layout)?;
        } else {
            return Ok(());
        }
    }
}

impl Best {
    #[inline(always)]
    fn try_route(&mut self, own: &Portals<'_>, other: &Portals<'_>, layout: Layout) {
        let (first, last) = (own.current, other.current);
        let Some(to_cut) = first.distance.checked_add(last.distance) else { return };
        let Some(spare) = self.distance.checked_sub(to_cut) else { return };
        let along = first.position.abs_diff(last.position);
        let Some(saved) = spare.checked_sub(along) else { return };
        // Most routes end above, so the registers are best kept for that.
        cold_path();
        if along != 0 && layout.stride == 0 {
            return;
        }
        let departure = if first.distance != 0 {
            Departure::Portal
        } else {
            cold_path();
            match last.position.cmp(&first.position) {
                Ordering::Less => Departure::Back,
                Ordering::Equal => Departure::Exit(last.exit_at),
                Ordering::Greater => Departure::Forward,
            }
        };
        *self = Self { distance: self.distance - saved, departure, portals_left: own.left };
    }
}
