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
