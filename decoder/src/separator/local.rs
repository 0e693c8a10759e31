//! The source's local part.

use super::codes::Fields;
use super::layout::*;
use crate::Error;
use crate::cursor::Cursor;
use crate::step::Source;

/// How the shortest route found so far leaves the source.
#[derive(Clone, Copy)]
pub(super) enum Departure {
    /// No route is known.
    Unknown,
    /// Toward one of the source's portals.
    Portal,
    /// The source is on the walk, and follows it back.
    Back,
    /// The source is on the walk, and follows it forward.
    Forward,
    /// The source is the destination's portal, and the address names the exit at this bit.
    Exit(u32),
}

pub(super) struct Local<'a> {
    cursor: Cursor<'a>,
    port_bits: u32,
}

impl<'a> Local<'a> {
    #[inline(always)]
    pub fn new(source: Source<'a>) -> Result<Self, Error> {
        let mut cursor = Cursor::new(source.bits, source.local_start());
        let port_bits = read_number(&mut cursor, PORT_BITS_ORDER)?;
        if port_bits > u16::BITS { Err(Error::Malformed) } else { Ok(Self { cursor, port_bits }) }
    }

    /// Turns one level's layout into the next one's, and gives the width of the source's branch.
    #[inline(always)]
    pub fn begin(&mut self, layout: &mut Layout) -> Result<u32, Error> {
        let (shortfall, changes, has_more) = self.cursor.read_group(
            #[inline(always)]
            |fields| (fields.small_signed(), three_changes(fields), fields.take(1) == 1),
        )?;
        apply(
            changes,
            [&mut layout.position_bits, &mut layout.distance_bits, &mut layout.exit_code],
        )?;
        if has_more {
            let changes = self.cursor.read_group(three_changes)?;
            apply(changes, [&mut layout.stride, &mut layout.gap_order, &mut layout.change_order])?;
        }
        Ok(USUAL_BRANCH_BITS.wrapping_sub(shortfall.cast_unsigned()))
    }

    /// Reads the ports toward a level's `count` portals. If one of them is the `nth` from the end,
    /// `wanted` becomes its port.
    #[inline(always)]
    pub fn read_ports(&mut self, count: u32, nth: u32, wanted: &mut u32) -> Result<(), Error> {
        let (mut left, port_bits) = (count, self.port_bits);
        while left > 0 {
            let (port, length) = self.cursor.read_group(
                #[inline(always)]
                move |fields| (fields.take(port_bits), if left > 1 { fields.number(0) } else { 0 }),
            )?;
            if nth <= left {
                *wanted = port;
            }
            if length == 0 {
                break;
            }
            left = left.checked_sub(length).ok_or(Error::Malformed)?;
        }
        Ok(())
    }

    /// Reads the ports that the source has as a cut node, and gives the one for `departure`.
    /// `to` is past the destination's portals.
    #[inline(never)]
    pub fn cut_port(
        mut self,
        layout: Layout,
        to: Cursor<'_>,
        to_is_in_cut: bool,
        departure: Departure,
    ) -> Result<u32, Error> {
        if layout.stride != 0 && layout.position_bits != 0 {
            match ([self.port()?, self.port()?], departure) {
                ([port, _], Departure::Back) | ([_, port], Departure::Forward) => return Ok(port),
                _ => {}
            }
        }
        let Departure::Exit(exit_at) = departure else { return Err(Error::Malformed) };
        let exit = match layout.exit_code.checked_sub(1) {
            Some(order) => read_number(&mut Cursor::new(to.bits, exit_at), order)?,
            None => 0,
        };
        // The first bit of the destination's branch tells which side of the cut it is on.
        if read_field(&mut self.cursor, 1)? == 1
            && !to_is_in_cut
            && read_field(&mut { to }, 1)? == 1
        {
            self.exit_port(exit)?;
        }
        self.exit_port(exit)
    }

    /// Reads one exit list. Exits past its end count through all the port codes.
    fn exit_port(&mut self, exit: u32) -> Result<u32, Error> {
        let listed = read_number(&mut self.cursor, 0)?.min(MAX_LISTED_EXITS);
        let mut wanted = self.cursor.row(exit, self.port_bits);
        self.cursor = self.cursor.row(listed, self.port_bits);
        exit.checked_sub(listed).map_or_else(|| read_field(&mut wanted, self.port_bits), Ok)
    }

    fn port(&mut self) -> Result<u32, Error> {
        read_field(&mut self.cursor, self.port_bits)
    }
}

#[inline(always)]
fn three_changes(fields: &mut Fields<'_>) -> [i32; 3] {
    [fields.small_signed(), fields.small_signed(), fields.small_signed()]
}

#[inline(always)]
fn apply(changes: [i32; 3], values: [&mut u32; 3]) -> Result<(), Error> {
    let mut union = 0;
    for (value, change) in values.into_iter().zip(changes) {
        *value = value.wrapping_add_signed(change);
        union |= *value;
    }
    // With no width that wraps, every portal moves its cursor on, so no loop outlasts the bytes.
    if union < 2 * u32::BITS { Ok(()) } else { Err(Error::Malformed) }
}

/// For fields that a query seldom reads, where room matters more than time.
#[inline(never)]
fn read_field(cursor: &mut Cursor<'_>, width: u32) -> Result<u32, Error> {
    cursor.read_group(|fields| fields.take(width))
}

/// Works on a copy, so that the cursor can stay in registers.
#[inline(always)]
fn read_number(cursor: &mut Cursor<'_>, order: u32) -> Result<u32, Error> {
    #[inline(never)]
    fn number_and_end(mut cursor: Cursor<'_>, order: u32) -> Result<(u32, u32), Error> {
        Ok((cursor.read_group(|fields| fields.number(order))?, cursor.at))
    }
    let number;
    (number, cursor.at) = number_and_end(Cursor::new(cursor.bits, cursor.at), order)?;
    Ok(number)
}
