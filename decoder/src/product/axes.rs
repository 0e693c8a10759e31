//! Whole meshes, tori and cylinders: an address is the coordinates, in under 32 bits.
//!
//! ```text
//! address:     for each axis:  coordinate
//! local part:  first byte
//!              for each axis:  coordinate bits: 5 | is ring: 1 | 0 | has next: 1 |
//!                              of a ring, its last coordinate, in whole bytes
//!              for each axis:  port down | port up
//! ```

use super::layout::{HAS_NEXT, IS_RING};
use crate::Error;
use crate::bits::{Bits, low_bits};
use crate::scheme::{ADDRESS_START, Step};

/// `local` is the end of `own`, from the first axis on.
#[inline(always)]
pub(super) fn step(
    own: Bits<'_>,
    to: Bits<'_>,
    mut local: &[u8],
    port_bits: u32,
) -> Result<Step, Error> {
    let place_of =
        |rest: &[u8]| (own.bytes().len().wrapping_sub(rest.len()) as u32).wrapping_mul(8);
    // A window that starts on a byte has all 32 bits.
    let (mut source, mut target) = (own.window(ADDRESS_START), to.window(ADDRESS_START));
    let (mut distance, mut address_end) = (0u32, ADDRESS_START);
    let (mut port_down, mut port) = (0u32, 0);
    loop {
        let (&axis, rest) = local.split_first().ok_or(Error::Truncated)?;
        let width = u32::from(axis % IS_RING);
        let ahead = low_bits(target, width).wrapping_sub(low_bits(source, width)).cast_signed();
        let (mut hops, mut is_up) = (ahead.unsigned_abs(), ahead > 0);
        local = rest;
        if axis & IS_RING != 0 {
            let around = own.field(place_of(local), width)?.wrapping_add(1).wrapping_sub(hops);
            if around < hops {
                (hops, is_up) = (around, !is_up);
            }
            local = local.get(width.div_ceil(8) as usize..).ok_or(Error::Truncated)?;
        }
        if distance == 0 {
            port = port_down.wrapping_add(is_up.into());
        }
        distance = distance.wrapping_add(hops);
        address_end = address_end.wrapping_add(width);
        if axis & HAS_NEXT == 0 {
            break;
        }
        (source, target, port_down) = (source >> width, target >> width, port_down.wrapping_add(2));
    }
    to.require(address_end)?;
    let port_at = place_of(local).wrapping_add(port.wrapping_mul(port_bits));
    Ok(Step { distance, port_code: own.field(port_at, port_bits)? })
}
