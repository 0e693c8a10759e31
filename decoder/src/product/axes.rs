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
use crate::bits::{Bits, low_bits, unpack};
use crate::scheme::{ADDRESS_START, Source, Step};

/// `local` is the local part after its first byte.
#[inline(always)]
pub(super) fn step(
    source: Source<'_>,
    to: Bits<'_>,
    local: &[u8],
    count: u32,
) -> Result<Step, Error> {
    let axes = local.as_chunks().0.get(..count as usize).ok_or(Error::Truncated)?;
    let lasts_at = source.local_start().wrapping_add(u8::BITS + count * u16::BITS);
    // A window that starts on a byte has all 32 bits.
    let (own, other) = (source.bits.window(ADDRESS_START), to.window(ADDRESS_START));
    let (mut step, mut at) = (Step::HERE, 0u32);
    for &axis in axes {
        let [width, is_ring, mut down, mut up] = unpack(u16::from_le_bytes(axis).into(), AXIS);
        let coordinate = |address: u32| low_bits(address.wrapping_shr(at), width);
        let ahead = coordinate(other).wrapping_sub(coordinate(own)).cast_signed();
        let mut hops = ahead.unsigned_abs();
        if is_ring != 0 {
            let last = source.bits.field(lasts_at.wrapping_add(at), width)?;
            let around = last.wrapping_add(1).wrapping_sub(hops);
            if around < hops {
                (hops, down, up) = (around, up, down);
            }
        }
        if step.distance == 0 {
            step.port_code = if ahead > 0 { up } else { down };
        }
        (step.distance, at) = (step.distance.wrapping_add(hops), at.wrapping_add(width));
    }
    to.require(ADDRESS_START.wrapping_add(at)).map(|()| step)
}
