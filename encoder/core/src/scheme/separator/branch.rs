//! A prefix code for the pieces below a cut, with short words for large pieces.

/// A word of the code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Branch {
    pub word: u32,
    pub width: u32,
}

impl Branch {
    /// The first bit, which puts the pieces into two groups; 0 for an only piece.
    pub fn side(self) -> usize {
        (self.word << 1 >> self.width) as usize
    }
}

/// A word for each size, of at most ⌈log₂(total / size)⌉ bits. Along any chain of pieces those
/// add up to less than log₂ n and one bit for each level.
pub(super) fn code(sizes: &[usize]) -> Vec<Branch> {
    const WHOLE: u64 = 1 << u32::BITS;
    let total: usize = sizes.iter().sum();
    let shannon = |&size: &usize| total.div_ceil(size).next_power_of_two().ilog2();
    let mut widths: Vec<u32> = sizes.iter().map(shannon).collect();
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    order.sort_by_key(|&piece| std::cmp::Reverse(sizes[piece]));

    // Rounding up leaves words unused, which go to the largest pieces first.
    let mut spare = WHOLE - widths.iter().map(|width| WHOLE >> width).sum::<u64>();
    for &piece in &order {
        while let Some(left) = spare.checked_sub(WHOLE >> widths[piece]) {
            (spare, widths[piece]) = (left, widths[piece] - 1);
        }
    }

    order.sort_by_key(|&piece| widths[piece]);
    let (mut branches, mut used) = (vec![Branch::default(); sizes.len()], 0);
    for piece in order {
        let width = widths[piece];
        branches[piece] = Branch { word: (used >> (u32::BITS - width)) as u32, width };
        used += WHOLE >> width;
    }
    branches
}
