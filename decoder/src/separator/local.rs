//! The source's local part.

use super::codes::to_signed;
use super::layout::*;
use super::{Departure, Portals};
use crate::Error;
use crate::cursor::Cursor;
use crate::scheme::Source;

pub(super) struct Local<'a> {
    cursor: Cursor<'a>,
    port_bits: u32,
}

impl<'a> Local<'a> {
    #[inline(always)]
    pub fn new(source: Source<'a>) -> Result<Self, Error> {
        let mut cursor = Cursor::new(source.bits, source.local_start());
        Ok(Self { port_bits: read_number(&mut cursor, PORT_BITS_ORDER)?, cursor })
    }

    /// Turns one level's layout into the next one's.
    #[inline(always)]
    pub fn update(&mut self, layout: &mut Layout) -> Result<(), Error> {
        let (changes, has_more) = self.cursor.read_group(
            #[inline(always)]
            |fields| ([fields.signed(0), fields.signed(0), fields.signed(0)], fields.take(1) == 1),
        )?;
        let values = [&mut layout.position_bits, &mut layout.distance_bits, &mut layout.exit_code];
        for (value, change) in values.into_iter().zip(changes) {
            *value = value.wrapping_add_signed(change);
        }
        if has_more {
            for value in [&mut layout.stride, &mut layout.gap_order, &mut layout.change_order] {
                *value = value.wrapping_add_signed(to_signed(read_number(&mut self.cursor, 0)?));
            }
        }
        Ok(())
    }

    /// Reads the ports toward a level's `count` portals, and looks up the one that is wanted.
    #[inline(always)]
    pub fn read_ports(&mut self, count: u32, departure: &mut Departure) -> Result<(), Error> {
        let (mut left, port_bits) = (count, self.port_bits);
        while left > 0 {
            let (port, length) = self.cursor.read_group(
                #[inline(always)]
                |fields| (fields.take(port_bits), if left > 1 { fields.number(0) } else { 0 }),
            )?;
            left = if length == 0 { 0 } else { left.saturating_sub(length) };
            if matches!(*departure, Departure::Portal(after) if after >= left) {
                *departure = Departure::Port(port);
            }
        }
        Ok(())
    }

    /// Whether both nodes are in the same piece below this level's cut.
    #[inline(always)]
    pub fn same_branch(
        &mut self,
        own: &mut Portals<'_>,
        other: &mut Portals<'_>,
    ) -> Result<bool, Error> {
        let shortfall = self.cursor.read_group(
            #[inline(always)]
            |fields| fields.signed(0),
        )?;
        let width = USUAL_BRANCH_BITS.wrapping_sub(shortfall.cast_unsigned());
        let differing = own.cursor.take(width) ^ other.cursor.peek(width);
        if differing != 0 {
            // No branch starts another, so the first bit that differs is still the destination's own.
            return other.cursor.skip(differing.trailing_zeros() + 1).require().map(|()| false);
        }
        other.cursor = other.cursor.skip(width);
        Ok(true)
    }

    /// Reads the ports that the source has as a cut node, and looks up the one that is wanted.
    #[inline(never)]
    pub fn cut_port(
        mut self,
        layout: &Layout,
        to: &Portals<'_>,
        departure: Departure,
    ) -> Result<Departure, Error> {
        if layout.stride != 0 && layout.position_bits != 0 {
            match ([self.port()?, self.port()?], departure) {
                ([port, _], Departure::Back) | ([_, port], Departure::Forward) => {
                    return Ok(Departure::Port(port));
                }
                _ => {}
            }
        }
        let Departure::Exit(exit_at) = departure else { return Ok(departure) };
        let exit = match layout.exit_code.checked_sub(1) {
            Some(order) => read_number(&mut Cursor::new(to.cursor.bits, exit_at), order)?,
            None => 0,
        };
        // The first bit of the destination's branch tells which side of the cut it is on.
        if read_field(&mut self.cursor, 1)? == 1
            && !to.in_cut
            && read_field(&mut { to.cursor }, 1)? == 1
        {
            self.exit_port(exit)?;
        }
        self.exit_port(exit).map(Departure::Port)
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

/// For fields that a query seldom reads, where room matters more than time.
#[inline(never)]
fn read_field(cursor: &mut Cursor<'_>, width: u32) -> Result<u32, Error> {
    cursor.read(width)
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
