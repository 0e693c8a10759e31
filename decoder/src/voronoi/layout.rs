//! The constants of the `voronoi` format, which the encoder shares.

/// Width of most widths.
pub const WIDTH_BITS: u32 = 5;
/// Width of the widths of numbers that stay within one region.
pub const SHORT_WIDTH_BITS: u32 = 4;
/// The most nodes in a region. With it, a site and its weight fit in one load.
pub const MAX_REGION_NODES: usize = 1 << 12;
/// Width of the number of sites in a leaf, and of branches at a site.
pub const COUNT_BITS: u32 = 5;
/// The count that marks a fork.
pub const FORK: u32 = (1 << COUNT_BITS) - 1;
/// The most levels in a label.
pub const MAX_LEVELS: usize = 24;
/// The most holes in a region. A cut leaves a side two thirds of the holes and a new one, so a
/// much lower limit might not be met.
pub const MAX_HOLES: usize = 6;
/// The most forks above a leaf: each halves the sites that are left.
#[expect(clippy::as_conversions, reason = "a small constant")]
pub const MAX_FORKS: usize = MAX_REGION_NODES.ilog2() as usize;
