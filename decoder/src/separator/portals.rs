//! The portals in one address, level by level.

use super::codes::Fields;
use super::layout::{COUNT_ORDER, Layout};
use crate::Error;
use crate::bits::Bits;
use crate::cursor::Cursor;
use crate::scheme::ADDRESS_START;

pub(super) struct Portals<'a> {
    pub cursor: Cursor<'a>,
    /// Whether the node has turned out to be one of its own portals, which ends its address.
    pub in_cut: bool,
    /// Portals of this level after the current one.
    pub left: u32,
    pub current: Portal,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Portal {
    pub position: u32,
    pub distance: u32,
    /// The bit at which its exit starts. A query reads at most one exit, and only passes the others.
    pub exit_at: u32,
}

impl<'a> Portals<'a> {
    #[inline(always)]
    pub fn new(address: Bits<'a>) -> Self {
        let cursor = Cursor::new(address, ADDRESS_START);
        Self { cursor, in_cut: false, left: 0, current: Portal::default() }
    }

    /// Moves to the first portal of the next level, and gives that level's count.
    #[inline(always)]
    pub fn begin(&mut self, layout: &Layout) -> Result<u32, Error> {
        let (count, first) = self.cursor.read_group(
            #[inline(always)]
            |fields| {
                let count = match layout.position_bits {
                    0 => fields.take(1),
                    _ => fields.number(COUNT_ORDER),
                };
                if count == 0 {
                    return (0, Portal { distance: u32::MAX, ..Portal::default() });
                }
                let position = fields.take(layout.position_bits);
                let distance = fields.take(layout.distance_bits);
                (count, Portal::before_exit(position, distance, fields, layout))
            },
        )?;
        // Each portal takes a bit at least, so no loop over them outlasts the bytes.
        self.cursor.bits.require(count & !7)?;
        self.enter(first, count.saturating_sub(1));
        Ok(count)
    }

    /// Moves to the level's next portal, of which there must be one.
    #[inline(always)]
    pub fn advance(&mut self, layout: &Layout) -> Result<(), Error> {
        let last = self.current;
        let next = self.cursor.read_group(
            #[inline(always)]
            |fields| {
                let gap = fields.number(layout.gap_order).wrapping_add(1);
                let change = fields.signed(layout.change_order);
                let position = last.position.wrapping_add(match layout.stride {
                    0 => gap,
                    stride => gap.wrapping_mul(stride).wrapping_add(change.unsigned_abs()),
                });
                let distance = last.distance.wrapping_add_signed(change);
                Portal::before_exit(position, distance, fields, layout)
            },
        )?;
        self.enter(next, self.left.wrapping_sub(1));
        Ok(())
    }

    #[inline(always)]
    fn enter(&mut self, portal: Portal, left: u32) {
        (self.current, self.left) = (portal, left);
        if portal.distance == 0 {
            self.in_cut = true;
        }
    }
}

impl Portal {
    /// Passes the portal's exit.
    #[inline(always)]
    fn before_exit(position: u32, distance: u32, fields: &mut Fields<'_>, layout: &Layout) -> Self {
        let exit_at = fields.at();
        if layout.exit_code != 0 && distance != 0 {
            fields.skip_number(layout.exit_code - 1);
        }
        Self { position, distance, exit_at }
    }
}
