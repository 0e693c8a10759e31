//! Codes for the parts of a hierarchy, from which the decoder finds in constant time the level at
//! which two nodes part. A hierarchy of n leaves and depth d takes at most log₂ n + d bits.

/// Packs children that need 2^h codes each into one aligned block, largest first. Gives each
/// child's first code within the block, and the block's own h, which is above every child's.
pub(crate) fn pack(heights: &[u8]) -> (Vec<u64>, u8) {
    let mut order: Vec<usize> = (0..heights.len()).collect();
    order.sort_by_key(|&child| std::cmp::Reverse(heights[child]));
    let (mut offsets, mut used) = (vec![0; heights.len()], 0u64);
    for child in order {
        offsets[child] = used;
        used += 1 << heights[child];
    }
    let above_children = heights.iter().max().map_or(0, |height| height + 1);
    (offsets, above_children.max(used.next_power_of_two().ilog2() as u8))
}
