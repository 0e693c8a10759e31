//! What the router does with plain bytes in several places.

use core::cell::Cell;
use core::ops::Range;

/// Moves a part of `bytes` to their start.
#[inline(never)]
pub(crate) fn move_to_front(bytes: &mut [u8], part: Range<usize>) {
    if !cfg!(feature = "compact") {
        return bytes.copy_within(part, 0);
    }
    // The checks of `copy_within` take three times the flash of this.
    let bytes = Cell::from_mut(bytes).as_slice_of_cells();
    bytes.iter().zip(bytes.get(part).unwrap_or_default()).for_each(|(to, from)| to.set(from.get()));
}

/// `copy_from_slice`, in a quarter of the instructions for an address or a short payload.
#[inline(never)]
pub(crate) fn copy(to: &mut [u8], from: &[u8]) {
    /// Copies the first `N` bytes and the last, which may overlap.
    #[inline(always)]
    fn ends<const N: usize>(to: &mut [u8], from: &[u8]) {
        let last = from.len() - N;
        to[..N].copy_from_slice(&from[..N]);
        to[last..].copy_from_slice(&from[last..]);
    }
    let to = &mut to[..from.len()];
    match from.len() {
        4..=8 => ends::<4>(to, from),
        9..=16 => ends::<8>(to, from),
        _ => to.copy_from_slice(from),
    }
}
