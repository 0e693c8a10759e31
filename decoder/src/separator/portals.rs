//! The portals in one address, level by level.

use super::codes::Fields;
use super::layout::{COUNT_ORDER, Layout};
use super::short_code::to_signed;
use crate::Error;
use crate::bits::Bits;
use crate::cursor::Cursor;
use crate::step::ADDRESS_START;

pub(super) struct Portals<'a> {
    pub cursor: Cursor<'a>,
    /// Whether the node has turned out to be one of its own portals, which ends its address.
    pub in_cut: bool,
    /// Portals of this level from the current one on.
    pub left: u32,
    pub current: Portal,
}

#[derive(Clone, Copy)]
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
        Self { cursor, in_cut: false, left: 0, current: Portal::NONE }
    }

    /// Moves to the first portal of the next level, and gives that level's count.
    #[inline(always)]
    pub fn begin(&mut self, layout: Layout) -> Result<u32, Error> {
        let (count, first) = self.cursor.read_group(
            #[inline(always)]
            move |fields| {
                let count = match layout.position_bits {
                    0 => fields.take(1),
                    _ => fields.number(COUNT_ORDER),
                };
                if count == 0 {
                    return (0, Portal::NONE);
                }
                let position = fields.take(layout.position_bits);
                let distance = fields.take(layout.distance_bits);
                (count, Portal::before_exit(position, distance, fields, layout))
            },
        )?;
        self.enter(first, count);
        Ok(count)
    }

    /// Moves to the level's next portal, of which there must be one.
    #[inline(always)]
    pub fn advance(&mut self, layout: Layout) -> Result<(), Error> {
        let last = self.current;
        let next = self.cursor.read_group(
            #[inline(always)]
            move |fields| {
                let gap = fields.number(layout.gap_order).wrapping_add(1);
                let change = fields.number(layout.change_order);
                let position = last.position.wrapping_add(match layout.stride {
                    0 => gap,
                    stride => gap.wrapping_mul(stride).wrapping_add(change - change / 2),
                });
                let distance = last.distance.wrapping_add_signed(to_signed(change));
                Portal::before_exit(position, distance, fields, layout)
            },
        )?;
        self.enter(next, self.left.wrapping_sub(1));
        Ok(())
    }

    /// Whether both nodes are in the same piece below this level's cut. This one's branch has
    /// `width` bits.
    #[inline(always)]
    pub fn same_branch(&mut self, other: &mut Self, width: u32) -> Result<bool, Error> {
        let same = (self.cursor.upcoming() ^ other.cursor.upcoming()).leading_zeros();
        if same < width {
            // No branch starts another, so the first bit that differs is still the other's own.
            return other.cursor.skip(same + 1).require().map(|()| false);
        }
        (self.cursor, other.cursor) = (self.cursor.skip(width), other.cursor.skip(width));
        Ok(true)
    }

    #[inline(always)]
    fn enter(&mut self, portal: Portal, left: u32) {
        (self.current, self.left) = (portal, left);
        if portal.distance == 0 {
            core::hint::cold_path();
            self.in_cut = true;
        }
    }
}

impl Portal {
    /// Stands in where a level has none. Any route through it is too long for a `u32`.
    const NONE: Self = Self { position: u32::MAX, distance: u32::MAX, exit_at: 0 };

    /// Passes the portal's exit.
    #[inline(always)]
    fn before_exit(position: u32, distance: u32, fields: &mut Fields<'_>, layout: Layout) -> Self {
        let exit_at = fields.next().at;
        if let Some(order) = layout.exit_code.checked_sub(1) {
            fields.number(order);
        }
        Self { position, distance, exit_at }
    }
}
