//! Whole meshes, tori and cylinders: an address is the coordinates, in under 32 bits.
//!
//! ```text
//! address:     for each axis:  coordinate
//! local part:  first byte
//!              for each axis:  coordinate bits: 5 | is ring: 1 | port down: 5 | port up: 5
//!              if any is a ring, for each axis:  its last coordinate
//! ```

use super::layout::AXIS;
use crate::Error;
use crate::bits::{Bits, low_bits, take_low_bits};
use crate::convert::to_usize;
use crate::step::{ADDRESS_START, Source, Step};

/// `local` is the local part after its first byte.
#[cfg_attr(feature = "compact", inline(never))]
#[cfg_attr(not(feature = "compact"), inline(always))]
pub(super) fn step(
    source: Source<'_>,
    to: Bits<'_>,
    local: &[u8],
    count: u32,
) -> Result<Step, Error> {
    let axes = local.as_chunks().0.get(..to_usize(count)).ok_or(Error::Truncated)?;
    // A window that starts on a byte has all 32 bits.
    let (mut own, mut other) = (source.address()?.window(), to.window(ADDRESS_START));
    let (mut distance, mut port_code, mut at) = (0u32, 0, 0u32);
    for &axis in axes {
        let mut fields = u32::from(u16::from_le_bytes(axis));
        let mut field = |width| take_low_bits(&mut fields, width);
        let (width, is_ring) = (field(AXIS[0]), field(AXIS[1]));
        let (down, up) = (field(AXIS[2]), field(AXIS[3]));
        let mut ahead = low_bits(other, width).wrapping_sub(low_bits(own, width)).cast_signed();
        if is_ring != 0 {
            core::hint::cold_path();
            let lasts_at = source.local_start().wrapping_add(u8::BITS + count * u16::BITS);
            let length = source.bits.field(lasts_at.wrapping_add(at), width)?.wrapping_add(1);
            if ahead.unsigned_abs() > length / 2 {
                ahead = if ahead > 0 {
                    ahead.wrapping_sub_unsigned(length)
                } else {
                    ahead.wrapping_add_unsigned(length)
                };
            }
        }
        if distance == 0 {
            port_code = if ahead > 0 { up } else { down };
        }
        distance = distance.wrapping_add(ahead.unsigned_abs());
        (own, other, at) = (own >> width, other >> width, at.wrapping_add(width));
    }
    to.require(ADDRESS_START.wrapping_add(at)).map(|()| Step { distance, port_code })
}
